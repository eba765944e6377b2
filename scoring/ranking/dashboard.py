"""What the ranking page shows, worked out once for each state of a study and then stored."""

from typing import Any, NamedTuple

from scoring.analysis import Analysis
from scoring.analysis.pipeline import Ranking
from scoring.calculation import choices
from scoring.calculation.pairwise import verdict
from scoring.common.store import StudyResults
from scoring.common.tables import Column, DataTable
from scoring.common.wording import percentage, shortened
from scoring.comparisons import after_action, before_after
from scoring.methods.consistency import ACCEPTABLE_RATIO
from scoring.ranking.charts import matrix_chart, pareto_chart, rank_lines_chart, ranking_chart, weights_chart
from surveys.common.jobs.queue import background_job
from surveys.models import Job

ALWAYS_SHOWN = ("fuzzy-rpn", "fuzzy-topsis", "rpn-mean", "rpn-weighted")
LONGEST_NAME = 300

SHORTLIST = "shortlist"


class Row(NamedTuple):
    """Stored as a plain list."""

    rank: int
    code: str
    name: str
    priority: str
    severe: bool
    scores: list[float]  # One for each of the dashboard's columns: the methods, then the factors.


def dashboard(analysis: Analysis) -> dict[str, Any]:
    summary = {"notes": analysis.notes, "unranked": len(analysis.group.unranked)}
    if not analysis.rankings:
        return summary
    headline = analysis.headline
    shown = [analysis.rankings[name] for name in dict.fromkeys([headline.method.name, *ALWAYS_SHOWN])]
    return summary | {
        "headline": headline.method.title,
        "shortlist": analysis.shortlist,
        "columns": [
            *([each.method.title, each.method.decimals] for each in shown),
            *([factor.name, 1] for factor in analysis.study.factors),
        ],
        "factors": [factor.name for factor in analysis.study.factors],
        "rows": _rows(analysis, shown),
        "has_priority": analysis.action_priority is not None,
        "ranking": ranking_chart(analysis),
        "pareto": pareto_chart(analysis),
        "matrix": matrix_chart(analysis),
        "classic": rank_lines_chart(
            analysis, ["rpn-mean", "fuzzy-rpn"], "Rank by classic RPN and by fuzzy RPN"
        ),
        **_weights(analysis),
    }


def _rows(analysis: Analysis, shown: list[Ranking]) -> list[Row]:
    modes, ranks = analysis.group.modes, analysis.headline.ranks.tolist()
    priorities, severe = analysis.action_priority or [""] * len(modes), analysis.severe.tolist()
    scores = list(zip(*(ranking.scores.tolist() for ranking in shown), strict=True))
    factor_scores = analysis.group.factor_scores.tolist()
    return [
        Row(
            rank=ranks[row],
            code=modes[row].code,
            name=shortened(modes[row].name, LONGEST_NAME),
            priority=priorities[row],
            severe=severe[row],
            scores=[*scores[row], *factor_scores[row]],
        )
        for row in analysis.headline.order
    ]


def _weights(analysis: Analysis) -> dict[str, Any]:
    settings, panel, factors = analysis.study.settings, analysis.panel, analysis.group.factor_weights
    names = [factor.name for factor in analysis.study.factors]
    comparisons = [*factors.by_expert.values(), *filter(None, [factors.group]), *panel.comparisons]
    rows = [
        [each.title, each.consistency.ratio, ("⚠ " if each.consistency.flagged else "") + verdict(each)]
        for each in comparisons
    ]
    note = f"A ratio above {ACCEPTABLE_RATIO:.2f} means that the judgments partly contradict each other."
    if factors.consensus is not None:
        note += f" The experts' consensus on the factor weights is {percentage(factors.consensus)}."
    columns = [Column("Comparison"), Column("Consistency ratio", 3), Column("Verdict")]
    return {
        "factor_weights": weights_chart(
            "factor",
            list(zip(names, factors.crisp.tolist(), strict=True)),
            f"{choices.FACTOR_WEIGHTS[settings.factor_weights]} The RPNs ignore these weights.",
        ),
        "expert_weights": weights_chart(
            "expert",
            list(zip(panel.codes, panel.weights.tolist(), strict=True)),
            choices.EXPERT_WEIGHTS[settings.expert_weights],
        )
        if panel.codes
        else None,
        "consistency": DataTable("How consistent the comparisons are", columns, rows, note).as_json()
        if rows
        else None,
    }


def follow_up(analysis: Analysis, include_unfinished: bool) -> list[dict[str, Any]]:
    tables = [before_after(analysis.study, include_unfinished=include_unfinished), after_action(analysis)]
    return [table.as_json() for table in tables if table]


def shortlist(analysis: Analysis) -> list[dict[str, Any]]:
    if not analysis.rankings:
        return []
    modes, ranks = analysis.group.modes, analysis.headline.ranks.tolist()
    return [
        {
            "rank": ranks[row],
            "code": modes[row].code,
            "name": shortened(modes[row].name, LONGEST_NAME),
            "severe": bool(analysis.severe[row]),
        }
        for row in analysis.shortlisted
    ]


@background_job
def store_shortlist(results: StudyResults, job: Job) -> None:
    results.stored(SHORTLIST, shortlist)
