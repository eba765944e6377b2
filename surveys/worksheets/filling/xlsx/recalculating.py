"""Fresh results for the formulas that an edit touches, for readers that do not calculate.

A result that cannot be worked out here is removed, since an old one would be wrong.
"""

import math
import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property

from surveys.worksheets.files.grid import Merge
from surveys.worksheets.filling.xlsx.book import Book
from surveys.worksheets.filling.xlsx.functions import (
    COMPARISONS,
    FUNCTIONS,
    NotComputable,
    Operand,
    Range,
    apply,
    operate,
    single,
)
from surveys.worksheets.filling.xlsx.references import (
    REFERENCE,
    STRING,
    address,
    bounds,
    references,
    sheet_named,
    without_references,
)
from surveys.worksheets.filling.xlsx.sheet import ErrorValue, Value

MOST_CELLS_READ = 2_000_000
LONGEST_FORMULA = 8_192
STRENGTHS = {**dict.fromkeys(COMPARISONS, 1), "&": 2, "+": 3, "-": 3, "*": 4, "/": 4, "^": 5}
_TOKEN = re.compile(rf"(?P<text>{STRING})|{REFERENCE}|(?P<number>[0-9]+(?:\.[0-9]+)?)|[\w.]+\(?|<=|>=|<>|\S")
_UNSEEN_INPUT = re.compile(
    r"INDIRECT\(|OFFSET\(|ROWS?\(|\[|:|(?<![\w.])(?!TRUE\b|FALSE\b)[^\W\d][\w.]*+(?!\()"
)
_NAME = re.compile(
    rf"{STRING}|'[^']*+'|(?<![\w.$!])([^\W\d][\w.]*+)(?:\[\[#This Row\],\[([^\[\]]++)\]\])?(?![(!\[])"
)

Cell = tuple[str, int, int]  # Sheet, row and column.


def recalculate(book: Book, edited: str, *, rows_moved: bool) -> None:
    calculation = _Calculation(book, edited, rows_moved)
    results = {}
    for name, sheet in book.with_formulas():
        for row, column in sorted(sheet.formulas):
            is_stale = True
            with suppress(RecursionError):
                is_stale = calculation.is_stale((name, row, column))
            if is_stale or (name == edited and sheet.value(row, column) is None):
                results[name, row, column] = calculation.result((name, row, column))
    for (name, row, column), result in results.items():
        if result != book.sheet(name).value(row, column):
            book.sheet(name).save_result(row, column, result)
    if results:
        book.recalculate_on_opening()


