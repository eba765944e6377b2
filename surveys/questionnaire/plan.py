"""What a round asks, step by step."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import combinations

from surveys.domain import limits
from surveys.domain.effort import minutes_to_answer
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
)
from surveys.questionnaire.wording import factor_wording


@dataclass(frozen=True)
class Plan:
    study: Study
    round: Round  # Unsaved in the preview of a draft.
    steps: tuple[Step, ...]

    @cached_property
    def questions(self) -> dict[str, Question]:
        return {question.key: question for step in self.steps for question in step.questions}

    @cached_property
    def cells(self) -> dict[tuple[str, str], Question]:
        """The ratings asked, by the codes of the factor and of the row that stores them."""
        asked = (each for step in self.steps if isinstance(step, RatingStep) for each in step.factors)
        return {(each.row_code, each.factor.code): each.question for each in asked}

    @cached_property
    def positions(self) -> dict[str, int]:
        return {step.slug: position for position, step in enumerate(self.steps)}

    @cached_property
    def answers_needed(self) -> int:
        return sum(step.missing({}) for step in self.steps)

    @property
    def minutes(self) -> int:
        glances = sum(len(step.effects) for step in self.steps if isinstance(step, InfluenceStep))
        return minutes_to_answer(len(self.steps), self.answers_needed, glances)


@lru_cache(maxsize=16)
def current_plan(study_id: int, version: str) -> Plan:
    """Kept in memory for as long as the study's version stands, so that saving an answer need not read it."""
    study = Study.objects.select_related("plant").get(pk=study_id)
    return plan_for(study, study.current_round or Round(study=study, number=study.rounds.count() + 1))


def plan_for(study: Study, round_: Round) -> Plan:
    planner = _Planner(study, round_)
    steps = {
        "everything": planner.everything,
        "cells": planner.chosen_cells,
        "influences": planner.influences,
        "link-comparisons": planner.link_comparisons,
    }[round_.kind.asks]
    return Plan(study, round_, tuple(steps()))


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
        """For these cells, or all. A shared rating is asked once, with the first row that has it."""
        asked = set()
        for mode in self.modes.values():
            questions = []
            for factor in self.factors:
                row = self.rows[mode.shares.get(factor.code, mode.code)]
                if (cells is None or (mode.code, factor.code) in cells) and (row.pk, factor.pk) not in asked:
                    asked.add((row.pk, factor.pk))
                    questions.append(self._rating_question(row, factor))
            if questions:
                comment = Question(key("comment", mode.pk), f"{mode.code} comment")
                yield RatingStep(f"mode-{mode.pk}", mode, tuple(questions), comment)

    def _rating_question(self, row: FailureMode, factor: Factor) -> FactorQuestion:
        name, subject = key("rating", row.pk, factor.pk), f"{row.code} {factor.name}"
        question = Question(name, subject, self.choices[factor.pk], self.factor_scales[factor.pk])
        return FactorQuestion(factor, self.wordings[factor.pk], self.options[factor.pk], question, row.code)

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
