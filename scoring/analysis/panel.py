"""Whose answers count, and how much."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, compress
from math import fsum
from statistics import fmean

import numpy as np

from scoring.analysis.comparisons import Comparison, judged_matrix, weigh
from scoring.analysis.scales import read_scale
from scoring.common.wording import assumed, listed
from scoring.methods.arrays import Floats, Integers, normalised
from surveys.domain.answers import Counted, count_answers
from surveys.domain.shipped_scales import IMPORTANCE, USUAL_IMPORTANCE, find_scale
from surveys.domain.snapshot import Expert, Ratings, Response, Snapshot, blank_ratings


@dataclass(frozen=True)
class Panel:
    """The experts who responded and weigh more than 0."""

    experts: tuple[Expert, ...]
    responses: tuple[Response, ...]
    raw_weights: Floats
    weights: Floats
    comparisons: tuple[Comparison, ...]  # Under `ahp`: the traits, then the experts under each.
    notes: tuple[str, ...]
    counted: Counted
    include_unfinished: bool
    short_survey: bool  # Whether anyone's last survey was a short one. Leniency is then corrected.

    @property
    def codes(self) -> list[str]:
        return [expert.code for expert in self.experts]

    @cached_property
    def raters(self) -> dict[str, float]:
        """Those who rated a failure mode, with their parts of the weight. Others may only have compared."""
        rated = [bool((response.ratings >= 0).any()) for response in self.responses]
        parts = self.weights[rated] / self.weights[rated].sum()
        return dict(zip(compress(self.codes, rated), parts.tolist(), strict=True))

    @property
    def dominant(self) -> str | None:
        """The code of the one, among several raters, who holds more than half of their weight."""
        heavy = (code for code, part in self.raters.items() if part > 0.5 + 1e-9)
        return next(heavy, None) if len(self.raters) > 1 else None

    def choices(self) -> tuple[Ratings, Floats]:
        """(expert, failure mode, factor) terms, and the experts' weights. An agreed term is everyone's.

        With no expert at all, the team takes the one seat.
        """
        agreed = self.counted.agreed
        if not self.experts:
            return agreed[None], np.ones(1)
        return np.where(agreed >= 0, agreed, [response.ratings for response in self.responses]), self.weights

    @cached_property
    def rests_on(self) -> tuple[Integers, Integers]:
        """By failure mode: the fewest and the most experts behind a rating that is not agreed, or else 0."""
        is_open = self.counted.agreed < 0
        raters = sum((each.ratings >= 0 for each in self.responses), np.zeros(is_open.shape, dtype=np.intp))
        most = raters.max(axis=1, where=is_open, initial=0)
        return np.where(is_open, raters, most[:, None]).min(axis=1), most

    def own_answers(self) -> Ratings:
        """(expert, failure mode, factor) terms as the experts gave them, also behind an agreed rating."""
        agreed, behind = self.counted.agreed, self.counted.behind_agreed
        own = [
            np.where(agreed >= 0, behind.get(each.expert, each.ratings), each.ratings)
            for each in self.responses
        ]
        return np.array(own or [blank_ratings(*agreed.shape)])

    def answers_before_action(self, study: Snapshot) -> Ratings:
        """`own_answers`, with each cell as it stood before it was first reassessed."""
        answers, first = self.own_answers(), self.counted.reassessed_in
        for number in np.unique(first[first > 0]).tolist():
            answers = np.where(first == number, self.up_to(study, number - 1).own_answers(), answers)
        return answers

    def up_to(self, study: Snapshot, number: int) -> "Panel":
        """The same experts and weights, with the answers as they stood after that round."""
        earlier = replace(study, rounds=study.rounds[:number])
        counted = count_answers(earlier, include_unfinished=self.include_unfinished)
        blank = blank_ratings(*counted.agreed.shape)
        responses = (
            counted.responses.get(code) or Response(expert=code, ratings=blank) for code in self.codes
        )
        short = _after_short_survey(earlier, self.codes, self.include_unfinished)
        return replace(self, responses=tuple(responses), counted=counted, short_survey=short)


@dataclass(frozen=True)
class _Weighing:
    weights: Sequence[float]
    notes: Sequence[str] = ()
    comparisons: list[Comparison] = field(default_factory=list)


def seat_panel(study: Snapshot, *, include_unfinished: bool = False) -> Panel:
    counted = count_answers(study, include_unfinished=include_unfinished)
    responses = {code: each for code, each in counted.responses.items() if code in counted.answered}
    experts = [expert for expert in study.experts if expert.code in responses]
    weighing = _weigh(study, experts) if experts else _Weighing([])
    raw = np.array(weighing.weights, dtype=np.float64)
    seated = tuple(expert for expert, weight in zip(experts, raw, strict=True) if weight > 0)
    notes = list(weighing.notes)
    absent = [expert.code for expert in study.experts if expert.code not in responses]
    if absent and (any(round_.is_survey for round_ in study.rounds) or not study.rounds):
        notes.append(f"No answers are counted from {listed(absent)}: nothing has been submitted.")
    if weightless := [expert.code for expert, weight in zip(experts, raw, strict=True) if weight == 0]:
        notes.append(f"Left out because their weight is 0: {listed(weightless)}.")
    return Panel(
        experts=seated,
        responses=tuple(responses[expert.code] for expert in seated),
        raw_weights=raw[raw > 0],
        weights=normalised(raw[raw > 0], len(seated)),
        comparisons=tuple(weighing.comparisons),
        notes=tuple(notes),
        counted=counted,
        include_unfinished=include_unfinished,
        short_survey=_after_short_survey(study, [expert.code for expert in seated], include_unfinished),
    )


def _after_short_survey(study: Snapshot, experts: Sequence[str], include_unfinished: bool) -> bool:
    last_was_short: dict[str, bool] = {}
    for round_ in study.rounds:
        short = round_.share is not None and round_.share < 1
        if short or round_.kind.asks_everything:
            counted = (each for each in round_.responses if each.submitted or include_unfinished)
            last_was_short |= {response.expert: short for response in counted}
    return any(last_was_short.get(code) for code in experts)


def _weigh(study: Snapshot, experts: Sequence[Expert]) -> _Weighing:
    """Someone who walks into a meeting votes before they can be scored. That must not reweigh the others."""
    source = SOURCES[study.settings.expert_weights]
    newcomers = _unscored(study) & _first_seen_in_a_meeting(study)
    known = [expert for expert in experts if expert.code not in newcomers]
    if len(known) in (0, len(experts)):
        return source(study, experts)
    weighing = source(study, known)
    weights = dict(zip((expert.code for expert in known), weighing.weights, strict=True))
    mean = fmean([weight for weight in weighing.weights if weight > 0] or [1.0])
    notes = assumed("the others' mean weight", [each.code for each in experts if each.code in newcomers])
    return _Weighing(
        [weights.get(expert.code, mean) for expert in experts],
        [*weighing.notes, *notes],
        weighing.comparisons,
    )


def _unscored(study: Snapshot) -> set[str]:
    """Under the two sources that have no default for one expert."""
    if study.settings.expert_weights == "traits":
        return {expert.code for expert in study.experts if not expert.traits}
    if study.settings.expert_weights == "ahp":
        pairs = chain.from_iterable(study.expert_comparisons.by_trait.values())
        return {expert.code for expert in study.experts} - {code for pair in pairs for code in pair[:2]}
    return set()


def _first_seen_in_a_meeting(study: Snapshot) -> set[str]:
    first = {
        each.expert: round_.kind
        for round_ in reversed(study.rounds)
        for each in round_.responses
        if each.submitted
    }
    return {code for code, kind in first.items() if kind.in_the_room}


def _equal(study: Snapshot, experts: Sequence[Expert]) -> _Weighing:
    return _Weighing([1.0] * len(experts))


def _equal_because(reason: str, experts: Sequence[Expert]) -> _Weighing:
    return _Weighing([1.0] * len(experts), [f"Experts count equally, because {reason}."])


def _given(study: Snapshot, experts: Sequence[Expert]) -> _Weighing:
    notes = assumed("a weight of 1", [expert.code for expert in experts if expert.weight is None])
    return _Weighing([1.0 if expert.weight is None else expert.weight for expert in experts], notes)


def _traits(study: Snapshot, experts: Sequence[Expert]) -> _Weighing:
    # Scoring them 0 would drop a person's answers over an empty field.
    if unscored := [expert.code for expert in experts if not expert.traits]:
        return _equal_because(f"no traits are scored for {listed(unscored)}", experts)
    traits = sorted({trait for expert in experts for trait in expert.traits})
    blanks = [
        f"{expert.code} under “{trait}”"
        for expert in experts
        for trait in traits
        if trait not in expert.traits
    ]
    return _Weighing(
        [fsum(expert.traits.values()) for expert in experts], assumed("a trait score of 0", blanks)
    )


def _importance(study: Snapshot, experts: Sequence[Expert]) -> _Weighing:
    pairs = dict(zip(IMPORTANCE.labels, read_scale(IMPORTANCE).intuitionistic, strict=True))
    chosen = [pairs[expert.importance or USUAL_IMPORTANCE] for expert in experts]
    notes = assumed("medium importance", [expert.code for expert in experts if not expert.importance])
    return _Weighing([mu / (mu + nu) for mu, nu in chosen], notes)


def _ahp(study: Snapshot, experts: Sequence[Expert]) -> _Weighing:
    given, method = study.expert_comparisons, study.settings.ahp
    scale = find_scale(study.scales, study.settings.comparison_scale)
    # Sorted, because PostgreSQL reorders JSON keys, and the order would show in the last digit.
    traits = sorted({*given.by_trait, *(trait for pair in given.traits for trait in pair[:2])})
    trait_matrix = judged_matrix(traits, given.traits, scale) if traits else None
    if trait_matrix is None:
        return _equal_because("the comparisons do not yet connect all traits", experts)
    comparisons = [weigh("Traits compared", traits, trait_matrix, method)]
    totals, notes = np.zeros(len(experts)), []
    for trait, trait_weight in comparisons[0].weights.items():
        judgments = given.by_trait.get(trait, ())
        involved = {code for pair in judgments for code in pair[:2]} | {expert.code for expert in experts}
        codes = [expert.code for expert in study.experts if expert.code in involved]
        if (matrix := judged_matrix(codes, judgments, scale)) is None:
            notes.append(f"The trait “{trait}” is left out: its comparisons do not connect all experts.")
            continue
        comparisons.append(weigh(f"Experts compared by “{trait}”", codes, matrix, method))
        under_trait = comparisons[-1].weights
        totals += trait_weight * np.array([under_trait[expert.code] for expert in experts])
    if not totals.any():
        return _equal_because("the comparisons do not yet connect all experts", experts)
    notes += [note for comparison in comparisons for note in comparison.notes()]
    return _Weighing(totals.tolist(), notes, comparisons)


SOURCES: dict[str, Callable[[Snapshot, Sequence[Expert]], _Weighing]] = {
    "equal": _equal,
    "given": _given,
    "traits": _traits,
    "ahp": _ahp,
    "importance": _importance,
}
