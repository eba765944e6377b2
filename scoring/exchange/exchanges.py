"""What went out and came in before, and the comparison of an upload with it."""

import zlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any, TypeVar

import numpy as np
from django.utils import timezone
from pydantic import ConfigDict, TypeAdapter

from scoring.analysis.lines import corrects_an_only_answer, fmea_of
from scoring.analysis.worksheet import rate_study
from scoring.exchange.filling import fill_form, our_sheet
from surveys.imports.uploads import File, without_flags
from surveys.models import Exchange, KeptWorkbook, Study
from surveys.storage.loading import load_snapshot
from surveys.worksheets import Options
from surveys.worksheets.filling.differences import Difference, codes_since, compare, emptied, renumbered
from surveys.worksheets.filling.exchanged import Exchanged, Marks, marks_of, nearest
from surveys.worksheets.filling.form import Form
from surveys.worksheets.filling.in_place import Filled, can_be_filled
from surveys.worksheets.filling.matching import study_codes
from surveys.worksheets.filling.opening import Reading, read_again, read_form, reading_of
from surveys.worksheets.findings import MOST_SHOWN
from surveys.worksheets.lines import RATING, Fmea, Line

MOST_KEPT = 50  # Exchanges of a study, besides its first.
CORRECTED = (
    "Some ratings differ from their row's only answer, because a short survey corrects "
    "for experts who rate higher or lower than the others."
)
Progress = Callable[[float], None]
Value = TypeVar("Value")


@dataclass(frozen=True)
class Comparison:
    differences: list[Difference]
    titles: dict[str, str]  # Of their fields.
    sheet: str
    sheets: tuple[str, ...]
    since: datetime | None  # The exchange that the file comes from, where there is one.
    is_older: bool  # There has been a later exchange.
    may_be_the_form: bool  # It is no worse a form than the one that is kept.
    doubts: Sequence[str] = ()  # About the rows that the file has changed.


_AS_JSON = ConfigDict(ser_json_bytes="base64", val_json_bytes="base64")


def pack(value: object) -> bytes:
    return zlib.compress(_adapter(type(value)).dump_json([value]), 3)


def unpack(kind: type[Value], content: bytes | memoryview) -> Value:
    return _adapter(kind).validate_json(zlib.decompress(content))[0]


def _adapter(kind: Any) -> TypeAdapter[Any]:
    return TypeAdapter(list[kind], config=_AS_JSON)  # A dataclass alone would take no settings.


def todays(study: Study) -> Fmea:
    snapshot = load_snapshot(study)
    return fmea_of(snapshot, rate_study(snapshot))


def kept_workbook(study: Study) -> KeptWorkbook | None:
    return KeptWorkbook.objects.filter(study=study).first()


def _read(kept: KeptWorkbook, fmea: Fmea) -> Form:
    return read_form(bytes(kept.content), kept.filename, fmea, Options(**kept.options), is_known=True)


def _earlier_lines(study: Study) -> Iterator[tuple[str, Line]]:
    for state in study.exchanges.values_list("state", flat=True):
        exchanged = unpack(Exchanged, state)
        yield from zip(exchanged.codes, exchanged.file, strict=True)


def fill(study: Study, *, agreed_only: bool, progress: Progress = lambda _: None) -> Filled:
    snapshot, kept = load_snapshot(study), kept_workbook(study)
    worksheet = rate_study(snapshot)
    fmea = fmea_of(snapshot, worksheet)
    fmea = fmea.only_agreed() if agreed_only else fmea
    progress(0.1)
    if kept is None:
        filled = our_sheet(fmea, study.title)
    else:
        form = _read(kept, fmea)
        form.earlier = lambda: _earlier_lines(study)
        progress(0.4)
        filled = fill_form(bytes(kept.content), form, kept.codes, progress)
    return (
        replace(filled, notes=[*filled.notes, CORRECTED])
        if corrects_an_only_answer(fmea, worksheet)
        else filled
    )


