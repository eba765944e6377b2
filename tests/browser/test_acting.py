"""From a ranking to actions, a reassessment, and two issued reports."""

from pathlib import Path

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
    go(page, "Act", "Reports")
    press(page, "Issue revision 1")
    finish_it_and_open_a_reassessment(page)
    rate_again(new_page(phone=True), link_of(study))
    see_before_and_after(page)
    monkeypatch.setattr(files, "MOST_MODES_AT_ONCE", 1)
    wait_for_a_large_draft(page)
    issue_again_and_compare(page)


def plan_an_action(page):
    page.get_by_role("link", name="Add an action FM1").click()
    expect(page.get_by_label("Failure mode")).to_have_value("FM1")
    page.get_by_label("What will be done").fill("Fit a high-level alarm")
    page.get_by_label("Owner").fill("Shift lead")
    page.get_by_label("Due").fill("2020-03-01")
    press(page, "Add")
    expect(page.get_by_text("The action on FM1 is added.")).to_be_in_viewport()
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
    press(page, "Open the reassessment")
    expect(page.get_by_text("The reassessment is open.")).to_be_visible()


def rate_again(expert, link):
    expert.goto(link)
    expect(expert.get_by_text("Action has been taken on some risks")).to_be_visible()
    expert.get_by_role("link", name="Start").click()
    expect(expert.get_by_text("Fit a high-level alarm")).to_be_visible()
    check_page(expert, "rating-again")
    for factor, label in {"Severity": "9", "Occurrence": "2", "Detection": "1"}.items():
        people.rate(expert, factor, label)
    press(expert, "Next")
    people.submit(expert)


def see_before_and_after(page):
    go(page, "Results")
    (row,) = people.table_rows(page.get_by_role("group", name="Before and after the actions"))
    assert (row["Code"], row["O before"], row["O after"], row["Rated again by"]) == (
        "FM1",
        "6.0",
        "4.0",
        "1 of 2",
    )
    expect(page.locator(".job")).to_be_hidden()
    check_page(page, "before-and-after")


def wait_for_a_large_draft(page):
    go(page, "Act", "Reports")
    page.get_by_role("link", name="By code PDF report").click()
    expect(page.get_by_text("It is ready.")).to_be_visible()
    check_page(page, "draft-file")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download").click()
    assert "revision 1" in pdf_pages(Path(download.value.path()).read_bytes())[0]


def issue_again_and_compare(page):
    go(page, "Act", "Reports")
    page.get_by_role("button", name="Issue revision 2").dblclick()
    expect(page.get_by_role("link", name="With names PDF report")).to_be_visible()
    expect(page.get_by_role("heading", name="Revision 2")).to_be_visible()
    check_page(page, "revision")
    go(page, "Act", "Reports")
    expect(page.get_by_role("button", name="Issue revision 3")).to_be_visible()
    check_page(page, "reports")
    press(page, "Compare")
    answers = people.table_rows(page.get_by_role("group", name="Answers"))
    assert [(row["Before"], row["After"]) for row in answers] == [("6", "2"), ("5", "1")]
    check_page(page, "compare-revisions")
