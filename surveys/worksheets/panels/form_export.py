"""The export of a form tool: a row for each expert, and columns like “3. Seal leaks [Severity]”."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from surveys.domain import limits
from surveys.domain.text import fold
from surveys.worksheets import vocabulary
from surveys.worksheets.columns import Column, read_columns
from surveys.worksheets.entries import Entry
from surveys.worksheets.files.grid import Sheet
from surveys.worksheets.findings import Findings, quoted
from surveys.worksheets.header import Header, headings_of
from surveys.worksheets.headings import is_only_heading, meanings
from surveys.worksheets.panels.labels import MEAN, PERSON, is_expert, names_weights, split_heading
from surveys.worksheets.responses import ADDRESS
from surveys.worksheets.values import distinct_names, folded, is_bare_number, is_placeholder, phrase_pattern
from surveys.worksheets.words import are_ratings

ROWS_SEARCHED = 5
COMMENT = "comment"
_NAME = phrase_pattern(vocabulary.RESPONDENTS)
_TIME = phrase_pattern(
    "timestamp, start time, completion time, submitted, zaman damgası, horodateur, zeitstempel"
)
_TOTAL = phrase_pattern(vocabulary.TOTALS)
_NUMBERED = re.compile(r"([A-Za-z]{0,4}[ -]?[0-9]{1,4}(?:\.[0-9]{1,3})*)(?:[.):]| [-–—]) +(.+)", re.DOTALL)


@dataclass
class FormExport:
    header: Header
    columns: list[Column]
    asked: dict[str, list[Column]]  # By the failure mode, as the headings have it.


def find_form_export(sheet: Sheet) -> FormExport | None:
    """The heading of a failure mode may also span its factors, in the row above them."""
    first = list(islice(sorted(sheet.rows), ROWS_SEARCHED))
    if max((len(sheet.rows[row]) for row in first), default=0) < 3:
        return None
    for rows in (*((row,) for row in first), *((row, row + 1) for row in first if row + 1 in first)):
        lowest = sheet.rows[rows[-1]].values()
        if any(map(is_bare_number, lowest)) or are_ratings(lowest):
            continue
        header = Header(rows, rows[0], headings_of(sheet, rows))
        if asked := _questions(header):
            columns = {column.number: column for column in read_columns(sheet, header, {})}
            for numbers in asked.values():
                for role, number in numbers.items():
                    columns[number].role = role
            about = {
                label: [columns[number] for number in numbers.values()] for label, numbers in asked.items()
            }
            if any(one.content in ("numbers", "words", "labels") for one in columns.values() if one.role):
                return FormExport(header, list(columns.values()), about)
    return None


def _questions(header: Header) -> dict[str, dict[str, int]]:
    asked: dict[str, dict[str, int]] = {}
    others = []
    for number, headings in header.headings.items():
        if not (found := split_heading(headings)):
            others.append(" ".join(headings))
        elif not found.label:
            return {}
        else:
            label = found.label
            while found.role in asked.get(label, ()):  # Two questions with one wording
                label += " "
            asked.setdefault(label, {})[found.role] = number
    whole = [label for label, roles in asked.items() if len(roles) > 1]
    others = [text for text in others if not any(label.strip() in text for label in asked)]
    people = [text for text in others if _is_about_the_expert(text)]
    names_modes = any("failure_mode" in dict(meanings(text)) for text in others if text not in people)
    has_time = any(_TIME.search(folded(text)) for text in people)
    is_list = len(whole) > 1 and (people or not others or all(map(_NUMBERED.fullmatch, whole)))
    has_modes = any(
        meanings(text)[:1] == (("failure_mode", True),) and is_only_heading(text) for text in others
    )
    is_form = (has_time and not has_modes) or (is_list and not names_modes)
    are_experts = all(is_expert(label) or label.startswith(("0.", "0,")) for label in whole)  # Or weights
    return asked if is_form and not are_experts else {}


def _is_about_the_expert(heading: str) -> bool:
    words = folded(heading)
    return bool(PERSON.search(words) or _NAME.search(words) or _TIME.search(words))


def read_form_export(sheet: Sheet, form: FormExport, findings: Findings) -> list[Entry]:
    """An entry for each expert and failure mode."""
    others = [column for column in form.columns if not column.role and column.values]
    address = next((one for one in others if any(map(ADDRESS.fullmatch, one.values.values()))), None)
    named = [one for one in others if one is not address and _holds_people(one)]
    named = [column for column in named if "mail" not in folded(column.heading)]
    named = [one for one in named if _NAME.search(folded(one.heading)) or PERSON.search(folded(one.heading))]
    for column in (*named[:1], *filter(None, [address])):
        column.role = "expert"
    comments = {label: _comments_on(label, others) for label in form.asked}
    for column in others:
        column.role = column.role or "ignored"
    if unread := [
        str(one) for one in others if one.role == "ignored" and not _TIME.search(folded(one.heading))
    ]:
        findings.notes.append(f"These are about no failure mode, and are left out: {', '.join(unread)}.")
    experts = _experts(sheet, form, named[0] if named else None, address, findings)
    limits.EXPERTS.check(len(experts))
    return [
        Entry(
            row,
            _mode(label) | expert | dict(_answer(sheet, row, [*asked, *comments[label]])),
            place=label.strip(),
        )
        for row, expert in experts.items()
        for label, asked in form.asked.items()
    ]


def _holds_people(column: Column) -> bool:
    return column.holds_names or any(map(is_expert, column.values.values()))


def _comments_on(label: str, others: list[Column]) -> list[Column]:
    found = [column for column in others if not column.role and label.strip() in column.heading]
    for column in found:
        column.role = COMMENT
    return found


def _answer(sheet: Sheet, row: int, columns: list[Column]) -> Iterator[tuple[str, str]]:
    texts = [(column.key, text) for column in columns if (text := sheet.shown(row, column.number))]
    yield from ((role, text) for role, text in texts if role != COMMENT)
    if comments := [text for role, text in texts if role == COMMENT]:
        yield COMMENT, "\n".join(comments)


def _mode(label: str) -> dict[str, str]:
    found = _NUMBERED.fullmatch(label.strip())
    return {"code": found[1], "failure_mode": found[2]} if found else {"failure_mode": label.strip()}


def _experts(
    sheet: Sheet, form: FormExport, name: Column | None, address: Column | None, findings: Findings
) -> dict[int, dict[str, str]]:
    """By row. Of two responses from one address, the later counts."""
    rated = [column.number for asked in form.asked.values() for column in asked]
    latest: dict[str, tuple[int, str, str]] = {}
    is_apart = False
    for row in sorted(filter(max(form.header.rows).__lt__, sheet.rows)):
        called, email = (sheet.shown(row, column.number) if column else "" for column in (name, address))
        email = email if ADDRESS.fullmatch(email) else ""
        if all(is_placeholder(sheet.rows[row].get(number, "")) for number in rated):
            findings.skip(row, "it holds no rating")
            continue
        first = next(iter(sheet.own(row).values()), "")
        if _TOTAL.fullmatch(folded(first)) or MEAN.fullmatch(folded(first)) or names_weights(first):
            findings.skip(row, "a total, or weights")
            continue
        is_apart = is_apart or (bool(latest) and row - 1 not in sheet.rows)
        if is_apart and not email and sum(number in sheet.rows[row] for number in rated) < len(rated) / 4:
            findings.skip(row, "it stands under the table, and has few ratings or none")
            continue
        if earlier := latest.pop(fold(email) or str(row), None):
            findings.skip(earlier[0], f"{email} answered again in row {row}")
        latest[fold(email) or str(row)] = row, called or email or f"Expert {len(latest) + 1}", email
    names = distinct_names(called for _, called, _ in latest.values())
    experts = {}
    for (row, called, email), distinct in zip(latest.values(), names, strict=True):
        if distinct != " ".join(called.split()):
            findings.doubt(row, f"{quoted(called)} is named twice, and counts as another expert")
        experts[row] = {"expert": distinct, "email": email}
    return experts
