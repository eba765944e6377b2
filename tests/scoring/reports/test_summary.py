"""What the report's first page says stays true through later rounds and changed settings."""

from scoring.calculation.weights import source_of_factor_weights
from scoring.comparisons import after_action
from scoring.reports import ReportOptions, pdf_brief
from scoring.reports.contents import summary
from scoring.reports.contents.findings import find
from scoring.reports.contents.ranking import results_table
from tests.scoring.network.networks import INFLUENCES, RATINGS, entered
from tests.scoring.reports.opening import pdf_pages
from tests.studies import analysis_of, document, example, response, results_of

FIRST = {"A": (10, 8, 8), "B": (6, 6, 6), "C": (2, 3, 4)}


def changes(study, **options):
    analysis, options = analysis_of(study), ReportOptions(**options)
    return " ".join(summary.changes(analysis, options, find(analysis, options)))


def later(purpose, mode, *responses):
    return {"purpose": purpose, "cells": [[mode, factor] for factor in "SOD"], "responses": list(responses)}


def test_a_revision_is_quoted_by_the_method_that_it_led_with():
    study = example()
    by_topsis = study | {"settings": study["settings"] | {"headline": "fuzzy-topsis"}}
    said = changes(by_topsis, previous=(1, results_of(study)))
    assert "Revision 1 ranked by Fuzzy RPN; this report ranks by Fuzzy TOPSIS." in said
    assert said.index("First place went from") < said.index("Electricity use") < said.index("Exhaust from")


def test_what_moved_is_that_of_the_last_round_of_ratings():
    study = document({"E1": FIRST})
    study["rounds"] += [
        later("second-look", "B", response("E1", {"B": (6, 7, 6)})),
        later("reassessment", "A", response("E1", {"A": (10, 1, 1)})),
        {"purpose": "influences"},
    ]
    said = changes(study)
    assert "In round 3, 1 of 1 expert answered, and changed 2 of 3 ratings." in said
    assert "First place went to “\u2068Failure B\u2069”." in said
    assert "round 2" not in said


def test_a_second_batch_of_actions_does_not_hide_what_the_first_achieved():
    study = document({"E1": FIRST})
    study["rounds"] += [
        later("reassessment", "A", response("E1", {"A": (10, 4, 8)})),
        later("reassessment", "B"),
    ]
    assert "fell for 1 of 1 reassessed failure mode; the average change is -5" in changes(study)
    assert "No change can be given yet for 1 more." in changes(study)


def test_a_risk_that_was_lowered_before_its_action_is_done_is_named():
    study = document({"E1": FIRST})
    study["rounds"].append(later("reassessment", "A", response("E1", {"A": (10, 4, 8)})))
    for code, status, is_named in (("A", "open", True), ("A", "done", False), ("B", "open", False)):
        study["actions"] = [{"failure_mode": code, "description": "Fit a guard", "status": status}]
        assert (f"Failure {code}" in changes(study).partition("After actions")[2]) == is_named


def test_not_judging_after_an_action_is_no_improvement():
    study = document({"E1": FIRST, "E2": FIRST | {"A": (10, 4, 4)}})
    answers = response("E1", {"A": (None, None, None)}), response("E2", {"A": (10, None, None)})
    before = results_of(study)["methods"]
    study["rounds"].append(later("reassessment", "A", *answers))
    assert results_of(study)["methods"] == before
    assert all(words in changes(study) for words in ("fell for 0 of 1", "by 1 of 2 experts"))


def test_a_scale_in_words_is_flagged_without_numbers():
    flags = {row[-1] for row in results_table(analysis_of(example("waste-dump-words"))).rows}
    assert flags == {"", "Severe"}


def test_the_report_claims_no_comparison_that_nobody_made():
    study = document({"E1": FIRST}) | {"settings": {"factor_weights": "pairwise"}}
    assert source_of_factor_weights(analysis_of(study)) == "equal"
    assert source_of_factor_weights(analysis_of(example("engine-shaft"))) == "importance"


