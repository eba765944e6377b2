"""The zipped XML inside XLSX and ODS files, streamed within a budget."""

import io
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NoReturn
from xml.parsers import expat

from surveys.domain import limits
from surveys.errors import InputError
from surveys.worksheets.files.grid import damaged, password_protected

MOST_PARTS = 10_000
MOST_TAGS = 6_000_000
DEEPEST = 200
CHUNK = 256 * 1024
LONGEST_TAG = 16 * CHUNK

Attributes = dict[str, str]
_FAULTS = (
    zipfile.BadZipFile,
    zlib.error,
    struct.error,
    expat.ExpatError,
    ArithmeticError,
    EOFError,
    LookupError,
    NotImplementedError,
    OSError,
    ValueError,
)


class Handler:
    """Receives a part's XML. Tags come without their prefix, which each program chooses for itself."""

    def start(self, tag: str, attributes: Attributes) -> None:
        """An element opens."""

    def end(self, tag: str) -> None:
        """An element closes."""

    def text(self, text: str) -> None:
        """Some of an element's text."""


class Archive:
    def __init__(self, content: bytes) -> None:
        if content.count(b"PK\x01\x02") > MOST_PARTS:
            raise InputError(f"The file is too large: the limit is {MOST_PARTS:,} parts in a workbook.")
        with reporting("it is cut short, or its list of parts is broken"):
            self._zip = zipfile.ZipFile(io.BytesIO(content))
        parts = self._zip.infolist()
        if any(part.flag_bits & 1 for part in parts):
            raise password_protected()
        self.unpacked_size = sum(part.file_size for part in parts)
        limits.UNPACKED_FILE.check(self.unpacked_size)
        self._parts = {_key(part.filename): part for part in parts}
        self._tags = self._unpacked = 0

    def __contains__(self, name: str) -> bool:
        return _key(name) in self._parts

    def has_folder(self, folder: str) -> bool:
        return any(name.startswith(folder) for name in self._parts)

    def elements(self, name: str, *tags: str) -> list[tuple[str, Attributes]]:
        """The named elements of a small part, in order. A missing part has none."""
        collector = _Collector(tags)
        if name in self:
            self.parse(name, collector)
        return collector.found

    def parse(self, name: str, handler: Handler) -> None:
        if name not in self:
            raise damaged(f"its part {name} is missing")
        parser = _parser(handler)
        fed = untagged = 0
        with reporting(f"its part {name} cannot be read"), self._open(name) as part:
            while chunk := part.read(CHUNK):
                untagged = 0 if b"<" in chunk else untagged + len(chunk)
                # The parser starts an unfinished tag or comment again with each chunk.
                if max(untagged, fed - parser.CurrentByteIndex) > LONGEST_TAG:
                    raise damaged(f"its part {name} holds more in one place than a spreadsheet can")
                self._spend(chunk)
                parser.Parse(chunk, False)
                fed += len(chunk)
            parser.Parse(b"", True)

    def _open(self, name: str) -> zipfile.ZipExtFile:
        part = self._parts[_key(name)]
        # Other methods unpack without a bound, and no spreadsheet uses them.
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise damaged(f"its part {name} is packed in an unknown way")
        return self._zip.open(part)  # type: ignore[return-value]

    def _spend(self, chunk: bytes) -> None:
        self._unpacked += len(chunk)
        self._tags += chunk.count(b"<")
        limits.UNPACKED_FILE.check(self._unpacked)  # Many sheets can point at one part.
        if self._tags > MOST_TAGS:
            raise InputError(
                f"The workbook is too large: the limit is {MOST_TAGS:,} XML tags. "
                "Copy the worksheet's filled rows to a new workbook."
            )


class _Collector(Handler):
    def __init__(self, tags: tuple[str, ...]) -> None:
        self.tags = tags
        self.found: list[tuple[str, Attributes]] = []

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag in self.tags:
            self.found.append((tag, unprefixed(attributes)))
        if len(self.found) > 20 * MOST_PARTS:
            raise damaged(f"it lists more {tag} entries than a spreadsheet can hold")


def unprefixed(attributes: Attributes) -> Attributes:
    return {name.rpartition(":")[2]: value for name, value in attributes.items()}


def _parser(handler: Handler) -> expat.XMLParserType:
    depth = 0

    def start(tag: str, attributes: Attributes) -> None:
        nonlocal depth
        depth += 1
        if depth > DEEPEST:
            raise damaged("its XML is nested too deeply")
        handler.start(tag.rpartition(":")[2], attributes)

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        handler.end(tag.rpartition(":")[2])

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = handler.text
    parser.EntityDeclHandler = parser.AttlistDeclHandler = _refuse_declaration
    return parser


def _refuse_declaration(*_: object) -> NoReturn:
    raise damaged("its XML declares entities or attributes, which no spreadsheet does")


def _key(name: str) -> str:
    return name.replace("\\", "/").lstrip("/").lower()


@contextmanager
def reporting(cause: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except _FAULTS:
        raise damaged(cause) from None
