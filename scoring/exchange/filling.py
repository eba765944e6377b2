"""A study in the team's form: filled in place, or else as our workbook with their columns."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date

from scoring.reports.xlsx.fmea_sheet import FmeaColumn, write_fmea
from scoring.reports.xlsx.sheets import Book
from surveys.worksheets import Options
from surveys.worksheets.files.grid import column_letter
from surveys.worksheets.filling.exchanged import Exchanged
from surveys.worksheets.filling.form import RATING_FIELDS, Form
from surveys.worksheets.filling.in_place import Filled, can_be_filled, fill_in_place
from surveys.worksheets.filling.matching import study_codes
from surveys.worksheets.filling.opening import chosen_columns, read_form, reading_of
from surveys.worksheets.filling.unplaced import RETIRED, Unplaced
from surveys.worksheets.lines import AFTER, RATING, Fmea, split_field
from surveys.worksheets.roles import OWN, ROLES

SHEET = "Worksheet"
NO_DATE = date(2000, 1, 1)  # So that the same study always gives the same file.
OTHER_FORMAT = (
    "Only XLSX and XLSM files can be filled in place, "
    "so this is a new workbook with your columns in your order."
)
PANEL = "Your file holds each expert's own ratings, so it is left as it is. This is riskapp's FMEA sheet."


def fill_form(
    content: bytes, form: Form, codes: Sequence[str] = (), progress: Callable[[float], None] = lambda _: None
) -> Filled:
    if form.layout.is_panel:
        return replace(our_sheet(form.fmea), notes=[PANEL])
    if can_be_filled(content):
        return fill_in_place(content, form, codes, progress)
    return replace(our_sheet(form.fmea) if form.is_ours else _with_their_columns(form), notes=[OTHER_FORMAT])


def our_sheet(fmea: Fmea, title: str = "FMEA") -> Filled:
    book = Book(title, NO_DATE)
    write_fmea(book, fmea, caption=(title, "A rating in italics is the panel's. The others are agreed."))
    return _read_back(book.finish(), fmea, Options())


def _with_their_columns(form: Form) -> Filled:
    fields = {columns[0].number: name for name, columns in form.columns.items()}
    theirs = [
        FmeaColumn(
            fields.get(one.number, f"empty {one.number}"),
            one.heading or str(ROLES.get(one.role or "", one.name)),
        )
        for one in form.layout.columns
    ]
    study, book = _ranked_as_typed(form), Book("FMEA", NO_DATE)
    columns = write_fmea(
        book, study, first=theirs, written=lambda code, label: form.scales[code].written[label]
    )
    roles = [column.role if column.role in ROLES else OWN for column in form.layout.columns]
    roles += [_role_of(column.field) for column in columns[len(theirs) :]]
    options = replace(
        form.options,
        header_row=len(study.header) + 2 if study.header else 1,
        columns=chosen_columns([(column_letter(place), "", role) for place, role in enumerate(roles)]),
        encoding=None,
        skip_rows=(),
        keep_rows=(),
    )
    return _read_back(book.finish(), form.fmea, options)


def _ranked_as_typed(form: Form) -> Fmea:
    """So that the RPN is the product of the numbers that stand beside it."""
    factors = {
        code: scale.factor._replace(
            ranks={label: scale.number(label) or rank for label, rank in scale.factor.ranks.items()}
        )
        for code, scale in form.scales.items()
    }
    return replace(
        form.study, factors=factors, priority=form.fmea.priority if factors == form.fmea.factors else None
    )


def _role_of(field: str) -> str:
    kind = split_field(field)[0]
    if kind in (RATING, AFTER):
        return next((role for role, name in RATING_FIELDS.items() if name == field), OWN)
    return kind if kind in (*ROLES, OWN) else "ignored"


def _read_back(content: bytes, fmea: Fmea, options: Options) -> Filled:
    """What the file says when it is read is what a later upload is compared with."""
    form = read_form(content, "", fmea, replace(options, sheet=SHEET), is_known=True)
    exchanged = Exchanged.of(form, reading_of(form, content), study_codes(form.lines, form.study.lines))
    retired = [Unplaced("", line.code, line.title, RETIRED) for line in fmea.lines if line.retired]
    return Filled(content, ".xlsx", exchanged, [], [], retired, [], in_place=False)
