"""Cell addresses, alone and inside formulas. Rows count from 1 and columns from 0."""

import re
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import NamedTuple

from surveys.worksheets.files.grid import Merge, column_letter, column_number, damaged

LAST_ROW, LAST_COLUMN = 1_048_576, 16_383
STRING = r'"(?:[^"]|"")*+"'
_CELL, _COLUMN, _ROW = r"\$?[A-Z]{1,3}\$?[0-9]{1,7}", r"\$?[A-Z]{1,3}", r"\$?[0-9]{1,7}"
REFERENCE = (
    r"(?<![\w.$])(?P<sheet>'(?:[^']|''){1,300}+'!|(?:\[[0-9]+\])?[\w.]{1,40}+!)?"
    rf"(?P<area>{_CELL}(?::{_CELL})?|{_COLUMN}:{_COLUMN}|{_ROW}:{_ROW})(?![\w.(!\[])"
)
_IN_FORMULA = re.compile(rf"{STRING}|{REFERENCE}|\[[^\[\]]*+\]")
_CORNER = re.compile(r"(\$?)([A-Za-z]{0,3})(\$?)([0-9]{0,7})")

Place = tuple[int, int]


class Corner(NamedTuple):
    row: int | None  # None in a reference to whole columns.
    column: int | None
    row_fixed: bool = False  # It has a $.
    column_fixed: bool = False

    def __str__(self) -> str:
        column = "" if self.column is None else "$" * self.column_fixed + column_letter(self.column)
        return column + ("" if self.row is None else "$" * self.row_fixed + str(self.row))


Corners = tuple[Corner, ...]  # One for a cell, two for a range.


@lru_cache(maxsize=65_536)
def corners_of(area: str) -> Corners:
    corners = []
    for part in area.split(":", 1):
        found = _CORNER.fullmatch(part)
        if not found or not (found[2] or found[4]):
            raise damaged(f"“{area[:20]}” is not the address of a cell")
        first, letters, second, digits = found.groups()
        row, column = int(digits) if digits else None, column_number(letters) if letters else None
        corners.append(Corner(row, column, bool(second if letters else first), bool(first)))
    return tuple(corners)


def area_text(corners: Corners) -> str:
    return ":".join(map(str, corners))


def bounds(area: str) -> Merge:
    first, last = corners_of(area)[0], corners_of(area)[-1]
    rows = sorted((first.row or 1, last.row or LAST_ROW))
    columns = sorted((first.column or 0, LAST_COLUMN if last.column is None else last.column))
    return Merge(rows[0], columns[0], rows[1], columns[1])


def address(row: int, column: int) -> str:
    return f"{column_letter(column)}{row}"


def sheet_named(prefix: str | None) -> str:
    """From a reference's “'Line 2'!”. Empty for the formula's own sheet."""
    name = (prefix or "!")[:-1]
    return (name[1:-1].replace("''", "'") if name.startswith("'") else name).casefold()


def references(formula: str) -> Iterator[tuple[str, str]]:
    """(sheet, area)"""
    return ((sheet_named(one["sheet"]), one["area"]) for one in _IN_FORMULA.finditer(formula) if one["area"])


def without_references(formula: str) -> str:
    return _IN_FORMULA.sub(lambda found: "[]" if found[0].startswith("[") else " ", formula)


def rewritten(formula: str, change: Callable[[str, Corners], Corners]) -> str:
    """`change` is given each reference's sheet and corners."""

    def replacement(found: re.Match[str]) -> str:
        if not found["area"]:
            return found[0]
        corners = change(sheet_named(found["sheet"]), corners_of(found["area"]))
        is_valid = all((one.row is None or one.row > 0) and (one.column or 0) >= 0 for one in corners)
        return (found["sheet"] or "") + (area_text(corners) if is_valid else "#REF!")

    return _IN_FORMULA.sub(replacement, formula)


def copied(formula: str, down: int, across: int = 0) -> str:
    """As it reads when it is copied to another cell."""

    def moved(corner: Corner) -> Corner:
        row, column, row_fixed, column_fixed = corner
        row = row if row is None or row_fixed else row + down
        column = column if column is None or column_fixed else column + across
        return Corner(row, column, row_fixed, column_fixed)

    return rewritten(formula, lambda _, corners: tuple(map(moved, corners)))
