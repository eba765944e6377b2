"""Which cells are most worth asking again, and what asking costs.

A cell's worth is p(1 − p), where p is its row's chance of the shortlist, times the cell's part of the
variance of the row's score. Minutes assume 15 seconds to read a row, and 10 for each rating.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from math import fsum

import numpy as np

from scoring.analysis import Analysis
from scoring.confidence.chances import Chances
from scoring.methods.arrays import ABSOLUTE_NOISE, Floats, divide
from surveys.domain.answers import standing_agreements
from surveys.domain.effort import minutes_to_answer
from surveys.domain.rows import without_retired

UNRATED_WORTH = 1e6  # Above any other, since a row's p(1 − p) is at most 1/4.
# Below what one draw can show. It orders the failure modes whose place no draw put in doubt.
FAINT_DOUBT = 1e-4


@dataclass(frozen=True)
class Question:
    failure_mode: str
    factor: str
    worth: float

    @property
    def cell(self) -> tuple[str, str]:
        return self.failure_mode, self.factor

    @property
    def unrated(self) -> bool:
        return self.worth == UNRATED_WORTH


def minutes_for(cells: Iterable[tuple[str, str]]) -> int:
    """What a second look at these (failure mode, factor) cells costs each expert."""
    return max(running_minutes(cells), default=0)


def running_minutes(cells: Iterable[tuple[str, str]]) -> Iterator[int]:
    """The same after each cell in turn."""
    modes, asked = set(), set()
    for cell in cells:
        modes.add(cell[0])
        asked.add(tuple(cell))
        yield minutes_to_answer(len(modes), len(asked))


def order_questions(analysis: Analysis, chances: Sequence[Chances], effects: Floats) -> tuple[Question, ...]:
    """A shared cell is asked once, for all its rows. An agreed cell comes last: asking it would reopen it."""
    modes = {mode.code: mode for mode in without_retired(analysis.study.failure_modes)}
    agreed = standing_agreements(analysis.study, analysis.panel.counted)
    worths: dict[tuple[str, str], list[float]] = defaultdict(list)
    for each in (*_of_ranked(analysis, chances, effects), *_of_unranked(analysis)):
        source = modes[each.failure_mode].shares.get(each.factor, each.failure_mode)
        worths[source, each.factor].append(0 if each.factor in agreed.get(source, ()) else each.worth)
    questions = [
        Question(*cell, UNRATED_WORTH if UNRATED_WORTH in parts else fsum(parts))
        for cell, parts in worths.items()
    ]
    return tuple(sorted(questions, key=lambda question: (-question.worth, question.cell)))


def _of_ranked(analysis: Analysis, chances: Sequence[Chances], effects: Floats) -> Iterator[Question]:
    doubts = {each.code: _doubt(each, analysis.shortlist) for each in chances}
    variances = np.square(np.where(effects > ABSOLUTE_NOISE, effects, 0))
    parts = divide(variances, variances.sum(axis=1, keepdims=True), 1 / effects.shape[1])
    for mode, row in zip(analysis.group.modes, parts.tolist(), strict=True):
        doubt = doubts.get(mode.code, 0.0)
        for factor, part in zip(analysis.study.factors, row, strict=True):
            # Rounded, so that the order in which sums were taken cannot reorder equal cells.
            yield Question(mode.code, factor.code, round(doubt * round(part, 6), 15))


def _doubt(chances: Chances, shortlist: int) -> float:
    distance = (chances.rank - shortlist - 0.5) / (chances.high - chances.low + 1)
    return chances.shortlisted * (1 - chances.shortlisted) + FAINT_DOUBT / (1 + distance**2)


def _of_unranked(analysis: Analysis) -> Iterator[Question]:
    """An unranked failure mode is as likely to belong on the shortlist as one picked blind."""
    study, group = analysis.study, analysis.group
    rated = np.asarray((analysis.panel.choices()[0] >= 0).any(axis=0))
    blind = analysis.shortlist / (len(group.modes) + 1)
    worth = blind * (1 - blind) / len(study.factors)
    unranked = {mode.code for mode in group.unranked}
    for mode, row in zip(study.failure_modes, rated.tolist(), strict=True):
        if mode.code in unranked:
            for factor, known in zip(study.factors, row, strict=True):
                yield Question(mode.code, factor.code, worth if known else UNRATED_WORTH)
