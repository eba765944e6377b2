"""The FMEA sheet: a title block, spanning cells, and whole ratings before and after action."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date
from itertools import groupby
from typing import Any, NamedTuple

from scoring.analysis import Analysis
from scoring.analysis.lines import fmea_of
from scoring.common import palette
from scoring.common.tables import Cell
from scoring.reports.xlsx.sheets import HEADER, LINE_HEIGHT, MOST_LINES, Book, lines_needed
from surveys.domain.rows import in_one_order
from surveys.worksheets.lines import ACTION_FIELDS, AFTER, LEVEL, RATING, Fmea, Line, split_field, with_rank
from surveys.worksheets.own_sheet import (
    ACTIONS,
    ANALYSIS,
    HEADINGS,
    NOT_READ,
    OWN_COLUMNS,
    PLACE,
    REVISED,
)
from surveys.worksheets.roles import FACTORS, OWN

TOTALS = ("rpn", "priority", "agreed")
ORDER = {
    PLACE: ("code", LEVEL, "step", "function", "requirement"),
    ANALYSIS: (
        *("failure_mode", "effect", "rating S", "class", "cause", "prevention", "rating O"),
        *("detection_controls", "controls", "rating D", RATING, *TOTALS, "rank"),
    ),
    ACTIONS: ACTION_FIELDS,
    REVISED: ("after S", "after O", "after D", AFTER, *(f"{total}_after" for total in TOTALS)),
    OWN_COLUMNS: (OWN,),
}
# Any other column is there only if some row has something for it.
ALWAYS = ("code", "step", "failure_mode", "effect", "cause", "rpn", *ACTION_FIELDS, "rpn_after")
NARROW = ("class", "rank", RATING, AFTER, *TOTALS, *(f"{total}_after" for total in TOTALS))
WIDTHS = {"code": 10, LEVEL: 15, "step": 18, "owner": 15, "due": 12, "status": 13, OWN: 16}
USUAL_WIDTH, UPRIGHT_WIDTH, UPRIGHT_HEIGHT = 24, 6, 118
LABEL_COLUMNS, VALUE_COLUMNS = 2, 5
BOX = {"border": 1, "border_color": palette.ACCENT_LIGHT, "valign": "top", "text_wrap": True}
CAPTION_STYLES: list[dict[str, Any]] = [{"bold": True, "font_size": 14}, {"font_color": palette.MUTED}]


class FmeaColumn(NamedTuple):
    field: str
    heading: str
    group: str = ""


def add_fmea_sheet(book: Book, analysis: Analysis) -> str:
    """Returns the note on how to read it."""
    study = analysis.study
    note = (
        "A rating in italics is the panel's: the term nearest to its weighted mean. “Agreed” names those "
        "that the team agreed. RPN is the product of the ratings."
    )
    if analysis.rankings:
        note += f" Rank is today's, by {analysis.headline.method.title}, so it need not follow the RPN."
    fmea = fmea_of(study, analysis.worksheet)
    write_fmea(
        book, fmea, caption=(f"FMEA: {study.title} ({study.plant})", note), ranks=analysis.headline_ranks
    )
    return note


def write_fmea(
    book: Book,
    fmea: Fmea,
    *,
    caption: Sequence[str] = (),
    ranks: Mapping[str, int] | None = None,
    first: Sequence[FmeaColumn] = (),
    name: str = "Worksheet",
    written: Callable[[str, str], Cell] | None = None,
) -> list[FmeaColumn]:
    """`first` are a team's columns. Ours then follow only where they have something to add."""
    lines = [line for line in fmea.lines if not line.retired]
    rows = [_values(fmea, line, written) | {"rank": (ranks or {}).get(line.code)} for line in lines]
    filled = in_one_order(tuple(key for key, value in row.items() if value is not None) for row in rows)
    if first:
        filled += dict.fromkeys(key for line in lines for action in line.actions for key in action)
        taken = {column.field for column in first}
        rest = [one for one in _columns(fmea, filled) if one.field not in taken and one.field in filled]
        columns = [*first, *(one._replace(group="") for one in rest)]
    else:
        rated = [f"{kind} {code}" for kind in (RATING, AFTER) for code in fmea.factors]
        columns = list(_columns(fmea, [*ALWAYS, *rated, *filled]))
    sheet = _Sheet(book, name, columns, rows)
    sheet.write_top(caption, fmea.header)
    sheet.write_lines(lines, rows)
    return columns


def _columns(fmea: Fmea, fields: Sequence[str]) -> Iterator[FmeaColumn]:
    named = {place for places in ORDER.values() for place in places}
    for group, places in ORDER.items():
        for place in places:
            found = [
                one
                for one in dict.fromkeys(fields)
                if (one if one in named else split_field(one)[0]) == place
            ]
            for field in sorted(found) if place == LEVEL else found:
                yield FmeaColumn(field, _heading(fmea, field), group)


def _heading(fmea: Fmea, field: str) -> str:
    kind, detail = split_field(field)
    if kind not in (RATING, AFTER):
        return (HEADINGS | NOT_READ).get(field) or fmea.field_title(field)
    factor = fmea.factors[detail]
    if detail not in FACTORS:
        return f"{factor.name} rating" if kind == RATING else fmea.field_title(field)
    if kind == AFTER:
        return HEADINGS[f"{FACTORS[detail]}_after"]
    return f"{HEADINGS[FACTORS[detail]]} (1-{math.ceil(max(factor.ranks.values()))})"


