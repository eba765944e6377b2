"""A panel's table as papers print it is read rightly or refused, and never misread."""

import pytest

from tests.surveys.worksheets.sheets import ranks, read

ROWS = "FM1 | L | VH | M | H\nFM2 | VL | M | L | ML\nFM3 | MH | L | H | VL"
GIVEN = [{"S": "VH · H", "O": "L · M"}, {"S": "M · ML", "O": "VL · L"}, {"S": "L · VL", "O": "MH · H"}]
BY_FACTOR = "FM1 | O | L | M\n| S | VH | H\nFM2 | O | VL | L\n| S | M | ML\nFM3 | O | MH | H\n| S | L | VL"
HEAD = "Failure mode | TM1 | | TM2\n| O | S | O | S"
READ = {
    "heading in the lower row": f"| DM1 | | DM2\nFailure mode | O | S | O | S\n{ROWS}",
    "factors spelt out": f"Failure mode | E1 | | E2\n| Occurrence | Severity | Occurrence | Severity\n{ROWS}",
    "weights": f"Failure mode | TM1 (0.4) | | TM2 (0.6)\n| O | S | O | S\n{ROWS}",
    "crisp values": "Failure mode | TM1 | | TM2 | | Crisp\n| O | S | O | S | O | S\n"
    + "\n".join(f"{row} | 2.5 | 7.1" for row in ROWS.split("\n")),
    "continued": f"{HEAD}\n" + ROWS.replace("FM3", f"Table 3 (continued)\n{HEAD}\nFM3"),
    "a row for each factor": f"Table 2\nFailure mode | Factor | Ann | Bo\n{BY_FACTOR}\nSource: own work",
    "weights under the names": f"FM | | TM1 | TM2\n| | 0.4 | 0.6\n{BY_FACTOR}",
    "factors first": "Factor | Failure mode | D1 | D2\nO | FM1 | L | M\n| FM2 | VL | L\n| FM3 | MH | H\n"
    "S | FM3 | L | VL\n| FM1 | VH | H\n| FM2 | M | ML",
    "failure modes across": "Factor | Expert | FM1 | FM2 | FM3\nO | TM1 | L | VL | MH\n| TM2 | M | L | H\n"
    "S | TM 2 | H | ML | VL\n\n| TM1 | VH | M | L",
    "experts first": "Expert | Factor | FM1 | FM2 | FM3\nAnn | O | L | VL | MH\n| S | VH | M | L\n"
    "Bo | O | M | L | H\n| S | H | ML | VL",
    "spellings of a name": f"Failure mode | DM1 O | dm 1 S | DM-2 O | DM02 S\n{ROWS}",
    "legend": f"{HEAD}\n{ROWS}\n\nLinguistic term | Symbol\nVery low | VL | 0 | 0 | 1",
    "row of fractions": f"{HEAD}\n| 0.4 | 0.4 | 0.6 | 0.6\n{ROWS}",
}
REFUSED = {
    "an unknown factor": f"Failure mode | Factor | Ann | Bo\n{BY_FACTOR}\n| Cost | H | L",
    "continued with other experts": f"{HEAD}\n{ROWS}\nFailure mode | TM3 | | TM4\n| O | S | O | S\n{ROWS}",
    "a factor twice": f"Failure mode | Factor | Ann | Bo\n{BY_FACTOR}\n| S | H | L",
    "factors as titles": "Failure mode | Ann | Bo | Cy\nS\nLeak | H | L | M\nO\nLeak | L | L | M",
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
    weights = [expert.weight for expert in result.study.experts]
    assert weights == ([0.4, 0.6] if "weights" in name else [None, None])
    assert (result.study.settings.expert_weights == "given") == ("weights" in name)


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


def test_a_failure_modes_rows_keep_their_numbers_and_a_blank_keeps_its_place():
    table = "Failure mode | Factor | E1 | E2\n" + BY_FACTOR.replace("| S | M |", "| S | |")
    result = read(table, skip_rows=(2,))
    assert [row.number for row in result.rows] == [4, 6]
    assert result.rows[0].ratings == {"S": "— · ML", "O": "VL · L"}


def test_an_expert_who_is_named_under_one_factor_only_is_asked_about():
    assert read("Failure mode | E1 S | E2 S | E3 S | E1 O | E2 O | E33 O\nLeak" + " | 4" * 6).questions


def test_a_column_of_classes_is_not_one_of_factors():
    result = read("Failure mode | Class | S | O\nLeak | S | 8 | 3\n| O | 7 | 2\nJam | S | 6 | 2\n| O | 5 | 1")
    assert not result.layout.is_panel


def test_a_stray_spelling_makes_no_expert_and_no_label():
    lines = "Leak | DM1 | vh | L\n| DM2 | VH | M\nJam | dm 1 | VH | vh\n| DM-2 | L | L"
    study = read(f"Failure mode | Expert | S | O\n{lines}").study
    assert [expert.name for expert in study.experts] == ["DM1", "DM2"]
    assert {scale.terms[-1].label for scale in study.scales} == {"VH"}


def test_a_row_for_each_factor_may_use_words_of_its_own():
    rows = "A | O | P | F | P\n| S | G | G | F\nB | O | F | P | P\n| S | P | G | G"
    table = f"Failure mode | Factor | DM1 | DM2 | DM3\n{rows}"
    assert {question.option for question in read(table).questions} == {"words"}
    assert ranks(read(table, words=dict.fromkeys("SO", ("P", "F", "G")))) == [(3, 1), (1, 2)]
