import re
from datetime import date

import numpy as np
import pytest

from scoring.calculation import mode_calculation, weights_calculation
from scoring.calculation.story import story
from scoring.confidence import assess, worth_asking
from scoring.confidence.evidence import gather_evidence
from scoring.confidence.variants import ranks_if
from surveys.studyfile import read_study_document
from tests.studies import analysis_of, document, response, results_of

BLANK = (..., ..., ...)


def order(study, expert):
    return worth_asking(read_study_document(study | {"version": 2}), expert)


def row(study, code):
    return next(mode for mode in study["failure_modes"] if mode["code"] == code)


def test_unrated_rows_come_first_then_a_lone_high_severity_then_the_shortlists_edge():
    rows = {"low": (2, 2, 2), "top": (8, 10, 10), "in": (6, 6, 7), "out": (6, 6, 6), "twice": (9, 1, 1)}
    first = rows | {"severe": (9, 1, 1), "unjudged": (5, None, 5), "new": BLANK}
    study = document({"E1": first, "E2": rows, "E3": {}}, settings={"shortlist": 2})
    study["rounds"][0]["responses"][1]["submitted"] = False
    asked = order(study, "E3")
    assert [set(asked[:2]), asked[2], set(asked[3:5])] == [{"unjudged", "new"}, "severe", {"in", "out"}]
    assert len(asked) == len(first)
    assert order(study, "E1") == ["new"]
    assert set(order(study, "E2")) == {"severe", "unjudged", "new"}


def test_only_an_experts_own_open_rows_are_offered():
    rows = dict.fromkeys(["open", "elsewhere", "retired", "agreed"], BLANK)
    study = document(
        {"E1": rows | {"begun": (5, ..., ...), "sharing": (..., 5, 5), "borrowing": (..., 5, 5)}}
    )
    row(study, "elsewhere")["step"], study["experts"][0]["steps"] = "Packing", [""]
    row(study, "retired")["retired"] = True
    row(study, "sharing")["shares"], row(study, "borrowing")["shares"] = {"S": "open"}, {"S": "elsewhere"}
    study["rounds"][0]["agreed"] = {"agreed": {factor: {"label": "5"} for factor in "SOD"}}
    assert order(study, "E1") == ["open", "begun", "borrowing"]
    study["experts"][0]["steps"] = []
    assert order(study, "E1") == []
    with pytest.raises(ValueError, match="E9"):
        order(study, "E9")


def test_a_survey_of_an_agreed_worksheet_reaches_every_row_before_any_is_rated_twice():
    study = document({"E1": {"rated": (6, 6, 6), "waiting": BLANK}, "E2": {}})
    agreed = {code: {factor: {"label": "5"} for factor in "SOD"} for code in ("rated", "waiting")}
    study["rounds"].insert(0, {"agreed": agreed, "responses": []})
    assert order(study, "E2") == ["waiting", "rated"]


def test_experts_who_start_at_once_cover_every_row_a_step_at_a_time():
    study = document({f"E{n}": {f"M{row}": BLANK for row in range(12)} for n in range(3)})
    for number, mode in enumerate(study["failure_modes"]):
        mode["step"] = f"Step {number % 3}"
    starts = [order(study, f"E{n}")[:4] for n in range(3)]
    assert [{row(study, code)["step"] for code in codes} for codes in starts] == [
        {f"Step {n}"} for n in range(3)
    ]


def lenient_study(share):
    """One expert rates 2 lower than the other. A and B are both truly 5, and each has one rater."""
    truths = {f"M{number}": 3 + number % 6 for number in range(18)}
    ratings = {
        expert: {code: (truth + lean,) * 3 for code, truth in (truths | {own: 5}).items()}
        for expert, lean, own in (("lenient", -1, "A"), ("harsh", 1, "B"))
    }
    study = document(ratings, version=2)
    study["rounds"][0]["share"] = share
    return study


