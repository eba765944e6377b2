"""The heat map of cells, and the answers and comments behind each."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django.http import Http404, HttpResponse

from scoring.analysis import Analysis
from scoring.common.results_pages import results_page, results_view
from scoring.common.store import StudyResults
from scoring.common.wording import listed, shortened
from scoring.confidence import Disagreement, assess_disagreement
from scoring.confidence.answer_bars import answer_bars
from scoring.confidence.answer_grid import answer_grid
from scoring.confidence.cells import CellSpread, ModeSpread, mode_spreads
from scoring.reports.anonymity import as_shown
from scoring.reports.options import ReportOptions
from surveys.common.access import MemberRequest
from surveys.common.listing import list_rows
from surveys.domain.json_values import to_json

TEMPLATE = "confidence/disagreement.html"
PAGE_SIZE = 25
LONGEST_NAME = 200
UNMEASURED = -1.0  # Sorts below full agreement.


@results_view()
def heat_map(request: MemberRequest, results: StudyResults) -> HttpResponse:
    found = results.stored("disagreement", _findings)
    if not found:
        return results_page(request, results, TEMPLATE, empty=True)
    sorts: dict[str, Callable[[dict], Any]] = {
        str(column): partial(_gap, column=column) for column in range(len(found["factors"]))
    }
    listing = list_rows(
        request,
        found["rows"],
        search=lambda row: f"{row['code']} {row['name']}",
        sorts=sorts | {"rank": lambda row: row["rank"], "name": lambda row: row["name"]},
        size=PAGE_SIZE,
        name="cells",
    )
    factors = dict(enumerate(found["factors"]))
    return results_page(request, results, TEMPLATE, found=found, factors=factors, listing=listing)


@results_view()
def failure_mode(request: MemberRequest, results: StudyResults) -> HttpResponse:
    analysis = as_shown(results.analysis, ReportOptions(names=request.membership.facilitates))
    grid = answer_grid(analysis, only=request.GET.get("code", ""))
    if not grid.modes:
        raise Http404
    (mode,) = mode_spreads(analysis, grid)
    return results_page(
        request,
        results,
        "confidence/answers.html",
        mode=mode,
        rank=analysis.headline_ranks.get(mode.code),
        factors=[answer_bars(grid, *each) for each in zip(grid.factors, mode.cells, strict=True)],
    )


def _gap(row: dict[str, Any], column: int) -> float:
    cell = row["cells"][column]
    return cell["gap"] if cell else UNMEASURED


def _findings(analysis: Analysis) -> dict[str, Any]:
    if not analysis.rankings:
        return {}
    found, ranks = assess_disagreement(analysis), analysis.headline_ranks
    rows = [
        {
            "code": mode.code,
            "name": shortened(mode.name, LONGEST_NAME),
            "rank": ranks.get(mode.code),
            "comments": len(mode.comments),
            "cells": [_heat(found, cell) for cell in mode.cells],
        }
        for mode in sorted(found.modes, key=_worst_cells, reverse=True)
    ]
    return {
        "overall": found.overall,
        "agreement": None if found.agreement is None else found.agreement_table().as_json(),
        "flags": [to_json(flag) for flag in found.flags],
        "camps": [
            {"experts": camp.experts, "weight": camp.weight, "first": listed(camp.first)}
            for camp in found.camps
        ],
        "camp_ranks": found.camp_table().as_json() if found.camps else None,
        "splits": found.split_table().as_json() if found.split_cells else None,
        "factors": [factor.name for factor in found.factors],
        "rows": rows,
    }


def _worst_cells(mode: ModeSpread) -> list[float]:
    gaps = (UNMEASURED if cell.disagreement is None else cell.disagreement for cell in mode.cells)
    return sorted(gaps, reverse=True)


def _heat(found: Disagreement, cell: CellSpread) -> dict[str, Any] | None:
    if cell.disagreement is None:
        return None
    heat = {"gap": cell.disagreement, "level": cell.level}
    if not cell.split:
        return heat
    terms = list(zip(found.factor(cell).labels, cell.counts, strict=True))
    return heat | {"camps": [_span(terms[: cell.split]), _span(terms[cell.split :])]}


def _span(terms: list[tuple[str, int]]) -> str:
    """From the first term chosen to the last, such as “8–10”."""
    chosen = [label for label, count in terms if count]
    return "–".join(dict.fromkeys([chosen[0], chosen[-1]]))
