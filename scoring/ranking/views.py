"""The ranking, the comparison of methods, and the settings that decide both."""

from collections.abc import Callable
from functools import partial
from operator import attrgetter
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _

from scoring.analysis import Analysis, results_document
from scoring.analysis.priorities import PRIORITY_NAMES
from scoring.analysis.registry import METHODS
from scoring.common.charts import named
from scoring.common.results_pages import results_page, results_view
from scoring.common.store import StudyResults
from scoring.common.tables import Column
from scoring.comparisons import agreement
from scoring.confidence.jobs import ranking_confidence
from scoring.ranking.charts import factor_scores_chart, rank_lines_chart
from scoring.ranking.dashboard import Row, dashboard, follow_up
from scoring.ranking.forms import SettingsForm
from surveys.common.access import MemberRequest, study_view
from surveys.common.downloads import json_download
from surveys.common.forms import posted
from surveys.common.listing import Listing, list_rows
from surveys.models import Study
from surveys.setup.weight_sources import warn_if_experts_must_be_asked

PAGE_SIZE = 20
MOST_FIRSTS = 3
MOST_NAMED = 10


@results_view()
def ranking(request: MemberRequest, results: StudyResults) -> HttpResponse:
    board = results.stored("dashboard", dashboard)
    if "rows" not in board:
        return results_page(request, results, "ranking/ranking.html", board=board, empty=True)
    rows, columns = [Row(*row) for row in board["rows"]], [Column(*column) for column in board["columns"]]
    listing = _listing(request, rows, len(columns))
    confidence = ranking_confidence(results, request.user)
    chances = confidence.value["chances"] if confidence.value else {}
    page, factors = listing.page.object_list, board["factors"]
    firsts = [row for row in rows if row.rank == 1]
    severe_below = [row.code for row in rows if row.severe and row.rank > board["shortlist"]]
    return results_page(
        request,
        results,
        "ranking/ranking.html",
        board=board,
        columns=columns,
        listing=listing,
        rows=[_shown(row, columns, chances) for row in page],
        firsts=[_shown(row, columns, chances) for row in firsts[:MOST_FIRSTS]],
        shortlisted=sum(row.rank <= board["shortlist"] for row in rows),
        more_firsts=len(firsts[MOST_FIRSTS:]),
        confidence=confidence,
        notes=[note for note in board["notes"] if note not in (confidence.value or {}).get("sentences", ())],
        severe_below=severe_below[:MOST_NAMED],
        more_severe=len(severe_below[MOST_NAMED:]),
        follow_up=results.stored(
            "follow-up", partial(follow_up, include_unfinished=results.include_unfinished)
        ),
        factor_scores=page
        and factor_scores_chart(
            factors,
            [named(row.code, row.name) for row in page],
            [row.scores[-len(factors) :] for row in page],
        ),
    )


def _listing(request: MemberRequest, rows: list[Row], columns: int) -> Listing[Row]:
    sorts: dict[str, Callable[[Row], Any]] = {
        "rank": attrgetter("rank"),
        "name": attrgetter("name"),
        "priority": lambda row: "HML".find(row.priority),
        **{str(at): partial(_score, column=at) for at in range(columns)},
    }
    return list_rows(
        request,
        rows,
        search=lambda row: f"{row.code} {row.name}",
        sorts=sorts,
        size=PAGE_SIZE,
        name="ranking",
    )


def _score(row: Row, column: int) -> float:
    return row.scores[column]


def _shown(row: Row, columns: list[Column], chances: dict[str, Any]) -> dict[str, Any]:
    return row._asdict() | {
        "priority_name": PRIORITY_NAMES.get(row.priority),
        "scores": [
            (column.heading, column.show(score)) for column, score in zip(columns, row.scores, strict=True)
        ],
        "chances": chances.get(row.code),
    }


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
        "chart": rank_lines_chart(analysis, list(analysis.rankings), "Rank under each method")
        | {"table": None},
        "ranks": found.ranks.as_json(),
        "differences": found.differences.as_json(),
        "correlations": found.correlations.as_json(),
    }
