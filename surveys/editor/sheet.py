"""The cells of the rows on show. A row with several actions takes a line for each."""

import math
from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from itertools import groupby

from django.utils.translation import gettext as _

from surveys.domain import snapshot
from surveys.domain.text import fold
from surveys.editor.changes import SEVERITY, texts_of
from surveys.editor.changes.cells import action_text
from surveys.editor.changes.sharing import followers
from surveys.editor.changes.texts import LEVELS, SPANNING
from surveys.editor.columns import Column, all_columns
from surveys.editor.ratings import Ratings, a_few_of
from surveys.models import Action, Study
from surveys.models.worksheet import SPAN_LOOKUPS

WORKED_OUT = ("code", "rpn", "priority", "rpn_after", "priority_after")
TO_FILL_IN = ("step", "name", "effect", "cause", "action:description", "action:owner", "action:due")


@dataclass
class Cell:
    column: Column
    text: str = ""
    state: str = ""  # Its classes in worksheet.css, such as "agreed" or "overdue".
    remark: str = ""  # The state in words.
    is_fixed: bool = False
    lines: int = 1

    @property
    def style(self) -> str:
        return f"{self.column.style} {self.state}"


@dataclass
class Line:
    mode: snapshot.FailureMode
    action: Action | None
    starts_step: bool
    cells: list[Cell] = field(default_factory=list)


