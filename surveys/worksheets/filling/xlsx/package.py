"""The parts of an XLSX file, and the links between them."""

import io
import posixpath
import zipfile
from typing import NamedTuple

from lxml import etree
from lxml.etree import _Element as Element

from surveys.errors import InputError
from surveys.worksheets.files.archive import MOST_TAGS, Archive, reporting
from surveys.worksheets.files.grid import damaged
from surveys.worksheets.files.xlsx import WORKBOOK

CONTENT_TYPES = "[Content_Types].xml"
MOST_TAGS_EDITED = MOST_TAGS // 2  # An edited part is held in memory whole.


class Link(NamedTuple):
    kind: str  # Such as “worksheet” or “drawing”.
    part: str
    element: Element


class Package:
    def __init__(self, content: bytes) -> None:
        Archive(content)  # It holds the file to the limits.
        self._zip = zipfile.ZipFile(io.BytesIO(content))
        self._entries = {_key(entry.filename): entry for entry in self._zip.infolist()}
        self._trees: dict[str, Element] = {}
        self._new: dict[str, bytes | Element | None] = {}  # None is a removed part.
        self._tags = 0

    def __contains__(self, name: str) -> bool:
        return _key(name) in self._entries

    def names_in(self, folder: str) -> list[str]:
        return [name for name in self._entries if posixpath.dirname(name) == folder and name.endswith(".xml")]

    def read(self, name: str) -> bytes:
        if name not in self:
            raise damaged(f"its part {name} is missing")
        entry = self._entries[_key(name)]
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise damaged(f"its part {name} is packed in an unknown way")
        with reporting(f"its part {name} cannot be read"), self._zip.open(entry) as part:
            return part.read(entry.file_size + 1)  # Without a size, it would unpack all that there is.

    def tree(self, name: str) -> Element:
        if _key(name) not in self._trees:
            content = self.read(name)
            self._tags += content.count(b"<")
            if self._tags > MOST_TAGS_EDITED:
                raise InputError(
                    f"The workbook is too large to fill: the limit is {MOST_TAGS_EDITED:,} XML tags."
                )
            parser = etree.XMLParser(
                resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True
            )
            try:
                root = etree.fromstring(content, parser)
            except etree.XMLSyntaxError:
                raise damaged(f"its part {name} cannot be read") from None
            if root.getroottree().docinfo.doctype:
                raise damaged("its XML declares a document type, which no spreadsheet does")
            self._trees[_key(name)] = root
        return self._trees[_key(name)]

    def edit(self, name: str) -> Element:
        """Its tree, which will be written back."""
        self._new[_key(name)] = tree = self.tree(name)
        return tree

    def put(self, name: str, content: bytes | Element | None) -> None:
        self._entries.setdefault(_key(name), zipfile.ZipInfo(name))
        self._new[_key(name)] = content

    def links(self, name: str) -> list[Link]:
        if links_part(name) not in self:
            return []
        return [
            Link(link.get("Type", "").rpartition("/")[2], _target(name, link.get("Target", "")), link)
            for link in self.tree(links_part(name))
            if link.get("TargetMode") != "External"
        ]

    def remove(self, link: Link) -> None:
        """A part of the workbook, with all mention of it."""
        self.put(link.part, None)
        self.edit(links_part(WORKBOOK)).remove(link.element)
        types = self.edit(CONTENT_TYPES)
        for entry in [one for one in types if _key(one.get("PartName", "")) == _key(link.part)]:
            types.remove(entry)

    def save(self) -> bytes:
        saved = io.BytesIO()
        with zipfile.ZipFile(saved, "w") as archive:
            for name, entry in self._entries.items():
                content = self._new[name] if name in self._new else self.read(name)
                if isinstance(content, Element):
                    content = etree.tostring(content, xml_declaration=True, encoding="UTF-8", standalone=True)
                if content is not None:
                    # With no time of day in it, the same study always gives the same file.
                    archive.writestr(zipfile.ZipInfo(entry.filename), content, zipfile.ZIP_DEFLATED, 3)
        return saved.getvalue()


def links_part(name: str) -> str:
    folder, file = posixpath.split(name)
    return f"{folder}/_rels/{file}.rels"


def local_name(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


def sibling_tag(element: Element, name: str) -> str:
    """In the element's namespace, which differs in “strict” workbooks."""
    return str(element.tag).removesuffix(local_name(element)) + name


def _target(source: str, target: str) -> str:
    return posixpath.normpath(posixpath.join(posixpath.dirname(source), target)).lstrip("/")


def _key(name: str) -> str:
    return name.replace("\\", "/").lstrip("/").lower()
