"""Inserts rows, and moves all that points below them, as a spreadsheet does."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from lxml import etree
from lxml.etree import _Element as Element

from surveys.worksheets.files.grid import Merge
from surveys.worksheets.files.xlsx import WORKBOOK
from surveys.worksheets.filling.xlsx.book import Book
from surveys.worksheets.filling.xlsx.package import local_name
from surveys.worksheets.filling.xlsx.references import (
    LAST_ROW,
    Corners,
    address,
    area_text,
    bounds,
    copied,
    corners_of,
    rewritten,
)
from surveys.worksheets.filling.xlsx.sheet import SheetXml

FORMULA_TAGS = ("f", "formula", "formula1", "formula2")
MOVABLE_PARTS = ("table", "comments", "threadedComment")
OBSTACLES = {
    "pivotTable": "a pivot table",
    "ctrlProp": "form controls",
    "control": "form controls",
    "oleObject": "an embedded object",
    "package": "an embedded object",
}
_BY_TEXT_OR_ACROSS_SHEETS = re.compile(r"INDIRECT\(|(?<![\w'])[\w.]++:[\w.]++!")
_NOTE_ROW = re.compile(rb"(<\w+:Row>\s*)([0-9]{1,7})")
_NOTE_ANCHOR = re.compile(rb"(<\w+:Anchor>)([-0-9,\s]{1,200})")


class NewRow(NamedTuple):
    before: int  # The row that it pushes down.
    like: int  # The neighbour whose looks and rules it takes.
    joins: Collection[Merge] = ()  # Merged cells that end just above it, and grow to hold it.


class Shift:
    """`new_rows` are in their order from the top. `table` is the first and last row of the table."""

    def __init__(self, new_rows: Sequence[NewRow], table: tuple[int, int]) -> None:
        self.gaps, self.table = [row.before for row in new_rows], table
        self.numbers = [gap + place for place, gap in enumerate(self.gaps)]
        self.like_above = {row.before for row in new_rows if row.like < row.before}
        self.like_below = {row.before for row in new_rows if row.like >= row.before}

    def __call__(self, row: int) -> int:
        return min(row + bisect_right(self.gaps, row), LAST_ROW)

    def corners(self, corners: Corners, *, is_rule: bool = False) -> Corners:
        """A range over the whole table takes in new rows at its ends. So does a rule on their neighbour."""
        first, last = corners[0], corners[-1]
        if first.row is None or last.row is None:
            return corners
        top, bottom = self(first.row), self(last.row)
        is_whole = first.row <= self.table[0] and last.row >= self.table[1] and first.row < last.row
        if (is_rule or (is_whole and first.row == self.table[0])) and first.row in self.like_below:
            top = first.row + bisect_left(self.gaps, first.row)
        if (is_rule or (is_whole and last.row == self.table[1])) and last.row + 1 in self.like_above:
            bottom = self(last.row + 1) - 1
        moved = first._replace(row=top), last._replace(row=bottom)
        return moved if len(corners) > 1 or top != bottom else moved[:1]

    def areas(self, text: str, *, is_rule: bool = False) -> str:
        return " ".join(area_text(self.corners(corners_of(area), is_rule=is_rule)) for area in text.split())

    def formula(self, text: str, sheets: Collection[str]) -> str:
        return rewritten(text, lambda sheet, corners: self.corners(corners) if sheet in sheets else corners)


def obstacle(book: Book, name: str) -> str | None:
    """What the workbook has that new rows in this sheet could break."""
    sheet, package = book.sheet(name), book.package
    for link in package.links(book.links[name].part):
        if link.kind in OBSTACLES:
            return OBSTACLES[link.kind]
    if any(array.top < array.bottom for array in sheet.arrays):
        return "an array formula"
    for part in package.names_in("xl/pivotcache"):
        sources = package.tree(part).iter("{*}worksheetSource") if "definition" in part else ()
        if any(source.get("sheet", "").casefold() == name for source in sources):
            return "a pivot table"
    formulas = [text for _, each in book.with_formulas() for text in each.formulas.values()]
    if any(map(_BY_TEXT_OR_ACROSS_SHEETS.search, formulas)):
        return "formulas that do not follow moved rows"
    return "no rows to spare" if max(sheet.numbers, default=0) > LAST_ROW - 100_000 else None


def insert_rows(book: Book, name: str, new_rows: Sequence[NewRow], table: tuple[int, int]) -> Shift:
    shift, sheet = Shift(new_rows, table), book.sheet(name)
    if not new_rows:
        return shift
    for other, each in book.with_formulas():
        _shift_formulas(each, shift, (name, "") if other == name else (name,))
    looks = [_looks(sheet, row) for row in new_rows]
    _shift_merges(sheet, new_rows, shift)
    _shift_ranges(sheet, shift)
    _shift_cells(sheet, shift)
    for number, (attributes, styles) in zip(shift.numbers, looks, strict=True):
        row = sheet.row(number)
        row.attrib.update(attributes)
        for column, style in styles.items():
            etree.SubElement(row, f"{sheet.prefix}c", r=address(number, column), s=style)
    _shift_other_parts(book, name, shift)
    return shift


def _looks(sheet: SheetXml, new: NewRow) -> tuple[dict[str, str], dict[int, str]]:
    """The row's attributes, and each cell's style. A cell outside a merge looks like the merge's first."""
    like = sheet.rows[new.like].items() if new.like in sheet.rows else []
    styles = {}
    for column in sorted(sheet.cells(new.like)):
        merge = sheet.merge_at(new.like, column)
        is_inside = merge in new.joins or merge.top < new.before <= merge.bottom
        cell = sheet.cells(new.like if is_inside else merge.top).get(column)
        styles[column] = "0" if cell is None else cell.get("s", "0")
    return {name: value for name, value in like if name not in ("r", "hidden", "collapsed")}, styles


