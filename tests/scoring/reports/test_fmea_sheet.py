from dataclasses import replace
from datetime import date

import pytest

from benchmarks.measuring import synthetic_study
from scoring.analysis import analyse
from scoring.analysis.lines import fmea_of
from scoring.reports.xlsx.fmea_sheet import add_fmea_sheet
from scoring.reports.xlsx.sheets import Book
from surveys.domain.snapshot import Action, Agreed, FailureMode, Round
from surveys.examples import EXAMPLES, read_example
from surveys.worksheets import read_any
from tests.scoring.reports.awkward import busy_study, with_factors
from tests.scoring.reports.opening import workbook
from tests.studies import analysis_of, document


def written(study):
    book = Book(study.title)
    add_fmea_sheet(book, analyse(study))
    return book.finish()


def whole_study():
    answers = {"A": {"F1": (8, 2, 5), "F2": (None, 3, 3), "F3": (2, 2, 2)}, "B": {"F1": (5, 6, None)}}
    study = analysis_of(document(answers)).study
    place = {"structure": ("Line 2", "Cell 4"), "step": "Weld", "function": "Join the hinge"}
    crack = FailureMode("F1", "Crack", effect="Stem snaps", cause="Worn tip", special_class="CC", **place)
    modes = (
        replace(crack, prevention="Tip changed", detection="Sectioned", extra={"Cost": "=1+1", "Lot": "007"}),
        replace(crack, code="F2", cause="Oil\non the tube", controls="Wash", shares={"S": "F1"}),
        FailureMode("F3", "Askew", after_action={"O": "1"}, extra={"Lot": "12"}, **place),
    )
    actions = (
        Action("F1", "Monitor the arc\nand log it", "Welding", date(2026, 3, 1), "done", "Running"),
        Action("F1", "Buy harder tips", status="in-progress"),
    )
    rounds = (
        replace(study.rounds[0], agreed={"F1": {"D": Agreed("4")}}),
        Round(purpose="reassessment", agreed={"F1": {"O": Agreed("1")}}),
    )
    header = {"FMEA number": "PF-1", "Note: scope": "Frame: all of it"}
    return replace(study, failure_modes=modes, actions=actions, rounds=rounds, header=header)


def test_cells_span_and_whole_ratings_stand_before_and_after_action():
    sheet = workbook(written(whole_study()))["Worksheet"]
    assert [sheet["A3"].value, sheet["C3"].value] == ["FMEA number:", "PF-1"]
    column = {cell.value: cell.column_letter for cell in sheet[7]}
    shown = {heading: sheet[f"{letter}8"].value for heading, letter in column.items()}
    before = ("Severity (1-10)", "Occurrence (1-10)", "Detection (1-10)", "RPN", "Agreed")
    after = (
        "Revised severity",
        "Revised occurrence",
        "Revised detection",
        "Revised RPN",
        "Revised and agreed",
    )
    assert [shown[heading] for heading in before] == [7, 4, 4, 112, "D"]
    assert [shown[heading] for heading in after] == [7, 1, 4, 28, "O, D"]
    assert [sheet[f"{column[heading]}8"].font.i for heading in before[:3]] == [True, True, False]
    assert sheet[f"{column['Cost']}8"].data_type == "s"
    last_rows = {"Step": 11, "Failure mode": 10, "Severity (1-10)": 10, "Cause": 9}
    merges = set(map(str, sheet.merged_cells.ranges))
    assert {f"{column[heading]}8:{column[heading]}{row}" for heading, row in last_rows.items()} <= merges


def test_a_shared_severity_that_is_rated_again_leaves_the_other_causes_imported_ratings():
    study = whole_study()
    crack, oil, askew = study.failure_modes
    typed = {"S": "7", "O": "1", "D": "2"}
    modes = (replace(crack, after_action=typed), replace(oil, after_action=typed), askew)
    again = Round(purpose="reassessment", agreed={"F1": {"S": Agreed("6"), "O": Agreed("2")}})
    study = replace(study, failure_modes=modes, rounds=(study.rounds[0], again))
    back = read_any(written(study), "report.xlsx", warn=print).failure_modes
    assert [mode.after_action for mode in back[:2]] == [{"S": "6", "O": "2", "D": "4"}, typed | {"S": "6"}]


def test_a_whole_worksheet_imports_back_unchanged():
    study = whole_study()
    back = read_any(written(study), "report.xlsx", warn=print)
    reassessed = replace(study.failure_modes[0], after_action={"S": "7", "O": "1", "D": "4"})
    assert back.failure_modes == (reassessed, *study.failure_modes[1:])
    assert (back.header, back.actions) == (study.header, study.actions)


STUDIES = {
    **{name: read_example(name) for name in EXAMPLES},
    "busy": busy_study(),
    "two factors": with_factors(synthetic_study(7, 3), 2),
    "four factors": with_factors(synthetic_study(7, 3), 4),
    "one failure mode": synthetic_study(1, 1),
    "no answers": replace(busy_study(), rounds=()),
}


@pytest.mark.parametrize("name", STUDIES)
def test_every_kind_of_scale_imports_back_with_its_ranks(name):
    def contents(study):
        fmea = fmea_of(study, analyse(study).worksheet)
        return [
            (
                (mode.code, mode.step, mode.name, mode.effect, mode.cause, mode.controls, line.actions),
                [round(rank, 2) for rank in fmea.ranks(line, "rating").values()],
            )
            for mode, line in zip(study.failure_modes, fmea.lines, strict=True)
        ]

    warnings = []
    back = read_any(written(STUDIES[name]), "report.xlsx", warn=warnings.append)
    assert contents(back) == contents(STUDIES[name])
    assert not [warning for warning in warnings if "RPN" in warning]
