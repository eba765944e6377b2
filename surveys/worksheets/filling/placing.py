"""Finds each line's rows in the form, and makes room for new lines and further actions."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby, takewhile
from typing import NamedTuple

from surveys.worksheets.files.grid import Merge
from surveys.worksheets.filling.form import Form
from surveys.worksheets.filling.matching import match_actions
from surveys.worksheets.filling.xlsx.book import Book
from surveys.worksheets.filling.xlsx.inserting import NewRow, insert_rows, obstacle
from surveys.worksheets.lines import ACTION_FIELDS, Cells, Line, is_spanning

NO_LINE = Line("", {})
SHARED_BY_CAUSES = ("rating S", "class")


@dataclass(eq=False)
class Placed:
    line: Line | None  # The study's. None leaves the rows as they are.
    old: Line  # As the form has it.
    rows: list[int]
    old_action_rows: list[int] = field(default_factory=list)
    actions: list[tuple[int, Cells]] = field(default_factory=list)  # The study's, each with its row.
    like: int = 0  # For a new line, the row whose formulas it copies.

    @property
    def is_new(self) -> bool:
        return self.old is NO_LINE


class _Wanted(NamedTuple):
    """A row that the form lacks: for a new line, or for one more of a line's actions."""

    before: int
    like: int
    placed: Placed
    action: Cells | None = None


