"""The rows that too few people will rate."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from surveys.domain.effort import rows_in_share
from surveys.domain.question_keys import UNSURE
from surveys.models import FailureMode, Rating
from surveys.questionnaire.plan import Plan

ENOUGH_RATERS = 3


class ThinRows(NamedTuple):
    raters: int
    step: str
    modes: list[FailureMode]


@dataclass(frozen=True)
class Coverage:
    thin: list[ThinRows]  # The fewest raters first.
    rows: int
    rows_asked: int  # Of all experts together.

    @property
    def thin_rows(self) -> int:
        return sum(len(each.modes) for each in self.thin)

    @property
    def raters_a_row(self) -> float:
        return self.rows_asked / (self.rows or 1)


def coverage_of(plan: Plan) -> Coverage:
    """Experts who weigh 0 do not count, nor those who cannot judge the row in this round."""
    by_weight = plan.study.options.expert_weights == "given"
    experts = [
        pk for pk, weight in plan.study.experts.values_list("pk", "weight") if not by_weight or weight != 0
    ]
    asked_about: dict[str, set[int]] = defaultdict(set)
    rows_asked = 0
    for expert in experts:
        own = plan.of_expert(expert)
        rows_asked += rows_in_share(len(own.rows), plan.round.share)
        for step in own.process_steps:
            asked_about[step].add(expert)

    unsure, thin = _unsure_experts(plan), defaultdict(list)
    for row in plan.rows:
        raters = asked_about[row.mode.step]
        if declined := unsure.get(row.mode.pk):
            raters = raters - declined
        if len(raters) < ENOUGH_RATERS:
            thin[len(raters), row.mode.step].append(row.mode)
    groups = [ThinRows(raters, step, modes) for (raters, step), modes in thin.items()]
    return Coverage(sorted(groups, key=lambda each: each.raters), len(plan.rows), rows_asked)


def _unsure_experts(plan: Plan) -> dict[int, set[int]]:
    """By row."""
    unsure = defaultdict(set)
    ratings = Rating.objects.filter(response__round=plan.round.pk, term=UNSURE)
    for row, expert in ratings.values_list("failure_mode", "response__expert") if plan.round.pk else ():
        unsure[row].add(expert)
    return unsure
