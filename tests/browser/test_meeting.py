"""A presenter and three phones: one with its own link, a Persian one by the QR code, and one that sleeps."""

from playwright.sync_api import expect

from surveys.domain.shipped_scales import OCCURRENCE, PROCESS_DETECTION, PROCESS_SEVERITY
from surveys.domain.snapshot import Agreed
from surveys.models import Action, Vote
from tests.browser.fixtures import check_page
from tests.browser.people import expect_saved, expect_unsaved, press
from tests.site import link_of, snapshot_of, store, url
from tests.studies import example

SLOW_POSTS = """() => {
    const send = fetch, pause = () => new Promise((done) => setTimeout(done, 200));
    window.fetch = async (address, options) => (options?.method && (await pause()), send(address, options));
}"""


def tap(phone, place):
    phone.locator("fieldset:enabled .option").nth(place - 1).click()


def test_a_meeting_from_its_agenda_to_its_minutes(new_page, facilitator, plant, worker):
    start = example()
    for factor, scale in zip(
        start["factors"], (PROCESS_SEVERITY, OCCURRENCE, PROCESS_DETECTION), strict=True
    ):
        factor["scale"] = scale.name
    for row in start["failure_modes"]:
        row |= {"cause": "The filter is changed too late", "detection": "A monthly reading of the stack"}
    study = store(plant, start)
    presenter = new_page(facilitator)
    presenter.goto(url("collect", study))
    presenter.get_by_role("link", name="A meeting", exact=True).click()
    expect(presenter.get_by_role("heading", name="Proposed agenda")).to_be_visible()
    check_page(presenter, "meeting-plan")
    press(presenter, "Open the meeting")
    press(presenter, "Accept without discussion")
    expect(presenter.locator(".alert-success")).to_be_visible()
    # The page reloads when its job ends, which would interrupt the check.
    expect(presenter.locator(".job")).to_have_count(0, timeout=30_000)
    presenter.wait_for_load_state()
    check_page(presenter, "meeting-agenda")
    presenter.get_by_role("link", name="Show it to the room").click()
    key, count = presenter.keyboard.press, presenter.locator(".count")

    own, sleeper, persian = new_page(phone=True), new_page(phone=True), new_page(phone=True, locale="fa")
    own.goto(link_of(study, "E1"))
    sleeper.goto(link_of(study, "E2"))
    persian.goto(presenter.locator("#stage .address").inner_text())
    check_page(persian, "meeting-join")
    persian.get_by_label("نام شما").fill("سرپرست شیفت")
    persian.keyboard.press("Enter")
    expect(presenter.locator(".calling")).to_be_visible()
    key("j")
    check_page(presenter, "meeting-people")
    press(presenter, "Let in")
    expect(count).to_contain_text("3 here")
    key("Escape")

    key("n")
    own.locator("fieldset:enabled").wait_for()
    own.route("**/phone.js*", lambda route: route.abort(), times=1)  # So the tap comes before the script.
    own.reload()
    for phone, place in ((own, 3), (persian, 8)):
        tap(phone, place)
    expect(count).to_contain_text("2 of 3")
    expect(presenter.locator(".votes")).to_have_count(0)
    check_page(presenter, "meeting-voting")
    check_page(persian, "meeting-phone")
    own.reload()
    expect(own.get_by_role("radio").nth(2)).to_be_checked()
    expect_saved(own)
    sleeper.locator("fieldset:enabled").wait_for()
    sleeper.context.set_offline(True)
    tap(sleeper, 10)
    expect_unsaved(sleeper)

    key("e")
    presenter.get_by_label("Who").select_option(index=3)
    presenter.get_by_label("Their answer").fill("8")
    key("Enter")
    expect(count).to_contain_text("3 of 4")
    key("r")
    expect(presenter.locator(".votes:last-child b")).to_have_text(["1", "2"])
    expect(persian.locator("meter")).to_have_count(2)
    presenter.keyboard.type("10")
    expect(presenter.locator("[name=term][data-key='0']")).to_be_checked()
    expect(presenter.locator("[name=reason]")).to_have_value("")
    key("Escape")
    key("8")
    presenter.keyboard.type("Seen twice")
    key("Escape")
    key("a")  # The reason must outlive this.
    presenter.get_by_label("What will be done").fill("Fit a guard")
    key("Enter")
    expect(presenter.get_by_role("alert")).to_contain_text("recorded")
    check_page(presenter, "meeting-revealed")
    presenter.evaluate(SLOW_POSTS)
    presenter.keyboard.type("\nnn")  # Keys that are pressed during a post wait for it.
    expect(count).to_contain_text("0 of 4")

    sleeper.context.set_offline(False)  # Its vote is too late, and must not land on this cell.
    expect(sleeper.get_by_role("alert")).to_contain_text("not counted")
    expect(sleeper.locator("[name=ballot]")).to_have_value(str(study.meetings.get().ballot_id))
    expect(sleeper.locator(":checked")).to_have_count(0)
    tap(sleeper, 5)
    expect(count).to_contain_text("1 of 4")
    press(presenter, "End")
    press(presenter, "End the meeting")
    expect(presenter.get_by_role("heading", name="Minutes of the meeting")).to_be_visible()
    check_page(presenter, "meeting-minutes")
    expect(persian.get_by_role("heading", name="جلسه به پایان رسید.", exact=True)).to_be_visible()

    first, second = study.meetings.get().ballots.all()
    assert set(Vote.objects.values_list("ballot", "expert__code", "term")) == {
        (first.pk, "E1", "3"),
        (first.pk, "E3", "8"),
        (first.pk, "E5", "8"),
        (second.pk, "E2", "5"),
    }
    mode, factor = first.codes
    assert snapshot_of(study).rounds[-1].agreed[mode][factor] == Agreed("8", "Seen twice")
    assert Action.objects.get().failure_mode == first.failure_mode
