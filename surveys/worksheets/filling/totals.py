"""Keeps a row's RPN and action priority true to its ratings, and gives new rows their formulas."""

from bisect import bisect_left
from collections.abc import Mapping

from surveys.worksheets.filling.cells import CellWriter
from surveys.worksheets.filling.placing import Placed
from surveys.worksheets.filling.total_rules import (
    KINDS,
    PRIORITY_WORDS,
    TOTALS,
    Stated,
    Total,
    TotalRules,
    agrees,
    total_in,
)
from surveys.worksheets.filling.xlsx.references import Corner, Corners, rewritten
from surveys.worksheets.lines import AFTER, RATING, Line
from surveys.worksheets.roles import OWN


class TotalsWriter:
    def __init__(self, cells: CellWriter) -> None:
        self.cells, self.form, self.sheet, self.fields = (
            cells,
            cells.form,
            cells.sheet,
            cells.placement.fields,
        )
        self.columns = {
            name: self.form.columns[name][0].number for name in KINDS if name in self.form.columns
        }
        self.codes = {one: code for code, one in cells.placement.by_code.items()}
        self.stated = {one: self._stated(one) for one in cells.placement.placed}
        self.rules = TotalRules(self.form, list(self.stated.values()))
        self.ratings = self.rules.ratings
        self.formula_rows: dict[int, list[int]] = {}  # By column: the lines that have a formula in it.
        starts = set() if cells.is_transposed else set(cells.placement.starts)
        for row, column in sorted(place for place in self.sheet.formulas if place[0] in starts):
            self.formula_rows.setdefault(column, []).append(row)

    def _stated(self, placed: Placed) -> Stated:
        texts = {name: self.cells.text(placed.rows[0], column) for name, column in self.columns.items()}
        totals = {name: total_in(name, text) for name, text in texts.items()}
        return Stated(self.codes.get(placed, ""), placed.old, totals)

    def write(self, shown: Mapping[Placed, Line]) -> None:
        """`shown` is what each row says, now that all ratings are written."""
        outdated = {
            kind: {one for one, line in shown.items() if self._is_outdated(one, line, kind)}
            for kind in TOTALS
        }
        for name in self.columns:
            self._write_column(name, shown, outdated[KINDS[name]])
        for placed in shown:
            if placed.is_new:
                self._copy_neighbours_formulas(placed)
            elif self.rules.is_slip("rpn", self.stated[placed]):
                self.use_own_ratings(placed)  # Someone may have typed one where the cell was blank.

    def _write_column(self, name: str, shown: Mapping[Placed, Line], outdated: set[Placed]) -> None:
        """Whoever changes a rating in a spreadsheet may forget its RPN, or leave it out in a new row."""
        column, kind = self.columns[name], KINDS[name]
        if name in self.rules.own:  # Our number would be as wrong as their old one.
            for placed in filter(outdated.__contains__, shown):
                self._write_total(placed, name, "", kind)
            return
        totals = {one: self.rules.total(name, line) for one, line in shown.items()}
        rated = {one for one, line in shown.items() if totals[one] and all(map(line.get, self.ratings[kind]))}
        blank = {one for one in rated if self.cells.is_free(one.rows[0], column)}
        forgotten = blank if len(blank) < len(rated) / 2 else set()
        for placed in shown:
            cell = placed.rows[0], column
            sharing = self.cells.placement.lines_in(self.cells.merge_at(*cell)) or [placed]
            if placed is sharing[0]:
                total = max((totals[one] for one in sharing), key=_risk)
                if any(one in outdated or one in forgotten for one in sharing) or self._is_wrong(
                    placed, name, total
                ):
                    self._write_total(placed, name, total, kind)

    def _is_wrong(self, placed: Placed, name: str, total: Total) -> bool:
        cell = placed.rows[0], self.columns[name]
        if self.cells.is_computed(*cell) or (stated := total_in(name, self.cells.text(*cell))) == "":
            return False
        # With no ratings beside it, it is the team's own number, unless its ratings were removed.
        return (
            not agrees(stated, total) if total else self.rules.was(name, self.codes.get(placed, ""), stated)
        )

    def typed_by_own_rule(self) -> list[str]:
        return [
            name
            for name, column in self.columns.items()
            if name in self.rules.own and column not in self.formula_rows
        ]

    def _is_outdated(self, placed: Placed, shown: Line, kind: str) -> bool:
        names = self.ratings[kind]
        if kind == AFTER and (given := [name for name in names if shown.get(name)]):
            row, columns = placed.rows[0], self.form.columns
            if any(
                self.cells.text(row, one.number) for name in TOTALS[AFTER] for one in columns.get(name, ())
            ):
                # A blank stands for the rating before action.
                names = [*names, *(name.replace(AFTER, RATING, 1) for name in names if name not in given)]
            elif all(self._is_shared(row, columns[name][0].number) for name in given):
                return False  # Only another row's results reach into this one.
        return any(shown.get(name) != placed.old.get(name) for name in names)

    def _is_shared(self, row: int, column: int) -> bool:
        return len(self.cells.placement.lines_in(self.cells.merge_at(row, column))) > 1

    def _write_total(self, placed: Placed, name: str, value: Total, kind: str) -> None:
        column = self.form.columns[name][0]
        cell, sources = (placed.rows[0], column.number), self.formula_rows.get(column.number)
        # A formula would take a blank cell for 0, though it stands for the rating above.
        is_whole = all(
            self.cells.text(cell[0], self.form.columns[one][0].number) for one in self.ratings[kind]
        )
        if sources and is_whole and self.cells.is_free(*cell):
            self._copy_formula(sources[max(bisect_left(sources, cell[0]) - 1, 0)], *self.cells.place(*cell))
        else:
            is_worded = any(len(text) > 1 for text in column.examples)
            self.cells.put_field(
                placed, name, cell, PRIORITY_WORDS.get(str(value), value) if is_worded else value
            )

    def use_own_ratings(self, placed: Placed) -> None:
        """For a row that has its own rating now. Its formula would go on using the one above."""
        for name in TOTALS[RATING] if not self.cells.is_transposed else ():
            for row, column in ((placed.rows[0], one.number) for one in self.form.columns.get(name, ())):
                if (row, column) in self.sheet.formulas:
                    self._copy_formula(row, row, column)

    def _copy_neighbours_formulas(self, placed: Placed) -> None:
        """Into the cells that the study has nothing for."""
        row, after = placed.rows[0], [self.form.columns[name][0].number for name in self.ratings[AFTER]]
        wanted = ["", *TOTALS[RATING]]
        if not any(self.cells.text(placed.like, column) for column in after):  # So blanks do it no harm.
            wanted += TOTALS[AFTER]
        for column in list(self.sheet.cells(placed.like)):
            name = self.fields.get(column, "")
            is_own_cell = self.cells.place(row, column) == (row, column) and self.cells.is_free(row, column)
            has_formula = self.cells.place(placed.like, column) in self.sheet.formulas
            if has_formula and is_own_cell and (name in wanted or name.startswith(OWN)):
                self._copy_formula(placed.like, row, column)

    def _copy_formula(self, source: int, row: int, column: int) -> None:
        """A reference to one of the source's cells becomes one to this row's, though either may be merged."""
        top, left = self.cells.place(source, column)

        def moved(corner: Corner, *, is_one_cell_here: bool) -> Corner:
            if corner.row is None or corner.column is None:
                return corner
            is_rating = self.fields.get(corner.column, "").startswith(RATING) and corner.row >= first_line
            is_sources = self.sheet.merge_at(top, corner.column).top == corner.row
            own = self.sheet.merge_at(row, corner.column).top
            takes_from_above = source == row and not self.sheet.text(own, corner.column)
            if is_one_cell_here and (is_sources or is_rating) and not takes_from_above:
                return corner._replace(row=own)
            return corner if corner.row_fixed else corner._replace(row=corner.row + row - top)

        def change(sheet: str, corners: Corners) -> Corners:
            return tuple(moved(one, is_one_cell_here=not sheet and len(corners) == 1) for one in corners)

        first_line = self.cells.placement.starts[0]
        formula = rewritten(self.sheet.formulas[top, left], change)
        if formula != self.sheet.formulas.get((row, column)):
            self.sheet.write_formula(row, column, formula)


def _risk(total: Total) -> float:
    """A cell that rows share takes the riskiest of their totals."""
    return ("", "L", "M", "H").index(total) if isinstance(total, str) else total
