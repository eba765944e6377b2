"""One sheet's XML, cell by cell."""

import re
from bisect import bisect_left, bisect_right, insort
from collections.abc import Callable
from datetime import date
from functools import cached_property

from lxml import etree
from lxml.etree import _Element as Element

from surveys.worksheets.files.grid import Merge, column_number, damaged, number_text, tidy
from surveys.worksheets.files.xlsx import LAST_DAY, XlsxWorkbook
from surveys.worksheets.filling.xlsx.package import sibling_tag
from surveys.worksheets.filling.xlsx.references import Place, address, bounds, copied

LONGEST_TEXT = 32_767
Value = str | float | bool | None
_ESCAPED = re.compile(r"_x([0-9A-Fa-f]{4})_")
_TO_ESCAPE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_KEEP_SPACES = {"{http://www.w3.org/XML/1998/namespace}space": "preserve"}


class ErrorValue(str):
    """Such as #VALUE!"""


class SheetXml:
    def __init__(self, root: Element, book: XlsxWorkbook, on_edit: Callable[[], object]) -> None:
        self.root, self.book, self.on_edit = root, book, on_edit
        self.prefix = sibling_tag(root, "")
        data = root.find(f"{self.prefix}sheetData")
        if data is None:
            raise damaged("one of its sheets has no cells")
        self.data = data
        self.changed: set[Place] = set()
        self.index()

    def index(self) -> None:
        """Again, whenever rows have moved."""
        self.rows: dict[int, Element] = {}
        number = 0
        for row in self.data.iterchildren(f"{self.prefix}row"):
            number = int(row.get("r") or number + 1)
            row.set("r", str(number))
            self.rows[number] = row
        self.numbers = sorted(self.rows)
        self._cells: dict[int, dict[int, Element]] = {}
        self._merges: dict[int, list[Merge]] = {}
        self.merges = [bounds(one.get("ref", "")) for one in self.root.iter(f"{self.prefix}mergeCell")]
        vars(self).pop("formulas", None)

    def cells(self, row: int) -> dict[int, Element]:
        if (cells := self._cells.get(row)) is None:
            cells, column = {}, -1
            for cell in self.rows[row].iterchildren(f"{self.prefix}c") if row in self.rows else ():
                if place := cell.get("r"):
                    column = column_number(place.rstrip("0123456789").strip("$"))
                else:
                    cell.set("r", address(row, column := column + 1))
                cells[column] = cell
            self._cells[row] = cells
        return cells

    def merge_at(self, row: int, column: int) -> Merge:
        """The merged cell over this place, or the cell alone."""
        if (merges := self._merges.get(column)) is None:
            merges = self._merges[column] = sorted(
                one for one in self.merges if one.left <= column <= one.right
            )
        found = bisect_right(merges, row, key=lambda merge: merge.top)
        return (
            merges[found - 1]
            if found and merges[found - 1].bottom >= row
            else Merge(row, column, row, column)
        )

    @cached_property
    def formulas(self) -> dict[Place, str]:
        """A formula that several cells share is spelt out for each."""
        formulas, shared = {}, dict[str | None, tuple[str, int, int]]()
        for element in self.data.iter(f"{self.prefix}f"):
            (row, column), text = self._place_of(element), element.text or ""
            if element.get("t") == "shared":
                text, top, left = shared.setdefault(element.get("si"), (text, row, column))
                text = copied(text, row - top, column - left)
            formulas[row, column] = text
        return formulas

    @cached_property
    def arrays(self) -> list[Merge]:
        """The ranges that one formula fills."""
        elements = (
            one for one in self.data.iter(f"{self.prefix}f") if one.get("t") in ("array", "dataTable")
        )
        return [bounds(area) for one in elements if ":" in (area := one.get("ref", ""))]

    def _place_of(self, formula: Element) -> Place:
        cell = formula.getparent()
        row = cell.getparent() if cell is not None else None
        if cell is None or row is None or not row.get("r"):
            raise damaged("a formula stands outside any cell")
        if not cell.get("r"):
            self.cells(int(row.attrib["r"]))
        return bounds(str(cell.attrib["r"]))[:2]

    def is_computed(self, row: int, column: int) -> bool:
        in_array = any(
            one.top <= row <= one.bottom and one.left <= column <= one.right for one in self.arrays
        )
        return in_array or (row, column) in self.formulas

    def value(self, row: int, column: int) -> Value:
        """A formula's is its saved result."""
        cell = self.cells(row).get(column)
        if cell is None or not len(cell):
            return None
        kind, text = cell.get("t", "n"), cell.findtext(f"{self.prefix}v") or ""
        if kind == "inlineStr":
            runs = (*cell.iterfind(f"*/{self.prefix}t"), *cell.iterfind(f"*/{self.prefix}r/{self.prefix}t"))
            kind, text = "str", "".join(run.text or "" for run in runs)
        if kind in ("str", "d"):
            return _ESCAPED.sub(lambda found: chr(int(found[1], 16)), text)
        if not text.strip():
            return None
        if kind == "s":
            return self.book.strings[int(text)]
        return ErrorValue(text) if kind == "e" else text == "1" if kind == "b" else float(text)

    def text(self, row: int, column: int) -> str:
        value = self.value(row, column)
        if isinstance(value, float) and self._shows_dates(row, column) and 0 <= value < LAST_DAY:
            return date.fromordinal(self.book.day_zero.toordinal() + int(value)).isoformat()
        return number_text(value) if isinstance(value, float) else tidy("" if value is None else str(value))

    def _shows_dates(self, row: int, column: int) -> bool:
        cell = self.cells(row).get(column)
        return cell is not None and cell.get("s") in self.book.date_styles

    def write(self, row: int, column: int, value: str | float | date) -> None:
        """Text goes in as text, whatever it looks like. The cell keeps its style."""
        cell = self._emptied(row, column)
        if isinstance(value, date):
            days = (value - self.book.day_zero).days
            value = days if self._shows_dates(row, column) and days > 60 else value.isoformat()
        if not isinstance(value, str):
            etree.SubElement(cell, f"{self.prefix}v").text = number_text(value)
        elif value:
            write_text(cell, value)

    def write_formula(self, row: int, column: int, formula: str) -> None:
        if any(one.get("t") == "shared" for one in self.cell(row, column)):
            self.spell_out(self.formulas)
        etree.SubElement(self._emptied(row, column), f"{self.prefix}f").text = self.formulas[row, column] = (
            formula
        )

    def spell_out(self, formulas: dict[Place, str]) -> None:
        """Gives these cells their formulas, each its own: no cell shares one with others any more."""
        self.on_edit()
        for (row, column), text in formulas.items():
            for element in self.cells(row)[column].iterchildren(f"{self.prefix}f"):
                if element.get("t") == "shared":
                    element.attrib.clear()
                element.text = text or None
        self.formulas.update(formulas)

    def save_result(self, row: int, column: int, result: Value) -> None:
        """Of a formula. With None, whoever opens the file works it out."""
        self.on_edit()
        cell = self.cells(row)[column]
        cell.attrib.pop("t", "")
        cell[:] = cell.findall(f"{self.prefix}f")
        if result is not None:
            if kind := {str: "str", bool: "b"}.get(type(result)):
                cell.set("t", kind)
            text = _escaped(result) if isinstance(result, str) else repr(float(result)).removesuffix(".0")
            etree.SubElement(cell, f"{self.prefix}v").text = text

    def _emptied(self, row: int, column: int) -> Element:
        self.on_edit()
        self.changed.add((row, column))
        cell = self.cell(row, column)
        del cell[:]
        for name in ("t", "cm", "vm"):
            cell.attrib.pop(name, "")
        return cell

    def cell(self, row: int, column: int) -> Element:
        """A missing one is made, in the style that its place shows."""
        cells = self.cells(row)
        if column not in cells:
            parent = self.row(row)
            parent.attrib.pop("spans", "")
            cell = etree.Element(f"{self.prefix}c", r=address(row, column))
            if style := parent.get("s") or self._column_styles.get(column):
                cell.set("s", style)
            parent.insert(sum(other < column for other in cells), cell)
            cells[column] = cell
        return cells[column]

    def row(self, number: int) -> Element:
        if number not in self.rows:
            row = self.rows[number] = etree.Element(f"{self.prefix}row", r=str(number))
            if place := bisect_left(self.numbers, number):
                self.rows[self.numbers[place - 1]].addnext(row)
            else:
                self.data.insert(0, row)
            insort(self.numbers, number)
        return self.rows[number]

    @cached_property
    def _column_styles(self) -> dict[int, str | None]:
        return {
            column: one.get("style")
            for one in self.root.findall(f"{self.prefix}cols/{self.prefix}col")[:300]
            for column in range(max(int(one.get("min", 1)) - 1, 0), min(int(one.get("max", 1)), 300))
        }


def write_text(cell: Element, text: str) -> None:
    cell.set("t", "inlineStr")
    inline = etree.SubElement(cell, sibling_tag(cell, "is"))
    etree.SubElement(inline, sibling_tag(cell, "t"), _KEEP_SPACES).text = _escaped(text[:LONGEST_TEXT])


def _escaped(text: str) -> str:
    return _TO_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)
