"""From a ranking to actions, a reassessment, and two issued reports."""

from playwright.sync_api import expect

from scoring.reports import files
from tests.browser import people
from tests.browser.fixtures import check_page
from tests.browser.people import go, press
from tests.scoring.reports.opening import pdf_pages
from tests.site import link_of, store, url
from tests.studies import document

RATINGS = {"FM1": (9, 6, 5), "FM2": (5, 4, 4), "FM3": (3, 3, 2)}


def test_a_risk_is_acted_on_reassessed_and_reported(new_page, worker, facilitator, plant, monkeypatch):
    study = store(plant, document({"E1": RATINGS, "E2": RATINGS}, settings={"shortlist": 2}))
    page = new_page(facilitator)
    page.goto(url("actions", study))
    plan_an_action(page)
    page.goto(url("plant", plant))
    expect(page.get_by_role("heading", name="1 open action, 1 overdue")).to_be_visible()
    check_page(page, "plant-overview")
    page.locator("#actions").get_by_role("link", name="Study").click()
    people.go_to_reports(page)
    people.issue_button(page, 1).click()
    finish_it_and_open_a_reassessment(page)
    rate_again(new_page(phone=True), link_of(study))
    see_before_and_after(page)
    monkeypatch.setattr(files, "MOST_MODES_AT_ONCE", 1)
    wait_for_a_large_draft(page)
    issue_again_and_compare(page)


def plan_an_action(page):
    people.add_action(page, "FM1", "Fit a high-level alarm", "Shift lead", due="2020-03-01")
    expect(page.get_by_role("link", name="Add an action FM1")).to_be_hidden()
    expect(page.locator("#actions")).to_contain_text("Overdue")
    check_page(page, "actions")


def finish_it_and_open_a_reassessment(page):
    go(page, "Act")
    page.get_by_role("link", name="Edit Fit a high-level alarm").click()
    page.get_by_label("Status").select_option(label="Done")
    page.get_by_label("Evidence").fill("Work order 4411")
    check_page(page, "action")
    press(page, "Save")
    page.get_by_role("link", name="Ask the experts again").click()
    expect(page.get_by_role("checkbox", name="FM1")).to_be_checked()
    page.get_by_text("Add other failure modes").click()
    page.get_by_role("checkbox", name="FM3").check()
    expect(page.locator("#cost")).to_have_text("2 failure modes take each expert about 2 min.")
    check_page(page, "reassessment")
    page.get_by_role("checkbox", name="FM3").uncheck()
    expect(page.locator("#cost")).to_have_text("1 failure mode takes each expert about 1 min.")
    people.press_and_succeed(page, "Open the reassessment")


def rate_again(expert, link):
    expert.goto(link)
    expect(expert.get_by_text("Action has been taken on some risks")).to_be_visible()
    expert.get_by_role("link", name="Start").click()
    expect(expert.get_by_text("Fit a high-level alarm")).to_be_visible()
    check_page(expert, "rating-again")
    for factor, label in {"Severity": "9", "Occurrence": "2", "Detection": "1"}.items():
        people.rate(expert, factor, label)
    people.submit(expert)


def see_before_and_after(page):
    go(page, "Results")
    chart = page.get_by_role("img", name="Before and after the actions")
    expect(chart.locator(".bartext")).to_have_text(["270.0 before", "18.0 after (-93%)"])
    (row,) = people.table_rows(
        page.get_by_role("group", name="Before and after the actions", include_hidden=True)
    )
    assert (row["Code"], row["O before"], row["O after"], row["Rated again by"]) == (
        "FM1",
        "6",
        "2",
        "1 of 2",
    )
    expect(page.locator(".job")).to_be_hidden()
    check_page(page, "before-and-after")


def wait_for_a_large_draft(page):
    people.go_to_reports(page)
    page.get_by_role("link", name="By code PDF report").click()
    expect(page.get_by_text("It is ready.")).to_be_visible()
    check_page(page, "draft-file")
    assert "revision 1" in pdf_pages(people.download(page, "Download"))[0]


def issue_again_and_compare(page):
    people.go_to_reports(page)
    people.issue_button(page, 2).dblclick()
    expect(page.get_by_role("link", name="With names PDF report")).to_be_visible()
    expect(page.get_by_role("heading", name="Revision 2")).to_be_visible()
    check_page(page, "revision")
    people.go_to_reports(page)
    expect(people.issue_button(page, 3)).to_be_visible()
    check_page(page, "reports")
    press(page, "Compare")
    answers = people.table_rows(page.get_by_role("group", name="Answers"))
    assert [(row["Before"], row["After"]) for row in answers[:2]] == [("6", "2"), ("5", "1")]
    assert [row["Before"] for row in answers[2:]] == ["9", "6", "5"]  # E2's, which no longer count.
    check_page(page, "compare-revisions")
