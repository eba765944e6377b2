"""A team's form as lines, in the terms of the study that it is compared with."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import replace
from functools import cached_property

from surveys.domain.shipped_scales import find_scale
from surveys.domain.snapshot import FailureMode, Snapshot
from surveys.worksheets.files.grid import UNSAVED_FORMULA, tidy
from surveys.worksheets.filling.form_scales import FormScale
from surveys.worksheets.findings import remark_lines
from surveys.worksheets.layout import SheetColumn
from surveys.worksheets.lines import (
    AFTER,
    LEVEL,
    RATING,
    Cells,
    Fmea,
    Line,
    action_cells,
    split_field,
    text_cells,
)
from surveys.worksheets.options import Options
from surveys.worksheets.own_sheet import own_roles
from surveys.worksheets.previewing import Preview
from surveys.worksheets.roles import CONTROL_ROLES, FACTORS, OWN
from surveys.worksheets.values import folded, is_placeholder

RATING_FIELDS = {
    f"{role}{ending}": f"{kind} {factor}"
    for factor, role in FACTORS.items()
    for kind, ending in ((RATING, ""), (AFTER, "_after"))
}
UNCLEAR_DATE = "The due date is unclear. Write it in the file year first, as in 2027-03-04."
_DATE = r"[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{1,4}"
_UNREAD_DATES = {"owner": re.compile(_DATE), "action": re.compile(rf"\(due {_DATE}\)$")}


def field_with_unclear_date(action: Cells) -> str:
    """The import leaves a date that it cannot read in the text."""
    found = (name for name, date in _UNREAD_DATES.items() if date.search(action.get(name, "")))
    return "" if "due" in action else next(found, "")


class Form:
    """A line's code is the one in the sheet, if it has any."""

    def __init__(self, read: Preview, options: Options, fmea: Fmea) -> None:
        self.read, self.layout, self.options, self.fmea = read, read.layout, options, fmea
        # The lines of its earlier copies, each with the study's code. They are fetched only in doubt.
        self.earlier: Callable[[], Iterable[tuple[str, Line]]] = tuple
        self.is_ours = bool(
            own_roles({one.number: tuple(one.heading.split(" / ", 1)) for one in read.columns})
        )
        self._own_fields = {name for line in fmea.lines for name in line.cells if name.startswith(f"{OWN} ")}
        self._holding_parts = {column.part_of for column in read.columns}  # Such as 8/3/5.
        self.columns: dict[str, list[SheetColumn]] = {}  # By field.
        for column in read.columns:
            if field := self._field_of(column):
                self.columns.setdefault(field, []).append(column)
        self.scales = dict(self._scales())
        self.header = (
            dict(read.study.header)
            if read.study
            else {cell.heading: cell.text for cell in read.layout.title_block if cell.text}
        )
        self.lines = list(self._lines(read.study)) if read.study else []
        self.codes = [row.code for row in read.rows]  # As a first import gives them.
        self.rows = [read.layout.rows[code] for code in self.codes]
        self.action_rows: dict[str, list[int]] = defaultdict(list)
        for action, row in zip(
            read.study.actions if read.study else (), read.layout.action_rows, strict=True
        ):
            self.action_rows[action.failure_mode].append(row)

    @property
    def coded_lines(self) -> list[Line]:
        """Where the sheet has no codes, a study that was imported from it has FM1, FM2 and so on."""
        titles = {line.code: line.title for line in self.study.lines}
        alike = sum(titles.get(code) == line.title for code, line in zip(self.codes, self.lines, strict=True))
        if "code" in self.columns or alike < len(self.lines) / 2:
            return self.lines
        return [replace(line, code=code) for code, line in zip(self.codes, self.lines, strict=True)]

    def doubts(self, places: Collection[int]) -> list[str]:
        """What the reader was unsure of in these lines."""
        rows = {row for place in places for row in self.rows[place]}
        doubts = [one for one in self.read.remarks if one.kind == "doubtful" and one.row in rows]
        return list(remark_lines(sorted(doubts, key=lambda one: one.row)))

    def has_column(self, field: str) -> bool:
        return field in self.columns or (field == "due" and "owner" in self.columns)

    def _field_of(self, column: SheetColumn) -> str | None:
        role = column.role
        if column.number in self._holding_parts:
            return None
        if role is None or (
            role == "code" and not self.layout.has_codes and f"{OWN} {column.name}" in self._own_fields
        ):
            further = {
                self.fmea.field_title(f"{AFTER} {code}"): code
                for code in self.fmea.factors
                if code not in FACTORS
            }
            return f"{AFTER} {further[column.name]}" if column.name in further else f"{OWN} {column.name}"
        if role == LEVEL:
            return f"{LEVEL} {self.layout.having(LEVEL).index(column) + 1}"
        if role.startswith("factor "):
            name = folded(column.name.removesuffix(" rating"))
            named = (
                code
                for code, one in self.fmea.factors.items()
                if folded(one.name.removesuffix(" rating")) == name
            )
            return next((f"{RATING} {code}" for code in named), None)
        if field := RATING_FIELDS.get(role):
            is_one_cell = not (self.layout.is_panel and role in FACTORS.values())
            return field if is_one_cell and split_field(field)[1] in self.fmea.factors else None
        return None if role in ("ignored", "expert") else role

    @cached_property
    def _read_as(self) -> dict[str, str]:
        """By the study's factor: its code in the sheet."""
        further = {
            split_field(field)[1]: split_field(columns[0].role or "")[1]
            for field, columns in self.columns.items()
            if (columns[0].role or "").startswith("factor ")
        }
        return {code: further.get(code, code if code in FACTORS else "") for code in self.fmea.factors}

    def _scales(self) -> Iterator[tuple[str, FormScale]]:
        for code, factor in self.fmea.factors.items():
            heading = "".join(column.heading for column in self.columns.get(f"{RATING} {code}", ()))
            scale = FormScale(
                factor, self.layout.scales.get(self._read_as[code]), heading, is_ours=self.is_ours
            )
            scale.spell_like(
                list(filter(None, {row.ratings.get(self._read_as[code]) for row in self.read.rows}))
            )
            yield code, scale

    def _lines(self, study: Snapshot) -> Iterator[Line]:
        actions = action_cells(study.actions)
        labels = {factor.code: find_scale(study.scales, factor.scale).labels for factor in study.factors}
        has_ratings = study.rounds and study.rounds[0].responses and not self.layout.is_panel
        terms = study.rounds[0].responses[0].ratings.tolist() if has_ratings else None
        for place, (mode, row) in enumerate(zip(study.failure_modes, self.read.rows, strict=True)):
            chosen = zip(labels, terms[place], strict=True) if terms else ()
            before = row.ratings | {code: labels[code][term] for code, term in chosen if term >= 0}
            cells = self._without_unread(text_cells(mode)) | dict(self._ratings(mode, before))
            yield Line(self._code(mode), cells, actions.get(mode.code, ()), shares=mode.shares)

    def _code(self, mode: FailureMode) -> str:
        if self.layout.has_codes:
            return mode.code
        typed = next((mode.extra.get(column.name, "") for column in self.columns.get("code", ())), "")
        return f"FM{typed}" if typed.isdecimal() else typed

    def _ratings(self, mode: FailureMode, before: dict[str, str]) -> Iterator[tuple[str, str]]:
        for code, read_as in self._read_as.items():
            for kind, typed in ((RATING, before), (AFTER, mode.after_action)):
                if columns := self.columns.get(f"{kind} {code}"):
                    text = typed.get(read_as) or mode.extra.get(columns[0].name, "")
                    if text and not is_placeholder(text):
                        yield f"{kind} {code}", self.scales[code].label(text)

    @cached_property
    def _unread(self) -> set[str]:
        """The import keeps a rating or an RPN that it cannot read as a text of the team's own."""
        kinds = (RATING, AFTER, "rpn", "code")
        columns = [
            one for field, found in self.columns.items() if split_field(field)[0] in kinds for one in found
        ]
        columns += [one for one in self.layout.columns if one.number in self._holding_parts]
        return {f"{OWN} {column.name}" for column in columns}

    def _without_unread(self, cells: Cells) -> Cells:
        return {
            name: text for name, text in cells.items() if name not in self._unread and text != UNSAVED_FORMULA
        }

    @cached_property
    def study(self) -> Fmea:
        """The study as this form would be read, if it had a place for all of it."""
        header = {heading: tidy(text) for heading, text in self.fmea.header.items() if tidy(text)}
        return replace(self.fmea, header=header, lines=[self._seen(line) for line in self.fmea.lines])

    @cached_property
    def joins_controls(self) -> bool:
        return [role for role in CONTROL_ROLES if role in self.columns] == ["controls"]

    def _seen(self, line: Line) -> Line:
        cells = self._without_unread(_tidied(line.cells))
        for code, scale in self.scales.items():
            for field in (f"{RATING} {code}", f"{AFTER} {code}"):
                if field in line.cells:
                    cells[field] = scale.same_as(line.cells[field])
        if self.joins_controls and ("prevention" in cells or "detection_controls" in cells):
            parts = [cells.pop(role, "") for role in ("controls", "prevention", "detection_controls")]
            cells["controls"] = "\n".join(filter(None, parts))
        return replace(line, cells=cells, actions=[_tidied(action) for action in line.actions])


def _tidied(cells: Cells) -> Cells:
    return {name: tidied for name, text in cells.items() if (tidied := tidy(text))}
