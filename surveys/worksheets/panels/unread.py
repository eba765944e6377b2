"""A panel's table in a layout that is not read. Any reading of it would lose experts or mix up rows."""

import re
from collections import Counter
from itertools import islice

from surveys.worksheets.columns import ROWS_SAMPLED, Column
from surveys.worksheets.entries import Entry
from surveys.worksheets.files.grid import Cells, Sheet
from surveys.worksheets.findings import Findings, quoted
from surveys.worksheets.header import first_cells
from surveys.worksheets.headings import rating_named
from surveys.worksheets.options import Options
from surveys.worksheets.panels.labels import factor_named, split_heading, without_weight
from surveys.worksheets.roles import RATING_ROLES
from surveys.worksheets.skipped_rows import is_rating
from surveys.worksheets.values import expert_key, folded
from surveys.worksheets.words import lists_ratings

ADVICE = (
    "Give each failure mode one row, and each rating a cell of its own, under one row of headings such as "
    "“Failure mode”, “E1 S”, “E1 O”, “E1 D” and “E2 S”. Then import the file again."
)
WAY_OUT = "If the sheet has no panel, choose “One team or expert” (--panel no)."
HEADING_ROWS = 12
FEWEST_REPEATS = 3  # A sheet on its side has each factor twice: before and after action.
_EXPERT = re.compile(r"(e|ex|exp|dm|tm|expert|decision maker|team member) ?[0-9]{1,2}|expert [a-z]")


def refuse_unread_panel(
    sheet: Sheet, columns: list[Column], entries: list[Entry], options: Options, findings: Findings
) -> None:
    """`sheet` is as the file has it. The refusal replaces other questions, whose answers cannot help."""
    if options.panel is False or not options.keep_ratings:
        return
    if any(column.expert for column in columns):
        fault = _other_experts_below(sheet, columns, entries)
    elif any(entry.answers for entry in entries):
        fault = _unnamed_first_rows(columns, entries, findings)
    elif any(column.role == "rpn" for column in columns) and not findings.questions:
        fault = _experts_as_rows(entries)
    else:
        rows = [sheet.own(row) for row in islice(sorted(sheet.rows), ROWS_SAMPLED)]
        fault = _experts_as_rows(entries) or _factors_down_the_side(rows)
        if options.columns.keys().isdisjoint(RATING_ROLES):
            fault = fault or _unread_experts(rows) or _unread_lists(columns) or _unread_words(columns)
    if not fault and _lists_modes_again(entries):
        findings.notes.append(
            "The same failure modes are listed several times, and each listing is ranked on its own. "
            "If each is one expert's, name the experts in a column headed “Expert”."
        )
    if fault:
        findings.questions.clear()
        findings.ask("columns", f"{fault} {WAY_OUT}", flag="")


def _names_expert(text: str) -> bool:
    return bool(_EXPERT.fullmatch(folded(without_weight(text))))


def _factors_down_the_side(rows: list[Cells]) -> str | None:
    named = Counter(
        (column, role)
        for cells in map(first_cells, rows)
        for column, text in islice(cells.items(), 4)
        if (role := factor_named(text))
        and any(is_rating(other) for place, other in cells.items() if place > column)
    )
    # Over a block of experts' rows, each factor is named only once.
    has_experts = sum(any(map(_names_expert, islice(cells.values(), 3))) for cells in rows) > len(rows) / 2
    fewest = 1 if has_experts else max(FEWEST_REPEATS, len(rows) / 5)
    for column, _ in named:
        fewer, more = sorted((named[column, "severity"], named[column, "occurrence"]))
        if fewer >= max(fewest, more - 2):
            return f"This table has a row for each factor, but it is unclear what each row rates. {ADVICE}"
    return None


def _experts_as_rows(entries: list[Entry]) -> str | None:
    """E1 may be a failure mode's code, and TM1 a machine, but then they do not repeat the same rows."""
    for key in ("failure_mode", "step"):
        names = Counter(filter(_names_expert, (entry.texts.get(key, "") for entry in entries)))
        repeats = len({entry.identity for entry in entries}) < len(entries)
        if len(names) > 1 and (repeats or all(folded(name).startswith("expert") for name in names)):
            return (
                f"{quoted(next(iter(names)))} seems to be an expert, but stands among the failure modes. "
                "Put the experts in a column headed “Expert”, and the failure modes in another. "
                "Then import the file again."
            )
    return None


def _other_experts_below(sheet: Sheet, columns: list[Column], entries: list[Entry]) -> str | None:
    """The ratings under a second header would go to the experts of the first."""
    rated = {column.number: column for column in columns if column.expert and column.is_rating}
    names = {expert_key(without_weight(column.expert)): column.expert for column in rated.values()}
    rows = [one.row for one in entries if any(answer.texts for answer in one.answers.values())]
    for row in sorted(row for row in sheet.rows if rows and rows[0] < row < rows[-1]):
        others = 0
        for number, text in sheet.own(row).items():
            if number in rated and not is_rating(text):
                name = found.label if (found := split_heading([text])) else text
                known = names.get(expert_key(without_weight(name)))
                others += known != rated[number].expert and bool(known or _names_expert(name))
        if others > 1:
            return f"Row {row} names other experts than the headings above it. {ADVICE}"
    return None


def _unread_experts(rows: list[Cells]) -> str | None:
    for place, cells in enumerate(rows[:HEADING_ROWS]):
        named = {column: text for column, text in cells.items() if _names_expert(text)}
        below = [row[column] for row in rows[place + 1 :] for column in named if column in row]
        rated = sum(is_rating(text) or lists_ratings(text) for text in below)
        if len(set(named.values())) > 1 and rated > 0.6 * len(below):
            first, second, *_ = map(quoted, dict.fromkeys(named.values()))
            return f"It is unclear which factors experts such as {first} and {second} rate. {ADVICE}"
    return None


def _unread_lists(columns: list[Column]) -> str | None:
    for column in columns:
        is_unread = not column.is_rating and rating_named(column.heading)
        if is_unread and sum(map(lists_ratings, column.values.values())) > len(column.values) / 2:
            return f"Column {column} has several ratings in one cell. {ADVICE}"
    return None


def _unread_words(columns: list[Column]) -> str | None:
    worded = [column for column in columns if not column.role and column.content == "words"]
    if len(worded) < FEWEST_REPEATS or sum(column.is_rating for column in columns) > 1:
        return None
    return f"Columns {worded[0]} to {worded[-1]} hold ratings, but it is unclear of which factor. {ADVICE}"


def _lists_modes_again(entries: list[Entry]) -> bool:
    listed = Counter(entry.identity[len(entry.location) :] for entry in entries)
    repeats = [count for count in listed.values() if count >= FEWEST_REPEATS]
    return len(repeats) >= FEWEST_REPEATS and len(set(repeats)) == 1 and sum(repeats) > 0.7 * len(entries)


def _unnamed_first_rows(columns: list[Column], entries: list[Entry], findings: Findings) -> str | None:
    """A name printed in the middle of its experts' rows would take some of the next one's."""
    skipped = {one.row for one in findings.remarks if one.cause == "no failure mode"}
    for column in columns:
        if column.role == "expert" and (row := entries[0].row - 1) in skipped and row in column.values:
            return (
                f"Row {row} has an expert, but no failure mode. Write each failure mode in the first "
                "of its experts' rows. Then import the file again."
            )
    return None