def _as_imported(kept: KeptWorkbook, fmea: Fmea) -> Exchanged:
    """When the workbook was imported, the study said what it says."""
    form = _read(kept, fmea)
    codes = study_codes(form.lines, form.study.lines, kept.codes)
    dropped = () if Options(**kept.options).keep_ratings else (f"{RATING} ",)
    lines = [
        replace(line, code=code, cells={k: v for k, v in line.cells.items() if not k.startswith(dropped)})
        for line, code in zip(form.lines, codes, strict=True)
        if code
    ]
    first = Exchanged.of(form, reading_of(form, bytes(kept.content)), codes)
    return replace(first, study=lines, study_header=form.header)


def record_import(study: Study) -> None:
    """The import is the first exchange. It is worked out only when a second one needs it."""
    if not study.exchanges.exists() and (kept := kept_workbook(study)):
        record(study, _as_imported(kept, todays(study)), kept.kept_at)


def record(study: Study, exchanged: Exchanged, at: datetime | None = None) -> None:
    state, marks = pack(exchanged), exchanged.marks().astype("<u4").tobytes()
    study.exchanges.filter(state=state).delete()
    study.exchanges.create(state=state, marks=marks, at=at or timezone.now())
    surplus = list(study.exchanges.values_list("pk", flat=True))[MOST_KEPT:-1]
    Exchange.objects.filter(pk__in=surplus).delete()


class Returned:
    """A file that came back, read and matched with the study as it is now."""

    def __init__(
        self, study: Study, file: File, sheet: str | None, progress: Progress = lambda _: None
    ) -> None:
        self.file, self.study, self.kept = file, study, kept_workbook(study)
        fmea = todays(study)
        self.earlier = list(study.exchanges.defer("state"))
        self.base: Exchanged | None = None
        self.first: Exchanged | None = None  # The import, if it is not recorded yet.
        self.since: datetime | None = None
        self.older: list[Marks] = []
        self.is_older = False
        if self.earlier:
            self.base, self.since = unpack(Exchanged, self.earlier[0].state), self.earlier[0].at
        elif self.kept:
            self.base = self.first = _as_imported(self.kept, fmea)
            self.since = self.kept.kept_at
        progress(0.3)
        self.form = read_again(file.content, file.name, fmea, self._readings(), sheet)
        progress(0.7)
        self.codes = codes_since(self.form, self.base)
        if len(self.earlier) > 1:
            self._find_origin()
        if self.base and len(set(self.codes) & set(self.base.codes) - {""}) < len(self.base.file) / 4:
            self.base = self.since = None  # It is another worksheet, and no edited copy.
            self.codes = codes_since(self.form, None)

    def _readings(self) -> list[Reading]:
        readings = [self.base.reading] if self.base else []
        if len(self.earlier) > 1 and not (self.kept and can_be_filled(bytes(self.kept.content))):
            readings.append(unpack(Exchanged, self.earlier[-1].state).reading)  # Their file, besides ours.
        return readings

    def _find_origin(self) -> None:
        form = self.form
        earlier = [np.frombuffer(exchange.marks, dtype="<u4") for exchange in self.earlier]
        place = nearest(marks_of(form.columns, form.lines, self.codes, form.header), earlier)
        self.older = earlier[place + 1 :]
        if place:
            self.base, self.since = unpack(Exchanged, self.earlier[place].state), self.earlier[place].at
            self.codes, self.is_older = codes_since(form, self.base), True

    def _is_old(self, mark: int) -> bool:
        return any(mark in marks[np.searchsorted(marks, np.uint32(mark)) :][:1] for marks in self.older)

    def comparison(self) -> Comparison:
        form, kept = self.form, self.kept
        differences = compare(form, self.codes, self.base, self._is_old)
        titles = {one.field: one.title(form.fmea) for one in differences}
        changed = {
            one.line for one in differences if one.line is not None and one.side not in ("here", "earlier")
        }
        doubts = [
            *renumbered(form, self.codes, self.base),
            *emptied(form, differences),
            *form.doubts(changed),
        ]
        is_no_worse = can_be_filled(self.file.content) or not (kept and can_be_filled(bytes(kept.content)))
        may_be_the_form = is_no_worse and not (form.is_ours or form.layout.is_panel or self.is_older)
        return Comparison(
            differences,
            titles,
            form.layout.sheet,
            form.read.sheets,
            self.since,
            self.is_older,
            may_be_the_form,
            [without_flags(text) for text in doubts[:MOST_SHOWN]],
        )
