"""The ranking as it stood after each round."""

from typing import Any

from django.http import Http404, HttpResponse

from scoring.analysis import Analysis
from scoring.common.results_pages import results_page, results_view
from scoring.common.store import StudyResults
from scoring.common.tables import MODE_COLUMNS, Cell, Column, DataTable
from scoring.confidence import Movement, analyse_up_to, movement_between
from surveys.common.access import MemberRequest
from surveys.common.jobs.queue import background_job
from surveys.models import Job


@results_view()
def after_round(request: MemberRequest, results: StudyResults, number: int) -> HttpResponse:
    rounds = list(results.study.rounds.defer("cells", "pairs"))
    if not 1 <= number <= len(rounds):
        raise Http404
    pending = results.in_background(f"round-{number}", rank_rounds, "Ranking each round", request.user)
    return results_page(
        request, results, "confidence/round.html", rounds=rounds, round=rounds[number - 1], pending=pending
    )


@background_job
def rank_rounds(results: StudyResults, job: Job) -> None:
    study, unfinished, before = results.analysis.study, results.include_unfinished, None
    for number in range(1, len(study.rounds) + 1):
        after = analyse_up_to(study, number, include_unfinished=unfinished)
        moved = movement_between(before, after, include_unfinished=unfinished) if before else None
        results.save(f"round-{number}", _summary(before, after, moved))
        job.report_progress(number / len(study.rounds))
        before = after


def _summary(before: Analysis | None, after: Analysis, moved: Movement | None) -> dict[str, Any]:
    return {
        "sentences": moved.sentences if moved else [],
        "ranking": _ranking(before, after).as_json() if after.rankings else None,
        "cells": moved.cell_table().as_json() if moved and moved.cells else None,
    }


def _ranking(before: Analysis | None, after: Analysis) -> DataTable:
    headline, modes = after.headline, after.group.modes
    ranks, scores = headline.ranks.tolist(), headline.scores.tolist()
    method = headline.method
    columns = [
        Column("Rank", 0),
        *MODE_COLUMNS,
        method.column,
    ]
    rows: list[list[Cell]] = [
        [ranks[at], modes[at].code, modes[at].name, scores[at]] for at in headline.order
    ]
    if before:
        earlier = before.headline_ranks
        columns.append(Column("Rank before", 0))
        for row, at in zip(rows, headline.order, strict=True):
            row.append(earlier.get(modes[at].code))
    return DataTable(
        f"The ranking after round {len(after.study.rounds)}",
        columns,
        rows,
        "From the answers given up to then, under today's settings and weights.",
    )
