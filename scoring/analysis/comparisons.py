"""Pairwise judgments about named items, weighed by AHP."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from scoring.analysis.scales import comparison_ratios
from scoring.methods.ahp import (
    AhpWeights,
    ComparisonMatrix,
    DisconnectedError,
    ahp_weights,
    comparison_matrix,
    group_matrix,
)
from scoring.methods.consistency import ACCEPTABLE_RATIO, Consistency, consistency
from surveys.domain.snapshot import Judgment, Scale


@dataclass(frozen=True)
class Comparison:
    title: str
    items: tuple[str, ...]
    matrix: ComparisonMatrix
    ahp: AhpWeights
    consistency: Consistency

    @property
    def approximate(self) -> bool:
        return bool(self.matrix.filled.any())

    @property
    def weights(self) -> dict[str, float]:
        return dict(zip(self.items, self.ahp.weights.tolist(), strict=True))

    def notes(self) -> list[str]:
        ratio, notes = self.consistency.ratio, []
        if self.approximate:
            notes.append(
                f"{self.title}: missing pairs were filled in from the others, "
                "so the consistency ratio is approximate."
            )
        if ratio is None:
            notes.append(
                f"{self.title}: there is no consistency ratio, as the random index is tabulated "
                "for at most 10 items."
            )
        elif self.consistency.flagged:
            notes.append(
                f"{self.title}: the judgments partly contradict each other (consistency ratio {ratio:.2f}, "
                f"above {ACCEPTABLE_RATIO:.2f}). They are used as given."
            )
        return notes


def judged_matrix(
    items: Sequence[str], judgments: Iterable[Judgment], scale: Scale
) -> ComparisonMatrix | None:
    """None where the judgments do not connect all items. Judgments about other items are passed over."""
    position = {item: index for index, item in enumerate(items)}
    ratios = comparison_ratios(scale)
    cells = [
        (position[more], position[less], ratios[label])
        for more, less, label in judgments
        if more in position and less in position
    ]
    try:
        return comparison_matrix(len(items), cells)
    except DisconnectedError:
        return None


def group_mean(matrices: Sequence[ComparisonMatrix], weights: ArrayLike, mean: str) -> ComparisonMatrix:
    return ComparisonMatrix(
        group_matrix([matrix.fuzzy for matrix in matrices], weights, mean),
        np.logical_or.reduce([matrix.filled for matrix in matrices]),
    )


def weigh(
    title: str,
    items: Sequence[str],
    matrix: ComparisonMatrix,
    method: str,
    defuzzification: str = "graded-mean",
) -> Comparison:
    ahp = ahp_weights(matrix.fuzzy, method, defuzzification=defuzzification)
    return Comparison(title, tuple(items), matrix, ahp, consistency(ahp.crisp))
