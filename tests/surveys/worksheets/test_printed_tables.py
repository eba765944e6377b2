"""A panel's table as papers print it is read rightly or refused, and never misread."""

import pytest

from tests.surveys.worksheets.sheets import read

ROWS = "FM1 | L | VH | M | H\nFM2 | VL | M | L | ML\nFM3 | MH | L | H | VL"
GIVEN = [{"S": "VH · H", "O": "L · M"}, {"S": "M · ML", "O": "VL · L"}, {"S": "L · VL", "O": "MH · H"}]
HEAD = "Failure mode | TM1 | | TM2\n| O | S | O | S"
READ = {
    "heading in the lower row": f"| DM1 | | DM2\nFailure mode | O | S | O | S\n{ROWS}",
    "factors spelt out": f"Failure mode | E1 | | E2\n| Occurrence | Severity | Occurrence | Severity\n{ROWS}",
    "weights": f"Failure mode | TM1 (0.4) | | TM2 (0.6)\n| O | S | O | S\n{ROWS}",
    "crisp values": "Failure mode | TM1 | | TM2 | | Crisp\n| O | S | O | S | O | S\n"
    + "\n".join(f"{row} | 2.5 | 7.1" for row in ROWS.split("\n")),
    "continued": f"{HEAD}\n" + ROWS.replace("FM3", f"Table 3 (continued)\n{HEAD}\nFM3"),
}
REFUSED = {
    "a row for each factor": "Failure mode | Factor | Ann | Bo\n"
    + "\n".join(f"{name} | O | Low | High\n| S | High | Low" for name in ("Leak", "Jam", "Wear")),
    "failure modes across": "Factor | Expert | FM1 | FM2\nO | TM1 | 2 | 3\n| TM2 | 4 | 5\n"
    "S | TM1 | 6 | 7\n| TM2 | 8 | 9",
    "weights between headings": f"Failure mode | TM1 | | TM2\n| 0.4 | | 0.6\n| O | S | O | S\n{ROWS}",
    "experts as titles": "Failure mode | O | S\nExpert 1\nLeak | 2 | 3\nExpert 2\nLeak | 4 | 5",
    "name in the middle": "Failure mode | Expert | O | S\n| E1 | 2 | 3\nLeak | E2 | 4 | 5\n| E3 | 4 | 6\n"
    "| E1 | 6 | 7\nJam | E2 | 8 | 9\n| E3 | 1 | 2",
    "factors in one cell": "Failure mode | TM1 | TM2\nLeak | L, H, M | M, H, H\nJam | H, H, L | L, L, M",
}


@pytest.mark.parametrize("name", READ)
def test_a_printed_table_is_read(name):
    result = read(READ[name])
    assert not result.questions
    assert [row.ratings for row in result.rows] == GIVEN
    assert ("Weights" in result.notes[0]) == (name == "weights")


@pytest.mark.parametrize("name", REFUSED)
def test_a_layout_that_would_be_misread_is_refused(name):
    result = read(REFUSED[name])
    assert result.refusal
    assert (len(result.questions), result.study) == (1, None)


@pytest.mark.parametrize("label", ["Aggregated", "Mean", "Wj", "Expert weights"])
def test_a_summary_row_is_asked_about(label):
    table = f"{HEAD}\n{ROWS}\n{label} | M | H | M | H"
    assert [question.row for question in read(table).questions] == [6]
    assert [row.ratings for row in read(table, skip_rows=(6,)).rows] == GIVEN