def test_a_short_survey_is_corrected_for_leniency_in_every_reading_and_shows_it():
    short, full = analysis_of(lenient_study(0.5)), analysis_of(lenient_study(1))
    a, b = ([mode.code for mode in short.group.modes].index(code) for code in "AB")
    for reading in ("fuzzy", "intuitionistic", "mean_ranks", "factor_scores"):
        corrected, plain = getattr(short.group, reading), getattr(full.group, reading)
        assert np.abs(corrected[a] - corrected[b]).max() < 0.1 * np.abs(plain[a] - plain[b]).max()
        assert corrected[:a] == pytest.approx(plain[:a])  # Both rated these.
    assert short.rankings["rpn-mean"].scores[[a, b]] == pytest.approx(125, rel=0.05)
    assert [each.worksheet.today.labels(a) for each in (short, full)] == [["5"] * 3, ["4"] * 3]
    assert ranks_if(short) == short.headline_ranks
    results = results_of(lenient_study(0.5))
    assert 0.9 < results["leniency"]["lenient"]["S"] < 1
    assert (results["rests_on"]["A"], results["rests_on"]["M0"]) == (1, 2)
    tables = {table.title: table for section in mode_calculation(short, "A") for table in section.tables}
    assert tables["Correction for leniency"].rows[0][1] == pytest.approx(results["leniency"]["lenient"]["S"])
    [leniency] = weights_calculation(short)[-1].tables
    assert leniency.rows[0][1:] == pytest.approx(list(results["leniency"]["lenient"].values()))


def test_ratings_after_an_action_are_not_corrected_and_move_no_other_row():
    study = lenient_study(0.5)
    before, codes = analysis_of(study), ["M3", "M4", "M5", "M10", "M11"]
    lowered = response("lenient", dict.fromkeys(codes, (2, ..., ...)))
    cells = [[code, "S"] for code in codes]
    study["rounds"].append({"purpose": "reassessment", "cells": cells, "responses": [lowered]})
    after = analysis_of(study)
    expected = before.group.mean_ranks.copy()
    expected[[mode.code in codes for mode in after.group.modes], 0] = 2
    assert after.group.mean_ranks == pytest.approx(expected)
    assert after.worksheet.today.mean_ranks == pytest.approx(expected)
    assert ranks_if(after) == after.headline_ranks
    evidence = gather_evidence(after)
    assert evidence.in_study_order(evidence.ratings)[3, 0] == pytest.approx(after.group.scales[0].places[1])
    reassessed, lone = (story(after, code, str, date.min)["factors"][0] for code in ("M3", "A"))
    assert reassessed["correction"] is None
    assert lone["correction"] == {"before": "4.00", "change": "+0.99", "after": "4.99"}


def test_a_name_that_runs_right_to_left_is_set_apart_in_the_verdict():
    study = lenient_study(0.5)
    for mode in study["failure_modes"]:
        mode["name"] = f"شیر {mode['code']} 2.5 bar"
    verdict = " ".join(assess(analysis_of(study)).sentences)
    assert verdict.count("شیر") == len(re.findall("\u2068شیر [^\u2068]+? bar\u2069", verdict)) > 0


def test_a_later_full_round_ends_the_correction_once_everyone_has_answered_it():
    study = lenient_study(0.5)
    again = [response(expert, {"M0": (3, 3, 3)}) for expert in ("lenient", "harsh")]
    for responses, corrected in ((again[:1], True), (again, False)):
        results = results_of(study | {"rounds": [*study["rounds"], {"responses": responses}]})
        assert ("leniency" in results) == corrected


def test_whoever_alone_rates_a_dangerous_step_is_not_taken_to_be_harsh():
    study = document(
        {"E1": {"A": (9, 9, 9), "B": (8, 8, 8)}, "E2": {"C": (2, 2, 2), "D": (3, 3, 3)}}, version=2
    )
    row(study, "A")["step"] = row(study, "B")["step"] = "Reactor"
    study["rounds"][0]["share"] = 0.5
    results = results_of(study)
    assert results["leniency"]["E1"] == pytest.approx({"S": 0, "O": 0, "D": 0})
    assert any(note.endswith("no second opinion yet: A.") for note in results["notes"])
