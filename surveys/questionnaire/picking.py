"""A short survey hands each expert their next rows, a few ahead of where they are.

They are stored, so that Back, a reload and another device show the same rows.

A batch is an eighth of the expert's share, from 4 to 50 rows, and one or two batches are kept ahead for use
offline. “Not my area” uses up none of the share. An answer to a row that was not handed out is accepted.
"""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta

import numpy as np
from django.conf import settings
from django.db.models import Max
from django.utils import timezone
from django.utils.module_loading import import_string

from surveys.domain.answers import count_answers
from surveys.domain.snapshot import Snapshot
from surveys.models import HandedRow, Study
from surveys.questionnaire.ratings_so_far import ratings_so_far
from surveys.questionnaire.route import Route, route_of
from surveys.questionnaire.saved_answers import saved_answers
from surveys.questionnaire.saving import turn_to_write
from surveys.questionnaire.steps import RatingStep
from surveys.questionnaire.visit import StudyChangedError, Visit

TIME_TO_ANSWER = timedelta(minutes=15)  # After that, nobody waits for the expert who holds a row.


def with_rows_ahead(visit: Visit, route: Route, position: int, slug: str = "") -> Route:
    """Hands out the next batch, if few rows are left from `position` on."""
    if not route.rows_to_come or route.rows_from(position) > route.reserve:
        return route
    snapshot = ratings_so_far(visit.plan.study)
    wanted, unrated = _most_useful_first(visit, route, snapshot), _unrated(snapshot)
    with turn_to_write():
        _take_turn(visit)
        now = route_of(visit, route.saved, slug)
        if len(now.rows) > len(route.rows):  # Another of their pages was quicker.
            return now
        count = min(route.rows_to_come, route.reserve * (1 if route.rows_from(position) else 2))
        batch = _mind_the_others(visit, wanted, unrated, is_last=count == route.rows_to_come)[:count]
        HandedRow.objects.bulk_create(
            HandedRow(round=visit.plan.round, expert_id=visit.expert_id, failure_mode=row.mode)
            for row in _step_by_step(batch, route.rows)
        )
        return route_of(visit, route.saved, slug)


def rows_for_paper(visit: Visit) -> list[RatingStep]:
    """Paper cannot pick as they go, so it holds the rows that are most useful now. Nothing is stored."""
    route = route_of(visit, saved_answers(visit))
    rows = list(route.rows)
    if route.rows_to_come:
        rows += _most_useful_first(visit, route, ratings_so_far(visit.plan.study))[: route.rows_to_come]
    return sorted(rows, key=lambda row: row.mode.position)


def _take_turn(visit: Visit) -> None:
    """Experts who ask at the same moment then see each other's rows, and no row is deleted meanwhile."""
    study = Study.objects.filter(pk=visit.plan.study.pk, version=visit.plan.study.version)
    if not study.select_for_update(no_key=True).values_list("pk"):
        raise StudyChangedError


def _most_useful_first(visit: Visit, route: Route, snapshot: Snapshot) -> list[RatingStep]:
    """After those that they have never rated come the rest, as if this round were the only one."""
    worth_asking = import_string(settings.WORTH_ASKING_HOOK)
    codes = worth_asking(snapshot, visit.expert_code)
    this_round = snapshot.rounds[visit.plan.round.number - 1]
    if len(snapshot.rounds) > 1 or this_round.agreed:
        codes += worth_asking(replace(snapshot, rounds=(replace(this_round, agreed={}),)), visit.expert_code)
    places = {code: place for place, code in enumerate(dict.fromkeys(codes))}
    taken = {row.slug for row in route.rows}
    free = (
        row for row in route.plan.rows if row.slug not in taken and not row.is_declined(route.saved.given)
    )
    return sorted(free, key=lambda row: places.get(row.mode.code, len(places)))


def _unrated(snapshot: Snapshot) -> set[str]:
    """The rows that cannot be ranked yet."""
    counted = count_answers(snapshot, include_unfinished=True)
    rated = counted.agreed >= 0
    for response in counted.panel:
        rated |= response.ratings >= 0
    return {snapshot.failure_modes[row].code for row in np.flatnonzero(~rated.all(axis=1))}


def _mind_the_others(
    visit: Visit, rows: list[RatingStep], unrated: set[str], *, is_last: bool
) -> list[RatingStep]:
    """An unrated row is left to someone who was just handed it, but never by an expert who picks no more."""
    handed = HandedRow.objects.filter(round=visit.plan.round).values_list("failure_mode")
    last_handed = dict(handed.annotate(Max("at"))) if unrated else {}
    recently = timezone.now() - TIME_TO_ANSWER

    def urgency(row: RatingStep) -> int:
        if row.mode.code not in unrated:
            return 3
        if row.mode.pk not in last_handed:
            return 0
        return 1 if last_handed[row.mode.pk] < recently else 2 if is_last else 4

    return sorted(rows, key=urgency)


def _step_by_step(batch: list[RatingStep], before: Sequence[RatingStep]) -> list[RatingStep]:
    """In the worksheet's order, beginning with the step that they are in."""
    step = before[-1].mode.step if before else None
    return sorted(batch, key=lambda row: (row.mode.step != step, row.mode.position))
