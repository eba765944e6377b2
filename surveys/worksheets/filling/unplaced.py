"""What the study says and the filled form does not. It is found by reading the form again."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from surveys.worksheets.filling.cells import IS_MERGED, CellWriter
from surveys.worksheets.filling.matching import match_actions
from surveys.worksheets.filling.placing import NO_LINE, Placed
from surveys.worksheets.lines import AFTER, RATING, Cells, Line
from surveys.worksheets.roles import OWN

ADDED_SHEET = "From riskapp"
HEADINGS = ("Row in the form", "In riskapp", "About", "Why it is here", "What", "Text")
WIDTHS = (15, 11, 50, 52, 26, 80)
TITLE_BLOCK = "Title block"
NO_COLUMN = "The form has no column for it."
NO_CELL = "The title block has no cell for it."
NOT_SHOWN = "The form cannot show it."
RETIRED = "It is retired in riskapp."
NOT_IN_STUDY = "The study does not have this row."


class Unplaced(NamedTuple):
    row: str
    code: str
    about: str
    reason: str
    heading: str = ""
    text: str = ""


def find_unplaced(cells: CellWriter, header: Cells, read: Mapping[Placed, Line]) -> Iterator[Unplaced]:
    """`header` and `read` are what the filled form says."""
    placement, study = cells.placement, cells.form.study
    written = {change.heading for change in cells.changes if change.about == TITLE_BLOCK}
    for heading, text in study.header.items():
        if heading not in written and text not in (header.get(heading), cells.form.header.get(heading)):
            yield Unplaced("", "", TITLE_BLOCK, NO_CELL, heading, text)
    for line in study.lines:
        placed = placement.by_code.get(line.code)
        about = str(placed.rows[0]) if placed else "", line.code, line.title
        if line.retired:
            yield Unplaced(*about, RETIRED)
            continue
        for name, text in _missing(line, read.get(placed, NO_LINE) if placed else NO_LINE):
            if reason := _reason(cells, placed, line, name):
                yield Unplaced(*about, reason, study.field_title(name), text or "(empty)")
    known = {placement.by_code.get(line.code) for line in study.lines}
    for placed in placement.placed:
        if placed not in known:
            yield Unplaced(str(placed.rows[0]), "", placed.old.title, NOT_IN_STUDY)


def _missing(line: Line, shown: Line) -> Iterator[tuple[str, str]]:
    """(field, text)"""
    yield from ((name, text) for name, text in line.cells.items() if text != shown.get(name))
    emptied = shown.cells.keys() - line.cells.keys() - set(line.unagreed)
    yield from ((name, "") for name in sorted(emptied) if not name.startswith((RATING, OWN)))
    pairs = match_actions(line.actions, shown.actions) if line.actions else {}
    for place, action in enumerate(line.actions):
        other = shown.actions[pairs[place]] if place in pairs else {}
        yield from ((name, text) for name, text in action.items() if text != other.get(name))
    for place in sorted(set(range(len(shown.actions))) - set(pairs.values())):
        yield "action", f"Removed: {shown.actions[place]['action']}"


def _reason(cells: CellWriter, placed: Placed | None, line: Line, name: str) -> str | None:
    """None where nothing is lost."""
    form, obstacle = cells.form, cells.placement.obstacle
    if placed and name.startswith(OWN) and name in form.columns:
        if cells.is_computed(placed.rows[0], form.columns[name][0].number):
            return None  # The study has only an earlier result of this formula.
    elif placed and not form.has_column(name):
        return None if name in placed.old.cells and not line.get(name) else NO_COLUMN
    if placed and (reason := cells.refused.get((placed, name))):
        return None if reason == IS_MERGED and name.startswith(AFTER) and not line.get(name) else reason
    if obstacle and (not placed or len(placed.actions) < len(line.actions)):
        return f"No row was inserted: the form has {obstacle}."
    return NOT_SHOWN
