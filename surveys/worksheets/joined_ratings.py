"""Ratings that share a cell, such as 8/3/5 under “S/O/D”, are given a column each."""

import re
from dataclasses import replace

from surveys.worksheets.columns import Column, read_columns
from surveys.worksheets.files.grid import Sheet, column_letter
from surveys.worksheets.findings import Findings
from surveys.worksheets.header import Header
from surveys.worksheets.headings import meanings
from surveys.worksheets.roles import RATING_ROLES
from surveys.worksheets.values import LONGEST_COMPARED, is_bare_number, number_in

MOST_SETS = 2  # Before and after action
_BETWEEN = re.compile(r"[/×*·]|(?<![a-z])x(?![a-z])")


def split_ratings(sheet: Sheet, header: Header, findings: Findings) -> Header:
    """Adds the columns at the sheet's right, so that no other column's letter changes."""
    if not any(stack and _factors(stack[-1]) for stack in header.headings.values()):
        return header
    columns = read_columns(sheet, header, {})
    shared = list(filter(_holds_several, columns))
    if any(column.content == "numbers" and _is_rating_heading(column.heading) for column in columns):
        # Beside ratings of their own, “7 x 4” is only the working of the RPN.
        shared = [column for column in shared if column.is_marked_after]
    headings = dict(header.headings)
    parts: dict[int, int] = {}
    end = 1 + max(
        [*(merge.right for merge in sheet.merges), *(max(cells) for cells in sheet.rows.values())], default=0
    )
    for column in shared[:MOST_SETS]:
        added = dict(enumerate(_factors(column.headings[-1]), start=end))
        headings |= {number: (*column.headings, factor) for number, factor in added.items()}
        parts |= dict.fromkeys(added, column.number)
        _spread(sheet, column.number, list(added), below=max(header.rows))
        letters = ", ".join(map(column_letter, added))
        findings.notes.append(f"The ratings in column {column} are read as columns {letters}.")
        end += len(added)
    return replace(header, headings=headings, parts=parts)


def _parts(text: str) -> list[str]:
    """Without the product in “8 × 3 × 5 = 120”."""
    return [part.strip() for part in _BETWEEN.split(text[:LONGEST_COMPARED].partition("=")[0].strip("* "))]


def _is_rating_heading(heading: str) -> bool:
    return len(_parts(heading)) == 1 and any(meaning.role in RATING_ROLES for meaning in meanings(heading))


def _factors(heading: str) -> list[str]:
    parts = _parts(heading)
    return parts if 2 <= len(parts) <= len(RATING_ROLES) and all(map(_is_rating_heading, parts)) else []


def _ratings(text: str, count: int) -> list[str]:
    parts = _parts(text)
    return parts if len(parts) == count and all(map(is_bare_number, parts)) else []


def _holds_several(column: Column) -> bool:
    count = len(_factors(column.headings[-1])) if column.headings else 0
    return sum(bool(_ratings(text, count)) for text in column.values.values()) >= len(column.values) / 2 > 0


def _spread(sheet: Sheet, source: int, targets: list[int], below: int) -> None:
    for row in sorted(sheet.rows):
        if row <= below or not (text := sheet.own(row).get(source)):
            continue
        merge = sheet.merge_at(row, source)
        if merge and merge.right > source + len(targets):
            continue  # A note across the table
        # What cannot be split must show as unreadable, since a blank may be filled from above.
        unreadable = text if number_in(text) is None else f"?/{text}"
        ratings = _ratings(text, len(targets)) or [unreadable] * len(targets)
        for target, rating in zip(targets, ratings, strict=True):
            sheet.put(row, target, rating)
            if merge:
                sheet.merge(merge._replace(left=target, right=target))
