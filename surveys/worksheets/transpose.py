"""A worksheet that lies on its side, with its headings down a column."""

from collections.abc import Iterable

from surveys.worksheets.files.grid import MOST_COLUMNS, Merge, Sheet
from surveys.worksheets.header import first_cells
from surveys.worksheets.headings import meanings
from surveys.worksheets.roles import RATING_ROLES
from surveys.worksheets.values import is_bare_number

TURNED = (
    "The headings run down the sheet, so it was read on its side: "
    "row 2 here is the sheet's column B, and column C is the sheet's row 3."
)


def upright(sheet: Sheet) -> Sheet:
    return turn(sheet) if _lies_on_its_side(sheet) else sheet


def turn(sheet: Sheet) -> Sheet:
    turned = Sheet(sheet.name, notes=[*sheet.notes, TURNED])
    for row, cells in sheet.rows.items():
        for column, text in cells.items():
            turned.put(column + 1, row - 1, text)
    for top, left, bottom, right in sheet.merges:
        turned.merge(Merge(left + 1, top - 1, right + 1, bottom - 1))
    return turned


def _lies_on_its_side(sheet: Sheet) -> bool:
    if max(sheet.rows, default=0) > MOST_COLUMNS:
        return False
    rows = [list(first_cells(sheet.own(row)).values()) for row in sheet.rows]
    rows = [row for row in rows if len(row) > 1]
    numbered = [label for label, *rest in rows if sum(map(is_bare_number, rest)) > len(rest) / 2]
    return (
        len(_roles(numbered).intersection(RATING_ROLES)) > 1
        and "failure_mode" in _roles(row[0] for row in rows)
        and all(len(_roles(row).intersection(RATING_ROLES)) < 2 for row in rows)
    )


def _roles(texts: Iterable[str]) -> set[str]:
    return {found[0].role for text in texts if (found := meanings(text))}
