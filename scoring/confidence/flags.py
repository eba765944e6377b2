"""Experts whose answers deserve a word with them. A flag changes no score."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from scoring.common.wording import listed
from scoring.confidence.answer_grid import AnswerGrid, FactorAnswers
from scoring.confidence.copies import differences, stand_out
from scoring.methods.arrays import Floats, divide
from surveys.domain.snapshot import Factor
from surveys.domain.text import fold

FEWEST_TO_MIRROR = 5
MIRROR_GAIN = 0.15  # How much nearer the others the mirrored answers must lie, as a part of the scale,
MIRROR_EVIDENCE = 2.0  # and by how many standard errors.

FEWEST_ALIKE = 9
NEARLY_ALL = 0.95
FEWEST_IDENTICAL = 20
OTHERS_VARY = 0.15  # The standard deviation of the others' ratings, as a part of the scale.


@dataclass(frozen=True)
class Flag:
    expert: str
    kind: Literal["detection-backwards", "one-answer", "nearly-identical"]
    factors: tuple[str, ...]
    sentence: str


def flag_experts(grid: AnswerGrid) -> tuple[Flag, ...]:
    flags = [*_backwards(grid), *_one_answer(grid), *_nearly_identical(grid)]
    return tuple(sorted(flags, key=lambda flag: (flag.expert, flag.kind)))


def _is_detection(factor: Factor) -> bool:
    return factor.code == "D" or fold(factor.name).startswith("detect")


def _beside_the_others(answers: FactorAnswers) -> Iterator[tuple[Floats, Floats]]:
    """For each expert, their places and the mean of the others', where both exist."""
    places = answers.places
    totals, counts = np.nansum(places, axis=0), (answers.choices >= 0).sum(axis=0)
    for own in places:
        both = ~np.isnan(own) & (counts > 1)
        yield own[both], divide(totals - own, counts - 1)[both]


def _backwards(grid: AnswerGrid) -> Iterator[Flag]:
    for answers in (each for each in grid.factors if _is_detection(each.factor)):
        name = answers.factor.name
        pair = (answers.choices >= 0).any(axis=1).sum() == 2
        for expert, (own, others) in zip(grid.experts, _beside_the_others(answers), strict=True):
            if _fits_better_mirrored(own, others):
                finding = (
                    f"{expert.code} rates {name} against the other expert: one may have it backwards."
                    if pair
                    else f"{expert.code} may have read {name} backwards: the others rate it the other way."
                )
                advice = "The riskiest rating is for a failure that is hardest to detect."
                yield Flag(expert.code, "detection-backwards", (answers.factor.code,), f"{finding} {advice}")


def _fits_better_mirrored(own: Floats, others: Floats) -> bool:
    # An expert who is only harsher than the rest still rises and falls with them.
    if len(own) < FEWEST_TO_MIRROR or (own - own.mean()) @ (others - others.mean()) > -1e-9:
        return False
    gains = np.abs(own - others) - np.abs(1 - own - others)
    return bool(gains.mean() >= max(MIRROR_GAIN, MIRROR_EVIDENCE * gains.std(ddof=1) / len(own) ** 0.5))


def _one_answer(grid: AnswerGrid) -> Iterator[Flag]:
    compared = zip(*map(_beside_the_others, grid.factors), strict=True)
    for row, (expert, beside) in enumerate(zip(grid.experts, compared, strict=True)):
        given = [answers.choices[row][answers.choices[row] >= 0] for answers in grid.factors]
        if _nearly_all_alike(np.concatenate(given)):
            factors, what = [answers.factor for answers in grid.factors], "throughout"
        else:
            # A study's failure modes may well share one Severity, so one factor counts only if others vary.
            factors = [
                answers.factor
                for answers, (own, others) in zip(grid.factors, beside, strict=True)
                if _nearly_all_alike(own) and others.std() >= OTHERS_VARY
            ]
            what = f"throughout for {listed(factor.name for factor in factors)}, where the others' vary"
        if factors:
            codes = tuple(factor.code for factor in factors)
            yield Flag(expert.code, "one-answer", codes, f"{expert.code} gave one answer {what}.")


def _nearly_all_alike(answers: np.ndarray) -> bool:
    if len(answers) < FEWEST_ALIKE:
        return False
    return bool(np.unique_counts(answers).counts.max() >= NEARLY_ALL * len(answers))


def _nearly_identical(grid: AnswerGrid) -> Iterator[Flag]:
    """Each expert is named once, beside the first whom they match. A shared cell counts once."""
    if len(grid.experts) < 2:
        return
    own = [
        answers.choices[:, [answers.factor.code not in mode.shares for mode in grid.modes]]
        for answers in grid.factors
    ]
    different, shared = differences(np.concatenate(own, axis=1))
    nearly_all = (shared >= FEWEST_IDENTICAL) & (shared - different >= NEARLY_ALL * shared)
    alike = np.tril(stand_out(different, shared) | nearly_all)
    for second in np.flatnonzero(alike.any(axis=1)):
        pair = alike[second].argmax(), second
        codes = [grid.experts[row].code for row in pair]
        same = shared[pair] - different[pair]
        sentence = (
            f"{listed(codes)} gave nearly identical answers: the same in {same:,.0f} "
            f"of {shared[pair]:,.0f} ratings. If they answered together, that is one opinion counted twice."
        )
        yield Flag(codes[1], "nearly-identical", tuple(each.factor.code for each in grid.factors), sentence)
