"""Reads a form, and reads a later copy of it in the same way, though rows and columns may have moved."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from surveys.errors import InputError
from surveys.worksheets.files.grid import Sheet
from surveys.worksheets.files.opening import open_workbook
from surveys.worksheets.filling.form import Form
from surveys.worksheets.findings import Question
from surveys.worksheets.headings import is_heading
from surveys.worksheets.lines import Fmea
from surveys.worksheets.options import Options
from surveys.worksheets.previewing import Preview, preview
from surveys.worksheets.roles import OWN, ROLES
from surveys.worksheets.transpose import upright

# Doubts about scales do not matter here: ratings are compared as they are typed.
DOUBTS_THAT_STOP = ("sheet", "header_row", "columns", "encoding")


class UnclearFormError(InputError):
    def __init__(self, questions: Sequence[Question], sheets: Sequence[str]) -> None:
        super().__init__("\n".join(map(str, questions)))
        self.questions, self.sheets = questions, sheets


@dataclass(frozen=True)
class Reading:
    """How a form was read."""

    options: Options
    columns: list[tuple[str, str, str]] = field(default_factory=list)  # Letter, heading and role.
    # By their text: the rows that a person chose to skip, and to keep.
    skipped: list[str] = field(default_factory=list)
    kept: list[str] = field(default_factory=list)


def read_form(content: bytes, filename: str, fmea: Fmea, options: Options, *, is_known: bool = False) -> Form:
    """A form `is_known` if it was imported with these options, which settled all that mattered."""
    options = replace(options, keep_ratings=True)
    return _form(preview(content, filename, options), options, fmea, is_known=is_known)


def _form(read: Preview, options: Options, fmea: Fmea, *, is_known: bool = False) -> Form:
    is_blank = read.study is None and bool(read.layout.having("failure_mode"))
    doubts = [
        question
        for question in read.questions
        if question.option in DOUBTS_THAT_STOP and not (is_blank and question.option == "header_row")
    ]
    if doubts and not is_known:
        raise UnclearFormError(doubts, read.sheets)
    return Form(read, options, fmea)


def reading_of(form: Form, content: bytes) -> Reading:
    layout, options = form.layout, replace(form.options, sheet=form.layout.sheet or None)
    columns = columns_of(form)
    is_plain = all(column.part_of is None and column.role in (*ROLES, None) for column in layout.columns)
    if is_plain and not (form.is_ours or layout.is_panel):
        options = replace(options, header_row=form.read.header_row or 0, columns=chosen_columns(columns))
    texts = _row_texts(content, options) if options.skip_rows or options.keep_rows else {}
    skipped, kept = (
        [texts[row] for row in rows if row in texts] for rows in (options.skip_rows, options.keep_rows)
    )
    return Reading(options, columns, skipped, kept)


def columns_of(form: Form) -> list[tuple[str, str, str]]:
    return [(column.letter, column.heading, column.role or OWN) for column in form.layout.columns]


def chosen_columns(columns: Sequence[tuple[str, str, str | None]]) -> dict[str, str]:
    """Every role, so that none is left to a guess."""
    return {role: ",".join(letter for letter, _, its in columns if its == role) for role in (*ROLES, OWN)}


def sheet_names(content: bytes) -> list[str]:
    return [tab.name for tab in open_workbook(content, is_heading).tabs]


def read_again(
    content: bytes, filename: str, fmea: Fmea, earlier: Sequence[Reading], sheet: str | None = None
) -> Form:
    """In the first of the earlier ways that fits the file. Otherwise by the headings that they knew."""
    names = sheet_names(content)
    for reading in earlier:
        wanted = sheet or reading.options.sheet
        if (wanted or "") in names:
            with suppress(InputError):
                options = _with_rows(content, replace(reading.options, sheet=wanted), reading)
                read = preview(content, filename, options)
                if [(one.letter, one.heading) for one in read.columns] == [
                    one[:2] for one in reading.columns
                ]:
                    return _form(read, options, fmea, is_known=True)
    if not earlier:
        return read_form(content, filename, fmea, Options(sheet=sheet))
    reading = next((one for one in earlier if one.options.sheet in names), earlier[0])
    sheet = sheet or (reading.options.sheet if reading.options.sheet in names else None)
    options = Options(sheet=sheet, dates=reading.options.dates, panel=reading.options.panel)
    return _by_headings(content, filename, fmea, options, reading)


def _by_headings(content: bytes, filename: str, fmea: Fmea, options: Options, reading: Reading) -> Form:
    read, known = preview(content, filename, options), list(reading.columns)
    columns = []
    for column in read.columns:
        if same := next((one for one in known if one[1] == column.heading), None):
            known.remove(same)
            columns.append((column.letter, column.heading, same[2]))
    is_same_form = len(known) < len(reading.columns) / 2
    if not (is_same_form and any(reading.options.columns.values())):
        return _form(read, options, fmea)
    chosen = {role: letters for role, letters in chosen_columns(columns).items() if letters}
    options = replace(reading.options, sheet=options.sheet, header_row=None, encoding=None, columns=chosen)
    return read_form(content, filename, fmea, _with_rows(content, options, reading))


def _with_rows(content: bytes, options: Options, reading: Reading) -> Options:
    texts = _row_texts(content, options) if reading.skipped or reading.kept else {}
    skipped, kept = set(reading.skipped), set(reading.kept) - set(reading.skipped)
    return replace(
        options,
        skip_rows=tuple(row for row, text in texts.items() if text in skipped),
        keep_rows=tuple(row for row, text in texts.items() if text in kept),
    )


def _row_texts(content: bytes, options: Options) -> dict[int, str]:
    tabs = open_workbook(content, is_heading, options.encoding).tabs
    sheet = next((upright(tab.load()) for tab in tabs if tab.name == (options.sheet or tab.name)), Sheet())
    return {row: "\t".join(sheet.own(row).values()) for row in sheet.rows}
