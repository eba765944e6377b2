"""A filled-in rating sheet. Rows and columns are matched by code, so they may be moved or left out."""

import re
from collections.abc import Collection
from dataclasses import dataclass

from surveys.domain import limits
from surveys.domain.shipped_scales import find_scale
from surveys.domain.snapshot import (
    CANNOT_JUDGE,
    NO_ANSWER,
    Factor,
    Ratings,
    Scale,
    Snapshot,
    blank_ratings,
    positions,
)
from surveys.domain.text import fold
from surveys.errors import InputError, Warn
from surveys.worksheets.files.grid import Cells, Sheet, tidy
from surveys.worksheets.files.opening import open_workbook
from surveys.worksheets.findings import Findings, Remark, quoted, refuse_rows, remark_lines
from surveys.worksheets.rating_sheet import CANNOT_JUDGE_LABEL, CODE, COMMENT, FAILURE_MODE, ROUND, Cell
from surveys.worksheets.values import folded, is_bare_number, number_in

ROWS_SEARCHED = 50
CANNOT_JUDGE_MARKS = ("?", fold(CANNOT_JUDGE_LABEL))
BLANK_MARKS = ("", "-", "–", "—")


@dataclass(frozen=True, eq=False)
class PaperAnswers:
    ratings: Ratings  # (failure mode, factor) in the study's order; NO_ANSWER where the sheet is blank.
    comments: dict[str, str]  # By the failure mode's code.


def read_rating_sheet(
    content: bytes,
    study: Snapshot,
    cells: Collection[Cell] | None = None,
    *,
    round_number: int | None = None,
    warn: Warn,
) -> PaperAnswers:
    """All of a sheet's answers, or an InputError that lists each faulty row. `cells` are those asked."""
    sheet, header = _find_sheet(content, study, warn)
    if round_number is not None:
        _check_round(sheet, header, round_number)
    reader = _Reader(study, sheet.own(header), None if cells is None else set(cells))
    for row in sorted(sheet.rows):
        if row > header and sheet.own(row) != sheet.own(header):
            reader.read(row, sheet)
    if reader.reworded > max(1, len(reader.answered) / 2):
        raise InputError(
            "This looks like the rating sheet of another study: most of its failure modes differ. "
            f"If it is the right one, delete its “{FAILURE_MODE}” column."
        )
    refuse_rows(reader.faults)
    if (reader.ratings == NO_ANSWER).all() and not reader.comments:
        raise InputError("The sheet has no answers in it. Fill in the white boxes, save it and try again.")
    for line in (*reader.findings.notes, *remark_lines(reader.findings.remarks)):
        warn(line)
    return PaperAnswers(reader.ratings, reader.comments)


def _find_sheet(content: bytes, study: Snapshot, warn: Warn) -> tuple[Sheet, int]:
    def is_heading(text: str) -> bool:
        return text in (CODE, FAILURE_MODE, COMMENT) or _factor_headed(text, study) is not None

    workbook = open_workbook(content, is_heading)
    workbook.warn_of_encoding(warn)
    found = [
        (sheet, row)
        for tab in workbook.tabs
        if not tab.hidden and (row := _header_row(sheet := tab.load(), study))
    ]
    if not found:
        raise InputError(
            f"This is not a rating sheet of this study: no row has the heading “{CODE}” and a factor's. "
            "Download a blank one, and fill that in."
        )
    if len(found) > 1:
        names = ", ".join(quoted(sheet.name) for sheet, _ in found)
        raise InputError(
            f"The workbook has several rating sheets: {names}. Give each expert a file of their own."
        )
    return found[0]


def _check_round(sheet: Sheet, header: int, open_round: int) -> None:
    """An earlier round's sheet has the same codes, so only its label tells it apart."""
    above = max((row for row in sheet.rows if row < header), default=0)
    for text in sheet.own(above).values():
        if (found := re.fullmatch(rf"{ROUND} ([0-9]{{1,9}})", text)) and int(found[1]) != open_round:
            raise InputError(
                f"This is the rating sheet of round {found[1]}, and round {open_round} is open. "
                f"If the answers are for it, change “{text}” in row {above} to “{ROUND} {open_round}”."
            )


