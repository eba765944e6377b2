"""The failure modes that similar steps have in other studies."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import prod
from typing import Any

import numpy as np
from django.db.models import QuerySet

from surveys.domain.text import fold
from surveys.editor.changes import add_rows
from surveys.editor.changes.texts import rows_in_cell
from surveys.editor.ratings import Ratings
from surveys.models import Action, FailureMode, Study
from surveys.search.index import rows_with
from surveys.search.words import step_stems
from surveys.storage.rows import read_rows

SIMILAR_FROM = 0.5
MOST_STEMS, MOST_CANDIDATES, MOST_SUGGESTIONS = 12, 300, 8
MOST_STUDIES_SCORED = 5


@dataclass(frozen=True)
class Lesson:
    """Actions that were done, and the row's RPN before and after them."""

    actions: list[str]
    before: float
    after: float


def suggest(row: FailureMode, others: QuerySet[Study]) -> list[tuple[FailureMode, Lesson | None]]:
    """For this row's step, without what it has already. Those whose risk was lowered come first."""
    here = row.study.failure_modes.filter(step=row.step).values_list("name", "cause")  # type: ignore[misc]
    taken = {(fold(name), fold(cause)) for name, cause in here}
    similar = [each for each in _in_similar_steps(row.step, others) if _identity(each) not in taken]
    learnt, distinct = lessons(similar), dict[tuple[str, str], FailureMode]()
    for each in sorted(similar, key=lambda each: each.pk not in learnt):
        distinct.setdefault(_identity(each), each)
    return [(each, learnt.get(each.pk)) for each in list(distinct.values())[:MOST_SUGGESTIONS]]


def _identity(row: FailureMode) -> tuple[str, str]:
    return fold(row.name), fold(row.cause)


def _in_similar_steps(step: str, studies: QuerySet[Study]) -> list[FailureMode]:
    """The most similar first: by the share of the two names' stems that is in both."""
    stems = step_stems(step)
    if not stems:
        return []
    found = np.concatenate([rows_with(stem, studies) for stem in sorted(stems)[:MOST_STEMS]])
    ids, shared = np.unique(found, return_counts=True)
    best = ids[np.lexsort((-ids, -shared))[:MOST_CANDIDATES]].tolist()
    rows = FailureMode.objects.filter(pk__in=best, study__in=studies).prefetch_related("study__plant")

    def similarity(row: FailureMode) -> float:
        theirs = step_stems(row.step)
        return 2 * len(stems & theirs) / (len(stems) + len(theirs))

    similar = (row for row in rows if similarity(row) >= SIMILAR_FROM)
    return sorted(similar, key=lambda row: (-similarity(row), -row.study_id))


def lessons(rows: Sequence[FailureMode]) -> dict[int, Lesson]:
    """By primary key, for the rows whose risk fell once their actions were done."""
    done, by_study = defaultdict(list), defaultdict(list)
    for action in Action.objects.filter(failure_mode__in=rows, status=Action.Status.DONE):
        done[action.failure_mode_id].append(action.description)
    for row in rows:
        if row.pk in done:
            by_study[row.study].append(row)
    found = {}
    for study, acted_on in list(by_study.items())[:MOST_STUDIES_SCORED]:
        ratings = Ratings.of(study, [row.pk for row in acted_on])
        for row in acted_on:
            before, after = _rpn_before_and_after(ratings, row)
            if after < before:
                found[row.pk] = Lesson(done[row.pk], before, after)
    return found


def _rpn_before_and_after(ratings: Ratings, row: FailureMode) -> tuple[float, float]:
    """NaN where a rating is missing. An imported rating after action stands in where none counts."""
    before, after = [], []
    for factor, readings in ratings.worksheet.initial.scales.items():
        ranks = dict(zip(readings.scale.labels, readings.ranks.tolist(), strict=True))
        later = ratings.get(row.code, factor, after_action=True).label or row.after_action.get(factor, "")
        before.append(ranks.get(ratings.get(row.code, factor).label, float("nan")))
        after.append(ranks.get(later, before[-1]))
    return prod(before), prod(after)


def add_to_step(row: FailureMode, source: FailureMode) -> FailureMode:
    """With its texts and, as open ones, the actions that helped. Ratings and people are not copied."""
    study, in_step = row.study, read_rows(row.study, rows_in_cell(row, "step"))
    [theirs] = read_rows(source.study, FailureMode.objects.filter(pk=source.pk)).values()
    same_name = [mode for mode in in_step.values() if fold(mode.name) == fold(theirs.name)]
    above = (same_name or list(in_step.values()))[-1]
    place = {name: getattr(above, name) for name in ("structure", "step", "function", "requirement")}
    own: dict[str, Any] = {
        "code": "",
        "special_class": "",
        "no_action_needed": "",
        "name": above.name if same_name else theirs.name,
    }
    [added] = add_rows(
        study, [replace(theirs, **place, **own, extra={}, shares={}, after_action={})], below=above.code
    )
    lesson = lessons([source]).get(source.pk)
    for description in lesson.actions if lesson else ():
        Action.objects.create(failure_mode=added, description=description)
    return added
