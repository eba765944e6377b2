"""The set-up and results pages: accessible, within the screen, and with users' text as text."""

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from surveys.models import Job
from tests.browser import people
from tests.browser.fixtures import DESKTOP, FITS_THE_SCREEN, PHONE, check_page
from tests.site import link_of, rating_key, save, snapshot_of, store, submit, url
from tests.studies import document, example

MARKUP = '<a href="/x">=1+1</a><img src=x onerror="throw 1">&amp;'
LONG = "Hydraulic_accumulator_pre-charge_pressure_falls_below_the_limit " * 4
CLIPPED_OR_OVERPRINTED = """() => [...document.querySelectorAll(".chart")].flatMap((chart) => {
    const frame = chart.getBoundingClientRect();
    const texts = [...chart.querySelectorAll("text")].map((text) => [text, text.getBoundingClientRect()]);
    const meet = (a, b) =>
        a.left < b.right - 1 && b.left < a.right - 1 && a.top < b.bottom - 2 && b.top < a.bottom - 2;
    return texts
        .filter(([, box]) => box.width && (box.left < frame.left - 1 || box.right > frame.right + 1
            || texts.some(([, other]) => other !== box && meet(box, other))))
        .map(([text]) => text.textContent);
})"""


def test_the_scale_editor_draws_and_checks_as_one_types(new_page, facilitator, draft):
    page = new_page(facilitator)
    page.goto(url("factors", draft))
    check_page(page, "scales")
    page.get_by_role("link", name="Edit a copy").first.click()
    page.get_by_label("Fuzzy number 1", exact=True).fill("0 1 4")
    expect(page.locator(".membership polygon").first).to_have_attribute(
        "points", "0.00,1 10.00,0 10.00,0 40.00,1"
    )
    page.get_by_label("Fuzzy number 2", exact=True).fill("3 2 1")
    expect(page.locator("#problem-fuzzy-1")).not_to_be_empty()
    check_page(page, "scale-editor")
    page.get_by_label("Fuzzy number 2", exact=True).fill("")
    expect(page.locator("#problem-fuzzy-1")).to_be_empty()
    people.press_and_succeed(page, "Save the scale")
    assert snapshot_of(draft).scales[-1].terms[0].fuzzy == (0, 1, 4)


def test_the_other_kinds_of_page(new_page, owner, study):
    owner.post(url("keep-scale", study, study.factors.first().pk))
    page = new_page(owner)
    for name, address in {
        "home": "/",
        "library": url("library", study.plant),
        "library-scale": url("library-scale", study.plant, study.plant.scales.get().pk),
        "rename": url("rename-plant", study.plant),
        "details": url("details", study),
        "settings": url("settings", study),
        "traits": url("traits", study),
        "expert": url("expert", study, study.experts.first().pk),
        "fixed-scale": url("factor-scale", study, study.factors.first().pk),
        "qr-codes": url("qr-codes", study),
        "response": url("response", study, study.current_round.responses.first().pk),
        "compare": url("compare", study),
        "working": url("calculation", study),
        "row": url("row", study) + "?code=FM3",
        "submitted": link_of(study),
        "not-found": "/no-such-page/",
    }.items():
        page.goto(address)
        check_page(page, name)


def test_users_text_stays_text(new_page, owner, plant):
    source = document({"<b>E</b>": {"<i>A</i>": (9, 2, 3), "B": (1, 2, 3)}}, title=MARKUP)
    for row in (*source["failure_modes"], *source["experts"], *source["factors"]):
        row["name"] = MARKUP
    source["failure_modes"][1]["name"] += "!"  # Or each would be cut short, to make room for its code.
    study, page = store(plant, source), new_page(owner)
    preview = url("preview-step", study, "en", f"mode-{study.failure_modes.first().pk}")
    routes = [url(route, study) for route in ("modes", "factors", "collect", "compare", "results")]
    for address in (preview, url("row", study) + "?code=B", *routes):
        page.goto(address)
        people.wait_for_charts(page)
        expect(page.locator("main")).to_contain_text(MARKUP)
        assert not page.locator('main :is(img, a[href="/x"], .chart a)').count()
    labels = page.locator(".chart").first.locator(".annotation-text").all_text_contents()
    assert labels[:2] == [f"1. {MARKUP}", f"2. {MARKUP}!"]