def _header_row(sheet: Sheet, study: Snapshot) -> int | None:
    for row in sorted(sheet.rows)[:ROWS_SEARCHED]:
        cells = sheet.own(row)
        if _column(cells, CODE) is not None and any(_factor_headed(text, study) for text in cells.values()):
            return row
    return None


def _column(header: Cells, heading: str) -> int | None:
    return next((column for column, text in header.items() if folded(text) == folded(heading)), None)


def _factor_headed(heading: str, study: Snapshot) -> Factor | None:
    for factor in sorted(study.factors, key=lambda factor: -len(factor.code)):
        if heading.endswith(f"[{factor.code}]") or heading == factor.code:
            return factor
    return None


class _Reader:
    def __init__(self, study: Snapshot, header: Cells, asked: set[Cell] | None) -> None:
        self.study, self.asked = study, asked
        self.code, self.name, self.comment = (_column(header, one) for one in (CODE, FAILURE_MODE, COMMENT))
        self.factors = {c: factor for c, text in header.items() if (factor := _factor_headed(text, study))}
        exact = positions(study.failure_modes)
        self.modes = {tidy(code): position for code, position in exact.items()} | exact
        self.ratings = blank_ratings(len(study.failure_modes), len(study.factors))
        self.comments: dict[str, str] = {}
        self.answered: dict[str, int] = {}
        self.reworded = 0
        self.faults: list[Remark] = []
        self.findings = Findings()
        for factor in study.factors:
            columns = list(self.factors.values()).count(factor)
            if columns > 1:
                raise InputError(f"The sheet has {columns} columns for {factor.name}. Keep one.")
            if not columns:
                self.findings.notes.append(f"The sheet has no column for {factor.name}.")

    def read(self, row: int, sheet: Sheet) -> None:
        def cell(column: int | None) -> str:
            return "" if column is None else sheet.shown(row, column)

        answers = {factor: cell(c) for c, factor in self.factors.items() if cell(c) not in BLANK_MARKS}
        comment = cell(self.comment)
        if not (answers or comment) or (position := self._position(row, cell(self.code))) is None:
            return
        mode = self.study.failure_modes[position]
        # Most studies have an FM1, so its wording is what shows a sheet to be another study's.
        if cell(self.name) and folded(cell(self.name)) != folded(tidy(mode.name)):
            self.reworded += 1
            self.findings.doubt(
                row, f"{mode.code} is {quoted(mode.name)} here, not {quoted(cell(self.name))}"
            )
        if len(comment) > limits.TEXT_LENGTH:
            self._fault(row, f"the comment is longer than {limits.TEXT_LENGTH:,} characters")
        elif comment:
            self.comments[mode.code] = comment
        for factor, text in answers.items():
            self._rate(row, position, factor, text)

    def _position(self, row: int, code: str) -> int | None:
        if not code:
            self._fault(row, "it has answers but no code")
        elif code not in self.modes:
            self._fault(row, f"this study has no failure mode with the code {quoted(code)}")
        elif self.answered.setdefault(code, row) != row:
            self._fault(row, f"{code} is already answered in row {self.answered[code]}")
        else:
            return self.modes[code]
        return None

    def _rate(self, row: int, position: int, factor: Factor, text: str) -> None:
        mode, scale = self.study.failure_modes[position], find_scale(self.study.scales, factor.scale)
        if mode.retired or (self.asked is not None and (mode.code, factor.code) not in self.asked):
            self.findings.doubt(row, f"{factor.name} was not asked for {mode.code}, so it is left out")
        elif (term := _term(text, scale)) is None:
            self._fault(
                row, f"{quoted(text)} is no rating of {factor.name}: use {', '.join(scale.labels)} or ?"
            )
        else:
            self.ratings[position, self.study.factors.index(factor)] = term

    def _fault(self, row: int, cause: str) -> None:
        self.faults.append(Remark(row, "doubtful", cause))


def _term(text: str, scale: Scale) -> int | None:
    labels = list(map(tidy, scale.labels))
    if text in labels:
        return labels.index(text)
    if fold(text) in CANNOT_JUDGE_MARKS:
        return CANNOT_JUDGE
    alike = [position for position, label in enumerate(labels) if _loosely(label) == _loosely(text)]
    return alike[0] if len(alike) == 1 else None


def _loosely(text: str) -> str | float | None:
    """7, 7.0 and ۷ are one rating, and so are High and HIGH."""
    return number_in(text) if is_bare_number(text) else fold(text)
