import pytest

from scoring.confidence import worth_asking
from surveys.studyfile import read_study_document
from tests.studies import document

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


def test_experts_who_start_at_once_cover_every_row_a_step_at_a_time():
    study = document({f"E{n}": {f"M{row}": BLANK for row in range(12)} for n in range(3)})
    for number, mode in enumerate(study["failure_modes"]):
        mode["step"] = f"Step {number % 3}"
    starts = [order(study, f"E{n}")[:4] for n in range(3)]
    assert [{row(study, code)["step"] for code in codes} for codes in starts] == [
        {f"Step {n}"} for n in range(3)
    ]
