"""`results_of` goes through strict JSON, so each of these also shows that nothing is NaN or infinite."""

from itertools import pairwise

import pytest

from scoring.methods.fuzzy import DEFUZZIFICATIONS
from tests.studies import analysis_of, document, results_of


def ranks_by_every_method(results):
    assert len(results["methods"]) == 11
    return {tuple(entry["rank"] for entry in method.values()) for method in results["methods"].values()}


def notes(results):
    return " ".join(results["notes"])


def test_one_failure_mode_and_one_expert():
    results = results_of(document({"E1": {"A": (8, 6, 3)}}))
    assert ranks_by_every_method(results) == {(1,)}
    scores = [results["methods"][name]["A"]["score"] for name in ("rpn-mean", "if-topsis", "fuzzy-vikor")]
    assert scores == [144, 0.5, 0]
    assert "one response" in notes(results)


@pytest.mark.parametrize("rating", [1, 7, 10])
def test_all_ratings_equal(rating):
    rows = dict.fromkeys("ABC", (rating,) * 3)
    assert ranks_by_every_method(results_of(document(dict.fromkeys(["E1", "E2", "E3"], rows)))) == {(1, 1, 1)}


def test_exact_ties_survive_rounding_in_another_order():
    ratings = {
        expert: {"A": (9, 9, 9), "B": (b, 3, 7), "C": (c, 3, 7), "D": (1, 1, 1)}
        for expert, b, c in [("E1", 2, 7), ("E2", 3, 2), ("E3", 7, 3)]
    }
    assert ranks_by_every_method(results_of(document(ratings))) == {(1, 2, 2, 4)}


@pytest.mark.parametrize("defuzzification", DEFUZZIFICATIONS)
def test_a_factor_that_is_all_zero(defuzzification):
    study = document({"E1": {"A": (8, 6, 1), "B": (5, 4, 1)}}, settings={"defuzzification": defuzzification})
    study["scales"].append({"name": "Nil", "terms": [{"label": "1", "rank": 0, "fuzzy": [0, 0, 0]}]})
    study["factors"][2]["scale"] = "Nil"
    results = results_of(study)
    assert ranks_by_every_method(results) == {(1, 1), (1, 2)}
    assert "action_priority" not in results
    assert "Detection score is 0" in notes(results)


def test_a_cell_that_nobody_could_judge_leaves_its_failure_mode_unranked():
    rows = {"A": (8, None, 3), "B": (5, 4, 4)}
    results = results_of(document({"E1": rows, "E2": rows | {"A": (8, ..., 3)}}))
    assert (ranks_by_every_method(results), results["unranked"]) == ({(1,)}, ["A"])
    assert "Unranked" in notes(results)


def test_an_expert_who_never_answered_changes_nothing():
    rows = {"A": (8, 6, 3), "B": (5, 4, 4)}
    results = results_of(document({"E1": rows, "E2": {}}))
    assert results["methods"] == results_of(document({"E1": rows}))["methods"]
    assert "E2" in notes(results) and "E1" not in notes(results)


@pytest.mark.parametrize("source", ["equal", "pairwise", "importance"])
def test_no_answers_at_all(source):
    results = results_of(document({"E1": {"A": (..., ..., ...)}}, settings={"factor_weights": source}))
    assert results["methods"] == {}
    assert "no ranking yet" in notes(results)


def test_more_than_ten_experts_to_compare():
    experts = [f"E{number}" for number in range(12)]
    study = document(
        {expert: {"A": (8, 6, 3)} for expert in experts},
        settings={"expert_weights": "ahp"},
        expert_comparisons={"by_trait": {"Title": [[*pair, "2"] for pair in pairwise(experts)]}},
    )
    results = results_of(study)
    weights = list(results["expert_weights"].values())
    assert all(first > second for first, second in pairwise(weights))
    assert "10 items" in notes(results)


def test_one_certain_answer_that_decides_a_cell_is_noted():
    study = document({"E1": {"A": (10, 6, 3)}, "E2": {"A": (2, 6, 3)}})
    study["scales"][0]["terms"][-1]["intuitionistic"] = [1, 0]
    assert "A Severity" in notes(results_of(study))


def test_extreme_severity_is_flagged_however_low_it_ranks():
    assert analysis_of(document({"E1": {"A": (9, 1, 1), "B": (8, 9, 9)}})).severe.tolist() == [True, False]
