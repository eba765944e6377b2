"""The FMEA worksheet, in the customary column order."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from scoring.analysis import Analysis
from scoring.common.tables import Cell, Column, DataTable, text_columns
from scoring.common.wording import STATUS_NAMES
from surveys.domain.shipped_scales import USUAL_FACTOR_NAMES
from surveys.domain.snapshot import Action, positions

ACTION_HEADINGS = ("Recommended actions", "Owner", "Due", "Status")


def worksheet_table(analysis: Analysis, *, for_paper: bool = False) -> DataTable:
    """On paper, a factor's code heads its column, and a failure mode's actions are numbered."""
    study, group = analysis.study, analysis.group
    ranked_at, ranks = positions(group.modes), analysis.headline_ranks
    actions = defaultdict(list)
    for action in study.actions:
        actions[action.failure_mode].append(action)
    rows = []
    for mode in study.failure_modes:
        if mode.retired:
            continue
        row = ranked_at.get(mode.code)
        means = [None] * len(study.factors) if row is None else group.mean_ranks[row].tolist()
        rpn = None if row is None else math.prod(group.mean_ranks[row].tolist())
        priority = analysis.action_priority[row] if analysis.action_priority and row is not None else None
        rated = _interleaved(analysis, [mode.effect, mode.cause, mode.controls], means)
        verdict = [rpn, priority, ranks.get(mode.code)]
        planned = _action_cells(actions[mode.code], numbered=for_paper)
        rows.append([mode.code, mode.step, mode.name, *rated, *verdict, *planned])
    names = {factor.code: USUAL_FACTOR_NAMES.get(factor.code, factor.name) for factor in study.factors}
    factors = [Column(code if for_paper else name, 2) for code, name in names.items()]
    columns = [
        *text_columns("Code", "Step", "Failure mode"),
        *_interleaved(analysis, text_columns("Effect", "Cause", "Current controls"), factors),
        *(Column("RPN", 1), Column("Action priority"), Column("Rank", 0), *text_columns(*ACTION_HEADINGS)),
    ]
    note = "Ratings are the panel's weighted mean ranks, and RPN is their product."
    if for_paper:
        note = f"{', '.join(f'{factor.code}: {factor.name}' for factor in study.factors)}. {note}"
    if analysis.rankings:
        note += f" Rank is by {analysis.headline.method.title}, so it need not follow this RPN."
    return DataTable("Worksheet", columns, rows, note)


def _interleaved(analysis: Analysis, texts: Sequence[Any], by_factor: Sequence[Any]) -> list[Any]:
    """Each of the usual factors follows the text that it rates."""
    rated = dict(zip(positions(analysis.study.factors), by_factor, strict=True))
    cells = []
    for text, code in zip(texts, USUAL_FACTOR_NAMES, strict=True):
        cells += [text, rated.pop(code)] if code in rated else [text]
    return [*cells, *rated.values()]


def _action_cells(actions: Sequence[Action], *, numbered: bool) -> list[Cell]:
    """Several actions share the row, with a line each in all four cells, which is how they import back."""
    fields: list[list[Cell]] = [
        [action.description, action.owner, action.due, STATUS_NAMES[action.status]] for action in actions
    ]
    if len(fields) < 2:
        return fields[0] if fields else [None] * len(ACTION_HEADINGS)
    return [
        "\n".join(
            (f"{number}.\xa0" if numbered else "") + " ".join(str(value or "–").split())
            for number, value in enumerate(values, start=1)
        )
        for values in zip(*fields, strict=True)
    ]
