"""A workbook that is being edited."""

import re
from collections.abc import Iterator, Sequence
from copy import deepcopy
from functools import cached_property, partial
from itertools import count

from lxml import etree
from lxml.etree import _Element as Element

from surveys.worksheets.files.archive import Archive
from surveys.worksheets.files.grid import damaged
from surveys.worksheets.files.xlsx import WORKBOOK, XlsxWorkbook
from surveys.worksheets.filling.xlsx.package import (
    CONTENT_TYPES,
    Package,
    links_part,
    local_name,
    sibling_tag,
)
from surveys.worksheets.filling.xlsx.references import address
from surveys.worksheets.filling.xlsx.sheet import SheetXml, write_text

SHEET_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml"
SHORT_DATE = "14"  # The built-in format that follows the reader's country.
BEFORE_CALCULATION = ("sheets", "functionGroups", "externalReferences", "definedNames")
_FORMULA = re.compile(rb"<(\w+:)?(f|formula[12]?)[ >]")


class Book:
    """Sheets go by their name in lower case, since formulas ignore its case."""

    def __init__(self, content: bytes) -> None:
        self.package, self.reader = Package(content), XlsxWorkbook(Archive(content))
        self.root = self.package.tree(WORKBOOK)
        links = {link.element.get("Id"): link for link in self.package.links(WORKBOOK)}
        self.entries = self.root.findall("{*}sheets/{*}sheet")
        self.links = {
            entry.get("name", "").casefold(): link
            for entry in self.entries
            if (link := links.get(entry.get(_link_attribute(entry)))) and link.kind == "worksheet"
        }
        self._sheets: dict[str, SheetXml] = {}
        self._dated: dict[tuple[int, int], str] = {}  # By a cell's style and column: the same for a date.

    def sheet(self, name: str) -> SheetXml:
        if name not in self.links:
            raise damaged(f"its sheet “{name}” is not a worksheet")
        if name not in self._sheets:
            part = self.links[name].part
            self._sheets[name] = SheetXml(
                self.package.tree(part), self.reader, partial(self.package.edit, part)
            )
        return self._sheets[name]

    def with_formulas(self) -> Iterator[tuple[str, SheetXml]]:
        for name, link in self.links.items():
            if name in self._sheets or _FORMULA.search(self.package.read(link.part)):
                yield name, self.sheet(name)

    @cached_property
    def defined_names(self) -> list[Element]:
        return self.root.findall("{*}definedNames/{*}definedName")

    def show_as_date(self, sheet: SheetXml, row: int, column: int) -> None:
        """The cell keeps its looks, and takes the format of its column's other dates."""
        cell, dates = sheet.cell(row, column), self.reader.date_styles
        part = next((link.part for link in self.package.links(WORKBOOK) if link.kind == "styles"), "")
        if cell.get("s") in dates or not part:
            return
        styles, old = self.package.tree(part).findall("{*}cellXfs/{*}xf"), int(cell.get("s", 0))
        if not 0 <= old < len(styles):
            return
        if (old, column) not in self._dated:
            others = (sheet.cells(number).get(column) for number in reversed(sheet.numbers))
            like = (
                styles[int(one.attrib["s"])] for one in others if one is not None and one.get("s") in dates
            )
            styles[-1].addnext(_date_style(styles[old], next(like, None)))
            self.package.edit(part).findall("{*}cellXfs")[0].set("count", str(len(styles) + 1))
            self._dated[old, column] = str(len(styles))
            dates.add(str(len(styles)))
        cell.set("s", self._dated[old, column])

    def recalculate_on_opening(self) -> None:
        settings = self.root.find("{*}calcPr")
        if settings is None:
            settings = etree.Element(sibling_tag(self.root, "calcPr"))
            [one for one in self.root if local_name(one) in BEFORE_CALCULATION][-1].addnext(settings)
        if settings.get("fullCalcOnLoad") not in ("1", "true"):
            settings.set("fullCalcOnLoad", "1")
            self.package.edit(WORKBOOK)

    def put_list(self, name: str, rows: Sequence[Sequence[str]], widths: Sequence[int]) -> None:
        """A plain sheet of text after all others, or in place of the one with this name."""
        tag = partial(sibling_tag, self.root)
        root = etree.Element(tag("worksheet"), nsmap={None: tag("")[1:-1]})
        columns = etree.SubElement(root, tag("cols"))
        for number, width in enumerate(widths, start=1):
            etree.SubElement(
                columns, tag("col"), min=str(number), max=str(number), width=str(width), customWidth="1"
            )
        data = etree.SubElement(root, tag("sheetData"))
        for number, texts in enumerate(rows, start=1):
            row = etree.SubElement(data, tag("row"), r=str(number))
            for column, text in enumerate(texts):
                if text:
                    write_text(etree.SubElement(row, tag("c"), r=address(number, column)), text)
        link = self.links.get(name.casefold())
        self.package.put(link.part if link else self._add_sheet(name), root)

    def _add_sheet(self, name: str) -> str:
        part = next(one for n in count(1) if (one := f"xl/worksheets/sheet{n}.xml") not in self.package)
        links, types = self.package.edit(links_part(WORKBOOK)), self.package.edit(CONTENT_TYPES)
        taken = {link.get("Id") for link in links}
        link_id = next(one for n in count(1) if (one := f"rId{n}") not in taken)
        kind = next(iter(self.links.values())).element.get("Type", "")
        etree.SubElement(links, sibling_tag(links, "Relationship"), Id=link_id, Type=kind, Target=part[3:])
        etree.SubElement(types, sibling_tag(types, "Override"), PartName=f"/{part}", ContentType=SHEET_TYPE)
        last = self.entries[-1]
        number = max(int(entry.get("sheetId", 0)) for entry in self.entries) + 1
        last.addnext(
            etree.Element(last.tag, {"name": name, "sheetId": str(number), _link_attribute(last): link_id})
        )
        self.package.edit(WORKBOOK)
        return part


def _date_style(old: Element, like: Element | None) -> Element:
    style = deepcopy(old)
    number_format = SHORT_DATE if like is None else like.get("numFmtId", SHORT_DATE)
    style.attrib.update({"numFmtId": number_format, "applyNumberFormat": "1", "applyAlignment": "1"})
    if (alignment := style.find("{*}alignment")) is None:
        style.insert(0, alignment := etree.Element(sibling_tag(style, "alignment")))
    alignment.attrib.update({"wrapText": "0", "shrinkToFit": "1"})  # Or a narrow column would show ####.
    return style


def _link_attribute(entry: Element) -> str:
    return next((str(name) for name in entry.attrib if str(name).endswith("}id")), "id")