class Placement:
    def __init__(self, book: Book, form: Form, codes: Sequence[str]) -> None:
        self.book, self.form, self.name = book, form, form.layout.sheet.casefold()
        self.sheet = book.sheet(self.name)
        self.fields = {column.number: name for name, columns in form.columns.items() for column in columns}
        live = {line.code: line for line in form.study.lines if not line.retired}
        self.placed = [
            Placed(live.get(code), old, list(rows), form.action_rows[read_as])
            for code, old, rows, read_as in zip(codes, form.lines, form.rows, form.codes, strict=True)
        ]
        self.by_code = dict(zip(codes, self.placed, strict=True))
        self.placed.sort(key=lambda one: min(one.rows))
        self.starts = [min(one.rows) for one in self.placed]
        self.obstacle = ""  # Why rows that were needed could not be inserted.
        self.new_rows: list[int] = []
        self.moved = lambda row: row

    def lines_in(self, merge: Merge) -> list[Placed]:
        return self.placed[bisect_left(self.starts, merge.top) : bisect_right(self.starts, merge.bottom)]

    def make_room(self) -> None:
        wanted = [one for placed in self.placed if placed.line for one in self._place_actions(placed)]
        wanted += self._new_lines()
        if wanted and self.form.layout.transposed:
            self.obstacle = "a column for each failure mode"
        elif wanted:
            self._add(sorted(wanted, key=lambda one: one.before))

    def _place_actions(self, placed: Placed) -> Iterator[_Wanted]:
        if not (placed.line and placed.line.actions and "action" in self.form.columns):
            return
        pairs = match_actions(placed.line.actions, placed.old.actions)
        taken = {placed.old_action_rows[other] for other in pairs.values()}
        column = self.form.columns["action"][0].number
        tops = {self._merge(row, column).top: row for row in reversed(placed.rows)}
        free = sorted(set(tops.values()) - taken)
        for place, action in enumerate(placed.line.actions):
            if place in pairs or free:
                placed.actions.append(
                    (placed.old_action_rows[pairs[place]] if place in pairs else free.pop(0), action)
                )
            elif self._merge(end := self._end(placed), column).bottom == end:
                yield _Wanted(end + 1, placed.rows[0], placed, action)

    def _merge(self, row: int, column: int) -> Merge:
        return (
            Merge(row, column, row, column)
            if self.form.layout.transposed
            else self.sheet.merge_at(row, column)
        )

    def _end(self, placed: Placed) -> int:
        """Its last row, with those that its merged cells take."""
        last = max(placed.rows)
        following = bisect_right(self.starts, last)
        bottoms = (self._merge(last, column).bottom for column in self.fields)
        return max(
            [last, *(one for one in bottoms if following == len(self.starts) or one < self.starts[following])]
        )

    def _table_end(self) -> int:
        return self._end(self.placed[-1]) if self.placed else max(self.form.layout.header_rows, default=0)

    def _new_lines(self) -> Iterator[_Wanted]:
        """Each goes below its neighbour in the study, unless it has more in common with the next one."""
        above: Placed | None = None
        waiting: list[Line] = []
        for line in self.form.study.lines:
            if below := self.by_code.get(line.code):
                yield from (self._between(new, above, below) for new in waiting)
                above, waiting = below, []
            elif not line.retired:
                waiting.append(line)
        yield from (self._between(new, above or next(reversed(self.placed), None), None) for new in waiting)

    def _between(self, line: Line, above: Placed | None, below: Placed | None) -> _Wanted:
        if below and (not above or _in_common(line, below) > _in_common(line, above)):
            before, like = min(below.rows), below.rows[0]
        elif above:
            before, like = self._end(above) + 1, above.rows[0]
        else:
            before = like = self._table_end() + 1
        # It must not land inside a merged cell that says something else.
        while ends := [
            one.bottom
            for one in self._merges_above(before)
            if one.bottom >= before and not self._fits(line, one)
        ]:
            before, like = max(ends) + 1, self._owner(max(ends)).rows[0]
        return _Wanted(before, like, Placed(line, NO_LINE, []))

    def _merges_above(self, row: int) -> set[Merge]:
        merges = {self._merge(row - 1, column) for column in self.fields}
        return {
            merge
            for merge in merges
            if merge.top < merge.bottom and self.starts and merge.top >= self.starts[0]
        }

    def _owner(self, row: int) -> Placed:
        return self.placed[bisect_right(self.starts, row) - 1]

    def _fits(self, line: Line, merge: Merge) -> bool:
        owner, name = self._owner(merge.bottom), self.fields.get(merge.left, "")
        other = owner.line or owner.old
        if is_spanning(name):
            return line.span(name) == other.span(name)
        if name in ACTION_FIELDS:
            return not (line.actions or other.actions)
        return name not in ("code", "rpn") and line.get(name) == other.get(name)

    def _joins(self, wanted: _Wanted, merge: Merge) -> bool:
        name, line, owner = self.fields.get(merge.left, ""), wanted.placed.line, self._owner(merge.bottom)
        if line is None or wanted.action is not None:
            return name not in ACTION_FIELDS and not wanted.placed.is_new
        is_sister = name in SHARED_BY_CAUSES and line.span("effect") == (owner.line or owner.old).span(
            "effect"
        )
        return (is_spanning(name) or is_sister) and self._fits(line, merge)

    def _add(self, lines: list[_Wanted]) -> None:
        wanted = [one for first in lines for one in self._with_further_actions(first)]
        end = self._table_end()
        last = [one for one in wanted if one.before == end + 1]
        blank = list(takewhile(self._is_unfilled, range(end + 1, end + 1 + len(last))))
        filling = last[: len(blank)]
        inserted = [one for one in wanted if one.before != end + 1]
        inserted += [
            one._replace(before=blank[-1] + 1, like=blank[-1]) if blank else one for one in last[len(blank) :]
        ]
        inserted.sort(key=lambda one: one.before)
        if inserted and (found := obstacle(self.book, self.name)):
            self.obstacle, inserted = found, []
        table = next(iter(self.starts), end + 1), end + len(blank)
        self.moved = moved = insert_rows(self.book, self.name, list(self._new_rows(inserted)), table)
        for placed in self.placed:
            placed.rows, placed.old_action_rows = (
                list(map(moved, placed.rows)),
                list(map(moved, placed.old_action_rows)),
            )
            placed.actions = [(moved(row), action) for row, action in placed.actions]
        self.new_rows = moved.numbers
        for one, row in zip([*filling, *inserted], [*map(moved, blank), *moved.numbers], strict=True):
            self._settle(one, row, moved(one.like))
        self.placed.sort(key=lambda one: min(one.rows))
        self.starts = [min(one.rows) for one in self.placed]

    def _with_further_actions(self, wanted: _Wanted) -> Iterator[_Wanted]:
        yield wanted
        if wanted.placed.is_new and wanted.placed.line and "action" in self.form.columns:
            yield from (wanted._replace(action=action) for action in wanted.placed.line.actions[1:])

    def _new_rows(self, wanted: Sequence[_Wanted]) -> Iterator[NewRow]:
        for before, group in groupby(wanted, lambda one: one.before):
            growing = {merge for merge in self._merges_above(before) if merge.bottom < before}
            for one in group:
                if one.action is None or not one.placed.is_new:
                    growing = {merge for merge in growing if self._joins(one, merge)}
                yield NewRow(before, one.like, growing)

    def _settle(self, wanted: _Wanted, row: int, like: int) -> None:
        placed = wanted.placed
        placed.rows.append(row)
        if wanted.action is not None:
            placed.actions.append((row, wanted.action))
        elif placed.line:
            placed.like, placed.actions = like, [(row, action) for action in placed.line.actions[:1]]
            self.placed.append(placed)
            self.by_code[placed.line.code] = placed

    def _is_unfilled(self, row: int) -> bool:
        """Whether the form has it ready: ruled like the others, and empty but for a code or formulas."""
        column = next((number for number, name in self.fields.items() if name == "failure_mode"), 0)

        def style(number: int) -> str | None:
            cell = self.sheet.cells(number).get(column)
            return None if cell is None else cell.get("s")

        if style(row) is None or (self.starts and style(row) not in map(style, self.starts[-20:])):
            return False
        merges = [self.sheet.merge_at(row, number) for number in self.fields]
        if any(merge.top < merge.bottom for merge in merges) or len(set(merges)) < len(merges):
            return False
        return not any(
            self.sheet.text(row, number) and not self.sheet.is_computed(row, number)
            for number in self.sheet.cells(row)
            if self.fields.get(number) != "code"
        )


def _in_common(line: Line, placed: Placed) -> int:
    pairs = zip(line.span("effect"), (placed.line or placed.old).span("effect"), strict=False)
    return len(list(takewhile(lambda pair: pair[0] == pair[1], pairs)))
