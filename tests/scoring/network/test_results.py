import json
import re

import pytest

from scoring.common.tables import DataTable
from scoring.network.scenario import Scenario
from surveys.common.jobs.worker import run_waiting_jobs
from surveys.models import Action
from tests.scoring.network.networks import RATINGS, entered, rated
from tests.scoring.network.stages import address, influenced, many
from tests.site import fresh, store, url
from tests.studies import document, example, expected

PAGES = ("network", "network-what-if", "network-simulation", "network-influence", "network-calculation")
SET_UP = ("network-setup", "network-modes", "network-links", "network-risks")
LOOP = [["A", "B", 1], ["B", "A", 1]]
ALL_ALIKE = [[cause, effect, "High"] for cause in RATINGS for effect in RATINGS if cause != effect]


@pytest.fixture
def dams(plant):
    return store(plant, example("earth-dams"))


@pytest.fixture
def chain(plant):
    """Total expected impact: A 0.5 × 10, B (0.1 + 0.5 × 0.4) × 20, so 11."""
    values = {"spontaneous": {"A": 0.5, "B": 0.1}, "impacts": {"A": 10, "B": 20}, "modes": ["A", "B"]}
    return store(plant, entered([["A", "B", 0.4]], **values))


def records(table):
    table = DataTable.from_json(table)
    return [dict(zip((column.heading for column in table.columns), row, strict=True)) for row in table.rows]


def test_earth_dams_shows_its_recomputed_figures(viewer, dams):
    page = viewer.get(url("network", dams))
    shown = {row["Code"]: row for row in records(page.context["board"]["tables"]["criticality"])}
    for code, figures in expected("earth-dams")["recomputed"]["network"].items():
        for name in ("frequency", "consequence", "criticality"):
            assert shown[code][name.title()] == pytest.approx(figures[name], rel=1e-5)
    assert "rises from rank 9 to rank 2" in page.text
    assert page.text.count("<polygon") == 37
    assert "Estimate" not in page.text


def test_one_risks_links_can_be_seen_alone(viewer, dams):
    assert viewer.get(address("network", dams, risk="R4")).text.count("<polygon") == 3
    assert viewer.get(address("network", dams, risk="\x00")).text.count("<polygon") == 37


