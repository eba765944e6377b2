from datetime import date

import pytest

from surveys.domain.snapshot import Action
from surveys.worksheets.actions import DONE_BY_DEFAULT
from tests.surveys.worksheets.sheets import read, remarks

HEADER = "Failure mode | Action | Owner | Due | Status\n"


def actions(rows, **options):
    return read(HEADER + rows, **options).study.actions


@pytest.mark.parametrize(
    "typed", ["2026-03-04", "04.03.2026", "4 March 2026", "Mar 4, 2026", "04-Mar-26", "46085", "2026年3月4日"]
)
def test_an_action_brings_its_owner_date_and_status(typed):
    assert actions(f"Leak | New seal | Shift lead | {typed} | In progress") == (
        Action("FM1", "New seal", "Shift lead", date(2026, 3, 4), "in-progress"),
    )


def test_an_ambiguous_date_is_settled_by_its_column_or_an_option_and_never_guessed():
    row = "Leak | New seal | | 03/04/2026\n"
    assert actions(row) == (Action("FM1", "New seal (due 03/04/2026)"),)
    assert "--dates" in remarks(read(HEADER + row))[2]
    assert actions(row, dates="month-first")[0].due == date(2026, 3, 4)
    assert actions(row + "Jam | Clean | | 25/04/2026")[0].due == date(2026, 4, 3)


@pytest.mark.parametrize(
    ("typed", "status"),
    [
        ("Closed", "done"),
        ("Not done", "open"),
        ("in-progress", "in-progress"),
        ("Not implemented", "dropped"),
    ],
)
def test_a_status_is_read_from_its_usual_words(typed, status):
    assert actions(f"Leak | New seal | | | {typed}")[0].status == status


def test_none_is_no_action():
    assert actions("Leak | None\nJam | n/a\nTear | -") == ()


@pytest.mark.parametrize(
    "rows", ["Leak | Seal¶Train | Fitter¶Lead | | Done¶Open", "Leak | Seal | Fitter | | Done\n| Train | Lead"]
)
def test_a_failure_mode_can_have_several_actions(rows):
    assert actions(rows) == (Action("FM1", "Seal", "Fitter", status="done"), Action("FM1", "Train", "Lead"))


@pytest.mark.parametrize(
    ("taken", "status"),
    [("Fitted 2026-03-04", "done"), ("In progress", "in-progress"), ("Awaiting quote", "in-progress")],
)
def test_without_a_status_what_was_taken_decides_and_the_reader_is_told(taken, status):
    result = read(f"Failure mode | S | O | Action | Actions taken\nLeak | 7 | 4 | New seal | {taken}")
    assert result.study.actions[0].status == status
    assert (len(remarks(result)), DONE_BY_DEFAULT in result.notes) == (status != "done", status == "done")
