from playwright.sync_api import expect

from surveys.domain import limits
from surveys.imports import readings
from surveys.models import Study
from tests.browser.fixtures import check_page
from tests.browser.people import go, press
from tests.site import rating_key, save, url
from tests.surveys.worksheets.sheets import SAMPLES, as_text


def choose(page, label, content, name="sheet.csv"):
    page.get_by_label(label).set_input_files({"name": name, "mimeType": "text/csv", "buffer": content})


def test_from_a_spreadsheet_to_experts_and_their_answers_on_paper(new_page, facilitator, plant):
    page = new_page(facilitator)
    page.goto(url("plant", plant))
    page.get_by_label("Worksheet or study file").set_input_files(SAMPLES / "hard/company_form.xlsx")
    press(page, "Read the file")
    expect(page.get_by_role("heading", name="failure modes found")).to_be_visible()
    check_page(page, "import-preview")
    page.get_by_role("button", name="Ask my experts to rate these").dblclick()

    page.get_by_label("Paste a list").fill("Shift lead, lead@example.org\nFitter, fitter@")
    press(page, "Check the list")
    expect(page.get_by_text("Row 2")).to_be_visible()
    page.get_by_label("Paste a list").fill("Shift lead, lead@example.org\nFitter, Senior")
    press(page, "Check the list")
    check_page(page, "import-experts")
    press(page, "Add them all")
    expect(page.get_by_text("2 experts are added")).to_be_visible()

    study = Study.objects.get()
    facilitator.post(url("open-study", study))
    code = study.failure_modes.first().code
    save(study, {rating_key(study, code, "S"): "1"})
    page.reload()
    go(page, "Collect", "Answers on paper")
    check_page(page, "paper")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the blank sheet").click()
    assert download.value.suggested_filename == "company_form-round-1-rating-sheet.xlsx"
    page.get_by_label("Whose answers").select_option("E1")
    choose(page, "Filled-in sheet", as_text(f"Code|S|O\n{code}|8|3"))
    press(page, "Enter the answers")
    expect(page.get_by_role("heading", name="What would be replaced")).to_be_visible()
    check_page(page, "paper-check")
    press(page, "Replace them with the sheet's")
    expect(page.get_by_text("2 answers of Shift lead are saved")).to_be_visible()


def test_an_unclear_sheet_is_corrected_and_a_worker_imports_it(
    new_page, facilitator, plant, worker, monkeypatch, tmp_path
):
    monkeypatch.setattr(readings, "MOST_BYTES_AT_ONCE", 1)
    page = new_page(facilitator)
    page.goto(url("plant", plant))
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(2 * limits.FILE.most)
    page.get_by_label("Worksheet or study file").set_input_files(tmp_path / "huge.csv")
    expect(page.get_by_text("the limit is 50 MB")).to_be_visible()
    sheet = "Failure mode|Severity|Occurrence\nLeak|Ouch|3\nFire|Yikes|7\nDent|Meh|7-8"
    choose(page, "Worksheet or study file", as_text(sheet))
    press(page, "Read the file")
    expect(page.get_by_text("order is unclear")).to_be_visible()
    page.locator("summary", has_text="Columns").click()
    page.locator("summary", has_text="Rows").click()
    check_page(page, "import-unclear")
    page.get_by_role("textbox", name="Severity").fill("Meh\nOuch\nYikes")
    page.get_by_role("button", name="Read it this way").last.click()
    press(page, "Keep the sheet's ratings")
    expect(page.get_by_text("3 failure modes are imported")).to_be_visible()
    expect(page.locator(".verdict .first")).to_contain_text("Fire")
