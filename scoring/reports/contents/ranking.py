"""Every score of every row, riskiest first."""

from collections.abc import Sequence

from scoring.analysis import Analysis
from scoring.analysis.priorities import PRIORITY_NAMES
from scoring.common.tables import MODE_COLUMNS, Cell, Column, DataTable
from scoring.comparisons.methods import severe_flag

# A column, with a value for each ranked failure mode in the analysis's order.
Field = tuple[Column, Sequence[Cell]]


def results_table(analysis: Analysis, first: Sequence[Field] = ()) -> DataTable:
    """The flag comes last, where an unranked failure mode says so."""
    group = analysis.group
    fields: list[Field] = [(Column("Step"), [mode.step for mode in group.modes]), *first]
    for factor, scores in zip(analysis.study.factors, group.factor_scores.T.tolist(), strict=True):
        fields.append((Column(f"{factor.name} score", 2), scores))
    for ranking in analysis.rankings.values():
        fields.append((ranking.method.column, ranking.scores.tolist()))
        fields.append((Column(f"Rank by {ranking.method.title}", 0), ranking.ranks.tolist()))
    if analysis.action_priority:
        fields.append((Column("Action priority"), [PRIORITY_NAMES[key] for key in analysis.action_priority]))
    fields.append(
        (Column("Flag"), [severe_flag(analysis) if severe else "" for severe in analysis.severe.tolist()])
    )

    ranks, severe = analysis.headline_ranks, {mode.code for mode in analysis.severe_unranked}
    rows: list[list[Cell]] = [
        [ranks[mode.code], mode.code, mode.name, *(cells[row] for _, cells in fields)]
        for row, mode in sorted(enumerate(group.modes), key=lambda each: ranks[each[1].code])
    ]
    for mode in group.unranked:
        flag = f"Unranked. {severe_flag(analysis)}" if mode.code in severe else "Unranked"
        rows.append([None, mode.code, mode.name, *[None] * (len(fields) - 1), flag])
    return DataTable("Results", [Column("Rank", 0), *MODE_COLUMNS, *(column for column, _ in fields)], rows)
