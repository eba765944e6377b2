import pytest

from surveys.worksheets.filling.matching import match_lines
from surveys.worksheets.lines import Line

LEAK, JAM, CRACK = "Fill/Seal leaks/Worn by grit", "Fill/Capper jams/Dirty chute", "Pack/Box cracks/Dropped"


def lines(*rows):
    """“7:step/failure mode/cause” has the code 7."""
    parts = [row.rpartition(":") for row in rows]
    return [
        Line(code, dict(zip(("step", "failure_mode", "cause"), text.split("/"), strict=True)))
        for code, _, text in parts
    ]


@pytest.mark.parametrize(
    ("found", "known", "pairs"),
    [
        ([CRACK, "FILL/seal  leaks/Wörn by grit"], [LEAK, JAM, CRACK], {0: 2, 1: 0}),
        (["Fill/The seal leaks/Worn by sharp grit", JAM], [LEAK, JAM], {0: 0, 1: 1}),
        (["Dosing/Seal leaks/Worn by grit"], [JAM, LEAK], {0: 1}),
        (["Fill/Seal leaks/Wrong material", JAM], [LEAK, JAM], {1: 1}),
        ([LEAK, LEAK, LEAK], [LEAK, LEAK], {0: 0, 1: 1}),
        ([f"2:{CRACK}", f"1:{LEAK}"], [f"1:{LEAK}", f"2:{JAM}"], {0: 1, 1: 0}),
        # Codes that only count the rows, after a row was inserted.
        (
            [f"1:{CRACK}", f"2:{LEAK}", "3:Fill/Capper jams/Dirty chutes"],
            [f"1:{LEAK}", f"2:{JAM}"],
            {1: 0, 2: 1},
        ),
        # A copied row that still has its original's code.
        ([f"1:{CRACK}", f"1:{LEAK}"], [f"1:{LEAK}"], {1: 0}),
    ],
)
def test_rows_are_matched_by_code_then_by_text_and_in_doubt_are_new(found, known, pairs):
    assert match_lines(lines(*found), lines(*known)) == pairs


def test_many_reworded_rows_are_each_found_near_their_place():
    known = lines(*(f"Step/Part {n} of the pump leaks/Seal {n} is worn" for n in range(300)))
    found = lines(*(f"Step/Part {n} of the pumps leaks/Seal {n} is worn out" for n in range(300) if n != 40))
    assert match_lines(found, known) == {place: place + (place >= 40) for place in range(299)}