def _values(fmea: Fmea, line: Line, written: Callable[[str, str], Cell] | None) -> dict[str, Cell]:
    values: dict[str, Cell] = {"code": line.code, **line.cells}
    for kind, ending in ((RATING, ""), (AFTER, "_after")):
        ranks = {code: round(rank, 2) for code, rank in fmea.ranks(line, kind).items()}
        for code, rank in ranks.items():
            label = line.cells[f"{kind} {code}"]
            values[f"{kind} {code}"] = (written and written(code, label)) or with_rank(label, rank)
        if len(ranks) == len(fmea.factors):
            values[f"rpn{ending}"] = round(math.prod(ranks.values()), 2)
            values[f"priority{ending}"] = fmea.priority and fmea.priority(*(ranks[code] for code in "SOD"))
        if ranks:
            agreed = [code for code in ranks if f"{kind} {code}" not in line.unagreed]
            values[f"agreed{ending}"] = ", ".join(agreed) or "–"
    return values


class _Sheet:
    def __init__(self, book: Book, name: str, columns: list[FmeaColumn], rows: list[dict[str, Cell]]) -> None:
        self.book, self.sheet, self.columns, self.row = book, book.reserve(name), columns, 0
        self.narrow = [split_field(column.field)[0] in NARROW for column in columns]
        self.widths = [
            min(max([UPRIGHT_WIDTH, *(len(str(row.get(field) or "")) + 2 for row in rows)]), 18)
            if narrow
            else WIDTHS.get(split_field(field)[0], USUAL_WIDTH)
            for (field, *_), narrow in zip(columns, self.narrow, strict=True)
        ]
        for place, width in enumerate(self.widths):
            self.sheet.set_column(place, place, width)
        self.sheet.set_landscape()
        self.sheet.set_paper(8)  # A3
        self.sheet.set_margins(0.3, 0.3, 0.4, 0.4)
        self.sheet.fit_to_pages(1, 0)
        self.sheet.hide_gridlines(2)

    def write_top(self, caption: Sequence[str], header: Mapping[str, str]) -> None:
        for text, style in zip(caption, CAPTION_STYLES, strict=False):
            self._across(0, 1, text, style)
            self.row += 1
        room = sum(self.widths[LABEL_COLUMNS : LABEL_COLUMNS + VALUE_COLUMNS])
        for heading, text in header.items():
            lines = max(lines_needed(text, room), lines_needed(heading, sum(self.widths[:LABEL_COLUMNS])))
            self.sheet.set_row(self.row, LINE_HEIGHT * min(lines, MOST_LINES))
            self._across(0, LABEL_COLUMNS, f"{heading}:", BOX | {"bold": True})
            self._across(LABEL_COLUMNS, VALUE_COLUMNS, text, BOX)
            self.row += 1
        self.row += bool(self.row)
        self._write_headings()

    def _write_headings(self) -> None:
        top, place = self.row, 0
        for group, members in groupby(column.group for column in self.columns if column.group):
            count = len(list(members))
            self._across(
                place, count, group, BOX | {"bold": True, "bg_color": palette.GRID, "align": "center"}
            )
            place += count
        self.row += bool(place)
        self.sheet.set_row(self.row, UPRIGHT_HEIGHT)
        for place, (column, narrow) in enumerate(zip(self.columns, self.narrow, strict=True)):
            upright = {"rotation": 90, "align": "center"} if narrow else {}
            self._across(place, 1, column.heading, BOX | HEADER | {"valign": "bottom"} | upright)
        self.sheet.repeat_rows(top, self.row)
        self.row += 1
        self.sheet.freeze_panes(self.row, 0)

    def _across(self, first: int, count: int, text: str, style: dict[str, Any]) -> None:
        for place in range(count):
            self.book.write(
                self.sheet, self.row, first + place, None if place else text, self.book.style(style)
            )
        self._merge(self.row, first, self.row, first + count - 1)

    def _merge(self, top: int, left: int, bottom: int, right: int) -> None:
        if (top, left) != (bottom, right):
            # `merge_range` would write the later rows at once, and rows must go to disk in order.
            self.sheet.merge.append([top, left, bottom, right])

    def write_lines(self, lines: Sequence[Line], rows: Sequence[dict[str, Cell]]) -> None:
        """A line takes a row for each of its actions."""
        styles = [
            [
                self.book.style(BOX | {"align": "center" if narrow else "left", "italic": italic})
                for italic in (False, True)
            ]
            for narrow in self.narrow
        ]
        dated = self.book.style(BOX | {"align": "left", "num_format": "yyyy-mm-dd"})
        spans: dict[int, tuple[object, int]] = {}  # By column: what its open cell stands for, and its row.
        for line, values in zip(lines, rows, strict=True):
            for action in line.actions or [{}]:
                shown = []
                for place, (field, *_) in enumerate(self.columns):
                    value = _action_value(action, field) if field in ACTION_FIELDS else values.get(field)
                    span = (line.span(field), value) if value and field not in ACTION_FIELDS else self.row
                    if place in spans and spans[place][0] == span:
                        value = None
                    else:
                        self._close(spans, place)
                        spans[place] = span, self.row
                    style = dated if isinstance(value, date) else styles[place][field in line.unagreed]
                    self.book.write(self.sheet, self.row, place, value, style)
                    shown.append(lines_needed(value, self.widths[place]) if not self.narrow[place] else 1)
                self.sheet.set_row(self.row, LINE_HEIGHT * min(max(shown), MOST_LINES))
                self.row += 1
        for place in spans:
            self._close(spans, place)

    def _close(self, spans: Mapping[int, tuple[object, int]], place: int) -> None:
        if place in spans:
            self._merge(spans[place][1], place, self.row - 1, place)


def _action_value(action: Mapping[str, str], field: str) -> Cell:
    return date.fromisoformat(action[field]) if field == "due" and field in action else action.get(field)
