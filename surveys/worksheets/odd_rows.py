"""Rows that are unlike the table's others, known by comparing them and not by their words."""

import math
import re
from collections.abc import Collection, Iterator
from itertools import groupby, islice, pairwise
from typing import NamedTuple

from surveys.worksheets.entries import Entry, Texts
from surveys.worksheets.files.grid import Cells
from surveys.worksheets.findings import Findings, quoted
from surveys.worksheets.headings import is_heading, meanings
from surveys.worksheets.panels.labels import MEAN, is_weight, names_weights
from surveys.worksheets.roles import CONTROL_ROLES, OWN, RATING_ROLES
from surveys.worksheets.skipped_rows import HELP, SIGN_OFF, is_rating, is_sign_off_label, is_total
from surveys.worksheets.values import folded, is_bare_number, is_date, is_placeholder, number_in

APART = "not like the table's rows, as with a tally or a change log"
FOOTER = "it stands apart under the table, and names no failure mode"
EXAMPLE = "the form's example"
PROSE_ROLES = ("step", "function", "failure_mode", "effect", "cause", "controls", "action")
FIRST_ROWS = 3
ROWS_COMPARED = 40
FEWEST_COMPARED = 3
_INSTRUCTION = re.compile(
    r"[?؟？]|^[\[<(].*[\]>)]$|^(describe|enter|list|name|state|write|insert|identify) "
    r"(the|a|an|all|each|any|how|what)\b",
    re.IGNORECASE | re.DOTALL,
)
_EXAMPLE = re.compile(r"\W?((example|exemple|beispiel|ejemplo|örnek)( row)? ?([:)]|$)|e\.g\.)", re.IGNORECASE)


class Row(NamedTuple):
    number: int
    cells: Cells
    texts: Texts


def odd_rows(rows: list[Row], ratings: list[str]) -> dict[int, str]:
    """Why each is skipped. `ratings` are the roles of the rating columns that are filled in."""
    tallies = [row.number for row in rows if _is_tally(row, ratings)]
    return dict(_guidance(rows)) | dict.fromkeys([*tallies, *_other_tables(rows, ratings)], APART)


def beside_a_panel(rows: list[Row], rated: Collection[int]) -> Iterator[tuple[int, str]]:
    """Papers print weights among the ratings, and notes and legends under them. `rated` are columns."""
    last = 0
    for place, row in enumerate(rows):
        texts = [text for column, text in row.cells.items() if column in rated and not is_placeholder(text)]
        if len(texts) > 1 and all(map(is_weight, texts)):
            yield row.number, "it holds weights, and no ratings"
        elif len(texts) > 2 or sum(map(is_rating, texts)) > 1:
            last = place
    is_apart = False
    for above, row in pairwise(rows[last:] if last else ()):
        is_apart = is_apart or row.number > above.number + 1
        if is_apart and (len(row.cells) < 2 or not any(is_rating(row.cells.get(c, "")) for c in rated)):
            yield row.number, "it stands under the table, and has no ratings"


def footer(rows: list[Row], ratings: list[str]) -> Iterator[tuple[int, str]]:
    """Under the last failure mode: a sign-off with the names below it, and stray text after an empty row."""
    rows = [row for row in rows if row.texts.keys() - {"code"}]
    last = next((at for at in reversed(range(len(rows))) if _is_analysed(rows[at], ratings)), len(rows))
    # Some forms leave an empty row between the controls of one cause.
    is_spaced = any(row.number > above.number + 1 and _is_stray(row) for above, row in pairwise(rows[:last]))
    cause = ""
    for above, row in pairwise(rows[last:]):
        if _signs_off(row):
            cause = SIGN_OFF
        elif row.number > above.number + 1 or cause == FOOTER:
            cause = FOOTER if _is_stray(row) and not is_spaced else ""
        if cause:
            yield row.number, cause


def _is_analysed(row: Row, ratings: list[str]) -> bool:
    is_described = "failure_mode" in row.texts and not row.texts.keys().isdisjoint(("cause", "effect"))
    is_rated = sum(is_rating(row.texts.get(role, "")) for role in ratings) > 1
    return (is_rated and not is_total(row.cells)) or (is_described and not _signs_off(row))


def _signs_off(row: Row) -> bool:
    return any(is_sign_off_label(text) for key, text in row.texts.items() if not key.startswith(OWN))


def _is_stray(row: Row) -> bool:
    """Whether it could only be a further effect or control."""
    keys = row.texts.keys()
    says_more = keys & {"failure_mode", "cause", "action", *RATING_ROLES}
    return bool(keys & {"effect", *CONTROL_ROLES}) and not says_more


def _guidance(rows: list[Row]) -> Iterator[tuple[int, str]]:
    """A form's own help and example stand first, and may be rated."""
    for place, row in enumerate(rows[:FIRST_ROWS]):
        others = rows[place + 1 : place + 1 + ROWS_COMPARED]
        if _explains(row.texts) and sum(_explains(other.texts) for other in others) < len(others) / 2:
            yield row.number, HELP
        elif _is_example(row) and sum(map(_is_example, others)) < len(others) / 2:
            yield row.number, EXAMPLE


