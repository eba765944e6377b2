"""The ranking, the comparison of methods, and the settings that decide both."""

import math
from collections.abc import Callable
from functools import partial
from operator import attrgetter
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _

from scoring.analysis import Analysis, results_document
from scoring.analysis.registry import METHODS
from scoring.common.charts import bar_chart
from scoring.common.results_pages import results_page, results_view
from scoring.common.store import Pending, StudyResults
from scoring.comparisons import agreement
from scoring.comparisons.charts import pareto_chart, rank_lines_chart
from scoring.comparisons.methods import scores_table
from scoring.confidence.jobs import ranking_confidence
from scoring.ranking.dashboard import dashboard, shown_risk
from scoring.ranking.figures import ranking_bars
from scoring.ranking.forms import SettingsForm
from scoring.ranking.risks import Risk, worst_first
from surveys.common.access import MemberRequest, study_view
from surveys.common.downloads import json_download
from surveys.common.forms import posted
from surveys.common.listing import Listing, list_rows
from surveys.models import Study
from surveys.setup.weight_sources import warn_if_experts_must_be_asked

PAGE_SIZE = 20
MOST_FIRSTS = 3
MOST_SEVERE = 5
MOST_COLUMNS = 8


@results_view()
def ranking(request: MemberRequest, results: StudyResults) -> HttpResponse:
    board = results.stored("dashboard", partial(dashboard, include_unfinished=results.include_unfinished))
    if "rows" not in board:
        return results_page(request, results, "ranking/ranking.html", board=board, empty=True)
    risks, methods = [Risk(*row) for row in board["rows"]], [METHODS[name] for name in board["methods"]]
    if board["not_measured"]:  # Without experts, there is nothing to wait for.
        confidence = Pending({"sentences": board["not_measured"], "chances": {}})
    else:
        confidence = ranking_confidence(results, request.user)
    intervals = confidence.value["chances"] if confidence.value else {}  # Empty too where none was measured.
    show = partial(shown_risk, methods=methods, intervals=intervals, shortlist=board["shortlist"])
    narrowed_to, narrowed = _narrowed(request.GET.get("only", ""), risks, board["groups"])
    listing = _listing(request, narrowed)
    firsts = [risk for risk in risks if risk.rank == 1]
    severe = worst_first(
        (risk for risk in risks if risk.severe and (risk.rank or math.inf) > board["shortlist"]),
        [factor["code"] for factor in board["factors"]],
    )
    return results_page(
        request,
        results,
        "ranking/ranking.html",
        board=board,
        methods=methods,
        factors_apart=2 + len(board["factors"]) + len(methods) + board["has_priority"] <= MOST_COLUMNS,
        listing=listing,
        narrowed_to=narrowed_to,
        rows=[show(risk) for risk in listing.page],
        firsts=[show(risk) for risk in firsts[:MOST_FIRSTS]],
        more_firsts=len(firsts[MOST_FIRSTS:]),
        next_up=[
            risk for risk in risks[len(firsts) : MOST_FIRSTS] if 0 < (risk.rank or 0) <= board["shortlist"]
        ],
        severe=severe[:MOST_SEVERE],
        more_severe=len(severe[MOST_SEVERE:]),
        confidence=confidence,
        measured=bool(intervals),
        notes=list(dict.fromkeys([*(confidence.value or {}).get("sentences", ())[1:], *board["notes"]])),
        chart=bar_chart(ranking_bars(risks, methods, METHODS[board["headline"]], intervals)),
    )


def _narrowed(only: str, risks: list[Risk], groups: dict[str, Any]) -> tuple[str, list[Risk]]:
    """To a bar, a cell or another group of rows, with its name. What is unknown narrows nothing."""
    if only in groups:
        name, codes = groups[only][0], set(groups[only][1])
        return name, [risk for risk in risks if risk.code in codes]
    found = [risk for risk in risks if f"code:{risk.code}" == only] if only else []
    return (found[0].name, found) if found else ("", risks)


def _listing(request: MemberRequest, risks: list[Risk]) -> Listing[Risk]:
    sorts: dict[str, Callable[[Risk], Any]] = {
        "rank": attrgetter("rank"),
        "name": attrgetter("name"),
        "priority": lambda risk: "HML-".index(risk.priority or "-"),
        **{f"score-{at}": partial(_score, column=at) for at in range(2)},
        **{
            f"rating-{at}": partial(_rating, column=at) for at in range(len(risks[0].ratings) if risks else 0)
        },
    }
    return list_rows(
        request,
        risks,
        search=lambda risk: f"{risk.code} {risk.name} {risk.cause}",
        sorts=sorts,
        size=PAGE_SIZE,
        name="ranking",
    )


def _score(risk: Risk, column: int) -> float:
    return risk.scores[column] or 0


def _rating(risk: Risk, column: int) -> float:
    return risk.levels[column]


@results_view()
def results_json(request: MemberRequest, results: StudyResults) -> HttpResponse:
    return json_download(results.stored("results", results_document), results.study.title, ".results.json")


@study_view()
def settings(request: MemberRequest, study: Study) -> HttpResponse:
    form = SettingsForm(study, posted(request))
    if form.is_valid():
        form.save()
        messages.success(request, _("The settings are saved, and the results follow them."))
        warn_if_experts_must_be_asked(request, study, form.settings.factor_weights)
        return redirect("settings", study.pk)
    return render(request, "ranking/settings.html", {"study": study, "form": form})


@results_view()
def compare(request: MemberRequest, results: StudyResults) -> HttpResponse:
    compared = results.stored("comparison", _comparison)
    methods = [METHODS[name] for name in compared.get("methods", ())]
    return results_page(
        request, results, "ranking/compare.html", compared=compared, methods=methods, empty=not methods
    )


def _comparison(analysis: Analysis) -> dict[str, Any]:
    if not analysis.rankings:
        return {}
    found = agreement(analysis)
    return {
        "methods": list(analysis.rankings),
        "sentence": found.sentence,
        "chart": rank_lines_chart(analysis),
        "pareto": pareto_chart(analysis),
        "scores": scores_table(analysis).as_json(),
        "ranks": found.ranks.as_json(),
        "differences": found.differences.as_json(),
        "correlations": found.correlations.as_json(),
    }