class _Calculation:
    def __init__(self, book: Book, edited: str, rows_moved: bool) -> None:
        self.book, self.edited, self.rows_moved = book, edited, rows_moved
        self.stale: dict[Cell, bool] = {}
        self.stale_ranges: dict[tuple[str, Merge], bool] = {}
        self.values: dict[Cell, Value | NotComputable] = {}
        self.cells_read = 0

    def formula(self, cell: Cell) -> str:
        """With addresses in place of names and of a table's columns."""

        def spelt_out(found: re.Match[str]) -> str:
            name = (found[1] or "").casefold()
            if found[2] and (column := self.table_columns.get((name, found[2]))) is not None:
                return address(cell[1], column)
            return found[0] if found[2] else self.names.get(name, found[0])

        text = self.book.sheet(cell[0]).formulas[cell[1:]]
        return _NAME.sub(spelt_out, text) if self.names or "[" in text else text

    @cached_property
    def names(self) -> dict[str, str]:
        """Those that stand for one fixed range in the whole workbook."""
        entries = [(one.get("name", "").casefold(), one) for one in self.book.defined_names]
        local = {name for name, one in entries if one.get("localSheetId")}
        fixed = re.compile(r"[^!]{1,300}!\$[A-Z]+\$[0-9]+(:\$[A-Z]+\$[0-9]+)?")
        return {
            name: one.text
            for name, one in entries
            if name not in local and one.text and fixed.fullmatch(one.text)
        }

    @cached_property
    def table_columns(self) -> dict[tuple[str, str], int]:
        return {
            (table.get("displayName", "").casefold(), column.get("name", "")): number
            for table in map(self.book.package.tree, self.book.package.names_in("xl/tables"))
            for number, column in enumerate(table.iter("{*}tableColumn"), bounds(table.get("ref", "A1")).left)
        }

    def is_stale(self, cell: Cell) -> bool:
        name, sheet = cell[0], self.book.sheet(cell[0])
        if cell[1:] in sheet.changed or cell[1:] not in sheet.formulas:
            return cell[1:] in sheet.changed
        if cell not in self.stale:
            self.stale[cell] = True  # Until it is known, which also ends a circle of formulas.
            formula = self.formula(cell)
            self.stale[cell] = bool(_UNSEEN_INPUT.search(without_references(formula))) or any(
                self._holds_stale(other or name, bounds(area)) for other, area in references(formula)
            )
        return self.stale[cell]

    def _holds_stale(self, name: str, area: Merge) -> bool:
        if name not in self.book.links:
            return False  # It is in another file.
        if area.top == area.bottom and area.left == area.right:
            return self.is_stale((name, area.top, area.left))
        if (name, area) not in self.stale_ranges:
            may_have_grown = self.rows_moved and name == self.edited and area.top < area.bottom
            try:
                cells = (cell for row in self._rows(name, area) for cell in row)
                self.stale_ranges[name, area] = may_have_grown or any(map(self.is_stale, cells))
            except NotComputable:
                return True
        return self.stale_ranges[name, area]

    def _rows(self, name: str, area: Merge) -> Iterator[list[Cell]]:
        """Those that the sheet has: no function here counts blank rows."""
        numbers = self.book.sheet(name).numbers
        first, last = bisect_left(numbers, area.top), bisect_right(numbers, area.bottom)
        self.cells_read += (last - first) * (area.right - area.left + 1)
        if self.cells_read > MOST_CELLS_READ:
            raise NotComputable
        for row in numbers[first:last]:
            yield [(name, row, column) for column in range(area.left, area.right + 1)]

    def result(self, cell: Cell) -> Value:
        try:
            value = self.value(cell)
        except (NotComputable, RecursionError):
            return None
        is_sound = not isinstance(value, ErrorValue) and not (
            isinstance(value, float) and not math.isfinite(value)
        )
        return value if is_sound else None

    def value(self, cell: Cell) -> Value:
        sheet = self.book.sheet(cell[0])
        if cell not in self.values:
            saved = sheet.value(*cell[1:])
            if cell[1:] not in sheet.formulas or (saved not in (None, 0) and not self.is_stale(cell)):
                return saved
            self.values[cell] = NotComputable()  # Until it is known.
            formula = _Formula(self.formula(cell), lambda other, area: self._range(other or cell[0], area))
            value = single(formula.evaluate())
            self.values[cell] = 0.0 if value is None else value
        if isinstance(known := self.values[cell], NotComputable):
            raise NotComputable
        return known

    def _range(self, name: str, area: Merge) -> Range:
        if name not in self.book.links:
            raise NotComputable
        if area.top == area.bottom and area.left == area.right:
            return [[self.value((name, area.top, area.left))]]
        # The blank row keeps a range with one filled cell from passing for a single cell.
        return [*([self.value(cell) for cell in row] for row in self._rows(name, area)), [None]]


class _Formula:
    def __init__(self, text: str, cells: Callable[[str, Merge], Range]) -> None:
        if len(text) > LONGEST_FORMULA:
            raise NotComputable
        self.tokens, self.cells = list(_TOKEN.finditer(text))[::-1], cells

    def evaluate(self) -> Operand:
        value = self._expression(0)
        if self.tokens:
            raise NotComputable
        return value

    def _next(self) -> str:
        return self.tokens[-1][0] if self.tokens else ""

    def _takes(self, sign: str) -> bool:
        return self._next() == sign and bool(self.tokens.pop())

    def _expression(self, weakest: int) -> Operand:
        value = self._operand()
        while (strength := STRENGTHS.get(self._next(), 0)) > weakest:
            value = operate(self.tokens.pop()[0], value, self._expression(strength))
        return value

    def _operand(self) -> Operand:
        if not self.tokens:
            raise NotComputable
        token = self.tokens.pop()
        word = token[0].upper()
        if token["area"]:
            return self.cells(sheet_named(token["sheet"]), bounds(token["area"]))
        if token["number"] or token["text"]:
            return float(word) if token["number"] else token[0][1:-1].replace('""', '"')
        if word in ("+", "-"):
            return self._operand() if word == "+" else operate("-", 0.0, self._operand())
        if word in ("TRUE", "FALSE"):
            return word == "TRUE"
        if word != "(" and not (word.endswith("(") and word[:-1] in FUNCTIONS):
            raise NotComputable
        arguments = [self._expression(0)]
        while self._takes(","):
            arguments.append(self._expression(0))
        if not self._takes(")"):
            raise NotComputable
        return apply(FUNCTIONS.get(word[:-1], lambda value: value), *arguments)
