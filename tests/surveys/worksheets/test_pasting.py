import pytest

from surveys.domain.snapshot import FailureMode
from surveys.errors import InputError
from surveys.worksheets.pasting import read_pasted_modes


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
