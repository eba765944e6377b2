"""A blank rating sheet, to print or to fill in. `paper.py` reads it back."""

import io
import math
from collections.abc import Collection
from typing import Any

import xlsxwriter
from xlsxwriter.utility import xl_range_abs

from surveys.domain.shipped_scales import find_scale
from surveys.domain.snapshot import Factor, FailureMode, Snapshot

RATINGS_SHEET = "Ratings"
SCALES_SHEET = "Scales"
CODE, FAILURE_MODE, COMMENT = "Code", "Failure mode", "Comment"
ROUND = "Round"
CANNOT_JUDGE_LABEL = "Cannot judge"
INSTRUCTION = (
    f"In each white box, write a rating from the “{SCALES_SHEET}” sheet, or ? if you cannot judge. "
    "Leave the codes as they are."
)
# Heading, field and width. A column that no failure mode fills is left out.
DETAILS = (
    (CODE, "code", 9),
    ("Step", "step", 16),
    (FAILURE_MODE, "name", 28),
    ("Effect", "effect", 24),
    ("Cause", "cause", 24),
    ("Current controls", "controls", 22),
)
HEADER_ROW = 4
RATING_WIDTH, COMMENT_WIDTH, TERM_WIDTH, MEANING_WIDTH = 13, 28, 26, 70
LINE_HEIGHT, TALLEST_ROW, A4 = 15, 409, 9

Cell = tuple[str, str]


def factor_heading(factor: Factor) -> str:
    return f"{factor.name} [{factor.code}]"


def write_rating_sheet(
    study: Snapshot,
    cells: Collection[Cell] | None = None,
    *,
    round_number: int | None = None,
    expert: str = "",
) -> bytes:
    """An XLSX workbook. `cells` are the (failure mode, factor) codes to ask; None asks them all."""
    if cells is None:
        cells = [(m.code, f.code) for m in study.failure_modes if not m.retired for f in study.factors]
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as workbook:
        _Writer(workbook, study, set(cells)).write(round_number, expert)
    return output.getvalue()


class _Writer:
    def __init__(self, workbook: Any, study: Snapshot, cells: set[Cell]) -> None:
        self.study, self.cells = study, cells
        asked = {mode for mode, _ in cells}
        self.modes = [mode for mode in study.failure_modes if mode.code in asked]
        self.details = [
            (heading, field, width)
            for heading, field, width in DETAILS
            if field in ("code", "name") or any(getattr(mode, field) for mode in self.modes)
        ]
        self.ratings = workbook.add_worksheet(RATINGS_SHEET)
        self.legend = workbook.add_worksheet(SCALES_SHEET)
        # Cells are text, or a spreadsheet would turn the term “1-2” into a date.
        boxed = {"border": 1, "text_wrap": True, "valign": "top", "num_format": "@"}
        self.title = workbook.add_format({"bold": True, "font_size": 14})
        self.heading = workbook.add_format(boxed | {"bold": True, "bg_color": "#DDE3EA"})
        self.text = workbook.add_format(boxed)
        self.given = workbook.add_format(boxed | {"bg_color": "#F3F5F7"})
        self.box = workbook.add_format(boxed | {"align": "center", "valign": "vcenter"})
        self.unasked = workbook.add_format({"border": 1, "bg_color": "#BBBBBB"})

    def write(self, round_number: int | None, expert: str) -> None:
        self._header(expert)
        if round_number is not None:
            self.ratings.write_string(HEADER_ROW - 1, 0, f"{ROUND} {round_number}")
        for row, mode in enumerate(self.modes, start=HEADER_ROW + 1):
            self._row(row, mode)
        self.legend.set_column(0, 0, TERM_WIDTH)
        self.legend.set_column(1, 1, MEANING_WIDTH)
        row = 0
        for column, factor in enumerate(self.study.factors, start=len(self.details)):
            row = self._scale(row, column, factor) + 2
        for sheet in (self.ratings, self.legend):
            sheet.set_paper(A4)
            sheet.fit_to_pages(1, 0)
            sheet.set_margins(0.4, 0.4, 0.5, 0.7)
            sheet.set_footer("&C&P / &N")

    def _header(self, expert: str) -> None:
        sheet = self.ratings
        sheet.write_string(0, 0, self.study.title, self.title)
        sheet.write_string(1, 0, f"Expert: {expert or '_' * 36}    Date: {'_' * 16}")
        sheet.set_row(1, 2 * LINE_HEIGHT)
        sheet.write_string(2, 0, INSTRUCTION)
        columns = [(heading, width) for heading, _, width in self.details]
        columns += [(factor_heading(factor), RATING_WIDTH) for factor in self.study.factors]
        for column, (heading, width) in enumerate([*columns, (COMMENT, COMMENT_WIDTH)]):
            sheet.write_string(HEADER_ROW, column, heading, self.heading)
            sheet.set_column(column, column, width)
        sheet.set_row(HEADER_ROW, _height(columns))
        sheet.freeze_panes(HEADER_ROW + 1, 1)
        sheet.repeat_rows(HEADER_ROW)
        sheet.set_landscape()

    def _row(self, row: int, mode: FailureMode) -> None:
        texts = [(getattr(mode, field), width) for _, field, width in self.details]
        for column, (text, _) in enumerate(texts):
            self.ratings.write_string(row, column, text, self.given)
        for column, factor in enumerate(self.study.factors, start=len(texts)):
            asked = (mode.code, factor.code) in self.cells
            self.ratings.write_blank(row, column, None, self.box if asked else self.unasked)
        self.ratings.write_blank(row, len(texts) + len(self.study.factors), None, self.text)
        self.ratings.set_row(row, max(_height(texts), 2 * LINE_HEIGHT))

    def _scale(self, row: int, column: int, factor: Factor) -> int:
        """Writes a factor's legend, which is also its drop-down list. Returns its last row."""
        terms = [(term.label, term.description) for term in find_scale(self.study.scales, factor.scale).terms]
        if all(label != CANNOT_JUDGE_LABEL for label, _ in terms):
            terms.append((CANNOT_JUDGE_LABEL, "On paper, write ?"))
        for offset, (label, meaning) in enumerate([(factor_heading(factor), factor.question), *terms]):
            style = self.text if offset else self.heading
            self.legend.write_string(row + offset, 0, label, style)
            self.legend.write_string(row + offset, 1, meaning, style)
            self.legend.set_row(row + offset, _height([(label, TERM_WIDTH), (meaning, MEANING_WIDTH)]))
        choices = f"={SCALES_SHEET}!{xl_range_abs(row + 1, 0, row + len(terms), 0)}"
        rule = {"validate": "list", "source": choices, "show_error": False}
        if self.modes:
            self.ratings.data_validation(HEADER_ROW + 1, column, HEADER_ROW + len(self.modes), column, rule)
        return row + len(terms)


def _height(texts: list[tuple[str, int]]) -> int:
    lines = max(
        sum(max(1, math.ceil(len(line) / (0.9 * width))) for line in text.split("\n"))
        for text, width in texts
    )
    return min(lines * LINE_HEIGHT + 2, TALLEST_ROW)
