"""What a round asks, step by step."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import chain, combinations

from surveys.domain import limits
from surveys.domain.effort import minutes_to_answer, rows_in_share
from surveys.domain.question_keys import key, pair_key
from surveys.domain.shipped_scales import INFLUENCE, find_scale
from surveys.models import Factor, FailureMode, Round, Study
from surveys.questionnaire.questions import (
    CANNOT_JUDGE_OPTION,
    Item,
    Option,
    Question,
    pair_questions,
    scale_options,
)
from surveys.questionnaire.steps import (
    FactorQuestion,
    ImportanceStep,
    InfluenceStep,
    PairsStep,
    RatingStep,
    Step,
    ask_shared_once,
)
from surveys.questionnaire.wording import factor_wording


@dataclass(frozen=True)
class Plan:
    """All that the round asks of anyone. `route.py` has one expert's way through it."""

    study: Study
    round: Round  # Unsaved in the preview of a draft.
    rows: tuple[RatingStep, ...]  # Each with all of its ratings, shared or not.
    other_steps: tuple[Step, ...]

    @cached_property
    def steps(self) -> tuple[Step, ...]:
        return (*ask_shared_once(self.rows), *self.other_steps)

    @cached_property
    def questions(self) -> dict[str, Question]:
        asked = (question for step in (*self.rows, *self.other_steps) for question in step.questions)
        beside = (question for row in self.rows for question in row.side_questions)
        return {question.key: question for question in chain(asked, beside)}

    @cached_property
    def rows_by_id(self) -> dict[int, RatingStep]:
        return {row.mode.pk: row for row in self.rows}

    @cached_property
    def answers_needed(self) -> int:
        return sum(step.missing({}) for step in self.steps)

    @cached_property
    def process_steps(self) -> set[str]:
        return {row.mode.step for row in self.rows}

    @property
    def minutes(self) -> int:
        return self.minutes_for(rows_in_share(len(self.rows), self.round.share))

    def minutes_for(self, rows: int) -> int:
        """To answer so many rows of average length, and the other steps."""
        share = rows / (len(self.rows) or 1)
        (steps, questions), others = self._rating_effort, self.other_steps
        glances = sum(len(step.effects) for step in others if isinstance(step, InfluenceStep))
        return minutes_to_answer(
            round(share * steps) + len(others),
            round(share * questions) + sum(step.missing({}) for step in others),
            glances,
        )

    @cached_property
    def _rating_effort(self) -> tuple[int, int]:
        """Steps and questions."""
        rows = self.steps[: len(self.steps) - len(self.other_steps)]
        return len(rows), sum(row.missing({}) for row in rows)

    def of_expert(self, expert_id: int | None) -> "Plan":
        """With only the rows of the expert's own steps."""
        if (own := self._own_steps.get(expert_id)) is None:
            return self
        if own not in self._narrowed:
            self._narrowed[own] = replace(self, rows=tuple(row for row in self.rows if row.mode.step in own))
        return self._narrowed[own]

    @cached_property
    def _own_steps(self) -> dict[int | None, frozenset[str]]:
        experts = self.study.experts.values_list("pk", "steps")
        return {pk: frozenset(steps) for pk, steps in experts if steps is not None}

    @cached_property
    def _narrowed(self) -> dict[frozenset[str], "Plan"]:
        return {}


@lru_cache(maxsize=16)
def current_plan(study_id: int, version: str) -> Plan:
    """Kept in memory for as long as the study's version stands, so that saving an answer need not read it."""
    study = Study.objects.select_related("plant").get(pk=study_id)
    return plan_for(study, study.current_round or Round(study=study, number=study.rounds.count() + 1))


def plan_for(study: Study, round_: Round) -> Plan:
    if round_.kind.in_the_room:
        return Plan(study, round_, (), ())
    planner = _Planner(study, round_)
    steps = {
        "everything": planner.everything,
        "cells": planner.chosen_cells,
        "influences": planner.influences,
        "link-comparisons": planner.link_comparisons,
    }[round_.kind.asks]
    asked = list(steps())
    rows = tuple(step for step in asked if isinstance(step, RatingStep))
    return Plan(study, round_, rows, tuple(asked[len(rows) :]))


