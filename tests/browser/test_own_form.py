from playwright.sync_api import expect

from surveys.editor import changes
from tests.browser.fixtures import check_page
from tests.browser.people import press
from tests.scoring.exchange.forms import COMPANY, edited, opened
from tests.scoring.exchange.steps import edit, line, start
from tests.site import url


def test_the_form_is_downloaded_edited_and_imported_again(new_page, facilitator, plant):
    study = start(facilitator, plant, COMPANY)
    edit(study, ("FM1", "rating:O", "6"), ("FM1", "action:description", "Pin the stop"))
    changes.retire_rows(study, ["FM12"])
    page = new_page(facilitator)
    page.goto(url("modes", study))
    page.get_by_role("link", name="Your own form").click()
    expect(page.get_by_role("heading", name="What will change")).to_be_visible()
    check_page(page, "own-form")
    for _ in range(2):
        with page.expect_download() as download:
            page.get_by_role("button", name="Download", exact=True).click()
    content = download.value.path().read_bytes()
    assert (download.value.suggested_filename, opened(content).active["J9"].value) == ("stem.xlsx", 6)

    edit(study, ("FM2", "rating:D", "2"), ("FM3", "cause", "Torch tip worn"))
    file = edited(content, L10=7, A11="OP 20 Weld the hinge", J12=4, L13=14, N16=None)
    page.get_by_label("Edited worksheet").set_input_files(
        {"name": "Stem.xlsx", "mimeType": "", "buffer": file}
    )
    press(page, "Compare with the study")
    expect(page.get_by_role("heading", name="Changed on both sides")).to_be_visible()
    check_page(page, "import-again")
    page.get_by_label("Swarf trapped").check()
    page.get_by_label("Cutting oil").uncheck()
    press(page, "Import what is ticked")
    expect(page.get_by_text("3 changes are imported")).to_be_visible()
    assert (line(study, "FM2").get("rating D"), line(study, "FM4").get("rating O")) == ("7", "2")
