from dataclasses import replace

import pytest

from scoring.analysis import analyse
from surveys.domain.snapshot import Settings
from surveys.studyfile import read_study_document
from tests.studies import analysis_of, document, results_of

ROWS = {"A": (8, 6, 3), "B": (5, 4, 4)}


def study_with(settings, experts=({}, {}), answers=({}, {}), **more):
    study = document({"E1": ROWS, "E2": ROWS}, settings=settings, **more)
    for row, extra in zip(
        [*study["experts"], *study["rounds"][0]["responses"]], [*experts, *answers], strict=True
    ):
        row.update(extra)
    return study


@pytest.mark.parametrize(
    ("source", "experts", "first", "note"),
    [
        ("equal", [{"weight": 3}, {"weight": 1}], 0.5, ""),
        ("given", [{"weight": 3}, {"weight": 1}], 0.75, "E1, who holds 75%"),
        ("given", [{"weight": 3}, {"weight": 0}], 1, "weight is 0: E2"),
        ("traits", [{"traits": {"Title": 5, "Diploma": 4}}, {"traits": {"Title": 3}}], 0.75, ""),
        ("traits", [{"traits": {"Title": 5}}, {}], 0.5, "no traits are scored for E2"),
        ("importance", [{"importance": "Very important"}, {"importance": "Very unimportant"}], 0.9, ""),
        ("ahp", [{}, {}], 0.5, "Experts count equally"),
    ],
)
def test_sources_of_expert_weights(source, experts, first, note):
    results = results_of(study_with({"expert_weights": source}, experts))
    assert results["expert_weights"]["E1"] == pytest.approx(first)
    assert note in " ".join(results["notes"])


def test_experts_compared_under_traits_that_are_compared_too():
    comparisons = {
        "traits": [["Title", "Years", "3"]],
        "by_trait": {"Title": [["E1", "E2", "4"]], "Years": [["E2", "E1", "9"]]},
    }
    study = study_with({"expert_weights": "ahp", "ahp": "geometric-mean"}, expert_comparisons=comparisons)
    assert results_of(study)["expert_weights"]["E1"] == pytest.approx(0.75 * 0.8 + 0.25 * 0.1)


@pytest.mark.parametrize("source", ["traits", "ahp"])
def test_an_unscored_newcomer_to_a_meeting_leaves_the_other_weights_in_proportion(source):
    study = study_with(
        {"expert_weights": source, "ahp": "geometric-mean"},
        [{"traits": {"Title": 3}}, {"traits": {"Title": 1}}],
        expert_comparisons={"by_trait": {"Title": [["E1", "E2", "3"]]}},
    )
    vote = {"expert": "E3", "ratings": {"A": study["rounds"][0]["responses"][0]["ratings"]["B"]}}
    study["experts"].append({"code": "E3", "name": "Guest"})
    study["rounds"].append({"purpose": "meeting", "responses": [vote]})
    results = results_of(study | {"version": 2})
    assert results["expert_weights"] == pytest.approx({"E1": 3 / 6, "E2": 1 / 6, "E3": 2 / 6})
    assert "mean weight" in " ".join(results["notes"])


@pytest.mark.parametrize(
    ("source", "given", "weights", "note"),
    [
        ("equal", (2, 1, 1), [1 / 3] * 3, ""),
        ("given", (2, 2, 0), [0.5, 0.5, 0], ""),
        ("given", (0, 0, 0), [1 / 3] * 3, "Factors count equally"),
        ("pairwise", (2, 1, 1), [1 / 3] * 3, "no expert has compared"),
        ("importance", (2, 1, 1), [1 / 3] * 3, "no expert has rated the importance"),
    ],
)
def test_factor_weights_that_need_no_answers(source, given, weights, note):
    study = study_with({"factor_weights": source})
    for factor, weight in zip(study["factors"], given, strict=True):
        factor["weight"] = weight
    results = results_of(study)
    assert list(results["factor_weights"].values()) == pytest.approx(weights)
    assert note in " ".join(results["notes"])


@pytest.mark.parametrize(
    ("settings", "note"),
    [
        (Settings(expert_weights="given"), "a weight of 1, because none was given: E2."),
        (Settings(expert_weights="importance"), "medium importance, because none was given: E2."),
        (Settings(factor_weights="given"), "none was given: Severity, Occurrence and Detection."),
    ],
)
def test_a_study_still_being_set_up_says_which_weights_were_assumed(settings, note):
    study = read_study_document(study_with({}, [{"weight": 3, "importance": "Important"}, {}]))
    assert note in " ".join(analyse(replace(study, settings=settings)).notes)


def compared(*judgments):
    answers = [{"factor_comparisons": each} for each in judgments]
    return results_of(study_with({"factor_weights": "pairwise", "ahp": "eigenvector"}, answers=answers))


def test_experts_who_favour_different_factors():
    results = compared(
        [["S", "O", "9"], ["S", "D", "9"], ["O", "D", "1"]], [["O", "S", "9"], ["O", "D", "9"]]
    )
    assert results["factor_weights"] == pytest.approx({"S": 3 / 7, "O": 3 / 7, "D": 1 / 7})
    assert results["consensus"] == pytest.approx(0.2755, abs=5e-5)
    assert results["consistency"] == {"E1": 0, "E2": 0}
    assert any("E2" in note and "approximate" in note for note in results["notes"])


def test_an_expert_whose_comparisons_do_not_connect_is_left_out_of_the_factor_weights():
    results = compared([["S", "O", "2"], ["S", "D", "2"]], [["D", "S", "9"]])
    assert results["factor_weights"] == pytest.approx({"S": 0.5, "O": 0.25, "D": 0.25})
    assert any("leave out E2" in note for note in results["notes"])


def test_importance_in_words_gives_fuzzy_intuitionistic_and_crisp_weights():
    answers = [
        {"factor_importance": {"S": "Very important", "O": "Medium", "D": "Very unimportant"}},
        {"factor_importance": {"S": "Very unimportant"}},
    ]
    weights = analysis_of(study_with({"factor_weights": "importance"}, answers=answers)).group.factor_weights
    assert weights.fuzzy[0] == pytest.approx([0.5] * 4)
    assert weights.intuitionistic[0] == pytest.approx([0.7, 0.3])
    assert weights.crisp * 1.125 == pytest.approx([0.5, 0.525, 0.1])
