"""The calculation behind the weights, and behind each failure mode's scores."""

from typing import Any

import numpy as np
from django.http import Http404, HttpResponse

from scoring.analysis import Analysis
from scoring.calculation import mode_calculation, weights_calculation
from scoring.calculation.membership import membership_drawing
from scoring.common.results_pages import results_page, results_view
from scoring.common.store import StudyResults
from scoring.common.tables import Column
from surveys.common.access import MemberRequest
from surveys.domain.snapshot import positions

SCORE = Column("Factor score", 2)


@results_view()
def weights(request: MemberRequest, results: StudyResults) -> HttpResponse:
    analysis = results.analysis
    first = analysis.group.modes[analysis.headline.order[0]] if analysis.rankings else None
    return results_page(
        request, results, "calculation/weights.html", sections=weights_calculation(analysis), first=first
    )


@results_view()
def row(request: MemberRequest, results: StudyResults) -> HttpResponse:
    """The code is in the query string, because a study file's codes may hold any character."""
    analysis, code = results.analysis, request.GET.get("code", "")
    mode = next((each for each in analysis.study.failure_modes if each.code == code), None)
    if mode is None:
        raise Http404
    at = positions(analysis.group.modes).get(code)
    ranked = {} if at is None else {"drawings": _drawings(analysis, at), **_place(analysis, at)}
    sections = mode_calculation(analysis, code)
    return results_page(
        request, results, "calculation/failure_mode.html", mode=mode, sections=sections, **ranked
    )


def _place(analysis: Analysis, row: int) -> dict[str, Any]:
    headline, modes = analysis.headline, analysis.group.modes
    order = headline.order
    place = order.index(row)
    return {
        "rank": headline.ranks[row],
        "ranked": len(modes),
        "method": headline.method,
        "score": headline.method.column.show(headline.scores[row]),
        "severe": analysis.severe[row],
        "above": modes[order[place - 1]] if place else None,
        "below": modes[order[place + 1]] if place + 1 < len(order) else None,
    }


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