def _shift_formulas(sheet: SheetXml, shift: Shift, names: Collection[str]) -> None:
    moved = {place: shift.formula(text, names) for place, text in sheet.formulas.items()}
    if moved != sheet.formulas or "" in names:
        sheet.spell_out(moved)
    for element in sheet.data.iter(f"{sheet.prefix}f") if "" in names else ():
        if area := element.get("ref"):
            element.set("ref", shift.areas(area))
    if _shift_texts(_beside_the_cells(sheet), shift, names):
        sheet.on_edit()


def _beside_the_cells(sheet: SheetXml) -> list[Element]:
    parts = (part for part in sheet.root if local_name(part) not in ("sheetData", "mergeCells", "sheetViews"))
    return [element for part in parts for element in part.iter()]


def _shift_texts(elements: Iterable[Element], shift: Shift, names: Collection[str]) -> bool:
    """Returns whether any formula changed."""
    changed = False
    for element in elements:
        if local_name(element) in (*FORMULA_TAGS, "definedName") and element.text:
            text, element.text = element.text, shift.formula(element.text, names)
            changed |= text != element.text
    return changed


def _shift_merges(sheet: SheetXml, new_rows: Sequence[NewRow], shift: Shift) -> None:
    grown = {
        merge: number for row, number in zip(new_rows, shift.numbers, strict=True) for merge in row.joins
    }
    merges = [
        one._replace(top=shift(one.top), bottom=grown.get(one, shift(one.bottom))) for one in sheet.merges
    ]
    for row, number in zip(new_rows, shift.numbers, strict=True):
        beside = {sheet.merge_at(row.like, column) for column in sheet.cells(row.like)}
        merges += [
            one._replace(top=number, bottom=number)
            for one in sorted(beside)
            if one.left < one.right and one not in row.joins and not one.top < row.before <= one.bottom
        ]
    for parent in sheet.root.findall(f"{sheet.prefix}mergeCells"):
        parent.clear()
        parent.set("count", str(len(merges)))
        for merge in merges:
            area = f"{address(merge.top, merge.left)}:{address(merge.bottom, merge.right)}"
            etree.SubElement(parent, f"{sheet.prefix}mergeCell", ref=area)


