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
from surveys.domain.snapshot import CANNOT_JUDGE
from surveys.models import Factor, FailureMode, Round, Study
from surveys.questionnaire.questions import Item, Question, labels_of, pair_questions, scale_options
from surveys.questionnaire.steps import (
    FactorQuestion,
    ImportanceStep,
    InfluenceStep,
    PairsStep,
    RatingStep,
    Step,
)
from surveys.questionnaire.wording import factor_wording

Purpose = Round.Purpose


@dataclass(frozen=True)
class Plan:
    study: Study
    round: Round  # Unsaved in the preview of a draft.
    steps: tuple[Step, ...]

    @cached_property
    def questions(self) -> dict[str, Question]:
        return {question.key: question for step in self.steps for question in step.questions}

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
    return plan_for(study, study.current_round or Round(study=study, number=1))


def plan_for(study: Study, round_: Round) -> Plan:
    planner = _Planner(study, round_)
    steps = {
        Purpose.RATING: planner.everything,
        Purpose.SECOND_LOOK: planner.chosen_cells,
        Purpose.REASSESSMENT: planner.chosen_cells,
        Purpose.INFLUENCES: planner.influences,
        Purpose.LINK_COMPARISONS: planner.link_comparisons,
    }[Purpose(round_.purpose)]
    return Plan(study, round_, tuple(steps()))


class _Planner:
    def __init__(self, study: Study, round_: Round) -> None:
        self.study, self.round, self.settings = study, round_, study.options
        self.modes = {mode.code: mode for mode in study.failure_modes.filter(retired=False)}
        self.factors = list(study.factors.select_related("scale"))
        self.scales = [scale.frozen() for scale in study.scales.all()]
        self.comparison_scale = find_scale(self.scales, self.settings.comparison_scale)
        self.options = {factor.pk: scale_options(factor.scale.frozen()) for factor in self.factors}
        self.wordings = {each.pk: factor_wording(each.code, self.options[each.pk]) for each in self.factors}
        self.labels = {
            pk: labels_of(options) | {str(CANNOT_JUDGE): "cannot judge"}
            for pk, options in self.options.items()
        }

    def everything(self) -> Iterator[Step]:
        for mode in self.modes.values():
            yield self._rating_step(mode, self.factors)
        if self.settings.factor_weights == "pairwise":
            yield self._pairs_step("factors", None, combinations(self.factors, 2))
        elif self.settings.factor_weights == "importance":
            yield self._importance_step()

    def chosen_cells(self) -> Iterator[Step]:
        cells = set(map(tuple, self.round.cells))
        for mode in self.modes.values():
            if factors := [factor for factor in self.factors if (mode.code, factor.code) in cells]:
                yield self._rating_step(mode, factors)

    def influences(self) -> Iterator[Step]:
        chosen = (self.study.network or {}).get("modes")
        modes = [mode for code, mode in self.modes.items() if chosen is None or code in chosen]
        del modes[limits.NETWORK.most :]  # Only a study file that chose none can have more.
        options = scale_options(INFLUENCE)
        labels = labels_of(options)
        for cause in modes:
            effects = tuple(
                (
                    effect,
                    Question(key("influence", cause.pk, effect.pk), f"{cause.code} → {effect.code}", labels),
                )
                for effect in modes
                if effect is not cause
            )
            reviewed = Question(key("reviewed", cause.pk), cause.code, {"1": "reviewed"})
            yield InfluenceStep(f"cause-{cause.pk}", cause, effects, options, reviewed)

    def link_comparisons(self) -> Iterator[Step]:
        groups = defaultdict(list)
        for risk, side, one, other in self.round.pairs:
            if {risk, one, other} <= self.modes.keys():
                groups[risk, side].append((self.modes[one], self.modes[other]))
        for (risk, side), pairs in groups.items():
            yield self._pairs_step(side, self.modes[risk], pairs)

    def _rating_step(self, mode: FailureMode, factors: list[Factor]) -> RatingStep:
        questions = tuple(
            FactorQuestion(
                factor,
                self.wordings[factor.pk],
                self.options[factor.pk],
                Question(
                    key("rating", mode.pk, factor.pk), f"{mode.code} {factor.name}", self.labels[factor.pk]
                ),
            )
            for factor in factors
        )
        comment = Question(key("comment", mode.pk), f"{mode.code} comment", None)
        return RatingStep(f"mode-{mode.pk}", mode, questions, comment)

    def _importance_step(self) -> ImportanceStep:
        options = scale_options(find_scale(self.scales, self.settings.importance_scale))
        questions = tuple(
            FactorQuestion(
                factor,
                factor_wording(factor.code),
                options,
                Question(key("importance", factor.pk), f"Importance of {factor.name}", labels_of(options)),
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
