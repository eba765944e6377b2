"""The ranking, riskiest first."""

from collections.abc import Sequence
from dataclasses import replace

from scoring.analysis import Analysis
from scoring.analysis.pipeline import Ranking
from scoring.analysis.priorities import PRIORITY_NAMES
from scoring.common.tables import MODE_COLUMNS, Cell, Column, DataTable
from scoring.comparisons.methods import SEVERE_FLAG
from scoring.confidence import Confidence, chance_in_words

LEADING_METHODS = ("rpn-mean", "rpn-weighted", "fuzzy-rpn", "fuzzy-topsis")

# A column, with a value for each ranked failure mode in the analysis's order.
Field = tuple[Column, Sequence[Cell]]


def ranking_table(analysis: Analysis, confidence: Confidence) -> DataTable:
    """The few methods that a reader looks at first."""
    names = dict.fromkeys([*LEADING_METHODS, analysis.headline.method.name])
    chances = [confidence.by_code[mode.code] for mode in analysis.group.modes]
    ranges = [f"{each.low}–{each.high}" if each.low < each.high else str(each.low) for each in chances]
    fields: list[Field] = [
        (Column("Likely rank", 0), ranges),
        (
            Column("Chance of shortlist", 0),
            [chance_in_words(each.shortlisted) for each in chances],
        ),
    ] * confidence.measured
    fields += [_scores(analysis.rankings[name]) for name in names]
    table = _table("Ranking", analysis, [*fields, *_verdicts(analysis)])
    interval = " The likely rank is an 80% interval." * confidence.measured
    note = f"{table.note}{interval} Fuzzy TOPSIS is the closeness to the worst case."
    return replace(table, note=note)


def results_table(analysis: Analysis) -> DataTable:
    """Every factor score and every method."""
    group = analysis.group
    fields: list[Field] = [
        (Column("Step"), [mode.step for mode in group.modes]),
        *(
            (Column(f"{factor.name} score", 2), scores)
            for factor, scores in zip(analysis.study.factors, group.factor_scores.T.tolist(), strict=True)
        ),
    ]
    for ranking in analysis.rankings.values():
        fields += [_scores(ranking), (Column(f"Rank by {ranking.method.title}", 0), ranking.ranks.tolist())]
    return _table("Results", analysis, [*fields, *_verdicts(analysis)])


def _scores(ranking: Ranking) -> Field:
    return ranking.method.column, ranking.scores.tolist()


def _verdicts(analysis: Analysis) -> list[Field]:
    """The flag comes last, where an unranked failure mode says so."""
    flags: Field = (Column("Flag"), [SEVERE_FLAG if severe else "" for severe in analysis.severe.tolist()])
    if not analysis.action_priority:
        return [flags]
    return [(Column("Action priority"), [PRIORITY_NAMES[each] for each in analysis.action_priority]), flags]


def _table(title: str, analysis: Analysis, fields: Sequence[Field]) -> DataTable:
    rows: list[list[Cell]] = []
    note = ""
    if analysis.rankings:
        headline, modes = analysis.headline, analysis.group.modes
        note = f"Ranked by {headline.method.title}; 1 is the riskiest."
        rows = [
            [int(headline.ranks[row]), modes[row].code, modes[row].name, *(cells[row] for _, cells in fields)]
            for row in headline.order
        ]
    blanks = [None] * (len(fields) - 1)
    flags = {mode.code: f"Unranked. {SEVERE_FLAG}" for mode in analysis.severe_unranked}
    rows += [
        [None, mode.code, mode.name, *blanks, flags.get(mode.code, "Unranked")]
        for mode in analysis.group.unranked
    ]
    columns = [Column("Rank", 0), *MODE_COLUMNS, *(column for column, _ in fields)]
    return DataTable(title, columns, rows, note)
