"""What a file and the study each said when the file last went out or came in."""

import zlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from surveys.worksheets.filling.form import Form
from surveys.worksheets.filling.opening import Reading
from surveys.worksheets.lines import ACTION_FIELDS, Cells, Line

Marks = NDArray[np.uint32]


@dataclass(frozen=True)
class Exchanged:
    reading: Reading
    fields: list[str]  # Those that the file has a column for.
    file: list[Line]
    codes: list[str]  # In the study, of each of the file's lines. Empty for a line that it lacks.
    study: list[Line]
    file_header: Cells
    study_header: Cells

    @classmethod
    def of(cls, form: Form, reading: Reading, codes: Sequence[str]) -> "Exchanged":
        study = form.study
        return cls(
            reading, list(form.columns), form.lines, list(codes), list(study.lines), form.header, study.header
        )

    def marks(self) -> Marks:
        return marks_of(self.fields, self.file, self.codes, self.file_header)


def marks_of(fields: Iterable[str], lines: Sequence[Line], codes: Sequence[str], header: Cells) -> Marks:
    """A number for each cell. They tell which earlier copy a file was made from."""

    def cells() -> Iterator[int]:
        yield from (mark("", heading, text) for heading, text in header.items())
        for line, code in zip(lines, codes, strict=True):
            if code:
                yield from (mark(code, name, line.get(name)) for name in names)
                yield from (mark(code, *cell) for action in line.actions for cell in action.items())

    names = [name for name in fields if name not in ACTION_FIELDS]
    return np.unique(np.fromiter(cells(), dtype=np.uint32))


def mark(code: str, name: str, text: str) -> int:
    return zlib.crc32(f"{code}\0{name}\0{text}".encode(errors="replace"))


def nearest(marks: Marks, earlier: Sequence[Marks]) -> int:
    """The place of the copy that differs least, among those listed from the newest."""
    return int(np.argmin([len(np.setxor1d(marks, other, assume_unique=True)) for other in earlier]))
