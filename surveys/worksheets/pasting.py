"""Rows pasted from a spreadsheet."""

import re
from dataclasses import dataclass

from surveys.domain import limits
from surveys.domain.snapshot import Action, FailureMode
from surveys.errors import InputError, Warn
from surveys.worksheets.columns import Column, read_columns
from surveys.worksheets.entries import Entry
from surveys.worksheets.files.delimited import read_delimited
from surveys.worksheets.files.grid import Sheet, Tab
from surveys.worksheets.findings import remark_lines
from surveys.worksheets.header import NO_HEADER, find_header
from surveys.worksheets.headings import is_heading, is_only_heading
from surveys.worksheets.options import Options
from surveys.worksheets.ratings import rating_texts
from surveys.worksheets.roles import AFTER_ROLES, FACTORS, RATING_ROLES
from surveys.worksheets.rpn_check import Total
from surveys.worksheets.study_builder import read_content
from surveys.worksheets.tables import Table, read_table
from surveys.worksheets.values import is_bare_number, is_placeholder, number_in

LONGEST_HEADER = 2000
USUAL_ORDER = ("step", "failure_mode", "effect", "cause", "controls")
_CODE = re.compile(r"(?!OP)[A-Z]{1,5}[-_.]?[0-9]{1,5}([-.][0-9A-Za-z]{1,4})*")


@dataclass(frozen=True)
class PastedRow:
    number: int  # Its line in what was pasted, for messages.
    code: str  # As given, or empty. A code that the study knows names one of its rows.
    mode: FailureMode  # Its own code is only different from those of the other pasted rows.
    ratings: dict[str, str]  # By factor, as typed. Only the study's scales can say what they mean.
    after_action: dict[str, str]
    actions: tuple[Action, ...]  # Their `failure_mode` is `mode.code`.


def read_pasted_rows(text: str, *, warn: Warn = lambda _: None) -> list[PastedRow]:
    """Every cell of tab-separated rows, under a header or in the usual order.

    Texts go to the fields of `mode`, and the columns that have no field go to `mode.extra`. Only the RPN and
    the action priority are not returned, because they are worked out. One column alone is the failure modes.
    """
    limits.FILE.check(len(text))
    sheet = read_delimited(text, is_heading, separator="\t")
    if "\t" not in text and _has_separated_header(text):
        sheet = read_delimited(text, is_heading)
    table = _under_header(sheet) if _has_header(sheet) else _in_usual_order(sheet)
    if not table.entries:
        raise InputError("There are no failure modes in what was pasted.")
    codes = [" ".join(entry.texts.pop("code", "").split()) for entry in table.entries]
    given = list(filter(None, codes))
    if len(set(given)) < len(given) or any(len(code) > limits.CODE_LENGTH for code in given):
        for entry, code in zip(table.entries, codes, strict=True):
            entry.texts["code"] = code
        codes = [""] * len(codes)
    content = read_content(table, None)
    actions: dict[str, list[Action]] = {}
    for _, action in content.actions:
        actions.setdefault(action.failure_mode, []).append(action)
    for line in (*table.findings.notes, *remark_lines(table.findings.remarks)):
        warn(line)
    return [
        PastedRow(entry.row, code, mode, _ratings(entry), _after(entry), tuple(actions.get(mode.code, ())))
        for entry, code, mode in zip(table.entries, codes, content.modes, strict=True)
    ]


def _ratings(entry: Entry) -> dict[str, str]:
    typed = {factor: rating_texts(entry, role) for factor, role in FACTORS.items()}
    return {
        factor: max(texts, key=lambda text: number_in(text) or 0) for factor, texts in typed.items() if texts
    }


def _after(entry: Entry) -> dict[str, str]:
    typed = {factor: entry.texts.get(AFTER_ROLES[role], "") for factor, role in FACTORS.items()}
    return {factor: text for factor, text in typed.items() if not is_placeholder(text)}


def _has_separated_header(text: str) -> bool:
    """Commas and semicolons are part of the text, unless they separate headings."""
    first_line = text.lstrip()[:LONGEST_HEADER].partition("\n")[0]
    return sum(map(is_only_heading, re.split("[,;]", first_line))) > 1


def _has_header(sheet: Sheet) -> bool:
    """Stricter than for a file: “Pump failure” and “No effect” are a row, whatever words they hold."""
    header = find_header(sheet)
    cells = sheet.own(header.main_row).values() if header else ()
    return sum(map(is_only_heading, cells)) >= min(2, len(cells)) > 0


def _under_header(sheet: Sheet) -> Table:
    table = read_table(Tab("", False, lambda: sheet), Options(panel=False))
    if table.fault:
        raise table.fault
    if "failure_mode" not in table.roles:
        raise InputError("None of the pasted headings is “Failure mode”. Give that heading to one column.")
    limits.FAILURE_MODES.check(len(table.entries))
    table.findings.notes += [
        f"{question.text} Check the pasted rows." for question in table.findings.questions
    ]
    if any(field.text for field in table.title_block):
        table.findings.notes.append("What stands above or below the pasted table was not read.")
    for column in table.columns:
        if column.is_rating and column.role not in RATING_ROLES:  # A further factor has no place in a row.
            key, column.role = column.key, None
            for entry in table.entries:
                entry.texts |= {column.key: entry.texts[key]} if key in entry.texts else {}
    return table


def _in_usual_order(sheet: Sheet) -> Table:
    limits.FAILURE_MODES.check(len(sheet.rows))
    table = Table(Tab("", False, lambda: sheet), sheet, columns=read_columns(sheet, NO_HEADER, {}))
    _guess_roles(table.columns)
    keys = {column.number: column.key for column in table.columns}
    above: dict[str, str] = {}
    for row, cells in sheet.rows.items():
        texts = {keys[column]: text for column, text in cells.items()}
        if "step" not in texts:
            carried = ("step",) if "failure_mode" in texts else ("step", "failure_mode", "effect", "severity")
            texts = {role: above[role] for role in carried if role in above and texts} | texts
        if "failure_mode" not in texts:
            raise InputError(f"Row {row} has no failure mode, which belongs in the second column.")
        table.entries.append(Entry(row, above := texts))
    return table


def _guess_roles(columns: list[Column]) -> None:
    """Codes may come first, and the ratings and their product may stand anywhere among the texts."""
    if len(columns) == 1:
        columns[0].role = "failure_mode"
        return
    if len(columns) > 2 and columns[0].values and all(map(_CODE.fullmatch, columns[0].values.values())):
        columns[0].role = "code"
    numbers = [one for one in columns[2:] if one.values and all(map(is_bare_number, one.values.values()))]
    products = [one for one in numbers[2:4] if Total(one).is_given_by(numbers[: numbers.index(one)])]
    ratings = numbers[: numbers.index(products[-1]) if products else len(RATING_ROLES)]
    for column, role in zip(ratings if len(ratings) > 1 else (), RATING_ROLES, strict=False):
        column.role = role
    for column in products[-1:]:
        column.role = "rpn"
    taken = [column.number for column in columns if column.role or column in numbers]
    for column in columns:
        place = column.number - sum(number < column.number for number in taken)
        if column.number not in taken and place < len(USUAL_ORDER):
            column.role = USUAL_ORDER[place]