def test_an_unranked_failure_mode_keeps_its_flag_on_severity():
    analysis = analysis_of(
        document({"E1": {"A": (10, None, 8), "B": (6, 6, 6), "C": (None, 1, 1), "D": (8, None, 1)}})
    )
    assert "Severe, and in need of attention though unranked: A." in analysis.notes
    flags = {row[1]: row[-1] for row in results_table(analysis).rows}
    assert flags == {"B": "", "A": "Unranked. Severity 9-10", "C": "Unranked", "D": "Unranked"}
    assert "Failure A" in pdf_pages(pdf_brief(analysis))[0].partition("off the shortlist")[2]


def test_the_worst_of_a_short_scale_is_put_in_the_strongest_words():
    study = document({"E1": {"A": (5, 5, 5), "B": (3, 1, 3)}})
    del study["scales"][0]["terms"][5:]
    assert [summary.why_risky(analysis_of(study), row) for row in (0, 1)] == [
        "serious harm, happens often, hard to detect",
        "moderate harm, rare, may go unnoticed",
    ]


def test_harm_that_is_flagged_is_never_called_moderate():
    analysis = analysis_of(document({"E1": {"A": (9, 1, 1)}, "E2": {"A": (3, 1, 1)}}))
    assert summary.why_risky(analysis, 0) == "some see serious harm, rare, easy to detect"


def test_experts_who_only_rated_influences_do_not_make_one_rater_a_panel():
    study = document({"E1": FIRST, "E2": {}, "E3": {}}, settings={"expert_weights": "given"})
    for expert, weight in zip(study["experts"], (1, 9, 1), strict=True):
        expert["weight"] = weight
    for answer in study["rounds"][0]["responses"]:
        answer["influences"] = [["A", "B", "High"]]
    analysis, options = analysis_of(study), ReportOptions()
    sureness = summary.sureness(analysis, find(analysis, options))
    said = " ".join([summary.basis(analysis, options), *sureness, *analysis.notes])
    assert all(
        words in said for words in ("Ratings from 1 of 3", "cannot be measured", "rests on one response")
    )
    assert "clearly" not in said and "leans on" not in said


def test_under_a_network_headline_an_influence_round_can_move_first_place():
    study = document({"E1": RATINGS}, settings={"headline": "network"})
    study["rounds"] += [
        later("second-look", "B", response("E1", {"B": (5, 5, 4)})),
        {"purpose": "influences", "responses": [{"expert": "E1", "influences": INFLUENCES}]},
    ]
    assert changes(study).startswith("In round 3, 1 of 1 expert answered. First place")


def test_a_round_before_the_last_revision_is_not_news_of_the_top():
    study = document({"E1": FIRST})
    study["rounds"].append(later("second-look", "A", response("E1", {"A": (1, 1, 1)})))
    said = changes(study, previous=(1, results_of(study)))
    assert said.startswith("The order is the same") and "First place" not in said


def test_the_most_critical_risk_is_named_even_if_it_is_unranked():
    ratings = RATINGS | {"X": (9, 9, None)}
    study = entered([["X", "A", 0.5]], ratings, spontaneous={"X": 0.9}, impacts={"X": 10})
    assert summary.network_sentence(analysis_of(study)).startswith(
        "Counting how 5 risks set each other off, first place goes to “\u2068Failure X"
    )


def test_a_newcomers_ratings_are_not_called_changes():
    study = document({"E1": FIRST, "E2": {}})
    study["rounds"].append({"responses": [response("E2", FIRST), response("E1", {"A": (9, ..., ...)})]})
    assert "2 of 2 experts answered, and gave 9 first answers and changed 1 of 9 ratings." in changes(study)


def test_risks_of_one_name_are_told_apart_in_the_network_and_after_action():
    study = entered([["A", "B", 0.5]])
    for mode, cause in zip(study["failure_modes"], ("stuck valve", "blind sensor"), strict=False):
        mode |= {"name": "Overfill", "cause": cause, "after_action": {"O": "1"}}
    analysis, names = analysis_of(study), ["Overfill (stuck valve)", "Overfill (blind sensor)"]
    assert [analysis.network.names[code] for code in "AB"] == names
    assert [row[1] for row in after_action(analysis).rows] == names


def test_a_failure_mode_with_two_causes_is_counted_once():
    study = document({"E1": FIRST})
    for mode, name in zip(study["failure_modes"], ["Leak", "Leak", "Jam"], strict=True):
        mode |= {"name": name, "cause": f"Cause {mode['code']}"}
    assert "2 failure modes in 3 rows" in summary.basis(analysis_of(study), ReportOptions())