class Sheet:
    def __init__(self, study: Study, ids: Sequence[int], form: str, *, editable: bool, empty: bool) -> None:
        self.ratings = Ratings.of(study, ids)
        worksheet, modes = self.ratings.worksheet, self.ratings.snapshot.failure_modes
        spans = study.failure_modes.filter(pk__in=ids).values("code", *SPAN_LOOKUPS.values())
        self.spans = {row["code"]: row for row in spans}
        self.modes = [mode for mode in modes if mode.code in self.spans]
        self.texts = {mode.code: texts_of(mode) for mode in self.modes}
        self.totals: dict[str, Sequence[str | None]] = {
            "rpn": list(map(_number, worksheet.initial.rpn())),
            "rpn_after": list(map(_number, worksheet.today.rpn())),
            "priority": worksheet.initial.action_priorities(),
            "priority_after": worksheet.today.action_priorities(),
        }
        self.actions: dict[str, list[Action]] = defaultdict(list)
        for action in Action.objects.filter(failure_mode__in=ids).select_related("failure_mode"):
            self.actions[action.failure_mode.code].append(action)
        self._compare_severities()
        sources = {mode.shares.get(SEVERITY, mode.code) for mode in self.modes}
        self.followers = followers(study, SEVERITY, sources)
        factors = {factor.code: factor.name for factor in self.ratings.snapshot.factors}
        self.columns = self._worth_showing(list(all_columns(study, form, factors)), editable, empty)
        self.groups = [(name, len(list(each))) for name, each in groupby(self.columns, lambda one: one.group)]
        self.lines = self._lines()
        self.states = {state for line in self.lines for cell in line.cells for state in cell.state.split()}

    def _compare_severities(self) -> None:
        by_effect: dict[str, dict[str, str]] = defaultdict(dict)
        for mode in self.modes if SEVERITY in self.ratings.columns else ():
            if mode.effect and not mode.retired:
                label = self.ratings.get(mode.code, SEVERITY).label
                by_effect[fold(mode.effect)][mode.shares.get(SEVERITY, mode.code)] = label
        self.unshared = sum(len(sources) > 1 for sources in by_effect.values())
        self.differing = {effect for effect, each in by_effect.items() if len({*each.values()} - {""}) > 1}

    def _worth_showing(self, columns: list[Column], editable: bool, empty: bool) -> list[Column]:
        """Those that hold something, and for someone who edits, those that are filled in next."""
        shown = {
            column.key
            for column in columns
            if column.kind == "rating"
            or any(self._cell(*line, column).text for line in self._rows_and_actions())
            or (empty and column.key not in LEVELS)
        }
        if empty:  # One more level, to type into.
            shown.add(next((level for level in LEVELS if level not in shown), ""))
        if editable:
            shown |= {*TO_FILL_IN, "rpn", *(() if "controls" in shown else ("prevention", "detection"))}
        if (editable and self.actions) or any(key.startswith("after:") for key in shown):
            shown |= {"rpn_after", *(column.key for column in columns if column.kind == "after")}
        return [column for column in columns if column.key in shown]

    def _rows_and_actions(self) -> list[tuple[snapshot.FailureMode, Action | None]]:
        return [(mode, action) for mode in self.modes for action in self.actions.get(mode.code, [None])]

    def _lines(self) -> list[Line]:
        lines: list[Line] = []
        above: dict[str, tuple[Hashable, Cell]] = {}
        for mode, action in self._rows_and_actions():
            lines.append(Line(mode, action, bool(lines) and lines[-1].mode.step != mode.step))
            for column in self.columns:
                span = (
                    action if action and column.kind == "action" else self._span(mode, column),
                    mode.retired,
                )
                if column.key in above and above[column.key][0] == span:
                    above[column.key][1].lines += 1
                else:
                    cell = self._cell(mode, action, column)
                    cell.is_fixed = mode.retired or column.key in WORKED_OUT
                    above[column.key] = span, cell
                    lines[-1].cells.append(cell)
        return lines

    def _span(self, mode: snapshot.FailureMode, column: Column) -> Hashable:
        """Neighbours with the same one make one cell."""
        spans = self.spans[mode.code]
        if column.kind == "structure":
            depth = LEVELS.index(column.key) + 1
            return mode.structure[:depth] if depth <= len(mode.structure) else spans[SPAN_LOOKUPS["step"]]
        if column.key in SPANNING:
            return spans[SPAN_LOOKUPS[column.key]]
        if column.kind == "rating":
            return spans["span"], mode.shares.get(column.part, mode.code)
        return mode.code

    def _cell(self, mode: snapshot.FailureMode, action: Action | None, column: Column) -> Cell:
        if column.key == f"rating:{SEVERITY}":
            return self._severity(mode, self._rating(mode, column))
        if column.kind in ("rating", "after"):
            return self._rating(mode, column)
        if column.kind == "action":
            if action and column.part == "due" and action.overdue:
                return Cell(column, action_text(action, "due"), "overdue", _("overdue"))
            if not action and column.part == "description" and mode.no_action_needed:
                return Cell(
                    column, "", "decided", _("None needed: %(reason)s") % {"reason": mode.no_action_needed}
                )
            return Cell(column, action_text(action, column.part) if action else "")
        if column.key in self.totals:
            stands = not column.key.endswith("after") or self._has_result(mode)
            text = (stands and self.totals[column.key][self.ratings.worksheet.rows[mode.code]]) or ""
            return Cell(column, text, f"risk-{text}" if column.key.startswith("priority") else "")
        if column.key == "code":
            return Cell(column, mode.code, remark=_("retired") if mode.retired else "")
        return Cell(column, self.texts[mode.code].get(column.key, ""))

    def _rating(self, mode: snapshot.FailureMode, column: Column) -> Cell:
        factor, is_after = column.part, column.kind == "after"
        label, agreed_in = self.ratings.get(mode.code, factor, after_action=is_after)
        if label:
            return Cell(
                column, label, *(("agreed", _("agreed")) if agreed_in else ("panel-rating", _("the panel's")))
            )
        if is_after and factor in mode.after_action:
            return Cell(column, mode.after_action[factor], "imported", _("imported, not accepted"))
        if is_after and self._is_reassessed(mode):
            return Cell(column, self.ratings.get(mode.code, factor).label, "unchanged", _("not rated again"))
        return Cell(column)

    def _severity(self, mode: snapshot.FailureMode, cell: Cell) -> Cell:
        """Marked where typing also changes rows outside the cell, and where the effect has another."""
        source, span = mode.shares.get(SEVERITY, mode.code), self.spans[mode.code]["span"]
        sharing = [source, *self.followers[source]]
        marks = {cell.state: cell.remark} if cell.state else {}
        if elsewhere := [code for code in sharing if self.spans.get(code, {}).get("span") != span]:
            marks["shared"] = _("shared with %(codes)s") % {"codes": a_few_of(elsewhere)}
        if cell.text and fold(mode.effect) in self.differing:
            marks["differs"] = _("another row rates this effect differently")
        return Cell(cell.column, cell.text, " ".join(marks), "; ".join(marks.values()))

    def _has_result(self, mode: snapshot.FailureMode) -> bool:
        """Not beside an imported rating that waits, which the totals leave out."""
        return self._is_reassessed(mode) and not any(
            label != self.ratings.get(mode.code, factor).label
            for factor, label in mode.after_action.items()
            if factor in self.ratings.columns
            and not self.ratings.get(mode.code, factor, after_action=True).label
        )

    def _is_reassessed(self, mode: snapshot.FailureMode) -> bool:
        return bool(self.ratings.worksheet.reassessed[self.ratings.worksheet.rows[mode.code]].any())


def _number(value: float) -> str:
    return "" if math.isnan(value) else f"{value:.0f}" if value >= 10 else f"{value:.2g}"
