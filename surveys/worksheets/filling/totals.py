"""Keeps a row's RPN and action priority true to its ratings, and gives new rows their formulas."""

import math
from bisect import bisect_left
from collections.abc import Mapping

from surveys.worksheets.filling.cells import CellWriter
from surveys.worksheets.filling.placing import Placed
from surveys.worksheets.filling.xlsx.references import Corner, Corners, rewritten
from surveys.worksheets.lines import AFTER, RATING, Line, split_field
from surveys.worksheets.roles import OWN
from surveys.worksheets.rpn_check import is_product

TOTALS = {RATING: ("rpn", "priority"), AFTER: ("rpn_after", "priority_after")}
PRIORITY_WORDS = {"H": "High", "M": "Medium", "L": "Low"}


class TotalsWriter:
    def __init__(self, cells: CellWriter) -> None:
        self.cells, self.form, self.sheet, self.fields = (
            cells,
            cells.form,
            cells.sheet,
            cells.placement.fields,
        )
        self.ratings = {
            kind: [name for name in self.form.columns if name.startswith(f"{kind} ")] for kind in TOTALS
        }
        self.formula_rows: dict[int, list[int]] = {}  # By column: the lines that have a formula in it.
        starts = set() if cells.is_transposed else set(cells.placement.starts)
        for row, column in sorted(place for place in self.sheet.formulas if place[0] in starts):
            self.formula_rows.setdefault(column, []).append(row)

    def write(self, placed: Placed, shown: Line) -> None:
        for kind in TOTALS:
            if self._is_outdated(placed, shown, kind):
                for name, value in zip(TOTALS[kind], self._totals(shown, kind), strict=True):
                    if name in self.form.columns:
                        self._write_total(placed, name, value, kind)
        if placed.is_new:
            self._copy_neighbours_formulas(placed)

    def mend_typed_totals(self, shown: Mapping[Placed, Line]) -> None:
        """Whoever changes a rating in a spreadsheet may forget its RPN, or leave it out in a new row."""
        for kind, names in self.ratings.items():
            totals = {
                one: self._totals(line, kind) for one, line in shown.items() if all(map(line.get, names))
            }
            for place, name in enumerate(TOTALS[kind]):
                for column in self.form.columns.get(name, ())[:1]:
                    cells = {one: (one.rows[0], column.number) for one in totals if totals[one][place]}
                    wrong = [
                        one
                        for one, cell in cells.items()
                        if not (self.cells.is_computed(*cell) or self._is_shared(*cell))
                        and not _says(self.cells.text(*cell), totals[one][place])
                    ]
                    # Where most say something else, the team has a rule of its own.
                    for one in wrong if len(wrong) < len(cells) / 2 else ():
                        self._write_total(one, name, totals[one][place], kind)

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

    def _totals(self, shown: Line, kind: str) -> tuple[float | str, str]:
        """Blank where a rating is missing. After action, a form may rate only what the action changes."""
        if not any(map(shown.get, self.ratings[kind])):
            return "", ""
        fmea = self.form.fmea
        rated = [split_field(name)[1] for name in (*self.ratings[RATING], *self.ratings[kind])]
        labels = {code: shown.get(f"{kind} {code}") or shown.get(f"{RATING} {code}") for code in rated}
        rpn = math.prod(self.form.scales[code].number(label) or 0 for code, label in labels.items())
        ranks = [fmea.factors[code].ranks.get(labels[code], 0) if code in labels else 0 for code in "SOD"]
        return round(rpn, 2) or "", fmea.priority(*ranks) if fmea.priority and all(ranks) else ""

    def _write_total(self, placed: Placed, name: str, value: float | str, kind: str) -> None:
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


def _says(text: str, total: float | str) -> bool:
    if isinstance(total, str):
        letter = text[:1].upper()
        is_their_own_word = letter not in ("", *PRIORITY_WORDS)
        return letter == total or is_their_own_word
    return bool(is_product(float(text), total) if text.isdecimal() else text)
