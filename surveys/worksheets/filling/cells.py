"""Writes single cells of the form, and lists what changed."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from difflib import SequenceMatcher

from surveys.worksheets.files.grid import Merge, number_text
from surveys.worksheets.filling.placing import Placed, Placement
from surveys.worksheets.filling.xlsx.references import Place, address
from surveys.worksheets.roles import OWN

HOLDS_FORMULA = "Its cell holds a formula."
IS_MERGED = "Its cell is merged with those of other rows."
OFF_SCALE = "The form's scale has no such rating."
MOST_LINES_COMPARED = 200
_ISO_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")
_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,11})(\.[0-9]{0,2}[1-9])?")


@dataclass(frozen=True)
class CellChange:
    row: int
    column: int
    about: str
    heading: str
    old: str
    new: str

    @property
    def address(self) -> str:
        return address(self.row, self.column)


class CellWriter:
    """Takes rows and columns as the layout has them, which in a transposed sheet are each other's."""

    def __init__(self, placement: Placement) -> None:
        self.placement, self.form, self.sheet = placement, placement.form, placement.sheet
        self.is_transposed = self.form.layout.transposed
        self.changes: list[CellChange] = []
        self.refused: dict[tuple[Placed, str], str] = {}  # Why a line's field was not written.

    def merge_at(self, row: int, column: int) -> Merge:
        if not self.is_transposed:
            return self.sheet.merge_at(row, column)
        top, left, bottom, right = self.sheet.merge_at(column + 1, row - 1)
        return Merge(left + 1, top - 1, right + 1, bottom - 1)

    def place(self, row: int, column: int) -> Place:
        """In the file, of the cell that shows here."""
        return self.sheet.merge_at(*((column + 1, row - 1) if self.is_transposed else (row, column)))[:2]

    def text(self, row: int, column: int) -> str:
        return self.sheet.text(*self.place(row, column))

    def is_computed(self, row: int, column: int) -> bool:
        return self.sheet.is_computed(*self.place(row, column))

    def is_free(self, row: int, column: int) -> bool:
        return not (self.text(row, column) or self.is_computed(row, column))

    def put(self, cell: Place, value: str | float, about: str, heading: str) -> None:
        old, new = self.text(*cell), value if isinstance(value, str) else number_text(value)
        if old != new and not self.is_computed(*cell):
            self.sheet.write(*self.place(*cell), _as_date(new) or value)
            self.changes.append(CellChange(*self.place(*cell), about, heading, old, new))

    def put_field(self, placed: Placed, name: str, cell: Place, value: str | float) -> None:
        if self.is_computed(*cell):
            self.refused[placed, name] = HOLDS_FORMULA
        elif isinstance(value, str) and _NUMBER.fullmatch(value) and self._holds_numbers(name, cell):
            value = float(value)
        elif name == "due" and _as_date(str(value)) and value != self.text(*cell):
            self.placement.book.show_as_date(self.sheet, *self.place(*cell))
        self.put(cell, value, (placed.line or placed.old).title, self.form.fmea.field_title(name))

    def _holds_numbers(self, name: str, cell: Place) -> bool:
        """A number in one of the team's columns of numbers stays one, so that formulas can use it."""
        if not (name.startswith(OWN) or name == "code"):
            return False
        if (old := self.sheet.value(*self.place(*cell))) is not None:
            return isinstance(old, float)
        examples = self.form.columns[name][0].examples
        return bool(examples) and all(map(_NUMBER.fullmatch, examples))

    def put_text(self, placed: Placed, name: str, cells: Sequence[Place], text: str) -> None:
        for cell, part in zip(cells, _spread(text, [self.text(*cell) for cell in cells]), strict=True):
            self.put_field(placed, name, cell, part)


def _as_date(text: str) -> date | None:
    with suppress(ValueError):
        return date.fromisoformat(text) if _ISO_DATE.fullmatch(text) else None
    return None


def _spread(text: str, cells: Sequence[str]) -> list[str]:
    """Over the cells that were joined to read it. Each line goes where the line that it replaces was."""
    first = {cell: place for place, cell in reversed(list(enumerate(cells))) if cell}
    old = [(first[cell], line) for cell in dict.fromkeys(cells) if cell for line in cell.split("\n")]
    new = text.split("\n")
    if len(cells) == 1 or not old or len(old) + len(new) > MOST_LINES_COMPARED:
        return [text, *[""] * (len(cells) - 1)]
    parts: list[list[str]] = [[] for _ in cells]
    matcher = SequenceMatcher(None, [line for _, line in old], new, autojunk=False)
    for _, old_start, old_end, start, end in matcher.get_opcodes():
        for offset, line in enumerate(new[start:end]):
            replaced = max(min(old_start + offset, old_end - 1), 0)
            parts[old[replaced][0]].append(line)
    return ["\n".join(parts[first[cell]]) if cell else "" for cell in cells]
