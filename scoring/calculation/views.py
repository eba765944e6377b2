"""The calculation behind the weights, and each row's own page."""

from typing import Any

import numpy as np
from django.http import Http404, HttpResponse
from django.utils import timezone

from scoring.analysis import Analysis
from scoring.calculation import mode_calculation, weights_calculation
from scoring.calculation.membership import membership_drawing
from scoring.calculation.story import story
from scoring.calculation.weights import weight_bars
from scoring.common.charts import bar_chart
from scoring.common.results_pages import results_page, results_view
from scoring.common.store import StudyResults
from scoring.common.tables import Column
from scoring.comparisons.movement import headline_scores
from scoring.models import Revision
from scoring.ranking.dashboard import shown_risk
from scoring.ranking.risks import list_risks, shown_rankings
from scoring.reports.anonymity import withholder
from surveys.common.access import MemberRequest
from surveys.domain.snapshot import positions
from surveys.models import Study

SCORE = Column("Factor score", 2)
MOST_REVISIONS = 3


@results_view()
def weights(request: MemberRequest, results: StudyResults) -> HttpResponse:
    analysis = results.analysis
    return results_page(
        request,
        results,
        "calculation/weights.html",
        sections=weights_calculation(analysis),
        charts=[bar_chart(bars) for bars in weight_bars(analysis)],
        first=analysis.group.modes[analysis.headline.order[0]] if analysis.rankings else None,
    )


@results_view()
def row(request: MemberRequest, results: StudyResults) -> HttpResponse:
    """The code is in the query string, because a study file's codes may hold any character."""
    analysis, code = results.analysis, request.GET.get("code", "")
    if code not in analysis.worksheet.rows:
        raise Http404
    withhold = str if request.membership.facilitates else withholder(analysis.study.experts)
    at = positions(analysis.group.modes).get(code)
    return results_page(
        request,
        results,
        "calculation/row.html",
        **story(analysis, code, withhold, timezone.localdate()),
        **_place(results, code),
        issued=_issued_ranks(results.study, code),
        drawings=[] if at is None else _drawings(analysis, at),
        sections=mode_calculation(analysis, code),
    )


def _place(results: StudyResults, code: str) -> dict[str, Any]:
    """Its line of the ranking, and its neighbours there. A retired row has none."""
    analysis = results.analysis
    risks = list_risks(analysis)
    if (place := next((at for at, risk in enumerate(risks) if risk.code == code), None)) is None:
        return {}
    methods = [each.method for each in shown_rankings(analysis)] if analysis.rankings else []
    intervals = (results.load("ranking-confidence") or {}).get("chances", {})
    shown = shown_risk(risks[place], methods=methods, intervals=intervals, shortlist=analysis.shortlist)
    return {
        "row": shown,
        "score": shown["scores"][methods.index(analysis.headline.method)] if methods else (),
        "ranked": len(analysis.group.modes),
        "above": risks[place - 1] if place else None,
        "below": risks[place + 1] if place + 1 < len(risks) else None,
    }


def _issued_ranks(study: Study, code: str) -> list[tuple[Revision, int | None]]:
    """In the latest revisions, oldest first."""
    revisions = reversed(study.revisions.defer("packed_study_file")[:MOST_REVISIONS])
    return [(each, headline_scores(each.results).get(code, {}).get("rank")) for each in revisions]


def _drawings(analysis: Analysis, row: int) -> list[dict[str, Any]]:
    group, drawings = analysis.group, []
    for column, (factor, scale) in enumerate(zip(analysis.study.factors, group.scales, strict=True)):
        chosen = group.choices[:, row, column]
        shapes = []
        for term in np.unique(chosen[chosen >= 0]).tolist():
            codes = [code for code, choice in zip(group.raters, chosen, strict=True) if choice == term]
            who = " ".join(codes) if len(codes) <= 3 else f"{len(codes)} experts"
            shapes.append(("Agreed" if group.agreed[row, column] else who, scale.fuzzy[term]))
        title = f"{factor.name}: {SCORE.show(group.factor_scores[row, column])}"
        drawings.append(membership_drawing(shapes, 10, title, group.fuzzy[row, column]))
    return drawings
