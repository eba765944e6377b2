import json
from dataclasses import replace

import pytest

from surveys.domain.snapshot import Term
from surveys.worksheets.layout import TitleCell
from tests.surveys.worksheets.sheets import SAMPLES, ranks, read, remarks, texts

EXPECTED = json.loads((SAMPLES / "expected.json").read_text())


def sample(name):
    return read((SAMPLES / name).read_bytes())


@pytest.mark.parametrize("name", EXPECTED)
def test_each_sample_gives_its_rows_and_their_rpn(name):
    rated = [row for row in ranks(sample(name)) if None not in row]
    assert len(rated) == EXPECTED[name]["rated_rows"]
    assert sum(s * o * d for s, o, d in rated) == EXPECTED[name]["sum_of_rpn"]


@pytest.mark.parametrize("name", ["company-form", "merged-cells", "typing-slips"])
@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_a_workbook_saved_by_libreoffice_in_another_format_reads_the_same(name, suffix):
    original = sample(f"{name}.xlsx")
    assert replace(sample(f"converted/{name}.{suffix}"), columns=()) == replace(original, columns=())


def test_a_company_form_brings_its_controls_actions_and_second_ratings():
    result = sample("company-form.xlsx")
    assert (result.sheet, result.header_rows) == ("Line 2 ", (6, 7, 8, 9))
    assert texts(result, "controls", "after_action")[0] == (
        "Monthly service\nOperator check",
        {"S": "7", "O": "1", "D": "2"},
    )
    assert [action.description for action in result.study.actions] == ["Add an interlock"] * 5
    assert len(result.study.rounds) == 1


def test_the_layout_says_where_each_part_was_read():
    layout = sample("company-form.xlsx").layout
    assert (layout.rows["FM3"], layout.action_rows, layout.has_codes) == ((13,), (11, 12, 13, 14, 15), False)
    assert [column.letter for column in layout.having("occurrence_after")] == ["O"]
    assert layout.title_block[2] == TitleCell("Revision", "4", 3, 7, "Revision: ")
    turned = read("No | Failure mode | S | O\n7 | Leak | 1 | High", reverse=["S"], top=5).layout
    assert (turned.code_prefix, turned.written("S", Term("1", rank=5))) == ("FM", 1)
    assert (turned.written("O", Term("low")), turned.written("O", Term("7", rank=7))) == ("Low", None)


def test_typing_slips_are_named_by_row():
    result = sample("typing-slips.xlsx")
    assert remarks(result) == {
        4: "the severity is a date (2025-10-02), so the row is not ranked",
        6: "the sheet's RPN is 130, but 8 × 3 × 5 is 120",
    }
    assert texts(result, "step", "name", "controls")[2] == ("Mixing", "Agitator stops", "Visual check")


def test_a_1_to_4_sheet_keeps_its_scale():
    assert {scale.top for scale in sample("french.txt").study.scales} == {4}
