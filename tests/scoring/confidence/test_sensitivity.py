import pytest

from scoring.comparisons.top import within
from scoring.confidence import assess_sensitivity
from scoring.confidence.variants import ranks_if
from tests.studies import analysis_of, document, example

MILD = {"A": (5, 5, 5), "B": (6, 5, 5), "C": (1, 1, 1)}
LEANING = {"E1": {**MILD, "A": (8, 5, 5)}, "E2": MILD, "E3": MILD, "E4": MILD}
TRADE_OFF = {"E1": {"A": (9, 5, 3), "B": (3, 5, 8), "C": (1, 1, 1)}}


def weighted(ratings, heaviest):
    study = document(ratings, settings={"expert_weights": "given"})
    for expert in study["experts"]:
        expert["weight"] = heaviest if expert["code"] == "E1" else 1
    return analysis_of(study)


def test_a_top_that_rests_on_one_heavy_expert_is_shown_up():
    sensitivity = assess_sensitivity(weighted(LEANING, 9))
    assert [trial.change.first for trial in sensitivity.without_expert] == [("B",), ("A",), ("A",), ("A",)]
    assert sensitivity.sentences[:3] == [
        "First place and the shortlist change without E1.",
        "First place and the shortlist change with equal expert weights.",
        "First place and the shortlist change at β = 0.",  # At 0.25 E1's share is 0.342: just enough.
    ]
    assert sensitivity.table().rows[0] == ["Without E1", "B", "Yes", "B", "A"]


def test_a_firm_top_holds():
    sensitivity = assess_sensitivity(weighted(dict.fromkeys(LEANING, MILD), 1))
    assert sensitivity.equal_weights is None
    assert sensitivity.sentences[0] == "First place and the shortlist hold without any one expert."


@pytest.mark.parametrize("headline", ["fuzzy-rpn", "fuzzy-topsis", "copeland"])
def test_leaving_an_expert_out_equals_the_study_without_their_response(headline):
    study = example()
    study["settings"]["headline"] = headline
    analysis = analysis_of(study)
    gone = study["rounds"][0]["responses"].pop(1)["expert"]
    assert ranks_if(analysis, without=[gone]) == analysis_of(study).headline_ranks


def test_leaving_out_the_only_expert_who_rated_a_factor_leaves_nothing_ranked():
    ratings = {"E1": {"A": (5, 5, 5)}, "E2": {"A": (5, 5, None)}}
    assert assess_sensitivity(analysis_of(document(ratings))).table().rows[0][1] == "Nothing can be ranked"


def first_under(severity, headline):
    study = document(TRADE_OFF, settings={"headline": headline, "factor_weights": "given"})
    for factor, weight in zip(
        study["factors"], [severity, (1 - severity) / 2, (1 - severity) / 2], strict=True
    ):
        factor["weight"] = weight
    return within(analysis_of(study).headline_ranks, 1)


@pytest.mark.parametrize("headline", ["fuzzy-wgm", "fuzzy-topsis", "if-topsis", "mean-rank"])
def test_the_tipping_weight_is_the_nearest_that_changes_first_place(headline):
    sensitivity = assess_sensitivity(analysis_of(document(TRADE_OFF, settings={"headline": headline})))
    tips = sensitivity.factors[0].first
    assert not sensitivity.factor_note and tips.above is None
    assert first_under(tips.below.weight, headline) == tips.below.change.first != ("A",)
    assert first_under(tips.below.weight + 0.01, headline) == ("A",)


def test_a_headline_that_ignores_factor_weights_says_so_and_answers_for_topsis():
    sensitivity = assess_sensitivity(analysis_of(document(TRADE_OFF)))
    topsis = assess_sensitivity(analysis_of(document(TRADE_OFF, settings={"headline": "fuzzy-topsis"})))
    assert sensitivity.factor_method == topsis.factor_method == "Fuzzy TOPSIS"
    assert "Fuzzy RPN" in sensitivity.factor_note and not topsis.factor_note
    assert sensitivity.factors == topsis.factors
    assert not sensitivity.trials


@pytest.mark.parametrize("headline", ["fuzzy-topsis", "if-topsis"])
def test_weights_given_in_words_can_be_moved_too(headline):
    study = document(TRADE_OFF, settings={"headline": headline, "factor_weights": "importance"})
    importance = {"S": "Very important", "O": "Medium", "D": "Medium"}
    study["rounds"][0]["responses"][0]["factor_importance"] = importance
    severity = assess_sensitivity(analysis_of(study)).factors[0]
    assert severity.first.below.change.first == ("B",)
    assert severity.first.below.weight < severity.weight - 0.1
