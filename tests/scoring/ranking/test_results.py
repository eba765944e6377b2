import json
import re
from datetime import date

import plotly.graph_objects as go
import pytest

from benchmarks.measuring import synthetic_study
from scoring.analysis.registry import METHODS
from scoring.common import store as stored
from scoring.models import StoredResult
from scoring.ranking.risks import list_risks
from surveys.common.jobs.worker import run_waiting_jobs
from surveys.examples import EXAMPLES
from surveys.storage.storing import store_snapshot
from tests.scoring.reports.awkward import with_factors
from tests.site import fields_of, rating_key, save, store, submit, url
from tests.studies import analysis_of, document, example, expected, response, results_of

DEGENERATE = {
    "one failure mode, one expert": {"E1": {"A": (5, 5, 5)}},
    "all ratings equal": {"E1": {"A": (5, 5, 5), "B": (5, 5, 5)}, "E2": {"A": (5, 5, 5), "B": (5, 5, 5)}},
    "a cell that nobody could judge": {"E1": {"A": (5, None, 5), "B": (1, 2, 3)}, "E2": {}},
    "nothing ranked": {"E1": {"A": (5, None, 5)}},
}


def pages_of(client, study):
    routes = [url(route, study) for route in ("results", "compare", "calculation")]
    pages = [client.get(route) for route in routes]
    return pages + [
        client.get(url("row", study), {"code": mode.code}) for mode in study.failure_modes.all()[:2]
    ]


def figures_of(page):
    return [
        json.loads(text) for text in re.findall(r'<script type="application/json">(.*?)</script>', page.text)
    ]


def settle(client, study, **changes):
    return client.post(url("settings", study), fields_of(client.get(url("settings", study))) | changes)


@pytest.mark.parametrize(
    "source", [*map(example, EXAMPLES), *map(document, DEGENERATE.values())], ids=[*EXAMPLES, *DEGENERATE]
)
def test_every_results_page_opens_with_figures_that_plotly_accepts(viewer, plant, source):
    for page in pages_of(viewer, store(plant, source)):
        assert page.status_code == 200 and not re.search(r"\b(nan|NaN|inf)\b", page.text)
        for figure in figures_of(page):
            assert go.Figure(figure).data


def test_results_are_stored_and_follow_the_answers(facilitator, open_study, monkeypatch):
    def rank_first(code):
        save(open_study, {rating_key(open_study, "FM1", factor): "4" for factor in "SOD"}, code)

    rank_first("E1")
    assert facilitator.get(url("results", open_study)).context["empty"]
    preview = facilitator.get(url("results", open_study), {"unfinished": 1})
    counted = preview.context["results"]
    assert (counted.submitted, counted.unfinished) == (0, 1) and "125.0" in preview.text
    submit(open_study)
    page = facilitator.get(url("results", open_study))
    assert (page.context["results"].submitted, page.context["invited"]) == (1, 4) and "125.0" in page.text
    assert StoredResult.objects.filter(name="dashboard", json__contains="FM1").exists()

    rank_first("E2")  # Unfinished, so the stored results still stand.
    monkeypatch.setattr(stored, "_analysis", lambda *inputs: pytest.fail("recomputed"))
    assert "125.0" in facilitator.get(url("results", open_study)).text


def test_an_open_page_is_told_only_of_changes(facilitator, study):
    seen = {"X-State-Seen": facilitator.get(url("results", study)).context["state"]}
    assert facilitator.get(url("results", study), headers=seen).status_code == 204
    settle(facilitator, study, beta=0.2)
    assert facilitator.get(url("results", study), headers=seen).status_code == 200


@pytest.mark.parametrize(
    "change",
    [
        {"beta": 0.9},
        {"aggregation": "mean"},
        {"defuzzification": "left-right"},
        {"ahp": "eigenvector"},
        {"expert_weights": "equal"},
        {"merge": ["rpn-mean", "fuzzy-wgm"]},
    ],
)
def test_a_changed_setting_rescores_as_a_study_file_would(facilitator, study, change):
    before = facilitator.get(url("results-json", study)).json()
    assert settle(facilitator, study, **change).status_code == 302
    after = facilitator.get(url("results-json", study)).json()["methods"]
    assert after == results_of(example() | {"settings": {"expert_weights": "ahp", **change}})["methods"]
    assert after != before["methods"]


@pytest.mark.parametrize("headline", [name for name in METHODS if name != "network"])
def test_any_method_can_lead(facilitator, study, headline):
    settle(facilitator, study, headline=headline)
    page = facilitator.get(url("results", study))
    rows, lengths = page.context["rows"], figures_of(page)[0]["data"][0]["x"]
    assert len(rows[0]["scores"]) == 2 and METHODS[headline] in page.context["methods"]
    assert METHODS[headline].merge or lengths == sorted(lengths, reverse=True)
    ranks = {code: each["rank"] for code, each in expected()["recomputed"]["methods"][headline].items()}
    assert {row["code"]: row["rank"] for row in rows} == ranks and rows[0]["rank"] == 1
    if headline == "fuzzy-topsis":  # The score beside a row's rank is the one that gave it.
        assert facilitator.get(url("row", study), {"code": "FM1"}).context["score"] == (
            "Fuzzy TOPSIS",
            "0.234",
        )


