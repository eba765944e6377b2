"""One expert's way through a round: their own rows, and in a short survey only those handed to them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from math import ceil
from typing import NamedTuple

from surveys.domain.effort import rows_in_share
from surveys.models import HandedRow
from surveys.questionnaire.plan import Plan
from surveys.questionnaire.saved_answers import SavedAnswers
from surveys.questionnaire.steps import RatingStep, Step, ask_shared_once
from surveys.questionnaire.visit import Visit

SMALLEST_BATCH, LARGEST_BATCH, BATCHES = 4, 50, 8
USUAL_RESERVE = 20
NOT_PICKED_YET = "more"  # In the place of a step's slug.


class Screen(NamedTuple):
    step: Step
    number: int
    previous: str
    next: str
    declined: bool
    answered: int  # In this round. Answers from earlier rounds may be on show too.
    questions_left: int
    minutes_left: int


@dataclass(frozen=True)
class Route:
    plan: Plan  # The expert's own.
    saved: SavedAnswers
    rows: Sequence[RatingStep]  # With those that have nothing left to ask, because they share all of it.
    declined: frozenset[str]  # The slugs of the rows that are not their area.
    rows_to_come: int  # A short survey has yet to pick these.

    @cached_property
    def steps(self) -> list[Step]:
        return [*ask_shared_once(self.rows, self.declined), *self.plan.other_steps]

    @cached_property
    def positions(self) -> dict[str, int]:
        return {step.slug: position for position, step in enumerate(self.steps)}

    @cached_property
    def total(self) -> int:
        return len(self.positions.keys() - self.declined) + self.rows_to_come

    @property
    def reserve(self) -> int:
        """With no more steps than this ahead, more are fetched. A short survey picks as many at a time."""
        if self.plan.round.share is None:
            return USUAL_RESERVE if self.plan.rows else 0
        asked = rows_in_share(len(self.plan.rows), self.plan.round.share)
        return min(max(asked // BATCHES, SMALLEST_BATCH), LARGEST_BATCH)

    @cached_property
    def unanswered(self) -> list[Step]:
        return [
            step for step in self.steps if step.slug not in self.declined and step.missing(self.saved.shown)
        ]

    @property
    def is_empty(self) -> bool:
        """Whether submitting would say nothing at all."""
        return bool(self.total) and all(
            step.missing(self.saved.shown) == step.missing({}) for step in self.steps
        )

    @property
    def has_started(self) -> bool:
        """In this round, or in an earlier one that they left unfinished."""
        return bool(self.saved.given or (self.resumes_at_a_gap and not self.is_empty))

    @property
    def resumes_at_a_gap(self) -> bool:
        """Not in a second look, which must show them every earlier answer again."""
        return bool(self.unanswered) and self.plan.round.kind.asks != "cells"

    @cached_property
    def place_to_go_on(self) -> int:
        """The first gap, or the step after the last one touched where earlier answers fill the gaps."""
        gap = self.positions[self.unanswered[0].slug] if self.unanswered else len(self.steps)
        if self.resumes_at_a_gap:
            return gap
        given = self.saved.given
        touched = (
            at for at, step in enumerate(self.steps, 1) if any(each.key in given for each in step.questions)
        )
        return min(gap, max(touched, default=0))

    @property
    def done(self) -> int:
        """An earlier answer that they have yet to look at again is not done."""
        place, given = self.place_to_go_on, self.saved.given
        return sum(
            not step.missing(self.saved.shown if self.resumes_at_a_gap or at < place else given)
            for at, step in enumerate(self.steps)
            if step.slug not in self.declined
        )

    def rows_from(self, position: int) -> int:
        return sum(step.kind == "rating" and step.slug not in self.declined for step in self.steps[position:])

    def slug_from(self, position: int) -> str:
        """Of the first step from here on that is their area."""
        return next((step.slug for step in self.steps[position:] if step.slug not in self.declined), "review")

    def screens(self, positions: Sequence[int]) -> list[Screen]:
        """`positions` rise."""
        given, first = self.saved.given, positions[0]
        numbers = list(accumulate(step.slug not in self.declined for step in self.steps[: positions[-1] + 1]))
        to_come = round(self.rows_to_come * self.plan.answers_needed / len(self.plan.steps))
        left = list(
            accumulate((step.missing(given) for step in reversed(self.steps[first:])), initial=to_come)
        )
        screens = []
        for at in positions:
            step, questions = self.steps[at], left[len(self.steps) - at]
            number = max(numbers[at], 1) + (0 if step.kind == "rating" else self.rows_to_come)
            previous = self.steps[at - 1].slug if at else ""
            minutes = max(ceil(questions * self.saved.pace / 60), 1)
            screens.append(
                Screen(
                    step,
                    number,
                    previous,
                    self.slug_after(at),
                    step.slug in self.declined,
                    step.missing({}) - step.missing(given),
                    questions,
                    minutes,
                )
            )
        return screens

    def slug_after(self, position: int) -> str:
        if self.rows_to_come and self.steps[position].kind == "rating" and not self.rows_from(position + 1):
            return NOT_PICKED_YET
        return self.slug_from(position + 1)


def route_of(visit: Visit, saved: SavedAnswers, slug: str = "") -> Route:
    """`slug` names a step that they have opened. It is on the route if they may be asked it at all."""
    plan = visit.plan.of_expert(visit.expert_id)
    rows = plan.rows if plan.round.share is None else _rows_so_far(visit, plan, saved, slug)
    declined = frozenset(row.slug for row in rows if row.is_declined(saved.given))
    if plan.round.share is None:
        return Route(plan, saved, rows, declined, 0)
    # What is not their area uses up none of their share.
    wanted = rows_in_share(len(plan.rows), plan.round.share) - len(rows) + len(declined)
    on_route = {row.slug for row in rows}
    free = sum(row.slug not in on_route and not row.is_declined(saved.given) for row in plan.rows)
    return Route(plan, saved, rows, declined, max(min(wanted, free), 0))


def _rows_so_far(visit: Visit, plan: Plan, saved: SavedAnswers, slug: str) -> Sequence[RatingStep]:
    """First any that they have rated without being handed it, on paper for example."""
    if visit.preview:
        return plan.rows[: rows_in_share(len(plan.rows), plan.round.share)]
    stored = HandedRow.objects.filter(round=plan.round, expert=visit.expert_id).order_by("pk")
    ids = dict.fromkeys(stored.values_list("failure_mode", flat=True))
    others = (row for row in plan.rows if row.mode.pk not in ids)
    given = saved.given
    unasked = [row for row in others if row.slug == slug or any(map(given.get, row.own))]
    return [*unasked, *(plan.rows_by_id[pk] for pk in ids if pk in plan.rows_by_id)]
