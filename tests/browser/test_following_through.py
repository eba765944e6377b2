"""An owner reports on a phone with no JavaScript, and the next study borrows what was learnt."""

import re

from playwright.sync_api import expect

from surveys.models import Action
from tests.browser.fixtures import check_page
from tests.browser.people import press
from tests.site import store, url
from tests.studies import document

WELDING = [
    {"code": "A", "step": "Welding", "name": "Porous seam", "cause": "Low flow", "after_action": {"O": "2"}},
    {"code": "B", "step": "Welding", "name": "Seam cracks", "cause": "Too cold", "effect": "Frame fails"},
    {"code": "C", "step": "30 Painting", "name": "Paint runs"},
]
SWITCH = {"failure_mode": "A", "description": "Fit a flow switch", "owner": "Shift lead", "due": "2020-03-01"}


def test_an_action_is_done_verified_found_and_reused(new_page, worker, facilitator, plant):
    ratings = {"E1": {"A": (7, 6, 5), "B": (9, 2, 2), "C": (7, 8, 1)}}
    study = store(plant, document(ratings, failure_modes=WELDING, actions=[SWITCH], review_due="2020-01-01"))
    page = new_page(facilitator)
    page.goto("/")
    expect(page.get_by_role("heading", name="High risks: 2 need an action")).to_be_visible()
    check_page(page, "home-attention")
    page.goto(url("owners", study))
    check_page(page, "owners")
    link = page.get_by_label("Link for Shift lead").input_value()
    page.goto(f"{link}?language=fa")
    check_page(page, "my-actions")
    report_it_done(new_page(phone=True, java_script_enabled=False), link)
    page.goto(url("actions", study))
    check_page(page, "actions-to-verify")
    press(page, "Verify Fit a flow switch")
    expect(page.get_by_role("link", name="Ask the experts again")).to_be_visible()
    page.get_by_label("Find in all studies").fill("weld seam")
    page.keyboard.press("Enter")
    expect(page.locator("#found a")).to_have_text(["Porous seam", "Seam cracks"])
    check_page(page, "search")
    borrow_it(page, plant)


def test_what_an_owner_types_outlives_a_lost_connection(new_page, facilitator, plant):
    actions = [SWITCH, SWITCH | {"description": "Train the welders"}]
    study = store(plant, document({"E1": {}}, failure_modes=WELDING, actions=actions))
    link = re.search(r"/a/\w+/", facilitator.get(url("owners", study)).text)[0]
    phone = new_page(phone=True)
    phone.route("**/owner.js*", lambda route: route.abort(), times=1)
    phone.goto(link)
    texts, save = (
        phone.get_by_label("What has been done"),
        phone.get_by_role("button", name="Save this action"),
    )
    texts.first.fill("Ordered")
    phone.get_by_label("Done", exact=True).last.check()
    phone.get_by_label("Propose another date").last.fill("2099-01-01")  # A done action keeps none.
    texts.last.fill("Booked\nfor May ")
    expect(phone.locator(".unsaved:visible")).to_have_count(2)
    phone.goto("about:blank")
    phone.goto(link)
    phone.context.set_offline(True)
    save.first.click()
    expect(phone.get_by_role("alert")).to_be_visible()
    phone.goto("about:blank")
    phone.context.set_offline(False)
    phone.goto(link, wait_until="commit")  # Save was pressed, so it is sent now.
    expect(phone.get_by_role("status")).to_be_visible()
    expect(phone.locator(".unsaved:visible")).to_have_count(1)
    with phone.expect_navigation():
        save.last.click()
    expect(phone.locator(".unsaved:visible")).to_have_count(0)
    assert sorted(each.evidence.split() for each in Action.objects.all()) == [
        ["Booked", "for", "May"],
        ["Ordered"],
    ]
    assert phone.evaluate("localStorage.length") == 0

    texts.last.fill("It was cancelled")
    phone.goto("about:blank")
    facilitator.post(url("verify-action", study, Action.objects.get(status="done").pk))
    phone.goto(link)
    expect(phone.get_by_role("alert")).to_be_visible()
    expect(phone.locator("section:has(> [role=alert]) .written")).to_have_text(
        ["Train the welders", "It was cancelled"]
    )
    check_page(phone, "my-actions-too-late")


def report_it_done(phone, link):
    phone.goto(link)
    phone.get_by_label("Done", exact=True).check()
    phone.get_by_label("What has been done").fill("Work order 4411")
    phone.get_by_role("button", name="Save this action").click()
    expect(phone.get_by_role("status")).to_be_visible()


def borrow_it(page, plant):
    rows = [{"code": "M", "step": "Packing", "name": "Dent"}, {"code": "N", "step": "Weld", "name": "Warped"}]
    study = store(plant, document({"E1": {}}, failure_modes=rows, title="Line 2"))
    page.goto(url("modes", study))
    page.get_by_role("gridcell", name="Warped").click()
    page.get_by_text("2 suggestions from similar steps").click()
    check_page(page, "suggestions")
    press(page, "Add Porous seam")
    expect(page.get_by_role("gridcell", name="Fit a flow switch")).to_be_visible()
    expect(page.get_by_role("button", name="Add Seam cracks")).to_be_visible()
    assert Action.objects.get(failure_mode__study=study).status == "open"
