import os
import re

import pytest
from playwright.sync_api import expect

from surveys.common.editing import editing
from surveys.models import Answer, Rating
from tests.browser import people
from tests.browser.fixtures import check_page
from tests.browser.people import expect_unsaved, press, start
from tests.site import link_of, rating_key, reword, save, snapshot_of, store, url
from tests.studies import document
from tests.surveys.questionnaire.worksheet import LONG, worksheet

ALL_IN_VIEW = """() => {
    const boxes = [document.documentElement, document.querySelector(".current .facts")];
    const bar = document.querySelector(".moves").getBoundingClientRect().top;
    const terms = [...document.querySelectorAll(".current .option")].map((it) => it.getBoundingClientRect());
    return {
        terms: terms.filter(({bottom, height}) => bottom <= bar && height >= 34).length,
        hidden: Math.max(...boxes.map((box) => box.scrollHeight - box.clientHeight)),
    };
}"""
RECORD_STATES = """() => {
    const state = document.getElementById("state");
    window.states = new Set();
    new MutationObserver(() => states.add(state.className)).observe(state, {attributes: true});
}"""


def stored_ratings(study):
    return snapshot_of(study).rounds[-1].responses[0].ratings.tolist()


def test_it_works_without_javascript(new_page, open_study):
    page = new_page(phone=True, java_script_enabled=False)
    page.goto(link_of(open_study))
    page.get_by_role("link", name="Start").click()
    people.rate(page, "Severity", "7")
    page.get_by_role("radio", name="I cannot judge this").last.check()
    page.get_by_label("Comment (optional)").fill("Only in winter")
    press(page, "Next")
    press(page, "Back")
    expect(page.get_by_label("Comment (optional)")).to_have_value("Only in winter")
    press(page, "Review")
    expect(page.get_by_text("8 items are not finished")).to_be_visible()
    people.submit(page)
    response = snapshot_of(open_study).rounds[0].responses[0]
    assert (response.ratings[0].tolist(), response.comments) == ([6, -1, -2], {"FM1": "Only in winter"})


def test_answers_given_offline_survive_closing_the_page(new_page, open_study):
    page = start(new_page(phone=True), open_study)
    page.context.set_offline(True)
    people.comment(page, "Typed in the cellar")
    press(page, "Comment or suggest")
    people.rate(page, "Severity", "9")
    expect_unsaved(page)
    assert not Rating.objects.exists()
    people.close(page)

    page.context.set_offline(False)
    again = page.context.new_page()
    again.goto(link_of(open_study))
    expect(again.get_by_role("link", name="Continue")).to_be_visible()
    assert stored_ratings(open_study)[0] == [8, -1, -1]
    assert snapshot_of(open_study).rounds[0].responses[0].comments == {"FM1": "Typed in the cellar"}


def test_a_lost_reply_is_retried_and_a_late_request_changes_nothing(client, new_page, open_study):
    page, requests = start(new_page(), open_study), []

    def lose_the_first_reply(route):
        requests.append(route.request.post_data)
        reply = route.fetch()
        route.abort() if len(requests) == 1 else route.fulfill(response=reply)

    page.route("**/save/", lose_the_first_reply)
    people.rate(page, "Severity", "3")
    expect_unsaved(page)
    people.expect_saved(page)
    people.rate(page, "Severity", "8")
    people.expect_saved(page)
    client.post(f"{link_of(open_study)}save/", requests[0], content_type="application/json")
    assert (len(requests), Rating.objects.get().term) == (3, "8")


def test_a_guest_networks_sign_in_page_is_not_taken_for_a_confirmation(new_page, open_study):
    page = start(new_page(), open_study)
    page.route("**/save/", lambda route: route.fulfill(body="<h1>Accept our terms</h1>"))
    people.rate(page, "Severity", "3")
    expect_unsaved(page)
    page.unroute("**/save/")
    people.expect_saved(page)
    assert Rating.objects.get().term == "3"


def test_a_device_that_comes_back_online_yields_to_a_newer_answer(new_page, open_study):
    page = start(new_page(phone=True), open_study)
    page.context.set_offline(True)
    people.rate(page, "Severity", "2")
    expect_unsaved(page)
    save(open_study, {rating_key(open_study, "FM1", "S"): "5"})
    page.context.set_offline(False)
    expect(page.get_by_text("A newer answer from another page was kept")).to_be_visible()
    expect(people.term(page, "Severity", "6").locator("input")).to_be_checked()


