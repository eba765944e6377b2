"""A sheet as its filled cells alone, so that its cost never depends on the size it claims.

Every cell is text, whatever the format: numbers as Python writes them, dates as 2025-10-02.
Rows count from 1, as people see them, and columns from 0.
"""

import re
from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from surveys.domain import limits
from surveys.errors import InputError

MOST_ROWS = 5 * limits.FAILURE_MODES.most  # A failure mode may take several rows.
MOST_COLUMNS = 256
MOST_CELLS = 1_000_000
MOST_MERGES = 100_000
MOST_CHARACTERS = limits.FILE.most
MOST_SHEETS = 200
UNSAVED_FORMULA = "#FORMULA"

_UNPRINTABLE = re.compile(
    "\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\u200b\u200e\u200f\u202a-\u202e\ufeff\ud800-\udfff]"
)
_LINE_BREAK = re.compile("\r\n?|[\x0b\x0c]")

Cells = dict[int, str]


class SheetTooLargeError(InputError):
    def __init__(self, sheet: str, what: str) -> None:
        subject = f"The sheet “{sheet}”" if sheet else "The sheet"
        super().__init__(
            f"{subject} is too large: it has more than {what}. "
            f"The limit is {limits.FAILURE_MODES.most:,} {limits.FAILURE_MODES.what}."
        )


class Merge(NamedTuple):
    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Sheet:
    name: str = ""
    rows: dict[int, Cells] = field(default_factory=dict)
    merges: list[Merge] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    separator: str = ""  # Of a text file's cells.
    _cells: int = 0
    _characters: int = 0
    _merges_by_column: dict[int, list[Merge]] = field(default_factory=dict)

    def put(self, row: int, column: int, text: str) -> None:
        self._characters += len(text)
        if self._characters > MOST_CHARACTERS:
            raise SheetTooLargeError(self.name, f"{MOST_CHARACTERS:,} characters")
        if not (text := tidy(text)):
            return
        if column >= MOST_COLUMNS:
            self._note_too_wide(row, column)
            return
        self.rows.setdefault(row, {})[column] = text
        self._cells += 1
        if len(self.rows) > MOST_ROWS:
            raise SheetTooLargeError(self.name, f"{MOST_ROWS:,} filled rows")
        if self._cells > MOST_CELLS:
            raise SheetTooLargeError(self.name, f"{MOST_CELLS:,} filled cells")

    def merge(self, merge: Merge) -> None:
        if merge.left in self.rows.get(merge.top, ()):
            self.merges.append(merge)
        if len(self.merges) > MOST_MERGES:
            raise SheetTooLargeError(self.name, f"{MOST_MERGES:,} merged cells")

    def merge_at(self, row: int, column: int) -> Merge | None:
        if (merges := self._merges_by_column.get(column)) is None:
            merges = sorted(merge for merge in self.merges if merge.left <= column <= merge.right)
            self._merges_by_column[column] = merges
        found = bisect_right(merges, row, key=lambda merge: merge.top)
        return merges[found - 1] if found and merges[found - 1].bottom >= row else None

    def shown(self, row: int, column: int) -> str:
        """What a person sees at this place: its own text, or that of the merged cell over it."""
        if merge := self.merge_at(row, column):
            row, column = merge.top, merge.left
        return self.rows.get(row, {}).get(column, "")

    def own(self, row: int) -> Cells:
        """A row's cells from left to right, without the values that merging has hidden."""
        cells = sorted(self.rows.get(row, {}).items())
        if not self.merges:
            return dict(cells)
        return {
            column: text
            for column, text in cells
            if (merge := self.merge_at(row, column)) is None or merge[:2] == (row, column)
        }

    def _note_too_wide(self, row: int, column: int) -> None:
        if not self.notes:
            self.notes.append(
                f"The sheet reaches to {column_letter(column)}{row}. The limit is {MOST_COLUMNS} columns, "
                f"so those after {column_letter(MOST_COLUMNS - 1)} were not read."
            )


class Tab(NamedTuple):
    """A sheet that is read only if it is needed."""

    name: str
    hidden: bool
    load: Callable[[], Sheet]


def tidy(text: str) -> str:
    if not text.isprintable():
        text = _UNPRINTABLE.sub("", _LINE_BREAK.sub("\n", text)).replace("\xa0", " ")
    return text.strip()


def number_text(number: float) -> str:
    return f"{number:.15g}"


def column_letter(column: int) -> str:
    before, last = divmod(column, 26)
    return (column_letter(before - 1) if before else "") + chr(ord("A") + last)


def column_number(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = number * 26 + ord(letter) - ord("A") + 1
    return number - 1


def check_sheet_count(count: int) -> None:
    if count > MOST_SHEETS:
        raise InputError(f"The workbook is too large: the limit is {MOST_SHEETS} sheets.")


def damaged(cause: str) -> InputError:
    return InputError(f"The file is damaged: {cause}. Open it in a spreadsheet and save it again.")


def password_protected() -> InputError:
    return InputError("The file is password-protected. Save a copy without the password, and use that.")


def another_kind(kind: str) -> InputError:
    return InputError(f"This is {kind}, which riskapp cannot read. Save the table as XLSX, XLS, ODS or CSV.")