def _explains(texts: Texts) -> bool:
    """Most of its cells ask, instruct, or speak of their own heading."""
    prose = {role: texts[role][:300] for role in PROSE_ROLES if role in texts}
    instructing = {
        role for role, text in prose.items() if _INSTRUCTION.search(text) and not is_placeholder(text)
    }
    echoing = {role for role, text in prose.items() if meanings(text)[:1] == ((role, True),)}
    signs = instructing | echoing
    return "failure_mode" in signs and len(signs) > max(1, len(prose) / 2)


def _is_example(row: Row) -> bool:
    return any(map(_EXAMPLE.match, (next(iter(row.cells.values())), row.texts.get("failure_mode", ""))))


def _other_tables(rows: list[Row], ratings: list[str]) -> Iterator[int]:
    """Under the last rated row: blocks that put other kinds of value into the table's columns."""
    rated = [row for row in rows if sum(is_rating(row.texts.get(role, "")) for role in ratings) > 1]
    if not rated:
        return
    sample = rated[:ROWS_COMPARED]
    prose = [role for role in PROSE_ROLES if not any(_is_figure(row.texts.get(role, "")) for row in sample)]
    below = [row for row in rows if row.number > rated[-1].number]
    for _, run in groupby(enumerate(below), key=lambda pair: pair[1].number - pair[0]):
        block = [row for _, row in run]
        misfits = [row.number for row in block if any(_is_figure(row.texts.get(role, "")) for role in prose)]
        if block[0].number == rated[-1].number + 1:
            yield from (row.number for row in block if row.number in set(misfits[:100]) and _is_count(row))
        elif _is_another_table(block, len(misfits), ratings):
            yield from (row.number for row in block)


def _is_tally(row: Row, ratings: list[str]) -> bool:
    """Such as “RPNs over 100” and its figure, with the label in a rating's column."""
    typed = [row.texts[role] for role in ratings if role in row.texts]
    return not all(map(_is_figure, typed)) and not any(map(is_rating, typed)) and _is_count(row)


def _is_another_table(block: list[Row], misfits: int, ratings: list[str]) -> bool:
    lines = [row for row in block if len(row.cells) > 1]
    if not lines or not any("failure_mode" in row.texts for row in block):
        return False
    worded = sum(
        any(len(text := row.texts.get(role, "")) > 3 and not is_rating(text) for role in ratings)
        for row in lines
    )
    first = list(islice(lines[0].cells.values(), 12))
    has_headings = len(lines) > 1 and all(len(text) < 25 for text in first)
    has_headings = has_headings and sum(map(_heads_a_list, first)) > len(first) / 2
    return has_headings or max(misfits, worded, sum(map(_is_count, lines))) >= len(lines) / 2


def _heads_a_list(text: str) -> bool:
    return text.lower().strip(".") in ("rev", "revision", "version", "by", "author", "change", "changes") or (
        len(text.split()) == 1 and is_heading(text)
    )


def _is_figure(text: str) -> bool:
    return is_bare_number(text.rstrip("%")) or is_date(text)


def _is_count(row: Row) -> bool:
    """One label and its figures."""
    figures = [
        text for text in row.cells.values() if _is_figure(text) and text not in ("0", row.texts.get("code"))
    ]
    return bool(figures) and sum(not _is_figure(text) for text in row.cells.values()) == 1


def question_weights_row(entries: list[Entry], kept: tuple[int, ...], findings: Findings) -> None:
    """Papers print weights and means in the table of ratings, but “Weight” can also be what fails."""
    for entry in entries:
        name = next(filter(_names_a_summary, (entry.texts["failure_mode"], entry.texts.get("code", ""))), "")
        if name and entry.row not in kept:
            for row in sorted({entry.row, *(one.row for one in entry.answers.values())}):
                text = f"Row {row} ({quoted(name)}) may hold weights or means. Is it a failure mode?"
                findings.ask("keep_rows", text, f"--keep-row {row} or --skip-row {row}", row)


def _names_a_summary(name: str) -> bool:
    return names_weights(name) or folded(name) == "w" or bool(MEAN.match(folded(name)))


def question_top_row(
    entries: list[Entry], ratings: list[str], kept: tuple[int, ...], findings: Findings
) -> None:
    """A lone row with the highest of every rating may be a form's filler, and would rank first."""
    numbers = [[number_in(entry.texts.get(role, "")) or 0 for role in ratings] for entry in entries]
    products = sorted(map(math.prod, numbers), reverse=True)
    if len(ratings) < 2 or sum(map(bool, products)) <= FEWEST_COMPARED or products[0] < 2 * products[1]:
        return
    highest = [max(max(row) for row in numbers)] * len(ratings)
    if highest not in numbers or highest[0] not in (5, 10):
        return
    entry = entries[numbers.index(highest)]
    if entry.row in kept:
        return
    typed = ", ".join(f"{number:g}" for number in highest)
    if entry is entries[0] or entry is entries[-1] or _explains(entry.texts):
        name = quoted(entry.texts["failure_mode"])
        text = f"Row {entry.row} ({name}) is rated {typed}, far above every other. Is it a failure mode?"
        if highest[0] == 10 or products[0] >= 4 * products[1]:
            findings.ask("keep_rows", text, f"--keep-row {entry.row} or --skip-row {entry.row}", entry.row)
            return
    findings.doubt(entry.row, f"it is rated {typed}, far above every other row")