def test_sixty_failure_modes_by_keyboard_take_four_page_loads(new_page, plant):
    modes = {f"M{number}": (1, 1, 1) for number in range(60)}
    study = store(plant, document({"E1": modes}, rounds=[{"responses": []}]))
    page, loads = new_page(), []
    page.on("load", loads.append)
    start(page, study)
    for number in range(60):
        ten = "10" if number % 20 == 0 else "0"  # Both ways of typing it.
        for key in (*(str(number % 10) if number % 10 else ten), "4", "0", "Enter"):
            page.keyboard.press(key)
    people.submit(page)
    assert stored_ratings(study) == [[(number - 1) % 10, 3, 9] for number in range(60)]
    assert len(loads) == 4  # Welcome, the steps, review, thanks.


@pytest.mark.parametrize("language", ["en", "tr", "fa"])
def test_each_question_fits_a_phone_with_its_ten_terms(new_page, facilitator, plant, language):
    study, page = store(plant, worksheet(language)), new_page(phone=True)
    page.goto(link_of(study))
    check_page(page, f"welcome-{language}")
    start(page, study).set_viewport_size({"width": 390, "height": 844})
    for row in ("FM1", "FM2"):  # The second has long texts.
        for factor, needed in (("S", "effect"), ("O", "cause"), ("D", "detection")):
            question = page.locator(f".question:has([name='{rating_key(study, row, factor)}'])")
            expect(question).to_be_visible()
            assert getattr(study.failure_modes.get(code=row), needed) in question.inner_text()
            assert page.evaluate(ALL_IN_VIEW) == {"terms": 11, "hidden": 0}, (row, factor)
            if folder := os.environ.get("RISKAPP_SCREENSHOTS"):
                page.screenshot(path=f"{folder}/question-{language}-{row}-{factor}.png")
            question.locator(".option").nth(2).click()
    expect(page.locator("h1")).to_have_text("Leaks")
    check_page(page, f"rating-{language}")
    option = page.locator(".option").first
    on_the_right = option.locator("input").bounding_box()["x"] > option.locator("b").bounding_box()["x"]
    assert on_the_right == (language == "fa")
    numbers = "".join(page.locator(".place, .terms").all_inner_texts())
    assert bool(re.search("[0-9]", numbers)) == (language != "fa")
    if language == "fa":
        page.locator("[value=review]").click()
        page.wait_for_url("**/review/")
        check_page(page, "review-fa")
        facilitator.post(url("close-study", study))
        page.reload()
        check_page(page, "closed-fa")


def test_three_taps_a_row_and_two_where_severity_is_shared(new_page, plant):
    study = store(plant, worksheet())
    page = start(new_page(phone=True), study)
    for factor, label in zip(("Severity", "Occurrence", "Detection") * 2, "123456", strict=True):
        people.rate(page, factor, label)
    people.expect_question(page, "Severity", "Leaks")
    press(page, "Back")
    people.expect_question(page, "Detection", LONG["name"])
    people.rate(page, "Detection", "6")  # The same answer moves on too.
    for factor, label in zip(("Severity", "Occurrence", "Detection", "Occurrence"), "7891", strict=True):
        people.rate(page, factor, label)
    people.expect_question(page, "Detection")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("2")
    people.expect_question(page, "Severity", "Label missing")
    people.expect_saved(page)
    assert stored_ratings(study)[:4] == [[0, 1, 2], [3, 4, 5], [6, 7, 8], [-1, 0, 1]]


def test_not_my_area_and_a_suggestion_work_offline_and_can_be_undone(new_page, plant):
    study = store(plant, worksheet())
    page = start(new_page(phone=True), study)
    page.context.set_offline(True)
    press(page, "Comment or suggest")
    page.get_by_text("Is something missing?").click()
    page.get_by_label("Another cause").fill("Wrong nozzle")
    check_page(page, "suggesting")
    press(page, "Not my area")
    check_page(page, "not-my-area")
    press(page, "The whole step: Filling")
    people.expect_question(page, "Severity", "Leaks")
    page.context.set_offline(False)
    people.expect_saved(page)
    assert stored_ratings(study)[:3] == [[-2] * 3, [-2] * 3, [-1] * 3]
    assert Answer.objects.get(question__startswith="new-cause").value == "Wrong nozzle"

    press(page, "Not my area")
    press(page, "Only this one")
    expect(page.locator(".mode .quiet")).to_contain_text("FM4")
    people.expect_question(page, "Severity")  # It is shared, and was not answered with the row before.
    press(page, "Back")
    press(page, "Back")
    check_page(page, "declined")
    press(page, "Undo for the whole step")
    people.rate(page, "Severity", "4")
    people.expect_saved(page)
    assert stored_ratings(study)[:3] == [[-1] * 3, [3, -1, -1], [-2] * 3]


