from dataclasses import fields
from typing import get_args, get_type_hints

import pytest

from scoring.analysis import analyse
from scoring.calculation import choices, weights_calculation, whole_calculation
from surveys.domain.setting_titles import SETTING_TITLES
from surveys.domain.snapshot import Settings
from surveys.examples import read_example
from tests.scoring.reading import records, table_in
from tests.studies import analysis_of, document

RATINGS = {"A": {"F1": (2, 5, 5)}, "B": {"F1": (3, 5, 5)}}


def compared(*judgments, **settings):
    study = document(RATINGS, settings={"factor_weights": "pairwise", **settings})
    for response, given in zip(study["rounds"][0]["responses"], judgments, strict=True):
        response["factor_comparisons"] = given
    return weights_calculation(analysis_of(study))


def test_a_scale_says_which_readings_were_derived():
    terms = records(table_in(weights_calculation(analysis_of(document(RATINGS))), "Scale: Ten"))
    assert [terms[4][key] for key in ("Rank", "a", "d", "μ")] == pytest.approx([5, 0.4, 0.6, 0.45])
    assert terms[4]["Derived"] == "fuzzy, intuitionistic"


def test_comparisons_lead_to_geometric_means_and_weights():
    judgments = [["S", "O", "2"], ["O", "D", "2"], ["S", "D", "4"]]
    sections = compared(judgments, judgments[:2], ahp="geometric-mean")
    assert list(table_in(sections, "Factors: crisp matrix").rows[0])[1:] == ["S", 1, 2, 4]
    first = records(table_in(sections, "Factors: weights"))[0]
    assert (first["Geometric mean"], first["Weight"]) == pytest.approx((2, 4 / 7))
    verdicts = records(table_in(sections, "Factors: consistency"))
    assert [row["Verdict"] for row in verdicts[:2]] == ["Consistent", "Consistent (approximate)"]
    assert verdicts[0]["λmax"] == pytest.approx(3)
    filled = [
        row for row in records(table_in(sections, "Factors: fuzzy matrix")) if row["Source"] != "Judged"
    ]
    assert (filled[0]["Item"], filled[0]["Against"], filled[0]["b"]) == ("S", "D", pytest.approx(4))
    assert records(table_in(sections, "Consensus"))[0]["Consensus"] == pytest.approx(1)


def test_three_contradictory_judgments_blame_no_single_pair():
    circle = [["S", "O", "5"], ["O", "D", "5"], ["D", "S", "5"]]
    first = records(table_in(compared(circle, circle), "Factors: consistency"))[0]
    assert first["Verdict"] == "Partly contradictory"
    assert "no one of them" in first["Advice"]


def test_the_chemical_plants_expert_weights_come_with_advice():
    sections = weights_calculation(analyse(read_example("chemical-plant")))
    assert records(table_in(sections, "Expert weights"))[1]["Weight"] == pytest.approx(0.639, abs=5e-4)
    advice = [row["Advice"] for row in records(table_in(sections, "Experts: consistency"))]
    assert sum("E2 against E1 fits worst" in each for each in advice) == 1


def test_trait_scores_are_shown_beside_their_sum():
    study = document(RATINGS, settings={"expert_weights": "traits"})
    study["experts"][0]["traits"], study["experts"][1]["traits"] = {"Title": 2, "Diploma": 4}, {"Title": 2}
    rows = table_in(weights_calculation(analysis_of(study)), "Expert weights").rows
    assert rows == [["A", 2, 4, 6, 0.75], ["B", 2, None, 2, 0.25]]


def test_a_study_without_answers_has_only_its_weights():
    sections = whole_calculation(analysis_of(document(RATINGS, rounds=[])))
    assert [section.title for section in sections] == ["Scales", "Expert weights", "Factor weights"]


def test_every_setting_and_every_choice_has_words():
    assert set(SETTING_TITLES) == {field.name for field in fields(Settings)}
    for name in (
        "expert_weights",
        "factor_weights",
        "ahp",
        "comparison_mean",
        "aggregation",
        "defuzzification",
    ):
        assert set(getattr(choices, name.upper())) == set(get_args(get_type_hints(Settings)[name]))
