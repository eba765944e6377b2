"""The awkward moments at which an answer could be lost."""

import time

from playwright.sync_api import expect

from surveys.domain.snapshot import Judgment
from surveys.models import Rating, Response
from tests.browser import people
from tests.browser.fixtures import check_page
from tests.browser.people import expect_unsaved, press, start
from tests.browser.test_questionnaire import stored_ratings
from tests.site import link_of, rating_key, save, snapshot_of, store, url
from tests.studies import example
from tests.surveys.meeting.room import Room


def test_changing_half_of_a_carried_over_comparison_counts(new_page, plant):
    source = example() | {"settings": {"factor_weights": "pairwise"}}
    source["rounds"][0]["responses"][0]["factor_comparisons"] = [["S", "O", "3"]]
    source["rounds"].append({})
    study, page = store(plant, source), new_page()
    page.goto(f"{link_of(study)}factors/")
    people.compare(page, "Severity", "Occurrence", "Occurrence")
    people.expect_saved(page)
    assert snapshot_of(study).rounds[1].responses[0].factor_comparisons == (Judgment("O", "S", "3"),)


def test_a_tap_before_the_scripts_have_arrived_is_saved(new_page, open_study):
    page, held = new_page(phone=True), []
    page.route("**/questionnaire.js*", lambda route: held.append(route))
    page.goto(f"{link_of(open_study)}mode-{open_study.failure_modes.first().pk}/", wait_until="commit")
    people.rate(page, "Severity", "4")
    held[0].continue_()
    people.expect_saved(page)
    assert Rating.objects.get().term == "4"


def test_submitting_sends_what_a_closed_tab_left_and_says_so_while_offline(new_page, open_study):
    review = new_page()
    review.goto(f"{link_of(open_study)}review/")
    other = start(review.context.new_page(), open_study)
    review.context.set_offline(True)
    people.rate(other, "Severity", "9")
    expect_unsaved(other)
    people.close(other)
    press(review, "Submit without any answer")
    expect(review.get_by_text("Not submitted yet")).to_be_visible()
    review.context.set_offline(False)
    expect(review.get_by_role("heading", name="Thank you")).to_be_visible()
    assert Rating.objects.get().term == "9" and Response.objects.get().submitted_at


def test_offline_answers_arrive_after_a_new_round_has_opened(new_page, facilitator, open_study):
    page = start(new_page(phone=True), open_study)
    page.context.set_offline(True)
    people.rate(page, "Severity", "9")
    expect_unsaved(page)
    people.close(page)
    facilitator.post(url("open-study", open_study), {"after": 1})
    page.context.set_offline(False)
    again = page.context.new_page()
    again.goto(link_of(open_study))
    expect(again.get_by_role("link", name="Continue")).to_be_visible()
    assert Rating.objects.get(response__round__number=1).term == "9"


def test_offline_answers_arrive_from_the_meetings_page(new_page, facilitator, open_study):
    page = start(new_page(phone=True), open_study)
    page.context.set_offline(True)
    people.rate(page, "Severity", "9")
    expect_unsaved(page)
    people.close(page)
    Room(facilitator, open_study, [(open_study.failure_modes.first().code, "O")])
    page.context.set_offline(False)
    again = page.context.new_page()
    with again.expect_response("**/save/"):
        again.goto(link_of(open_study))
    assert "/m/" in again.url and Rating.objects.get(response__round__number=1).term == "9"
    expect(again.get_by_role("alert")).to_have_count(0)


def test_a_closed_study_tells_of_unsent_answers_and_takes_them_once_reopened(
    new_page, facilitator, open_study
):
    page = start(new_page(phone=True), open_study)
    page.route("**/save/", lambda route: route.abort())
    people.rate(page, "Severity", "9")
    expect_unsaved(page)
    facilitator.post(url("close-study", open_study))
    for phone, warnings in ((page, 1), (new_page(), 0)):
        phone.goto(link_of(open_study))
        expect(phone.get_by_role("alert")).to_have_count(warnings)
    check_page(page, "closed-with-unsent-answers")
    facilitator.post(url("reopen-study", open_study))
    with page.expect_response("**/save/"):
        page.unroute("**/save/")
        page.reload()
    assert Rating.objects.get().term == "9"


def test_coming_back_to_the_page_shows_what_another_device_gave(new_page, open_study):
    page = start(new_page(phone=True), open_study)
    people.rate(page, "Severity", "2")
    people.expect_saved(page)
    people.expect_question(page, "Occurrence")
    comment = f"comment:{open_study.failure_modes.get(code='FM2').pk}"
    save(open_study, {rating_key(open_study, "FM1", "S"): "5", comment: "From the desk"})
    page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")
    expect(people.term(page, "Severity", "6").locator("input")).to_be_checked()
    press(page, "Next")
    page.get_by_role("button", name="Next").dblclick()  # Moves one question, not two.
    people.expect_question(page, "Severity")
    expect(page.get_by_label("Comment (optional)")).to_have_value("From the desk")


def test_a_failed_fetch_of_the_next_steps_is_explained_and_tried_again(new_page, open_study):
    page = new_page()
    page.route("**/nearby/", lambda route: route.abort(), times=1)
    with page.expect_event("requestfailed"):
        page.goto(f"{link_of(open_study)}mode-{open_study.failure_modes.first().pk}/")
    page.context.set_offline(True)
    press(page, "Next")
    expect(page.get_by_text("The next screen opens when it is back")).to_be_visible()
    people.rate(page, "Severity", "2")  # They stay, so the page must not move on by itself.
    with people.fetching_steps(page):
        page.context.set_offline(False)
    people.expect_saved(page)
    expect(page.get_by_text("1 of 8")).to_be_visible()


