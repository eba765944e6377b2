"""From the heat map, through the facilitator's choice and an expert's phone, to what moved."""

from playwright.sync_api import expect

from tests.browser import people
from tests.browser.fixtures import check_page
from tests.browser.people import go, press
from tests.scoring.confidence.panels import COMMENTS, NAMES, vying_study
from tests.site import link_of, rating_key, save, submit, url


def test_a_second_look_settles_the_shortlist(new_page, worker, facilitator, plant):
    study, page = vying_study(plant), new_page(facilitator)
    page.goto(url("confidence", study))
    read_the_doubts(page)
    choose_and_open(page)
    change_one_answer_and_keep_another(new_page(phone=True), link_of(study, "E4"))
    save(study, {rating_key(study, "B", "O"): "2"}, "E2")
    for code in ("E1", "E2"):
        submit(study, code)

    go(page, "Results")
    moved = page.locator("#what-moved")
    expect(moved).to_contain_text("3 of 4 experts answered, and changed 2 of 6 ratings")
    expect(moved).to_contain_text(
        "The shortlist changed: “\u2068Failure C\u2069” joined; “\u2068Failure B\u2069” left."
    )
    expect(moved).to_contain_text("Another round is not worth the experts' time")
    check_page(page, "what-moved")
    page.get_by_role("link", name="The ranking after each round").click()
    expect(page.get_by_role("heading", name="Cells asked in round 2")).to_be_visible()
    check_page(page, "after-round")
    page.get_by_role("link", name="Round 1").click()
    expect(page.locator("tbody td:nth-child(2)")).to_have_text(list("ABCD"))


def read_the_doubts(page):
    expect(page.get_by_text("Without E1", exact=True)).to_be_visible()
    expect(page.locator(".chart .scatterlayer .point")).to_have_count(4)
    check_page(page, "how-sure")
    page.get_by_role("link", name="Disagreement", exact=True).click()
    check_page(page, "disagreement")
    page.get_by_role("link", name="two camps").click()
    expect(page.get_by_role("heading", name="Higher camp")).to_be_visible()
    check_page(page, "answers")


def choose_and_open(page):
    go(page, "Collect", "Second look")
    page.get_by_label("How many cells").fill("2")
    press(page, "Update the list")
    expect(page.get_by_role("heading", name="2 cells, about 1 minute")).to_be_visible()
    page.get_by_role("link", name="Remove").last.click()
    page.get_by_role("link", name="Add D Detection").click()
    expect(page.get_by_role("link", name="Remove D Detection")).to_be_visible()
    check_page(page, "second-look")
    page.get_by_role("link", name="Next: comments").click()
    page.get_by_label(COMMENTS["E1"]).check()
    check_page(page, "second-look-comments")
    press(page, "Open the second look")
    expect(page.get_by_role("heading", name="0 of 4 submitted")).to_be_visible()


def change_one_answer_and_keep_another(phone, link):
    phone.goto(link)
    expect(phone.get_by_text("It takes about 1 minute.")).to_be_visible()
    phone.get_by_role("link", name="Start").click()
    expect(phone.locator("label", has_text="Your earlier answer")).to_contain_text("2 of 4 chose this")
    expect(phone.locator(".note li")).to_have_text([COMMENTS["E1"]])
    assert not any(name in phone.content() for name in NAMES[:3])
    check_page(phone, "second-look-expert")
    people.rate(phone, "Occurrence", "3")
    expect(phone.get_by_role("heading", name="Failure D")).to_be_visible()
    people.go_on(phone)
    people.submit(phone)
