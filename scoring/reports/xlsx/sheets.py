"""Writes tables as sheets: real numbers and dates, text that stays text, frozen headers and filters."""

import io
import re
from collections.abc import Iterable, Sequence
from datetime import UTC, date, datetime, time
from itertools import count, islice
from typing import Any

from xlsxwriter import Workbook

from scoring.common import palette
from scoring.common.tables import Cell, Column, DataTable

EXCEL_ROWS = 1_048_576
NAME_LENGTH = 31
ROWS_SAMPLED = 200  # To choose the columns' widths.
WIDEST_COLUMN, MARGIN = 60, 4  # In characters.
LINE_HEIGHT, MOST_LINES = 15, 27  # Excel allows a row 409 points.
EXCEL_EPOCH = date(1900, 3, 1)  # Excel has no earlier date that it counts correctly.
HEADER = {"bold": True, "font_color": "white", "bg_color": palette.ACCENT, "text_wrap": True, "valign": "top"}


class Book:
    """Rows go to disk as they are written, so memory does not grow with them."""

    def __init__(self, title: str, created: date | None = None) -> None:
        self._content = io.BytesIO()
        self._workbook = Workbook(self._content, {"constant_memory": True, "use_zip64": True})
        properties = {"created": datetime.combine(created, time(), UTC)} if created else {}
        self._workbook.set_properties({"title": _one_line(title), **properties})
        self._formats: dict[str, Any] = {}
        self._names = {"history"}  # Excel keeps this one for itself.

    def reserve(self, wanted_name: str) -> Any:
        """A sheet in this place in the order, to be filled later."""
        return self._workbook.add_worksheet(self._free_name(wanted_name))

    def add(self, name: str, table: DataTable, caption: Sequence[str] = ()) -> list[str]:
        """The names of the sheets that it took: more than one where Excel's rows run out."""
        room, rows = EXCEL_ROWS - len(caption) - 1, iter(table.rows)
        sheets = [self.reserve(name) for _ in range(0, max(len(table.rows), 1), room)]
        for sheet in sheets:
            self.fill(sheet, table, islice(rows, room), caption)
        return [sheet.name for sheet in sheets]

    def fill(
        self, sheet: Any, table: DataTable, rows: Iterable[Sequence[Cell]], caption: Sequence[str] = ()
    ) -> None:
        header = last = len(caption)
        widths = _widths(table)
        for place, width in enumerate(widths):
            sheet.set_column(place, place, width)
        for row, line in enumerate(caption):
            _write_text(sheet, row, 0, line, self.style({"bold": row == 0}))
        _fit_height(sheet, header, [column.heading for column in table.columns], widths)
        for place, column in enumerate(table.columns):
            style = self.style(HEADER | {"align": "right" if column.numeric else "left", "indent": 1})
            _write_text(sheet, header, place, column.heading, style)
        styles = [self.style(_style(column)) for column in table.columns]
        for last, cells in enumerate(rows, start=header + 1):
            _fit_height(sheet, last, cells, widths)
            self._write_row(sheet, last, cells, styles)
        sheet.freeze_panes(header + 1, 0)
        sheet.autofilter(header, 0, last, len(table.columns) - 1)
        sheet.repeat_rows(header)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)

    def finish(self) -> bytes:
        self._workbook.close()
        return self._content.getvalue()

    def write(self, sheet: Any, row: int, column: int, cell: Cell, style: Any) -> None:
        """A date needs a style that shows one."""
        if isinstance(cell, int | float):
            sheet.write_number(row, column, cell, style)
        elif isinstance(cell, date) and cell >= EXCEL_EPOCH:
            sheet.write_datetime(row, column, cell, style)
        elif cell:
            _write_text(sheet, row, column, str(cell), style)
        else:
            sheet.write_blank(row, column, None, style)

    def _write_row(self, sheet: Any, row: int, cells: Sequence[Cell], styles: Sequence[Any]) -> None:
        for place, (cell, style) in enumerate(zip(cells, styles, strict=True)):
            if isinstance(cell, date):
                self.write(
                    sheet, row, place, cell, self.style(_style(Column("")) | {"num_format": "yyyy-mm-dd"})
                )
            elif cell or cell == 0:
                self.write(sheet, row, place, cell, style)

    def style(self, style: dict[str, Any]) -> Any:
        key = repr(style)
        if key not in self._formats:
            self._formats[key] = self._workbook.add_format(style)
        return self._formats[key]

    def _free_name(self, wanted: str) -> str:
        base = _one_line(re.sub(r"[][:*?/\\\U00010000-\U0010ffff]", " ", wanted.replace("'", "’"))) or "Table"
        suffixes = (f" ({number})" if number > 1 else "" for number in count(1))
        names = (base[: NAME_LENGTH - len(suffix)].rstrip() + suffix for suffix in suffixes)
        name = next(name for name in names if name.casefold() not in self._names)
        self._names.add(name.casefold())
        return name


def _fit_height(sheet: Any, row: int, cells: Sequence[Cell], widths: Sequence[int]) -> None:
    """LibreOffice does not make room for wrapped text by itself."""
    lines = max(map(lines_needed, cells, widths))
    if lines > 1:
        sheet.set_row(row, LINE_HEIGHT * min(lines, MOST_LINES))


def lines_needed(cell: Cell, width: int) -> int:
    if not isinstance(cell, str) or (len(cell) <= width - MARGIN and "\n" not in cell):
        return 1
    return sum(max(len(line) - 1, 0) // (width - MARGIN) + 1 for line in cell.split("\n"))


def _one_line(text: str) -> str:
    """XlsxWriter escapes what XML cannot hold in cells, but not in names and properties."""
    return " ".join(re.sub("[\x00-\x1f\ufffe\uffff]", " ", text).split())


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter takes such a string for its own rich-text XML, and would write it unescaped.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
    else:
        sheet.write_string(row, column, text, style)


def _style(column: Column) -> dict[str, Any]:
    if column.decimals is None:
        return {"valign": "top", "text_wrap": True, "align": "left", "indent": 1}
    digits = f"0.{'0' * column.decimals}".rstrip(".")
    return {"valign": "top", "align": "right", "indent": 1, "num_format": digits + "%" * column.percent}


def _widths(table: DataTable) -> list[int]:
    sample = table.rows[:ROWS_SAMPLED]
    widths = []
    for place, column in enumerate(table.columns):
        longest = max((len(column.show(row[place])) for row in sample), default=0)
        heading = max(map(len, column.heading.split()), default=0) + 2  # Room for the filter's button.
        widths.append(min(max(longest, heading, len(column.heading) // 2, 6) + MARGIN, WIDEST_COLUMN))
    return widths