@pytest.mark.parametrize("count", [1, 2000])
def test_the_charts_at_any_size_and_with_long_names(new_page, viewer, plant, count):
    ratings = {f"FM{n}": (n % 10 + 1, n * 3 % 7 + 1, n * 5 % 9 + 1) for n in range(count)}
    source = document({"E1": ratings, "E2": {code: ranks[::-1] for code, ranks in ratings.items()}})
    for mode in source["failure_modes"]:
        mode |= {"name": LONG, "step": f"{len(mode['code'])} {LONG}"}
    page = new_page(viewer)
    page.goto(url("results", store(plant, source)))
    check_page(page, f"ranking-{count}")
    assert page.locator(".chart").first.locator(".bars .point").count() == min(count, 10)
    assert len(people.ranking(page)) == min(count, 20)
    for viewport in (PHONE, DESKTOP):
        page.set_viewport_size(viewport)
        page.wait_for_function(FITS_THE_SCREEN)
        assert page.evaluate(CLIPPED_OR_OVERPRINTED) == []


def test_a_click_on_a_bar_or_a_cell_narrows_the_table(new_page, viewer, study):
    page = new_page(viewer)
    page.goto(url("results", study))
    for title, target, codes in (
        ("Risk matrix", ".annotation:has-text('3')", ["FM1", "FM4", "FM7"]),
        ("Risk by step", ".bars .point path", ["FM1", "FM5"]),
        ("The ranking, by", ".bars .point path", ["FM3"]),
    ):
        with page.expect_navigation():
            page.get_by_role("img", name=title).locator(target).first.click(force=True, delay=60)
        assert list(people.ranking(page)) == codes


def test_the_warning_that_a_round_would_end(new_page, facilitator, open_study):
    save(open_study, {rating_key(open_study, "FM1", "S"): "1"})
    page = new_page(facilitator)
    page.goto(url("reassessment", open_study))
    expect(page.locator(".alert-warning")).to_contain_text("1 of 24")
    check_page(page, "round-ending")


def test_a_live_page_keeps_the_focus_and_says_that_it_changed(new_page, worker, facilitator, plant):
    source = example()
    source["rounds"][0]["responses"][3]["submitted"] = False
    study, page, loads = store(plant, source), new_page(facilitator), []
    page.on("load", loads.append)
    page.goto(url("results", study))
    page.get_by_role("link", name="Office waste").focus()
    people.expect_likely_ranks(page)
    people.expect_counted(page, 3)
    submit(study, "E4")
    people.expect_counted(page, 4)
    expect(page.get_by_role("link", name="Office waste")).to_be_focused()
    expect(page.locator("#announcement")).to_contain_text("up to date")
    assert len(loads) == 1


def test_the_pages_around_accounts_and_the_rarer_ones(new_page, facilitator, plant):
    study = store(plant, example("earth-dams") | {"settings": {"factor_weights": "importance"}})
    stranger, page = new_page(), new_page(facilitator)
    for name, visitor, address, heading in (
        ("sign-in", stranger, reverse("sign-in"), "Sign in"),
        ("forgotten-password", stranger, reverse("forgotten-password"), "password"),
        ("change-password", page, reverse("change-password"), "password"),
        ("forbidden", page, url("team", plant), "does not allow"),
        ("preview", page, url("preview-step", study, "en", "importance"), "How important"),
        ("network-link", page, url("network-link", study) + "?cause=R1&effect=R2", "R2"),
    ):
        visitor.goto(address)
        expect(visitor.get_by_role("heading", name=heading).first).to_be_visible()
        check_page(visitor, name)


def test_a_job_that_ends_does_not_cancel_a_click(new_page, facilitator, study, monkeypatch):
    monkeypatch.setattr("scoring.reports.files.MOST_MODES_AT_ONCE", 1)
    page = new_page(facilitator)
    page.goto(url("download", study, "report.pdf"))
    expect(page.locator(".job")).to_be_visible()
    arrive = people.hold(page, f"**{url('plant', study.plant)}")
    with page.expect_response(lambda reply: "hx-refresh" in reply.headers):
        page.get_by_role("link", name=study.plant.name).click(no_wait_after=True)
        Job.objects.update(status="done")
    arrive()
    page.wait_for_url(f"**{url('plant', study.plant)}")
