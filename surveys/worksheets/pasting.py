"""Failure modes pasted from a spreadsheet."""

import re

from surveys.domain import limits
from surveys.domain.snapshot import FailureMode
from surveys.errors import InputError, Warn
from surveys.worksheets.entries import Entry
from surveys.worksheets.files.delimited import read_delimited
from surveys.worksheets.files.grid import Sheet, Tab
from surveys.worksheets.findings import Findings, remark_lines
from surveys.worksheets.header import find_header
from surveys.worksheets.headings import is_heading, is_only_heading
from surveys.worksheets.options import Options
from surveys.worksheets.study_builder import failure_mode, find_codes
from surveys.worksheets.tables import read_table

LONGEST_HEADER = 2000
USUAL_ORDER = ("step", "failure_mode", "effect", "cause", "controls")


def read_pasted_modes(text: str, *, warn: Warn = lambda _: None) -> list[FailureMode]:
    """Tab-separated rows, under a header or in the usual order. One column alone is the failure modes.

    The codes are the rows' own where a column gives them, or else FM1, FM2 and so on.
    """
    limits.FILE.check(len(text))
    sheet = read_delimited(text, is_heading, separator="\t")
    if "\t" not in text and _has_separated_header(text):
        sheet = read_delimited(text, is_heading)
    entries, findings = _under_header(sheet) if _has_header(sheet) else _in_usual_order(sheet)
    if not entries:
        raise InputError("There are no failure modes in what was pasted.")
    codes = find_codes(entries, findings)
    modes = [failure_mode(code, entry, findings, {}) for code, entry in zip(codes, entries, strict=True)]
    for line in (*findings.notes, *remark_lines(findings.remarks)):
        warn(line)
    return modes


def _has_separated_header(text: str) -> bool:
    """Commas and semicolons are part of the text, unless they separate headings."""
    first_line = text.lstrip()[:LONGEST_HEADER].partition("\n")[0]
    return sum(map(is_only_heading, re.split("[,;]", first_line))) > 1


def _has_header(sheet: Sheet) -> bool:
    """Stricter than for a file: “Pump failure” and “No effect” are a row, whatever words they hold."""
    header = find_header(sheet)
    cells = sheet.own(header.main_row).values() if header else ()
    return sum(map(is_only_heading, cells)) >= min(2, len(cells)) > 0


def _under_header(sheet: Sheet) -> tuple[list[Entry], Findings]:
    table = read_table(Tab("", False, lambda: sheet), Options(keep_ratings=False))
    if table.fault:
        raise table.fault
    if "failure_mode" not in table.roles:
        raise InputError("None of the pasted headings is “Failure mode”. Give that heading to one column.")
    return table.entries, table.findings


def _in_usual_order(sheet: Sheet) -> tuple[list[Entry], Findings]:
    limits.FAILURE_MODES.check(len(sheet.rows))
    findings = Findings()
    used = {column for cells in sheet.rows.values() for column in cells}
    roles = dict.fromkeys(used, "failure_mode") if len(used) == 1 else dict(enumerate(USUAL_ORDER))
    if used - set(roles):
        findings.notes.append(
            "Only the first five columns were read. Paste the header too, to place the others."
        )
    entries: list[Entry] = []
    above: dict[str, str] = {}
    for row, cells in sheet.rows.items():
        texts = {roles[column]: text for column, text in cells.items() if column in roles}
        if "step" not in texts:
            carried = ("step",) if "failure_mode" in texts else ("step", "failure_mode", "effect")
            texts = {role: above[role] for role in carried if role in above and texts} | texts
        if "failure_mode" not in texts:
            raise InputError(f"Row {row} has no failure mode, which belongs in the second column.")
        entries.append(Entry(row, above := texts))
    return entries, findings