def test_a_reworded_failure_mode_reaches_an_open_questionnaire(new_page, open_study):
    page = new_page(phone=True)
    page.clock.install()
    people.rate(start(page, open_study), "Severity", "4")
    people.expect_question(page, "Occurrence")
    people.comment(page, "Only in")
    reword(open_study, "FM1", name="Dust from hauling")
    people.expect_question(page, "Occurrence", "Dust from hauling")  # With the reply to the comment.
    page.keyboard.type(" winter")
    expect(page.get_by_label("Comment (optional)")).to_have_value("Only in winter")
    people.expect_saved(page)
    reword(open_study, "FM1", name="Dust on the road")
    page.clock.fast_forward(15_000)  # With nothing to save.
    people.expect_question(page, "Occurrence", "Dust on the road")


def test_a_tap_on_a_scale_that_has_changed_is_refused_and_asked_again(new_page, open_study):
    page = new_page(phone=True)
    page.clock.install()
    start(page, open_study).evaluate(RECORD_STATES)
    with editing(open_study, None):
        scale = open_study.scales.create(
            name="Other", top=10, terms=[{"label": str(n), "rank": 11 - n} for n in (4, 9)]
        )
        open_study.factors.filter(code="S").update(scale=scale)
    people.rate(page, "Severity", "4")
    expect(page.locator(".question:visible .option b")).to_have_text(["4", "9"])
    with page.expect_response("**/save/"):
        page.clock.fast_forward(15_000)  # It asks the server with nothing to send.
    people.expect_question(page, "Severity")
    expect(page.locator("#trouble")).to_be_visible()
    assert not Rating.objects.exists() and page.evaluate("[...states]") == ["state saving", "state unsaved"]
    people.rate(page, "Severity", "9")
    people.expect_saved(page)
    assert Rating.objects.get().term == "9"


def test_a_short_survey_from_opening_to_an_accepted_suggestion(new_page, facilitator, plant):
    modes = [{"code": f"M{n}", "name": f"Failure {n}", "step": f"Step {n // 8}"} for n in range(24)]
    study, desk = store(plant, worksheet(failure_modes=modes, rounds=[])), new_page(facilitator)
    desk.goto(url("expert", study, study.experts.get(code="E3").pk))
    desk.get_by_label("Step 2").check()
    check_page(desk, "expert-steps")
    press(desk, "Save")
    desk.goto(url("collect", study))
    desk.get_by_label("% of their rows").fill("50")
    check_page(desk, "opening-short")
    press(desk, "Open the study")
    expect(desk.locator("#progress")).to_be_visible()

    phone = new_page(phone=True)
    phone.goto(link_of(study))
    with people.fetching_steps(phone):
        press(phone, "Start")
    press(phone, "Comment or suggest")
    phone.get_by_text("Is something missing?").click()
    phone.get_by_label("Something else").fill("Drum tips over")
    press(phone, "Comment or suggest")
    phone.context.set_offline(True)
    for number in range(1, 13):
        if number == 9:  # The rows that were picked ahead have run out.
            expect(phone.locator("#trouble")).to_be_visible()
            phone.context.set_offline(False)
        expect(phone.locator(".place")).to_contain_text(f"{number} of 12")
        for key in "345":
            phone.keyboard.press(key)
    people.submit(phone)
    assert stored_ratings(study).count([2, 3, 4]) == Rating.objects.count() / 3 == 12

    desk.reload()
    desk.locator("#coverage summary").click()
    desk.locator("#new-round summary").click()
    check_page(desk, "progress-short")
    press(desk, "Accept")
    expect(desk.locator("#suggestions")).to_be_hidden()
    assert study.failure_modes.get(name="Drum tips over").step == "Step 0"
