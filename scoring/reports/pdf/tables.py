"""Fits a table to the page. Widths are chosen here, so that the pieces of a long table line up."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import astuple, dataclass, replace
from itertools import pairwise

import numpy as np

from scoring.common.tables import Cell, Column, DataTable
from scoring.common.wording import short_name, shortened
from scoring.reports.pdf.blocks import PORTRAIT, Block, heading, note
from scoring.reports.pdf.text import RIGHT_TO_LEFT, typeset, width

SIZES = (8.5, 8, 7.5, 7, 6.5, 6)  # In points. The largest that fits is used.
# In ems:
PADDING = 0.9
INDENT = 0.7  # Parts a text from the number on its left.
LONGEST_UNBROKEN = 9
COMFORTABLE = 9
SLACK = 0.15  # For kerning, which the measuring leaves out.

BOLD = 1.07  # How much wider a heading is.
# A row that could have more lines than this, were every letter an em wide, may run on to the next page.
LINES_KEPT_TOGETHER = 18
NAME_LENGTH, HEADING_LENGTH, MEASURED_LENGTH = 160, 50, 300
AGREED = "\xa0✔"  # After a rating.


class Detailed(str):
    """A cell whose first line stands out from the rest."""


class Priority(str):
    """A label in the colour of the action priority that it starts with."""


@dataclass(frozen=True)
class _Need:
    """A column's widths in ems."""

    least: float  # No word is broken.
    usual: float  # The average cell is on one line.
    most: float  # Every cell is.
    ideal: float  # So is the heading.

    @property
    def comfortable(self) -> float:
        return max(self.least, min(self.usual, COMFORTABLE))


def titled(table: DataTable, room: float = PORTRAIT, *, level: int = 2) -> list[Block]:
    """A heading, the table's note and the table."""
    return [heading(table.title, level), *noted(table, room)]


def noted(table: DataTable, room: float = PORTRAIT) -> list[Block]:
    return [*([note(table.note)] if table.note else []), table_block(table, room)]


def tidy(table: DataTable) -> DataTable:
    return without_empty_columns(_with_short_names(table))


def abridged(table: DataTable, most_rows: int, where: str = "XLSX") -> DataTable:
    if len(table.rows) <= most_rows:
        return table
    cut = f"These are the first {most_rows} of {len(table.rows):,} rows; the {where} has them all."
    return replace(table, rows=table.rows[:most_rows], note=f"{table.note} {cut}".strip())


def _with_short_names(table: DataTable) -> DataTable:
    """The worksheet has each failure mode in full; elsewhere its beginning is enough."""
    names = [column.heading == "Failure mode" for column in table.columns]
    rows = [
        [
            short_name(str(cell or ""), NAME_LENGTH) if name else cell
            for name, cell in zip(names, row, strict=True)
        ]
        for row in table.rows
    ]
    return replace(table, rows=rows)


def without_empty_columns(table: DataTable) -> DataTable:
    kept = [
        place
        for place in range(len(table.columns))
        if any(row[place] not in (None, "") for row in table.rows)
    ]
    rows = [[row[place] for place in kept] for row in table.rows]
    return replace(table, columns=[table.columns[place] for place in kept], rows=rows) if kept else table


def rating_column(code: str, cells: Sequence[Cell]) -> Column:
    """Numbers stay on one line, and words may wrap."""
    short = all(len(str(cell)) <= len(f"10{AGREED}") for cell in cells)
    return Column(code, 0 if short else None)


def table_block(table: DataTable, room: float = PORTRAIT, bands: Sequence[str] = ()) -> Block:
    """`bands` has a heading for each row. It is printed where it changes."""
    columns = table.columns
    shown = [[column.show(cell) for column, cell in zip(columns, row, strict=True)] for row in table.rows]
    needs = [_need(column, [row[place] for row in shown]) for place, column in enumerate(columns)]
    indents = [0, *(INDENT * (left.numeric and not column.numeric) for left, column in pairwise(columns))]
    wanted = sum(indents) + sum(need.comfortable for need in needs)
    least = sum(indents) + sum(need.least for need in needs)
    size = next((size for size in SIZES if wanted * size <= room), min(SIZES[-1], room / least))
    widths = _widths(needs, room / size - sum(indents))
    inner = [each - PADDING for each in widths]
    return {
        "kind": "table",
        "size": size,
        "widths": np.add(widths, indents).tolist(),
        "indents": indents,
        "numeric": [column.numeric for column in columns],
        "header": [typeset(_heading(column), ems / BOLD) for column, ems in zip(columns, inner, strict=True)],
        "rows": [
            {"cells": _cells(cells, texts, inner), "band": typeset(band, room / size / BOLD)}
            for cells, texts, band in zip(table.rows, shown, bands or [""] * len(shown), strict=True)
        ],
    }


def _heading(column: Column) -> str:
    """A heading repeats on every page, so it must leave room for the rows."""
    return shortened(column.heading, HEADING_LENGTH)


def _cells(cells: Sequence[Cell], shown: Sequence[str], rooms: Sequence[float]) -> list[str | Block]:
    """A bare string wherever that will do: Typst lays those out several times faster."""
    tall = any(
        len(text) / room + text.count("\n") > LINES_KEPT_TOGETHER
        for text, room in zip(shown, rooms, strict=True)
    )
    drawn: list[str | Block] = []
    for cell, text, room in zip(cells, shown, rooms, strict=True):
        detailed, fill = isinstance(cell, Detailed), text[:1] if isinstance(cell, Priority) else ""
        lines = [typeset(line, room / BOLD if detailed else room) for line in text.split("\n")]
        plain = not (tall or detailed or fill or len(lines) > 1 or lines[0].startswith(RIGHT_TO_LEFT))
        drawn.append(
            lines[0] if plain else {"lines": lines, "detailed": detailed, "fill": fill, "tall": tall}
        )
    return drawn


def _need(column: Column, cells: Sequence[str]) -> _Need:
    filled = Counter(cell[:MEASURED_LENGTH] for cell in cells if cell) or Counter([""])
    lines = [max(map(width, cell.split("\n"))) for cell in filled]
    word = max(map(width, {word for cell in filled for word in re.split("[ \n]", cell)}))
    heading_word = BOLD * max(map(width, _heading(column).split()), default=0)
    content = max(lines) if column.numeric else min(word, LONGEST_UNBROKEN)
    least = max(content, min(heading_word, LONGEST_UNBROKEN))
    most = max(least, *lines)
    ideal = max(most, BOLD * width(_heading(column)))
    usual = float(np.average(lines, weights=list(filled.values())))
    usual *= (filled.total() / max(len(cells), 1)) ** 0.25  # A column that is mostly empty gets less room.
    return _Need(*(each + PADDING + SLACK for each in (least, usual, most, ideal)))


def _widths(needs: Sequence[_Need], room: float) -> list[float]:
    """What is left over goes to the columns with most to say, and only then to the headings."""
    least, usual, most, ideal = np.array([astuple(need) for need in needs]).T
    if ideal.sum() <= room:
        return (ideal + (room - ideal.sum()) * ideal**2 / (ideal**2).sum()).tolist()
    if most.sum() <= room:
        return (most + (ideal - most) * (room - most.sum()) / (ideal - most).sum()).tolist()
    appetite, low, high = usual**0.7, 0.0, room
    for _ in range(40):
        middle = (low + high) / 2
        low, high = (middle, high) if np.clip(middle * appetite, least, most).sum() <= room else (low, middle)
    return np.clip(low * appetite, least, most).tolist()
