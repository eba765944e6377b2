"""The answers and comments behind each cell."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from scoring.analysis import Analysis
from scoring.confidence.answer_grid import AnswerGrid, FactorAnswers
from scoring.confidence.spread import mean_gaps, splits
from surveys.domain.snapshot import CANNOT_JUDGE

LEVELS = ((0.3, "high"), (0.15, "medium"), (0.0, "low"))


@dataclass(frozen=True)
class CellSpread:
    factor: str
    # The mean distance between two experts' answers, as a part of the scale. None with fewer than two.
    disagreement: float | None
    counts: tuple[int, ...]  # For each of the factor's `labels`.
    cannot_judge: int
    split: int  # Where the answers fall in two camps, the lower one is `counts[:split]`. Otherwise 0.

    @property
    def level(self) -> str | None:
        if self.disagreement is None:
            return None
        return next(word for least, word in LEVELS if self.disagreement >= least)


@dataclass(frozen=True)
class Comment:
    expert: str
    text: str


@dataclass(frozen=True)
class ModeSpread:
    code: str
    name: str
    cells: tuple[CellSpread, ...]
    comments: tuple[Comment, ...]  # A comment is on a whole failure mode, and may hold a name.


def mode_spreads(analysis: Analysis, grid: AnswerGrid) -> tuple[ModeSpread, ...]:
    comments: dict[str, list[Comment]] = {}
    for response in analysis.panel.responses:
        for code, text in response.comments.items():
            if text.strip():
                comments.setdefault(code, []).append(Comment(response.expert, text))
    rows = zip(*map(_cell_spreads, grid.factors), strict=True)
    return tuple(
        ModeSpread(mode.code, mode.name, cells, tuple(comments.get(mode.code, ())))
        for mode, cells in zip(grid.modes, rows, strict=True)
    )


def _cell_spreads(answers: FactorAnswers) -> Iterator[CellSpread]:
    counts = answers.counts
    columns = (
        mean_gaps(counts, answers.steps).round(9),
        counts.astype(int),
        (answers.choices == CANNOT_JUDGE).sum(axis=0),
        splits(counts, answers.steps),
    )
    for gap, chosen, cannot_judge, split in zip(*(column.tolist() for column in columns), strict=True):
        yield CellSpread(
            answers.factor.code, None if np.isnan(gap) else gap, tuple(chosen), cannot_judge, split
        )
