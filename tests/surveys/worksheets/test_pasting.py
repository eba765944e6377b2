from dataclasses import replace

import pytest

from surveys.domain.snapshot import FailureMode
from surveys.errors import InputError
from surveys.worksheets.pasting import read_pasted_rows


def read_pasted_modes(text):
    return [replace(row.mode, code=row.code or row.mode.code) for row in read_pasted_rows(text)]


def test_rows_without_a_header_are_in_the_usual_order():
    pasted = (
        'Pump step\tPump failure\tNo effect\t"Seal ""B""\r\nworn"\tControl check\r\n\tJam\r\n\t\t\tDirt\r\n'
    )
    assert read_pasted_modes(pasted) == [
        FailureMode("FM1", "Pump failure", "Pump step", "No effect", 'Seal "B"\nworn', "Control check"),
        FailureMode("FM2", "Jam", "Pump step"),
        FailureMode("FM3", "Jam", "Pump step", cause="Dirt"),
    ]


@pytest.mark.parametrize("separator", "\t,;")
def test_a_header_places_the_columns(separator):
    pasted = "Cause\tID\tPotential failure mode\tS\nSeal\tP-1\tLeak\t7".replace("\t", separator)
    assert read_pasted_modes(pasted) == [FailureMode("P-1", "Leak", cause="Seal")]


@pytest.mark.parametrize("header", ["", "Failure modes\n"])
def test_one_column_is_a_list_of_failure_modes(header):
    modes = read_pasted_modes(f'{header}Leak, slow\n\n"2 inch pipe bursts\nScale\nJam')
    assert [mode.name for mode in modes] == ["Leak, slow", '"2 inch pipe bursts', "Scale", "Jam"]


@pytest.mark.parametrize(
    ("pasted", "message"),
    [
        (" \n", "no failure modes"),
        ("Filling\tLeak\nPacking\t\tStop", "Row 2 has no failure mode"),
        ("Step\tCause\nFilling\tSeal", "None of the pasted headings"),
        ("Leak\n" * 5001, "The limit is 5,000"),
    ],
    ids=["blank", "gap", "headings", "limit"],
)
def test_what_cannot_be_read_says_why(pasted, message):
    with pytest.raises(InputError, match=message):
        read_pasted_modes(pasted)


def test_pasted_rows_keep_their_codes_ratings_class_and_actions():
    first, second = read_pasted_rows(
        "ID\tFailure mode\tS\tClass\tO\tRPN\tAction\tNew O\tShift\n"
        "FM7\tLeak\t8\tCC\t3\t24\tSeal\t1\tNight\n\tJam\tHigh"
    )
    assert (first.code, first.ratings, first.after_action) == ("FM7", {"S": "8", "O": "3"}, {"O": "1"})
    assert (first.mode.special_class, first.mode.extra) == ("CC", {"Shift": "Night"})
    assert [(action.failure_mode, action.description) for action in first.actions] == [
        (first.mode.code, "Seal")
    ]
    assert (second.code, second.ratings) == ("", {"S": "High"})


def test_without_a_header_codes_and_ratings_are_known_by_their_values():
    [row] = read_pasted_rows("FM7\tFill\tLeak\tSpill\t8\tSeal\t3\tLook\t5\t120\tNew seal")
    assert (row.code, row.ratings) == ("FM7", {"S": "8", "O": "3", "D": "5"})
    assert (row.mode.cause, row.mode.controls, row.mode.extra) == ("Seal", "Look", {"Column K": "New seal"})
