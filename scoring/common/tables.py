"""A labelled table of results. Pages, the PDF, the XLSX and the CSV all render this one shape."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

# Numbers stay numbers until a renderer shows them, so that spreadsheets get every digit.
Cell = str | int | float | date | None


@dataclass(frozen=True)
class Column:
    heading: str
    decimals: int | None = None  # None is a column of text.
    percent: bool = False  # The cells hold fractions of 1.

    @property
    def numeric(self) -> bool:
        return self.decimals is not None

    def show(self, cell: Cell) -> str:
        if cell is None:
            return ""
        if self.decimals is None or not isinstance(cell, int | float):
            return str(cell)
        # The nudge rounds halves up, as a spreadsheet does: 191.25 is 191.3 there, and 191.2 in Python.
        nudged = cell * (1 + 1e-14) if isinstance(cell, float) else cell
        return f"{nudged:z.{self.decimals}{'%' if self.percent else 'f'}}"


MODE_COLUMNS = (Column("Code"), Column("Failure mode"))


@dataclass(frozen=True)
class DataTable:
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    note: str = ""  # One or two sentences: the formula, or how to read it.

    def shown(self) -> list[list[tuple[Column, str]]]:
        return [
            [(column, column.show(cell)) for column, cell in zip(self.columns, row, strict=True)]
            for row in self.rows
        ]

    def as_json(self) -> dict[str, Any]:
        columns = [[column.heading, column.decimals, column.percent] for column in self.columns]
        return {
            "title": self.title,
            "columns": columns,
            "rows": [list(row) for row in self.rows],
            "note": self.note,
        }

    @classmethod
    def from_json(cls, value: dict[str, Any]) -> "DataTable":
        return cls(
            value["title"], [Column(*column) for column in value["columns"]], value["rows"], value["note"]
        )


class LazyRows(Sequence[Sequence[Cell]]):
    """Rows made as they are read, so that a million of them cost no memory."""

    def __init__(self, count: int, make_row: Callable[[int], Sequence[Cell]]) -> None:
        self._numbers = range(count)
        self._make_row = make_row

    def __len__(self) -> int:
        return len(self._numbers)

    def __iter__(self) -> Iterator[Sequence[Cell]]:
        return map(self._make_row, self._numbers)

    def __getitem__(self, index: int | slice) -> Any:
        if isinstance(index, slice):
            return [self._make_row(number) for number in self._numbers[index]]
        return self._make_row(self._numbers[index])


def text_columns(*headings: str) -> list[Column]:
    return [Column(heading) for heading in headings]
