import re

import pytest
from playwright.sync_api import expect

from surveys.models import Rating
from tests.browser import people
from tests.browser.fixtures import check_page
from tests.browser.people import expect_unsaved, press, start
from tests.site import link_of, rating_key, save, snapshot_of, store, url
from tests.studies import document, example


def stored_ratings(study):
    return snapshot_of(study).rounds[-1].responses[0].ratings.tolist()


def test_it_works_without_javascript(new_page, open_study):
    page = new_page(phone=True, java_script_enabled=False)
    page.goto(link_of(open_study))
    page.get_by_role("link", name="Start").click()
    people.rate(page, "Severity", "7")
    page.get_by_role("radio", name="I cannot judge this").last.check()
    page.get_by_label("Comment").fill("Only in winter")
    press(page, "Next")
    press(page, "Back")
    expect(page.get_by_label("Comment")).to_have_value("Only in winter")
    press(page, "Review")
    expect(page.get_by_text("8 items are not finished")).to_be_visible()
    people.submit(page)
    response = snapshot_of(open_study).rounds[0].responses[0]
    assert (response.ratings[0].tolist(), response.comments) == ([6, -1, -2], {"FM1": "Only in winter"})


def test_answers_given_offline_survive_closing_the_page(new_page, open_study):
    page = start(new_page(phone=True), open_study)
    page.context.set_offline(True)
    people.rate(page, "Severity", "9")
    page.get_by_label("Comment").fill("Typed in the cellar")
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
    assert (len(requests), Rating.objects.get().term) == (3, 7)


def test_a_guest_networks_sign_in_page_is_not_taken_for_a_confirmation(new_page, open_study):
    page = start(new_page(), open_study)
    page.route("**/save/", lambda route: route.fulfill(body="<h1>Accept our terms</h1>"))
    people.rate(page, "Severity", "3")
    expect_unsaved(page)
    page.unroute("**/save/")
    people.expect_saved(page)
    assert Rating.objects.get().term == 2


def test_a_device_that_comes_back_online_yields_to_a_newer_answer(new_page, open_study):
    page = start(new_page(phone=True), open_study)
    page.context.set_offline(True)
    people.rate(page, "Severity", "2")
    expect_unsaved(page)
    save(open_study, {rating_key(open_study, "FM1", "S"): "5"})
    page.context.set_offline(False)
    expect(page.get_by_text("A newer answer from another page was kept")).to_be_visible()
    expect(page.get_by_role("radio", name="6", exact=True).first).to_be_checked()


def test_sixty_failure_modes_by_keyboard_take_four_page_loads(new_page, plant):
    modes = {f"M{number}": (1, 1, 1) for number in range(60)}
    study = store(plant, document({"E1": modes}, rounds=[{"responses": []}]))
    page, loads = new_page(), []
    page.on("load", loads.append)
    start(page, study)
    for number in range(60):
        for key in (str(number % 10), "4", "0", "Enter"):
            page.keyboard.press(key)
    people.submit(page)
    assert stored_ratings(study) == [[(number - 1) % 10, 3, 9] for number in range(60)]
    assert len(loads) == 4  # Welcome, the steps, review, thanks.


@pytest.mark.parametrize("language", ["tr", "fa"])
def test_the_pages_in_each_language(new_page, facilitator, plant, language):
    source = example() | {"rounds": [{"responses": []}], "settings": {"factor_weights": "pairwise"}}
    scales = ["Severity 1-10, process", "Five words", "Detection 1-10, process"]
    for factor, scale in zip(source["factors"], scales, strict=True):
        factor["scale"] = scale
    source["experts"][0]["language"] = language
    source["failure_modes"][0] |= {"name": "نشت مخزن (T-101)", "cause": "Conta aşınması"}
    study, page = store(plant, source), new_page(phone=True)
    page.goto(link_of(study))
    check_page(page, f"welcome-{language}")
    start(page, study).locator(".option").nth(2).click()
    expect(page.locator("#state")).to_have_class(re.compile("saved"))
    check_page(page, f"rating-{language}")
    option = page.locator(".option").first
    on_the_right = option.locator("input").bounding_box()["x"] > option.locator("b").bounding_box()["x"]
    assert on_the_right == (language == "fa")
    page.goto(f"{link_of(study)}review/")
    check_page(page, f"review-{language}")
    facilitator.post(url("close-study", study))
    page.reload()
    check_page(page, f"closed-{language}")