class _Planner:
    def __init__(self, study: Study, round_: Round) -> None:
        self.study, self.round, self.settings = study, round_, study.options
        self.rows = {mode.code: mode for mode in study.failure_modes.all()}
        self.modes = {code: mode for code, mode in self.rows.items() if not mode.retired}
        self.factors = list(study.factors.select_related("scale"))
        self.scales = [scale.frozen() for scale in study.scales.all()]
        self.comparison_scale = find_scale(self.scales, self.settings.comparison_scale)
        self.factor_scales = {factor.pk: factor.scale.frozen() for factor in self.factors}
        self.options = {pk: scale_options(scale) for pk, scale in self.factor_scales.items()}
        self.choices = {pk: (*options, CANNOT_JUDGE_OPTION) for pk, options in self.options.items()}
        self.wordings = {each.pk: factor_wording(each.code, self.options[each.pk]) for each in self.factors}

    def everything(self) -> Iterator[Step]:
        yield from self._rating_steps(None)
        if self.settings.factor_weights == "pairwise":
            yield self._pairs_step("factors", None, combinations(self.factors, 2))
        elif self.settings.factor_weights == "importance":
            yield self._importance_step()

    def chosen_cells(self) -> Iterator[Step]:
        return self._rating_steps(set(map(tuple, self.round.cells)))

    def influences(self) -> Iterator[Step]:
        chosen = (self.study.network or {}).get("modes")
        modes = [mode for code, mode in self.modes.items() if chosen is None or code in chosen]
        del modes[limits.NETWORK.most :]  # Only a study file that chose none can have more.
        options = scale_options(INFLUENCE)
        for cause in modes:
            effects = tuple(
                (
                    effect,
                    Question(
                        key("influence", cause.pk, effect.pk),
                        f"{cause.code} → {effect.code}",
                        options,
                        INFLUENCE,
                    ),
                )
                for effect in modes
                if effect is not cause
            )
            reviewed = Question(key("reviewed", cause.pk), cause.code, (Option("1", "1", "reviewed"),))
            yield InfluenceStep(f"cause-{cause.pk}", cause, effects, options, reviewed)

    def link_comparisons(self) -> Iterator[Step]:
        groups = defaultdict(list)
        for risk, side, one, other in self.round.pairs:
            if {risk, one, other} <= self.modes.keys():
                groups[risk, side].append((self.modes[one], self.modes[other]))
        for (risk, side), pairs in groups.items():
            yield self._pairs_step(side, self.modes[risk], pairs)

    def _rating_steps(self, cells: set[tuple[str, str]] | None) -> Iterator[Step]:
        """For these cells, or all."""
        rows = {
            mode: tuple(
                self._rating_question(self.rows[mode.shares.get(factor.code, mode.code)], factor)
                for factor in self.factors
                if cells is None or (mode.code, factor.code) in cells
            )
            for mode in self.modes.values()
        }
        uses = Counter(each.question.key for factors in rows.values() for each in factors)
        for mode, factors in rows.items():
            if keys := tuple(each.question.key for each in factors):
                own = tuple(name for name in keys if uses[name] == 1)
                yield RatingStep(f"mode-{mode.pk}", mode, factors, own or keys, shares_any=own != keys)

    def _rating_question(self, row: FailureMode, factor: Factor) -> FactorQuestion:
        name, subject = key("rating", row.pk, factor.pk), f"{row.code} {factor.name}"
        question = Question(name, subject, self.choices[factor.pk], self.factor_scales[factor.pk])
        return FactorQuestion(factor, self.wordings[factor.pk], self.options[factor.pk], question)

    def _importance_step(self) -> ImportanceStep:
        scale = find_scale(self.scales, self.settings.importance_scale)
        options = scale_options(scale)
        questions = tuple(
            FactorQuestion(
                factor,
                factor_wording(factor.code),
                options,
                Question(key("importance", factor.pk), f"Importance of {factor.name}", options, scale),
            )
            for factor in self.factors
        )
        return ImportanceStep("importance", None, questions)

    def _pairs_step(
        self, topic: str, mode: FailureMode | None, compared: Iterable[tuple[Item, Item]]
    ) -> PairsStep:
        prefix, scale = key(topic, mode.pk) if mode else topic, self.comparison_scale
        pairs = tuple(
            pair_questions(pair_key(prefix, one.pk, other.pk), one, other, scale) for one, other in compared
        )
        return PairsStep(prefix.replace(":", "-"), mode, topic, pairs, scale)