def _shift_ranges(sheet: SheetXml, shift: Shift) -> None:
    """Validation, conditional formats, filters, links and page breaks."""
    for element in _beside_the_cells(sheet):
        name = local_name(element)
        if areas := element.get("sqref"):
            element.set("sqref", _shifted_rule(element, areas, shift))
        elif name == "sqref" and element.text and (rule := element.getparent()) is not None:
            element.text = _shifted_rule(rule, element.text, shift)
        elif area := element.get("ref"):
            element.set("ref", shift.areas(area, is_rule=name != "hyperlink"))
        elif name == "rowBreaks":
            for entry in element:
                entry.set("id", str(shift(int(entry.get("id", 0)) + 1) - 1))


def _shifted_rule(rule: Element, areas: str, shift: Shift) -> str:
    """Its formulas are written for its first cell, which may now be a new row."""
    moved = shift.areas(areas, is_rule=True)
    if areas.strip() and (up := shift(bounds(areas.split()[0]).top) - bounds(moved.split()[0]).top):
        for element in rule.iter():
            if local_name(element) in FORMULA_TAGS and element.text:
                element.text = copied(element.text, -up)
    return moved


def _shift_cells(sheet: SheetXml, shift: Shift) -> None:
    for number, row in sheet.rows.items():
        if (moved := shift(number)) != number:
            digits = str(moved)
            row.set("r", digits)
            for cell in row:
                if place := cell.get("r"):
                    cell.set("r", place.rstrip("0123456789") + digits)
    sheet.index()


def _shift_other_parts(book: Book, name: str, shift: Shift) -> None:
    package = book.package
    if _shift_texts(book.defined_names, shift, (name,)):
        package.edit(WORKBOOK)
    for chart in package.names_in("xl/charts"):
        if _shift_texts(package.tree(chart).iter("{*}f"), shift, (name,)):
            package.edit(chart)
    for link in package.links(WORKBOOK):
        if link.kind == "calcChain":  # A list of the formulas' places, which Excel makes again.
            package.remove(link)
    for link in package.links(book.links[name].part):
        if link.kind == "vmlDrawing":
            package.put(link.part, _shifted_notes(package.read(link.part), shift))
        elif link.kind in (*MOVABLE_PARTS, "drawing"):
            tree = package.tree(link.part)
            before = etree.tostring(tree)
            (_shift_drawing if link.kind == "drawing" else _shift_part)(tree, shift)
            if etree.tostring(tree) != before:
                package.edit(link.part)


def _shift_part(tree: Element, shift: Shift) -> None:
    for element in tree.iter():
        if area := element.get("ref"):
            element.set("ref", shift.areas(area, is_rule=local_name(tree) == "table"))


def _shift_drawing(tree: Element, shift: Shift) -> None:
    """A picture moves with its first row, and keeps its size. Here rows count from 0."""
    for start in tree.iterfind(".//{*}from"):
        first = int(start.findtext("{*}row") or 0) + 1
        for corner in (start, *start.itersiblings("{*}to")):
            for row in corner.iterfind("{*}row"):
                row.text = str(int(row.text or 0) + shift(first) - first)


def _shifted_notes(content: bytes, shift: Shift) -> bytes:
    """The boxes of cells' notes. This part is often not well-formed XML."""

    def moved(row: bytes) -> bytes:
        return b"%d" % (shift(int(row) + 1) - 1)

    def anchor(found: re.Match[bytes]) -> bytes:
        numbers = found[2].split(b",")
        return found[1] + b",".join(
            moved(one) if place % 4 == 2 else one for place, one in enumerate(numbers)
        )

    return _NOTE_ANCHOR.sub(anchor, _NOTE_ROW.sub(lambda found: found[1] + moved(found[2]), content))
