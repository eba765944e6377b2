"""Three experts, from influence ratings through comparisons to the network dashboard."""

from collections import defaultdict
from itertools import product

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.browser import people
from tests.browser.fixtures import check_page
from tests.browser.people import press
from tests.site import link_of, store, url
from tests.studies import document

NAMES = {"P": "Pump seal leaks", "C": "Cooling fails", "R": "Reactor overheats", "V": "Relief valve lifts"}
RATINGS = {"P": (3, 7, 2), "C": (6, 5, 5), "R": (9, 4, 6), "V": (7, 3, 4)}
INFLUENCES = {
    "E1": {"PC": "Very high", "PR": "High", "CR": "Very high", "CV": "High", "RV": "Very high"},
    "E2": {"PC": "High", "PR": "Very high", "CR": "Very high", "CV": "High", "RV": "High", "VP": "Very low"},
    "E3": {"PC": "Very high", "PR": "Low", "CR": "High", "CV": "Very high", "RV": "Very high"},
}
TERMS = {
    "None": (0, 0, 0.25),
    "Very low": (0, 0.25, 0.5),
    "Low": (0.25, 0.5, 0.75),
    "High": (0.5, 0.75, 1),
    "Very high": (0.75, 1, 1),
}
# Each expert finds the first of these stronger than any other, by their own margin.
STRONGEST_FIRST = "CRPV"
MARGINS = {"E1": (3, "A little more"), "E2": (5, "Clearly more"), "E3": (2, "Barely more")}


def test_three_experts_from_influence_ratings_to_the_network(new_page, worker, facilitator, plant):
    study_file = document(dict.fromkeys(INFLUENCES, RATINGS))
    study_file["failure_modes"] = [{"code": code, "name": name} for code, name in NAMES.items()]
    study = store(plant, study_file)
    page = new_page(facilitator)
    experts = {code: new_page(phone=code == "E3") for code in INFLUENCES}

    page.goto(url("collect", study))
    page.get_by_role("link", name="Interacting risks").click()
    people.press_and_succeed(page, "Open the influence round")
    for code, expert in experts.items():
        rate_influences(expert, link_of(study, code), code)

    page.goto(url("network", study))
    expect(page.get_by_text("Estimate", exact=True).first).to_be_visible()
    check_figures(page, estimated_weights)
    move_the_threshold(page)
    look_at_the_entries(page)

    page.get_by_role("link", name="Ask the experts").click()
    questions = sum(len(group) - 1 for group in neighbours().values())
    expect(page.locator("[name=questions]")).to_have_value(str(questions))
    check_page(page, "network-setup")
    people.press_and_succeed(page, "Open the comparison round")
    for code, expert in experts.items():
        assert compare_links(expert, link_of(study, code), code) == questions

    page.goto(url("network", study))
    expect(page.get_by_text("Estimate", exact=True)).to_have_count(0)
    check_figures(page, compared_weights)
    check_page(page, "network")
    try_the_best_cut(page)
    assert study.failure_modes.filter(actions__isnull=False).count() == 1
    page.get_by_role("link", name="Simulation").click()
    expect(page.locator(".chart .bars").first).to_be_attached()
    check_page(page, "network-simulation")
    for name in ("Causes and effects", "Step by step"):
        page.get_by_role("link", name=name, exact=True).click()
        check_page(page, name)


def rate_influences(page, link, expert):
    people.begin(page, link)
    for cause, name in NAMES.items():
        expect(page.get_by_role("heading", name=name)).to_be_visible()
        for pair, label in INFLUENCES[expert].items():
            if pair[0] == cause:
                page.get_by_role("group", name=NAMES[pair[1]]).get_by_label(label, exact=True).check()
        if expert == "E3" and cause == "C":
            leave_and_come_back(page)
        people.go_on(page)
    expect(page.get_by_text("You have answered everything")).to_be_visible()
    people.submit(page)


def leave_and_come_back(page):
    people.expect_saved(page)
    page.reload()
    expect(page.get_by_role("group", name=NAMES["R"]).get_by_label("High", exact=True)).to_be_checked()
    check_page(page, "influence-step")


def move_the_threshold(page):
    page.get_by_role("link", name="Change links and values").click()
    expect(page.get_by_role("heading", name=f"{len(links())} links")).to_be_visible()
    check_page(page, "network-links")
    page.get_by_role("slider").press("End")
    expect(page.get_by_role("heading", name="0 links Not saved yet")).to_be_visible()


def look_at_the_entries(page):
    for name in ("Failure modes taking part", "Probabilities and impacts", "Change P"):
        page.get_by_role("link", name=name, exact=True).click()
        check_page(page, name)