@pytest.mark.parametrize(
    ("study_file", "explanation"),
    [
        (example("earth-dams"), "Best link to cut"),
        (influenced(), "The network is an estimate"),
        (example(), "This study has no network"),
        (example() | {"rounds": [], "network": {}}, "no expert has rated influences"),
        (entered(LOOP), "A and B form an endless loop"),
        (rated({"influences": ALL_ALIKE}), "singular"),
        (rated({"influences": []}), "No expert sees any influence"),
        (influenced(network={"threshold": 50}), "No influence lies above the threshold"),
        (entered([]), "The network has no links"),
        (entered([["A", "B", 0.5]]), "Isolated, with no link"),
        (entered([["A", "B", 0.5]], coefficient=0), "none can happen"),
        (influenced(network={"modes": []}), "no failure mode takes part"),
        (influenced(network={"modes": ["A"]}), "at least two failure modes"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_every_page_works_and_says_what_is_the_matter(facilitator, plant, study_file, explanation):
    study = store(plant, study_file)
    facilitator.get(url("network-simulation", study))
    run_waiting_jobs()
    assert not study.jobs.exclude(status="done").exists()
    assert {facilitator.get(url(route, study)).status_code for route in (*PAGES, *SET_UP)} == {200}
    assert explanation in facilitator.get(url("network", study)).text


def test_viewers_see_no_names_and_no_buttons(viewer, plant):
    study = store(plant, influenced())
    text = "".join(viewer.get(url(route, study)).text for route in PAGES)
    assert "E1" in text
    assert "Expert E1" not in text
    assert url("network-action", study) not in text
    assert "interacting-risks/" not in text


def test_users_text_stays_text(facilitator, plant):
    text = json.dumps(influenced()).replace('"A"', '"<b>&/?"').replace("Failure B", "<i>x</i>")
    study = store(plant, json.loads(text))
    facilitator.get(url("network-simulation", study))
    run_waiting_jobs()
    shown = "".join(facilitator.get(url(route, study)).text for route in (*PAGES, *SET_UP))
    assert "&lt;b&gt;&amp;/?" in shown
    assert not any(raw in shown for raw in ("<b>&", "<i>x", r"\u003Ci\u003Ex", r"\u003Cb\u003E\u0026/?"))


def test_the_simulation_runs_in_the_background(viewer, chain):
    waiting = viewer.get(url("network-simulation", chain))
    assert "<progress" in waiting.text
    assert waiting.context["simulated"] is None
    run_waiting_jobs()
    simulated = viewer.get(url("network-simulation", chain)).context["simulated"]
    chances = {row["Code"]: row["Chance"] for row in records(simulated["at_least_once"]["table"])}
    assert chances == pytest.approx({"A": 0.5, "B": 1 - 0.9 * (1 - 0.5 * 0.4)}, abs=0.01)
    assert sum(simulated["distribution"]["figure"]["data"][0]["y"]) == pytest.approx(1)


def test_changes_are_tried_together_and_leave_the_study_alone(viewer, chain):
    page = viewer.get(url("network-what-if", chain))
    assert page.context["tried"].before == pytest.approx(11)
    page = viewer.get(page.context["cuts"][0]["try"])
    assert page.context["tried"].after == pytest.approx(7)
    lowered = address(
        "network-what-if", chain, changes=str(page.context["scenario"]), risk="A", probability=0.2
    )
    page = viewer.get(lowered, follow=True)
    assert "63.6% lower" in page.text
    assert viewer.get(page.context["cuts_tried"][0]["undo"]).context["tried"].after == pytest.approx(5.6)
    assert fresh(chain).version == chain.version


def test_cutting_an_endless_loop_brings_figures(viewer, plant):
    page = viewer.get(url("network-what-if", store(plant, entered(LOOP))))
    assert page.context["listing"].page[0].after > 0
    tried = viewer.get(page.context["cuts"][0]["try"]).context["tried"]
    assert tried.before is None
    assert tried.after > 0


@pytest.mark.parametrize(
    "changes",
    ["{", "[" * 5000, "1", '{"spontaneous":{"A":NaN}}', '{"spontaneous":{"Z":0}}', Scenario((("B", "A"),))],
    ids=range(6),
)
def test_changes_that_cannot_be_tried_are_explained(viewer, chain, changes):
    assert viewer.get(address("network-what-if", chain, changes=str(changes))).context["refusal"]


def test_a_cut_becomes_one_action(facilitator, chain):
    for cause, effect in ("AB", "AB", "BA"):
        facilitator.post(url("network-action", chain), {"cause": cause, "effect": effect})
    action = Action.objects.get()
    assert action.failure_mode.code == "A"
    assert re.findall("“(.*?)”", action.description) == ["Failure A", "Failure B"]
    assert url("network-action", chain) not in facilitator.get(url("network-what-if", chain)).text


def test_rare_risks_are_not_shown_as_zero(viewer, plant):
    rare = {"transitions": [["A", "B", 0.5]], "impacts": {"A": 1, "B": 1}}
    study = store(plant, document({"E1": {"A": (5, 2, 5), "B": (5, 2, 5)}}, network=rare))
    assert "0.00075" in viewer.get(url("network", study)).text  # 5·10⁻⁴, and half as much from A.
    assert "0.00125" in viewer.get(url("network-what-if", study)).text


def test_the_working_of_200_risks_is_paged_both_ways(viewer, plant):
    links = [[f"M{number}", f"M{number + 1}", 0.25] for number in range(1, 200)]
    study = store(plant, many(200, network={"transitions": links}))
    last = address("network-calculation", study, step="chances", columns=14, list="table-1", page=7)
    page = viewer.get(last)
    assert [column.heading for column in page.context["table"].columns][-2:] == ["M199", "M200"]
    assert page.text.count("0.2500") == 5
    assert page.text.count("<td") == 20 * 6
