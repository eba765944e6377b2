"""Fills an XLSX or XLSM form. It is then read again, and what did not arrive goes on an added sheet."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from surveys.worksheets.files.archive import Archive, reporting
from surveys.worksheets.files.opening import ZIP
from surveys.worksheets.files.xlsx import WORKBOOK
from surveys.worksheets.filling.cells import CellChange, CellWriter
from surveys.worksheets.filling.exchanged import Exchanged
from surveys.worksheets.filling.form import Form
from surveys.worksheets.filling.matching import study_codes
from surveys.worksheets.filling.opening import columns_of, read_form, reading_of
from surveys.worksheets.filling.placing import Placement
from surveys.worksheets.filling.unplaced import (
    ADDED_SHEET,
    HEADINGS,
    TITLE_BLOCK,
    WIDTHS,
    Unplaced,
    find_unplaced,
)
from surveys.worksheets.filling.writing import LineWriter
from surveys.worksheets.filling.xlsx.book import Book
from surveys.worksheets.filling.xlsx.package import CONTENT_TYPES
from surveys.worksheets.filling.xlsx.recalculating import recalculate
from surveys.worksheets.lines import RATING
from surveys.worksheets.options import Options

DAMAGED = "its XML is not that of a spreadsheet"


@dataclass(frozen=True)
class Filled:
    content: bytes
    ending: str
    exchanged: Exchanged
    changes: list[CellChange]
    new_rows: list[int]
    unplaced: list[Unplaced]
    notes: list[str]
    in_place: bool = True

    @property
    def unagreed(self) -> int:
        """How many of the ratings are the panel's."""
        lines = (line for line in self.exchanged.study if not line.retired)
        return sum(name in line.cells for line in lines for name in line.unagreed)

    @property
    def summary(self) -> Iterator[str]:
        if self.in_place:
            yield f"Cells changed: {len(self.changes):,}. New rows: {len(self.new_rows):,}."
        if self.unplaced:
            what = f"Listed on the added sheet “{ADDED_SHEET}”" if self.in_place else "Retired rows left out"
            yield f"{what}: {len(self.unplaced):,}."


def can_be_filled(content: bytes) -> bool:
    return content.startswith(ZIP) and WORKBOOK in Archive(content)


def fill_in_place(
    content: bytes, form: Form, codes: Sequence[str] = (), progress: Callable[[float], None] = lambda _: None
) -> Filled:
    """`codes` are the study's for the form's lines, where they are known."""
    reading = reading_of(form, content)
    with reporting(DAMAGED):
        book = Book(content)
        cells, own_totals = _write(
            book, form, study_codes(form.lines if codes else form.coded_lines, form.study.lines, codes)
        )
        placement, now = cells.placement, form
        is_edited = bool(placement.sheet.changed or placement.new_rows)
        content = book.package.save() if is_edited else content
    progress(0.7)
    if is_edited:
        now = read_form(content, "", form.fmea, _moved(reading.options, placement), is_known=True)
    owners = {row: one for one in placement.placed for row in one.rows}
    found = [owners.pop(rows[0], None) for rows in now.rows]
    read = {one: line for one, line in reversed(list(zip(found, now.lines, strict=True))) if one}
    with reporting(DAMAGED):
        unplaced = list(find_unplaced(cells, now.header, read))
        added = f"{ADDED_SHEET} (2)" if placement.name == ADDED_SHEET.casefold() else ADDED_SHEET
        if unplaced or added.casefold() in book.links:
            book.put_list(added, [HEADINGS, *unplaced], WIDTHS)
            content = book.package.save()
    code_of = {one: code for code, one in placement.by_code.items()}
    codes = [
        code_of.get(one, "") if one and read[one] is line else ""
        for one, line in zip(found, now.lines, strict=True)
    ]
    return Filled(
        content,
        ".xlsm" if b"macroEnabled" in book.package.read(CONTENT_TYPES) else ".xlsx",
        Exchanged.of(now, replace(reading, columns=columns_of(now)), codes),
        sorted(cells.changes, key=lambda change: (change.row, change.column)),
        sorted({*placement.new_rows, *(one.rows[0] for one in placement.placed if one.is_new)}),
        unplaced,
        list(_notes(placement, own_totals)),
    )


def _write(book: Book, form: Form, codes: Sequence[str]) -> tuple[CellWriter, list[str]]:
    """Also returns the fields of the typed totals that follow a rule of the team's own."""
    placement = Placement(book, form, codes)
    placement.make_room()
    cells = CellWriter(placement)
    writer = LineWriter(cells)
    writer.write()
    for cell in form.layout.title_block:
        # A field that the study lacks stays as the form has it: the form's own title, for one.
        if (
            cell.heading in form.fmea.header
            and (text := form.study.header.get(cell.heading, "")) != cell.text
        ):
            place = placement.moved(cell.row), cell.column
            cells.put(place, (cell.prefix + text).strip(), TITLE_BLOCK, cell.heading)
    if placement.sheet.changed or placement.new_rows:
        recalculate(book, placement.name, rows_moved=bool(placement.new_rows))
    return cells, writer.totals.typed_by_own_rule()


def _moved(options: Options, placement: Placement) -> Options:
    skip, keep = (tuple(map(placement.moved, rows)) for rows in (options.skip_rows, options.keep_rows))
    return replace(options, skip_rows=skip, keep_rows=keep)


def _notes(placement: Placement, own_totals: Sequence[str]) -> Iterator[str]:
    form = placement.form
    for name in own_totals:
        yield (
            f"“{form.fmea.field_title(name)}” seems to follow a rule of your own, "
            "so check it yourself. It is emptied where riskapp changes a rating."
        )
    kept = sum(
        name.startswith(RATING) and name not in one.line.cells
        for one in placement.placed
        if one.line
        for name in one.old.cells
    )
    if kept:
        yield f"Where the study gives no rating, the form keeps its own. Such ratings: {kept:,}."
    for code, scale in form.scales.items():
        rounded = [
            f"{label} as {value:g}" for label, value in scale.written.items() if isinstance(value, int)
        ]
        if rounded and f"{RATING} {code}" in form.columns:
            yield f"The form takes numbers, so {scale.factor.name} is written by rank: {', '.join(rounded)}."