def test_next_moves_on_as_soon_as_the_steps_arrive(new_page, open_study):
    page = new_page()
    release = people.hold(page, "**/nearby/")
    page.route("**/save/", lambda route: None)  # It never answers.
    page.goto(f"{link_of(open_study)}mode-{open_study.failure_modes.first().pk}/")
    press(page, "Next")
    expect(page.get_by_text("1 of 8")).to_be_visible()
    release()
    expect(page.get_by_text("2 of 8")).to_be_visible()


def test_without_storage_the_page_asks_to_be_kept_open(new_page, open_study):
    page = new_page(phone=True)
    page.add_init_script("Storage.prototype.setItem = () => { throw new Error('full') }")
    start(page, open_study).context.set_offline(True)
    people.rate(page, "Severity", "2")
    expect(page.get_by_text("Keep this page open, or answers are lost")).to_be_visible()


def test_saved_is_never_shown_while_a_request_hangs(new_page, open_study):
    page = start(new_page(phone=True), open_study)
    page.context.set_offline(True)
    press(page, "Review")
    people.expect_saved(page)  # Nothing was waiting.
    page.route("**/save/", lambda route: None)
    page.context.set_offline(False)
    people.rate(page, "Severity", "4")
    expect_unsaved(page)


def test_back_goes_back_where_a_form_does_not_tell_its_button(new_page, open_study):
    page = new_page()
    page.add_init_script("delete SubmitEvent.prototype.submitter")  # As in Safari before 15.4.
    start(page, open_study)
    press(page, "Next")
    press(page, "Back")
    expect(page.get_by_text("1 of 8")).to_be_visible()
    press(page, "Review")
    expect(page.get_by_role("heading", name="Review and submit")).to_be_visible()


def test_a_double_tap_never_answers_the_next_question(new_page, open_study):
    page = new_page(phone=True)
    page.clock.install()
    people.rate(start(page, open_study), "Severity", "4")
    people.expect_question(page, "Occurrence")
    people.term(page, "Occurrence", "9").dispatch_event("click", {"detail": 2})  # With a mouse.

    page.evaluate("Object.defineProperty(UIEvent.prototype, 'detail', {value: 1})")  # As on an iPhone.
    page.clock.pause_at(time.time() + 5)
    for factor, label, pause in (("Occurrence", "5", 100), ("Detection", "6", 400)):
        box = people.term(page, factor, label).bounding_box()
        page.touchscreen.tap(box["x"] + 100, box["y"] + 20)
        page.clock.run_for(pause)
        page.touchscreen.tap(box["x"] + 110, box["y"] + 50)
        page.clock.run_for(600)
    page.clock.resume()
    people.rate(page, "Severity", "9")
    people.expect_saved(page)
    assert stored_ratings(open_study)[:2] == [[3, 4, 5], [8, -1, -1]]


def come_back_as_in_safari(page):
    """Its Back button revives the page that was left, and resets forms that have autocomplete off."""
    page.evaluate("""() => {
        for (const type of ["pagehide", "pageshow"]) {
            dispatchEvent(new PageTransitionEvent(type, {persisted: true}));
        }
        document.querySelector("form.step")?.reset();
    }""")


def test_a_revived_step_shows_its_answers_and_sends_what_a_later_page_left(new_page, open_study):
    page = start(new_page(phone=True), open_study)
    later = start(page.context.new_page(), open_study)
    people.comment(page, "Only in winter")
    people.expect_saved(page)
    page.context.set_offline(True)
    people.rate(later, "Severity", "9")
    people.close(later)
    come_back_as_in_safari(page)
    expect(page.get_by_label("Comment (optional)")).to_have_value("Only in winter")
    expect(people.term(page, "Severity", "9").locator("input")).to_be_checked()
    expect_unsaved(page)
    page.context.set_offline(False)
    people.expect_saved(page)
    assert stored_ratings(open_study)[0] == [8, -1, -1]


def test_a_revived_review_shows_the_answers_given_since(new_page, open_study):
    page = new_page(phone=True)
    page.goto(f"{link_of(open_study)}review/")
    save(open_study, {rating_key(open_study, "FM1", "S"): "5"})
    come_back_as_in_safari(page)
    expect(page.get_by_text("Severity: 6")).to_be_visible()


def test_start_is_not_cancelled_by_answers_that_arrive(new_page, open_study):
    page = start(new_page(phone=True), open_study)
    page.route("**/save/", lambda route: route.abort())
    people.rate(page, "Severity", "9")
    people.close(page)
    again = page.context.new_page()
    send = people.hold(again, "**/save/")
    people.begin(again, link_of(open_study))
    send()
    people.expect_question(again, "Occurrence")


def test_scripts_that_the_connection_dropped_are_fetched_again(new_page, open_study):
    page, dropped = new_page(phone=True), "**/{outbox,steps,questionnaire}.js*"
    page.route(dropped, lambda route: route.abort())
    page.goto(f"{link_of(open_study)}mode-{open_study.failure_modes.first().pk}/")
    page.context.set_offline(True)
    page.unroute(dropped)
    for factor, label in (("Severity", "9"), ("Occurrence", "4"), ("Detection", "2")):
        people.rate(page, factor, label)
    page.wait_for_timeout(400)  # The last tap tries to move on.
    page.context.set_offline(False)
    people.expect_saved(page)
    assert sorted(Rating.objects.values_list("term", flat=True)) == ["2", "4", "9"]
