import pytest

from scoring.comparisons import after_action, before_after
from surveys.studyfile import read_study_document
from tests.scoring.reading import records
from tests.studies import analysis_of, document, response

FIRST = {"F1": (8, 6, 5), "F2": (4, 5, 5)}


def reassessed(*responses, ratings=None, **settings):
    study = document(ratings or {"A": FIRST, "B": FIRST}, settings=settings)
    cells = [["F1", factor] for factor in "SOD"]
    study["rounds"].append({"purpose": "reassessment", "cells": cells, "responses": list(responses)})
    return study


def table_of(study, **options):
    return before_after(read_study_document(study), **options)


def test_a_study_that_was_not_reassessed_has_no_table():
    assert table_of(document({"A": FIRST})) is None
    assert after_action(analysis_of(document({"A": FIRST}))) is None


def test_a_new_rating_ends_everyones_earlier_ones_and_the_table_says_on_how_many_it_rests():
    table = table_of(reassessed(response("A", {"F1": (..., 2, ...)})))
    (row,) = records(table)
    assert (row["Fuzzy RPN before"], row["Fuzzy RPN after"]) == pytest.approx((240, 80))
    assert (row["Change"], row["O after"]) == pytest.approx((-2 / 3, 2))
    assert (row["Priority before"], row["Priority after"], row["Rated again by"]) == (
        "High",
        "Medium",
        "1 of 2",
    )
    assert table.note.startswith("Rated again by 1 of 2 experts")


@pytest.mark.parametrize(("severity", "listed"), [(4, ["F1"]), (3, ["F1", "F2"])])
def test_a_row_that_only_shares_the_severity_is_listed_where_that_changed(severity, listed):
    study = reassessed(response("A", {"F1": (..., 2, 5), "F2": (severity, ..., ...)}))
    study["failure_modes"][0]["shares"] = {"S": "F2"}
    study["rounds"][1]["cells"][0] = ["F2", "S"]
    assert [row["Code"] for row in records(table_of(study))] == listed


def test_nothing_stands_as_after_until_a_response_counts():
    study = reassessed(response("A", {"F1": (8, 2, 5)}, submitted=False))
    assert records(table_of(study))[0]["Fuzzy RPN after"] is None
    assert records(table_of(study, include_unfinished=True))[0]["Fuzzy RPN after"] == pytest.approx(80)


@pytest.mark.parametrize("headline", ["fuzzy-topsis", "if-topsis", "fuzzy-vikor", "borda"])
def test_a_score_measured_against_other_failure_modes_is_not_compared(headline):
    table = table_of(reassessed(response("A", {"F1": (8, 2, 5)}), headline=headline))
    assert records(table)[0]["Fuzzy RPN after"] == pytest.approx(80)
    assert "when other failure modes change" in table.note


def test_new_factor_comparisons_alone_are_not_taken_for_an_improvement():
    again = response("A", {"F1": FIRST["F1"]}, factor_comparisons=[["D", "S", "9"], ["D", "O", "9"]])
    study = reassessed(again, headline="fuzzy-wgm", factor_weights="pairwise")
    assert records(table_of(study))[0]["Change"] == pytest.approx(0)


def test_an_expert_who_joined_for_the_reassessment_counts_only_after():
    study = reassessed(response("B", {"F1": (8, 2, 5)}), ratings={"A": FIRST, "B": {}})
    (row,) = records(table := table_of(study))
    assert (row["O before"], row["O after"]) == pytest.approx((6, 2))
    assert "1 expert gave no rating before, so a change may be theirs" in table.note.partition(". ")[0]


def test_rows_that_are_reassessed_in_turn_have_their_ranks_before_in_one_ranking():
    study = reassessed(response("A", {"F1": (8, 1, 1)}))
    study["rounds"].append({"purpose": "reassessment", "cells": [["F2", "O"]]})
    study["rounds"][-1]["responses"] = [response("A", {"F2": (..., 2, ...)})]
    assert [(row["Rank before"], row["Rank after"]) for row in records(table_of(study))] == [(1, 2), (2, 1)]


@pytest.mark.parametrize(("occurrence", "raters"), [(2, "1 of 2, partly agreed"), (..., "Agreed")])
def test_the_team_is_not_credited_with_an_experts_rating(occurrence, raters):
    study = reassessed(response("A", {"F1": (7, occurrence, ...)}))
    study["rounds"][-1]["agreed"] = {"F1": {"S": {"label": "6"}}}
    assert records(table_of(study))[0]["Rated again by"] == raters


def test_before_is_what_stood_before_any_action():
    study = reassessed(response("A", {"F1": (8, 4, 5)}), ratings={"A": FIRST})
    study["rounds"].append({"purpose": "reassessment", "responses": [response("A", {"F1": (8, 2, 5)})]})
    (row,) = records(table_of(study))
    assert (row["O before"], row["O after"], row["Rank before"], row["Rank after"]) == pytest.approx(
        (6, 2, 1, 2)
    )


def test_a_worksheets_own_ratings_keep_the_factors_that_they_leave_blank():
    study = document({"A": FIRST})
    study["failure_modes"][0]["after_action"] = {"O": "3"}
    (row,) = records(after_action(analysis_of(study)))
    assert (row["RPN before"], row["RPN after"], row["Change"], row["S after"]) == (240, 120, -0.5, 8)


def test_each_failure_mode_is_shown_across_its_own_reassessment():
    study = reassessed(response("A", {"F1": (8, 3, 5)}), ratings={"A": FIRST})
    again = {"cells": [["F2", "O"]], "responses": [response("A", {"F2": (..., 4, ...)})]}
    study["rounds"].append({"purpose": "reassessment"} | again)
    sides = [row[side] for row in records(table_of(study)) for side in ("O before", "O after")]
    assert sides == pytest.approx([6, 3, 5, 4])


def test_asking_again_for_one_who_missed_it_keeps_the_whole_improvement_in_view():
    study = reassessed(response("A", {"F1": (8, 2, 5)}))
    study["rounds"].append({"purpose": "reassessment", "cells": [["F1", "O"]], "responses": []})
    assert records(table_of(study))[0]["O after"] == pytest.approx(2)
    study["rounds"][2]["responses"].append(response("B", {"F1": (8, 2, 5)}))
    (row,) = records(table_of(study))
    assert (row["Change"], row["Rated again by"]) == (pytest.approx(-2 / 3), "1 of 2")


def test_what_is_retired_or_was_never_rated_before_is_not_compared():
    study = reassessed(response("A", {"F1": (8, 2, 5), "F3": (1, 1, 1)}), ratings={"A": FIRST})
    study["failure_modes"].append({"code": "F3", "name": "Added late"})
    study["rounds"][1]["cells"].append(["F3", "S"])
    assert [row["Code"] for row in records(table_of(study))] == ["F1"]
    assert "no rating before" not in table_of(study).note
    study["failure_modes"][0]["retired"] = True
    assert table_of(study) is None
