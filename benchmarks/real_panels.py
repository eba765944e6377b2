"""Real people's ratings, from a CSV file: rater, item, then each factor's whole rating, from 1 up."""

import csv
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from benchmarks.simulated_panels import SETTINGS, Case, study_of
from scoring.analysis import analyse
from scoring.methods.arrays import Integers
from surveys.domain.snapshot import NO_ANSWER, Ratings, Scale, Snapshot, Term


@dataclass(frozen=True)
class RealPanel:
    factors: dict[str, str]
    answers: Ratings  # (rater, item, factor)

    @property
    def everyone(self) -> Snapshot:
        return self._study(self.answers)

    @cached_property
    def true_ranks(self) -> Integers:
        """The ranking by all raters stands in for the truth."""
        return analyse(self.everyone).headline.ranks

    def case(self, raters: int, seed: int) -> Case:
        """Drawn with replacement, so that the panel is a fair sample of the people behind the truth."""
        drawn = np.random.default_rng(seed).integers(len(self.answers), size=raters)
        return self._study(self.answers[drawn]), self.true_ranks

    def scrambled(self, part: float) -> "RealPanel":
        """People who agree less: this part of each one's answers is shuffled among the items."""
        random, answers = np.random.default_rng(0), self.answers.copy()
        for own in answers:
            items = np.flatnonzero(random.random(len(own)) < part)
            own[items] = own[random.permutation(items)]
        return replace(self, answers=answers)

    def _study(self, answers: Ratings) -> Snapshot:
        top = int(self.answers.max()) + 1
        scale = Scale("Ratings", tuple(Term(str(rank), rank=rank) for rank in range(1, top + 1)), top)
        return study_of(answers, scale, SETTINGS, self.factors)


def read_panel(path: str) -> RealPanel:
    with Path(path).open(encoding="utf-8-sig", newline="") as file:
        (_, _, *factors), *lines = csv.reader(file)
    raters, items = (np.unique([line[column] for line in lines], return_inverse=True)[1] for column in (0, 1))
    answers = np.full((raters.max() + 1, items.max() + 1, len(factors)), NO_ANSWER, dtype=np.int8)
    answers[raters, items] = [[int(rating or 0) - 1 for rating in line[2:]] for line in lines]
    return RealPanel({f"F{number}": name for number, name in enumerate(factors, 1)}, answers)
