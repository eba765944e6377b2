import io
from dataclasses import replace

import openpyxl
import pytest

from surveys.domain.snapshot import CANNOT_JUDGE, NO_ANSWER, Factor, FailureMode, Snapshot
from surveys.errors import InputError
from surveys.worksheets.paper import read_rating_sheet
from surveys.worksheets.rating_sheet import write_rating_sheet
from tests.surveys.worksheets.sheets import as_text, saved

STUDY = Snapshot(
    plant="North",
    title="=Line 2",
    scales=(),
    factors=(Factor("S", "Severity", "Severity 1-10, process"), Factor("O", "Occurrence", "Five words")),
    failure_modes=(
        FailureMode("007", "=1+1"),
        FailureMode("B", "Jam"),
        FailureMode("C", "Tear", retired=True),
    ),
    experts=(),
)
HEADER = "Code | Failure mode | Severity [S] | Occurrence [O]\n"


def blank(cells=None):
    return openpyxl.load_workbook(io.BytesIO(write_rating_sheet(STUDY, cells)))


def test_a_blank_sheet_has_text_a_legend_and_drop_downs():
    workbook = blank()
    sheet = workbook["Ratings"]
    assert [row[:2] for row in sheet.iter_rows(min_row=6, values_only=True)] == [
        ("007", "=1+1"),
        ("B", "Jam"),
    ]
    assert all(cell.data_type != "f" for page in workbook for row in page.iter_rows() for cell in row)
    [_, words] = sheet.data_validations.dataValidation
    choices = [cell.value for [cell] in workbook["Scales"][words.formula1.partition("!")[2].replace("$", "")]]
    assert choices == ["Very low", "Low", "Medium", "High", "Very high", "Cannot judge"]


def test_a_filled_sheet_is_matched_by_code_though_the_study_was_reordered():
    workbook = blank()
    for place, value in {"C6": 7, "D6": "very HİGH", "E6": "Seen twice", "C7": "؟"}.items():
        workbook["Ratings"][place] = value
    moved = replace(STUDY, factors=STUDY.factors[::-1], failure_modes=STUDY.failure_modes[::-1])
    answers = read_rating_sheet(saved(workbook), moved, warn=pytest.fail)
    assert answers.ratings.tolist() == [[NO_ANSWER, NO_ANSWER], [NO_ANSWER, CANNOT_JUDGE], [4, 6]]
    assert answers.comments == {"007": "Seen twice"}


def test_a_sheet_can_ask_some_cells_only():
    workbook, warnings = blank([("B", "O")]), []
    sheet = workbook["Ratings"]
    assert (sheet.max_row, sheet["A6"].value) == (6, "B")
    sheet["C6"], sheet["D6"] = 7, "Low"
    answers = read_rating_sheet(saved(workbook), STUDY, [("B", "O")], warn=warnings.append)
    assert answers.ratings[1].tolist() == [NO_ANSWER, 1]
    assert warnings == ["Row 6: Severity was not asked for B, so it is left out."]


def test_a_failure_mode_worded_otherwise_is_warned_of():
    warnings = []
    read_rating_sheet(as_text(HEADER + "B | Jam | ۷\n007 | Leak | 2"), STUDY, warn=warnings.append)
    assert warnings == ["Row 3: 007 is “=1+1” here, not “Leak”."]


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (HEADER + "B | Jam | 11", "Row 2: “11” is no rating of Severity"),
        (HEADER + "Z | Jam | 7", "Row 2: this study has no failure mode with the code “Z”"),
        (HEADER + "B | Jam | 7\nB | Jam | 6", "Row 3: B is already answered in row 2"),
        (HEADER + "| Jam | 7", "Row 2: it has answers but no code"),
        (HEADER + "B | Jam", "no answers"),
        (HEADER + "B | Dam fails | 7\n007 | Pipe bursts | 2", "another study"),
        ("Failure mode | S\nJam | 7", "not a rating sheet"),
    ],
)
def test_a_faulty_sheet_is_refused_whole(lines, message):
    with pytest.raises(InputError, match=message):
        read_rating_sheet(as_text(lines), STUDY, warn=print)


def test_the_sheet_of_another_round_is_refused():
    workbook = openpyxl.load_workbook(io.BytesIO(write_rating_sheet(STUDY, round_number=1)))
    workbook["Ratings"]["C6"] = 7
    assert read_rating_sheet(saved(workbook), STUDY, round_number=1, warn=pytest.fail).ratings[0, 0] == 6
    with pytest.raises(InputError, match="sheet of round 1, and round 2 is open"):
        read_rating_sheet(saved(workbook), STUDY, round_number=2, warn=pytest.fail)