def compare_links(page, link, expert):
    people.begin(page, link)
    screens, asked = sum(len(group) > 1 for group in neighbours().values()), 0
    for screen in range(1, screens + 1):
        expect(page.get_by_text(f"{screen} of {screens}")).to_be_visible()
        for pair in page.locator(".pair").all():
            offered = pair.inner_text()
            pair.get_by_label(next(NAMES[code] for code in STRONGEST_FIRST if NAMES[code] in offered)).check()
            pair.get_by_label(MARGINS[expert][1], exact=True).check()
            asked += 1
        if expert == "E3" and screen == 1:
            check_page(page, "link-comparison-step")
        people.go_on(page)
    people.submit(page)
    return asked


def try_the_best_cut(page):
    chances = link_chances(compared_weights)
    totals = {cut: total_impact(chances | {cut: 0}) for cut in chances}
    cause, effect = best = min(totals, key=totals.get)
    page.get_by_role("link", name="What if").click()
    expect(page.locator("#cuts tbody tr").first).to_contain_text(f"{cause} → {effect}")
    press(page, f"Make it an action {cause} → {effect}")
    expect(page.get_by_role("link", name="Has an action")).to_be_visible()
    page.get_by_role("link", name=f"Try it {cause} → {effect}").click()
    expect(page.locator(".totals")).to_contain_text(f"{total_impact(chances):.2f} → {totals[best]:.2f}")
    check_page(page, "network-what-if")


def check_figures(page, weights):
    frequency, consequence = propagated(link_chances(weights))
    shown = {row["Code"]: row for row in people.table_rows(page.locator("#criticality table"))}
    for code, often, costly in zip(NAMES, frequency, consequence, strict=True):
        assert float(shown[code]["Frequency"]) == pytest.approx(often, abs=0.00051)
        assert float(shown[code]["Consequence"]) == pytest.approx(costly, abs=0.0051)
        assert float(shown[code]["Criticality"]) == pytest.approx(often * costly, abs=0.0051)


def links():
    """From here on, the published formulas, with none of riskapp's code."""
    direct = np.zeros((3, 4, 4))
    for (row, cause), (column, effect) in product(enumerate(NAMES), repeat=2):
        if cause != effect:
            given = [TERMS[answers.get(cause + effect, "None")] for answers in INFLUENCES.values()]
            direct[:, row, column] = np.mean(given, axis=0)
    scaled = direct / direct[2].sum(axis=1).max()
    total = (scaled @ np.linalg.inv(np.eye(4) - scaled)).mean(axis=0)
    cells = zip(product(NAMES, repeat=2), total.flat, strict=True)
    return {pair: cell for pair, cell in cells if cell > total.mean() and pair[0] != pair[1]}


def neighbours():
    groups = defaultdict(dict)
    for (cause, effect), cell in links().items():
        groups["causes", effect][cause] = groups["effects", cause][effect] = cell
    return groups


def estimated_weights(group):
    return {code: cell / sum(group.values()) for code, cell in group.items()}


def compared_weights(group):
    """Buckley's weights. Each is compared with the most influential; other pairs follow from those."""
    anchor, matrices = max(group, key=group.get), []
    for margin, _ in MARGINS.values():
        ahead = np.array([margin - 1, margin, margin, margin + 1])
        over_anchor = {
            code: ahead if STRONGEST_FIRST.index(code) < STRONGEST_FIRST.index(anchor) else 1 / ahead[::-1]
            for code in group
        } | {anchor: np.ones(4)}
        matrices.append([[ratio(over_anchor, anchor, one, other) for other in group] for one in group])
    means = np.exp(np.log(matrices).mean(axis=(0, 2)))
    crisp = (means / means.sum(axis=0)[::-1]).mean(axis=1)
    return dict(zip(group, crisp / crisp.sum(), strict=True))


def ratio(over_anchor, anchor, one, other):
    if anchor in (one, other):
        return over_anchor[one] / over_anchor[other][::-1]
    return np.full(4, over_anchor[one][1] / over_anchor[other][1])


def link_chances(weights):
    shares = {key: weights(group) for key, group in neighbours().items()}
    return {
        (cause, effect): (shares["causes", effect][cause] * shares["effects", cause][effect]) ** 0.5
        for cause, effect in links()
    }


def propagated(chances):
    triggers = np.array([[chances.get((cause, effect), 0) for cause in NAMES] for effect in NAMES])
    severity, occurrence, _ = np.array(list(RATINGS.values())).T
    reach = np.linalg.inv(np.eye(4) - triggers)
    return reach @ (5 * 10 ** (-8 / occurrence)), severity @ reach


def total_impact(chances):
    return propagated(chances)[0] @ [severity for severity, *_ in RATINGS.values()]
