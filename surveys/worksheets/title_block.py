"""The fields above a worksheet's table, and the sign-offs under it."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from surveys.worksheets.files.grid import Sheet
from surveys.worksheets.layout import TitleCell
from surveys.worksheets.values import distinct_names

LONGEST_LABEL = 60
TITLE, NOTE = "Title", "Note"
_LABELLED = re.compile(rf"([^:：\n]{{0,{LONGEST_LABEL}}}[^\W\d_][^:：\n]{{0,6}})[:：](?!//)\s*")

Place = tuple[int, int]


def read_title_block(sheet: Sheet, rows: Iterable[int]) -> tuple[TitleCell, ...]:
    """Every text of these rows is a label, a label's value, or a note."""
    free = {(row, column): text for row in rows for column, text in sheet.own(row).items()}
    fields = list(_labelled(sheet, free))
    by_row: dict[int, list[tuple[int, str]]] = {}
    for (row, column), text in free.items():
        by_row.setdefault(row, []).append((column, text))
    fields += [one for row, cells in by_row.items() for one in _unlabelled(row, cells)]
    fields.sort(key=lambda one: (one.row, one.column))
    if fields and fields[0].heading == NOTE:
        fields[0] = replace(fields[0], heading=TITLE)
    names = distinct_names(one.heading for one in fields)
    return tuple(replace(one, heading=name) for one, name in zip(fields, names, strict=True))


def _labelled(sheet: Sheet, free: dict[Place, str]) -> Iterator[TitleCell]:
    """The fields whose label has a colon. Their cells are taken out of `free`."""
    places = list(free)
    for (row, column), following in zip(places, [*places[1:], (0, 0)], strict=False):
        if not (found := _LABELLED.match(text := free.get((row, column), ""))):
            continue
        del free[row, column]
        if value := text[found.end() :]:
            yield TitleCell(found[1], value, row, column, found[0])
            continue
        merge = sheet.merge_at(row, column)
        beside = (row, (merge.right if merge else column) + 1)
        near = [following] if following[0] == row else []
        if not any((row + 1, other) in free for other in range(column + 1, beside[1] + 1)):
            near.append((row + 1, column))
        place = next((one for one in near if one in free and not _LABELLED.match(free[one])), None)
        if place:
            yield TitleCell(found[1], free.pop(place), *place)
        elif sheet.shown(*beside):
            yield TitleCell(found[1], "", row, column, f"{text} ")
        else:
            yield TitleCell(found[1], "", *beside)


def _unlabelled(row: int, cells: list[tuple[int, str]]) -> Iterator[TitleCell]:
    """Labels and values take turns, as in “Product | Kettle | Revision | 4”."""
    if len(cells) % 2:
        (column, text), *cells = cells
        yield TitleCell(NOTE, text, row, column)
    for (first, label), (column, text) in zip(cells[::2], cells[1::2], strict=True):
        if len(label) <= LONGEST_LABEL and any(map(str.isalpha, label)):
            yield TitleCell(label, text, row, column)
        else:
            yield from (TitleCell(NOTE, label, row, first), TitleCell(NOTE, text, row, column))
