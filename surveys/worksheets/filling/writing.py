"""Writes what differs into the form's cells, and leaves all other cells alone."""

import re

from surveys.worksheets.files.grid import Merge, number_text
from surveys.worksheets.filling.action_cells import ActionWriter
from surveys.worksheets.filling.cells import IS_MERGED, OFF_SCALE, CellWriter
from surveys.worksheets.filling.placing import NO_LINE, Placed
from surveys.worksheets.filling.totals import TotalsWriter
from surveys.worksheets.filling.xlsx.references import Place
from surveys.worksheets.lines import AFTER, LEVEL, RATING, TEXT_FIELDS, Line, is_spanning, split_field
from surveys.worksheets.roles import OWN

CARRIED_DOWN = ("cause", "rating S", "rating O", "rating D")  # Besides the spanning texts.
_PARTED = re.compile(r"FM\d+\D")
_BETWEEN_RATINGS = re.compile(r"(\s*[/×*·x]\s*)")


class LineWriter:
    def __init__(self, cells: CellWriter) -> None:
        self.cells, self.placement, self.form = cells, cells.placement, cells.form
        kinds = (*TEXT_FIELDS, LEVEL, OWN, RATING, AFTER)
        self.fields = [name for name in self.form.columns if split_field(name)[0] in kinds]
        self.actions, self.totals = ActionWriter(cells), TotalsWriter(cells)
        self._codes = {line.code for line in self.form.lines}
        self._counts_rows = bool(self.form.layout.code_prefix) and not any(map(_PARTED.match, self._codes))
        self.wanted = {placed: self._wanted(placed) for placed in self.placement.placed}

    def write(self) -> None:
        self._settle_merged_cells()
        above = old_above = NO_LINE
        written: dict[Placed, Line] = {}
        for placed, wanted in self.wanted.items():
            shown = placed.old
            if above is not old_above or any(wanted.get(name) != shown.get(name) for name in self.fields):
                shown = self._write_fields(placed, above, old_above)
            written[placed] = shown
            if placed.line:
                self.actions.write(placed)
                self._write_code(placed, placed.line.code)
            above, old_above = shown, old_above if placed.is_new else placed.old
        self.totals.write(written)

    def _wanted(self, placed: Placed) -> Line:
        """A rating that the study lacks, or that is left out, stays as the form has it."""
        line = placed.line or placed.old
        staying = (name for name in self.fields if name.startswith(RATING) or name in line.unagreed)
        return Line("", {name: placed.old.get(name) for name in staying} | line.cells)

    def _cells_of(self, placed: Placed, name: str) -> list[Place]:
        """Those that the field was read from, with the ones that hold text first if it is a rating."""
        columns = [one.number if one.part_of is None else one.part_of for one in self.form.columns[name]]
        cells = [(row, column) for row in placed.rows for column in columns]
        cells = list({self.cells.place(*cell): cell for cell in cells}.values())
        if name.startswith((RATING, AFTER)):
            cells.sort(key=lambda cell: not self.cells.text(*cell))
        return cells

    def _settle_merged_cells(self) -> None:
        """Lines that share a cell must say the same in it."""
        settled: set[tuple[Merge, str]] = set()
        for placed, wanted in self.wanted.items():
            for name in (name for name in self.fields if wanted.get(name) != placed.old.get(name)):
                merge = self.cells.merge_at(*self._cells_of(placed, name)[0])
                if (merge, name) not in settled and len(sharing := self.placement.lines_in(merge)) > 1:
                    settled.add((merge, name))
                    self._settle(sharing, name)

    def _settle(self, sharing: list[Placed], name: str) -> None:
        """The cell takes the worst of their ratings. Its text stays while any of them still has it."""
        kind, factor = split_field(name)
        values = [self.wanted[one].get(name) for one in sharing if one.line]
        if kind in (RATING, AFTER):
            value = max(values, key=lambda label: self.form.fmea.factors[factor].ranks.get(label, 0))
        else:
            old = next((one.old.get(name) for one in sharing if not one.is_new), "")
            value = old if old in values else values[0]
        for one in sharing:
            if self.wanted[one].get(name) != value:
                self.wanted[one].cells[name] = value
                self.cells.refused[one, name] = IS_MERGED

    def _write_fields(self, placed: Placed, above: Line, old_above: Line) -> Line:
        """Returns what the rows then say."""
        wanted, old, shown = self.wanted[placed], placed.old, dict(placed.old.cells)
        has_own_rating = False
        for name in self.fields:
            is_carried = self._is_carried_down(placed, name)
            if (
                _is_still_as_above(name, old, old_above, wanted, above)
                if is_carried
                else wanted.get(name) == old.get(name)
            ):
                shown[name] = wanted.get(name)
            elif self._write_field(placed, name, wanted.get(name)):
                shown[name] = wanted.get(name)
                has_own_rating |= is_carried and name.startswith(RATING)
        if has_own_rating:
            self.totals.use_own_ratings(placed)
        shown = {name: text for name, text in shown.items() if text}
        return old if shown == old.cells else Line("", shown)

    def _is_carried_down(self, placed: Placed, name: str) -> bool:
        """Whether the cell is blank, and was read as “the same as above”."""
        if not (placed.old.get(name) and (is_spanning(name) or name in CARRIED_DOWN)):
            return False
        return not any(self.cells.text(*cell) for cell in self._cells_of(placed, name))

    def _write_field(self, placed: Placed, name: str, text: str) -> bool:
        """Returns whether the form took it."""
        cells, (kind, factor) = self._cells_of(placed, name), split_field(name)
        if kind not in (RATING, AFTER):
            self.cells.put_text(placed, name, cells, text)
        elif (value := self.form.scales[factor].written.get(text) if text else "") is None:
            self.cells.refused[placed, name] = OFF_SCALE
            return False
        else:
            cells = self._deciding(cells, text) if name == f"{RATING} S" else cells[:1]
            for cell in cells:
                self.cells.put_field(placed, name, cell, self._with_other_ratings(name, value, cell))
        return not self.cells.is_computed(*cells[0])

    def _deciding(self, cells: list[Place], label: str) -> list[Place]:
        """Of a row's several severities the worst counts, so none may stay above the new one."""
        scale = self.form.scales["S"]
        ranks = {cell: scale.factor.ranks.get(scale.label(self.cells.text(*cell)), 0) for cell in cells}
        above = [cell for cell in cells if ranks[cell] > scale.factor.ranks.get(label, 0)]
        return above or [max(cells, key=ranks.__getitem__)]

    def _with_other_ratings(self, name: str, value: str | float, cell: Place) -> str | float:
        """Where they share a cell, as in 8/3/5."""
        column = self.form.columns[name][0]
        if column.part_of is None:
            return value
        parts = [one for one in self.form.layout.columns if one.part_of == column.part_of]
        pieces = _BETWEEN_RATINGS.split(self.cells.text(*cell).partition("=")[0].strip())
        if len(pieces) != 2 * len(parts) - 1:
            pieces = list("/".join("?" * len(parts)))
        pieces[2 * parts.index(column)] = (value if isinstance(value, str) else number_text(value)) or "?"
        return "" if set(pieces[::2]) == {"?"} else "".join(pieces)

    def _write_code(self, placed: Placed, code: str) -> None:
        if placed.is_new and "code" in self.form.columns:
            cell, number = (placed.rows[0], self.form.columns["code"][0].number), code.removeprefix("FM")
            if self.cells.is_free(*cell):
                # Among 10.1 and 10.2, or beside another 7, a bare 7 would be taken for something else.
                is_counted = self._counts_rows and number.isdecimal() and code not in self._codes
                self.cells.put_field(placed, "code", cell, number if is_counted else code)


def _is_still_as_above(name: str, old: Line, old_above: Line, new: Line, above: Line) -> bool:
    """Whether a blank cell may stay blank."""
    span = name if is_spanning(name) else "effect"
    if old.span(span) == old_above.span(span) and new.span(span) != above.span(span):
        return False
    is_from_a_section_title = old.get(name) != old_above.get(name)
    return new.get(name) == (old if is_from_a_section_title else above).get(name)
