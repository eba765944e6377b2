"""Tells a file's kind from its content, and opens it."""

import re
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from surveys.domain import limits
from surveys.errors import InputError
from surveys.worksheets.files.archive import Archive
from surveys.worksheets.files.delimited import IsHeading, count_headings, read_delimited
from surveys.worksheets.files.encodings import Decoded, decode
from surveys.worksheets.files.grid import Tab, another_kind, damaged, password_protected
from surveys.worksheets.files.ods import CONTENT, ods_tabs
from surveys.worksheets.files.xls import xls_tabs
from surveys.worksheets.files.xlsx import WORKBOOK, XlsxWorkbook

ZIP = (b"PK\x03\x04", b"PK\x05\x06")
OFFICE_97 = b"\xd0\xcf\x11\xe0"
OTHER_STARTS = {
    b"%PDF": "a PDF",
    (b"\x89PNG", b"\xff\xd8\xff", b"GIF87a", b"GIF89a", b"II*\x00", b"MM\x00*"): "a picture",
    (b"\x1f\x8b", b"7z\xbc\xaf", b"Rar!\x1a", b"BZh9", b"\xfd7zXZ"): "a compressed archive",
    b"{\\rtf": "an RTF document",
    b"SQLite format": "a database",
    (b"\x7fELF", b"MZ\x90"): "a program",
}
OTHER_FOLDERS = {
    "word/": "a Word document",
    "ppt/": "a PowerPoint presentation",
    "xl/workbook.bin": "a binary Excel workbook (XLSB)",
    "index/": "a Numbers document",
}
_MARKUP = re.compile(r"\s*<(\?xml|!doctype|html|table|head|meta|body)", re.IGNORECASE)


class Workbook(NamedTuple):
    tabs: list[Tab]
    decoded: Decoded | None = None  # Text files only.

    def warn_of_encoding(self, warn: Callable[[str], None]) -> None:
        if self.decoded and self.decoded.doubt:
            warn(f"{self.decoded.doubt} If letters look wrong, save it as XLSX or as UTF-8.")


def open_workbook(content: bytes, is_heading: IsHeading, encoding: str | None = None) -> Workbook:
    limits.FILE.check(len(content))
    if not content.strip():
        raise InputError("The file is empty.")
    if content.startswith(ZIP):
        return Workbook(_zipped_tabs(Archive(content)))
    if content.startswith(OFFICE_97):
        return Workbook(xls_tabs(content))
    for start, kind in OTHER_STARTS.items():
        if content.startswith(start):  # type: ignore[arg-type]
            raise another_kind(kind)
    decoded = decode(content, encoding, partial(count_headings, is_heading=is_heading))
    if _MARKUP.match(decoded.text):
        raise another_kind("a web page or an XML file")
    return Workbook([Tab("", False, partial(read_delimited, decoded.text, is_heading))], decoded)


def reading_size(content: bytes) -> int:
    """About how many bytes of plain text would take as long to read. XML is mostly tags."""
    return max(len(content), Archive(content).unpacked_size // 8) if content.startswith(ZIP) else len(content)


def _zipped_tabs(archive: Archive) -> list[Tab]:
    if WORKBOOK in archive:
        return XlsxWorkbook(archive).tabs()
    if CONTENT in archive:
        return ods_tabs(archive)
    if "encrypted-package" in archive:
        raise password_protected()
    for folder, kind in OTHER_FOLDERS.items():
        if archive.has_folder(folder):
            raise another_kind(kind)
    if archive.has_folder("xl/") or "mimetype" in archive:
        raise damaged("its list of sheets is missing")
    raise another_kind("a ZIP archive")