def test_a_comparison_scale_cannot_change_under_its_answers(facilitator, study, plant):
    unanswered = store(plant, example() | {"rounds": [], "expert_comparisons": {}})
    for each in (study, unanswered):
        settle(facilitator, each, comparison_scale="Comparison in five words")
        each.refresh_from_db()
    assert study.options.comparison_scale == "Comparison 1-9"
    assert unanswered.options.comparison_scale == "Comparison in five words"


def test_extreme_severity_stays_flagged_however_low_it_ranks(viewer, plant):
    ratings = {f"M{number}": (6, 6, 6) for number in range(30)} | {"Rare": (10, 1, 1)}
    study = store(plant, document({"E1": ratings}))
    (severe,) = viewer.get(url("results", study)).context["severe"]
    assert (severe.code, severe.severe) == ("Rare", "Severity 10")
    assert "Severity 9-10" in viewer.get(url("compare", study), {"list": "table-2", "page": 2}).text


def test_the_comparison_says_which_methods_ignore_the_factor_weights(viewer, study):
    page = viewer.get(url("compare", study)).text
    assert re.findall(r"<dt>([\w ]+) <span class=\"tag\">Ignores", page) == [
        *("Classic RPN", "Weighted RPN", "Fuzzy RPN", "Fuzzy product")
    ]


def test_a_row_has_whole_ratings_its_people_its_actions_and_the_reason_for_its_badge():
    study = document(
        {
            "E1": {"A": (9, 8, 8), "B": (6, 5, 5), "C": (10, None, 1), "D": (2, 2, 2)},
            "E2": {"A": (5, 7, None), "B": (6, 5, 5), "C": (10, None, 1), "D": (2, 2, 2)},
        },
        actions=[
            {"failure_mode": "B", "description": "Guard", "due": "2026-01-05"},
            {"failure_mode": "B", "description": "Train", "due": "2020-01-01", "status": "done"},
        ],
    )
    study["rounds"].append({"agreed": {"D": {factor: {"label": "3"} for factor in "SOD"}}})
    risks = list_risks(analysis := analysis_of(study))
    assert analysis.group.rests_on.tolist() == [1, 2, 0]
    assert [(each.rank, each.ratings, each.basis, each.severe, each.actions) for each in risks] == [
        (1, ["7", "8", "8"], "1–2 experts", "1 of 2 experts gave severity 9 or 10", "No action yet"),
        (2, ["6", "5", "5"], "2 experts", "", "1 of 2 actions done"),
        (3, ["3", "3", "3"], "Agreed", "", ""),
        (None, ["10", "", "1"], "0–2 experts", "Severity 10", "No action yet"),
    ]
    assert [risks[1].is_overdue(date(2026, 1, day)) for day in (5, 6)] == [False, True]


@pytest.mark.parametrize(("experts", "measured"), [(1, False), (2, True)])
def test_an_interval_is_shown_only_where_it_was_measured(transactional_db, viewer, plant, experts, measured):
    ratings = {"A": (5, 5, 5), "B": (5, 5, 4)}
    study = store(plant, document({f"E{number}": ratings for number in range(experts)}))
    viewer.get(url("results", study))
    run_waiting_jobs()
    page, own = viewer.get(url("results", study)), viewer.get(url("row", study), {"code": "A"})
    assert [bool(row["interval"]) for row in (*page.context["rows"], own.context["row"])] == [measured] * 3
    assert len(figures_of(page)[0]["data"]) == 1 + measured


@pytest.mark.parametrize("factors", [3, 8])
def test_the_table_has_at_most_eight_columns(viewer, plant, factors):
    study = store_snapshot(with_factors(synthetic_study(3, 2), factors), plant)
    head = re.search(r'id="ranking".*?</thead>', viewer.get(url("results", study)).text, re.DOTALL)[0]
    assert head.count("<th ") == (8 if factors == 3 else 6)


def test_a_rows_page_tells_its_story_at_its_old_address_too(viewer, plant):
    study = document({"E1": {"A": (8, 6, 5)}, "E2": {"A": (6, 6, None)}})
    study["rounds"][0]["responses"][0]["comments"] = {"A": "Ask Expert E2"}
    study["rounds"] += [
        {"agreed": {"A": {"S": {"label": "9", "reason": "Expert E1 saw a fire"}}}},
        {"purpose": "reassessment", "responses": [response("E1", {"A": (..., 2, ...)})]},
    ]
    page = viewer.get(f"/studies/{store(plant, study).pk}/working/failure-mode/", {"code": "A"})
    severity, _, detection = page.context["factors"]
    assert (severity["rating"], severity["reason"]) == ("9", "(name withheld) saw a fire")
    assert severity["answers"] == [("8", ["E1"]), ("6", ["E2"])]
    assert detection["answers"] == [("5", ["E1"]), ("Cannot judge", ["E2"])]
    assert page.context["comments"] == [("E1", "Ask (name withheld)")]
    assert ["".join(text for text, _ in each["ratings"]) for each in page.context["changes"]] == [
        *("765", "965", "925")
    ]
    assert page.text.count("<math") > 15 and "\\" not in "".join(re.findall("<math.*?</math>", page.text))


def test_the_top_of_a_short_scale_is_not_shown_as_a_mild_severity():
    study = document({"E1": {"A": (5, 2, 2), "B": (3, 2, 2)}})
    del study["scales"][0]["terms"][5:]
    assert [each.severe for each in list_risks(analysis_of(study))] == ["Severity 5 of 5", ""]
