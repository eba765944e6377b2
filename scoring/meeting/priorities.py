"""Which cells are worth a meeting's time, and which the survey has settled. It needs no database."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from scoring.analysis import Analysis
from scoring.confidence import assess, assess_disagreement
from scoring.methods import action_priority
from scoring.methods.arrays import ABSOLUTE_NOISE, Booleans, Floats
from surveys.domain.rows import without_retired
from surveys.domain.snapshot import Snapshot, positions

MINUTES_TO_JOIN = 5
MINUTES_A_CELL = 3
# A cell's worth is p(1 − p) of its row being on the shortlist, times the cell's part in that doubt.
COULD_CHANGE_THE_SHORTLIST = 0.02
UNLIKELY_TO_CHANGE_IT = 0.02  # For all the cells that are left, together.
FEWEST_WHO_AGREE = 3
NEAR = 1 / 9  # Of a scale's range: one point on 1 to 10.
USUAL_ANSWERS = (0.1, 0.9)  # Quantiles. In a panel of up to five, these are the lowest and the highest.

REASONS = {
    "unrated": "Not rated yet",
    "shortlist": "Could change the shortlist",
    "priority": "Could change the action priority",
    "camps": "Two camps",
}


class Topic(NamedTuple):
    mode: str
    factor: str
    reasons: tuple[str, ...]  # Keys of `REASONS`.


@dataclass(frozen=True)
class Priorities:
    topics: list[Topic]  # The most useful first. A shared rating is here once.
    settled: list[tuple[str, str, str]] = field(default_factory=list)  # Mode, factor, the survey's term.
    worth: dict[str, dict[str, float]] = field(default_factory=dict)  # By mode, then factor.
    measured: bool = False  # Whether two experts have rated the same cell.


def cells_in(minutes: int) -> int:
    return max(1, (minutes - MINUTES_TO_JOIN) // MINUTES_A_CELL)


def minutes_for(cells: int) -> int:
    return MINUTES_TO_JOIN + cells * MINUTES_A_CELL


def prioritise(analysis: Analysis) -> Priorities:
    today, cells, ranks = analysis.worksheet.today, _own_cells(analysis.study), _ranks_given(analysis)
    if not (np.isfinite(ranks).sum(axis=0) > 1).any():  # There is no survey to go by.
        ordered = sorted(cells, key=lambda cell: bool(today.agreed_in[cells[cell]]))
        return Priorities([Topic(*cell, ()) for cell in ordered])

    confidence = assess(analysis)
    worth = {question.cell: question.worth for question in confidence.ask_next}
    camps = {(mode.code, cell.factor) for mode, cell in assess_disagreement(analysis).split_cells}
    tipping, near = _tips_the_priority(analysis, ranks), _all_near_the_rating(analysis, ranks)
    for mode in without_retired(analysis.study.failure_modes):
        for factor, source in mode.shares.items():
            row, column = cells[source, factor]
            tipping[row, column] |= tipping[analysis.worksheet.rows[mode.code], column]
            worth[mode.code, factor] = worth.get((source, factor), 0)

    topics, settled = [], []
    for cell, at in ((cell, at) for cell, at in cells.items() if not today.agreed_in[at]):
        holds = {
            "unrated": today.terms[at] < 0,
            "shortlist": today.terms[at] >= 0 and worth.get(cell, 0) >= COULD_CHANGE_THE_SHORTLIST,
            "priority": tipping[at],
            "camps": cell in camps,
        }
        reasons = tuple(name for name in REASONS if holds[name])
        if near[at] and (not reasons or np.nanmin(ranks[:, *at]) == np.nanmax(ranks[:, *at])):
            settled.append((*cell, str(today.labels(at[0])[at[1]])))
        else:
            topics.append(Topic(*cell, reasons))
    topics.sort(key=lambda topic: (not topic.reasons, -worth.get(topic[:2], 0)))
    return Priorities(topics, settled, _by_mode(worth), confidence.measured)


def _own_cells(study: Snapshot) -> dict[tuple[str, str], tuple[int, int]]:
    """From codes to positions, in the worksheet's order, without retired rows and shared ratings."""
    rows, columns = positions(study.failure_modes), positions(study.factors)
    return {
        (mode.code, code): (rows[mode.code], column)
        for mode in without_retired(study.failure_modes)
        for code, column in columns.items()
        if code not in mode.shares
    }


def _by_mode(worth: dict[tuple[str, str], float]) -> dict[str, dict[str, float]]:
    nested: dict[str, dict[str, float]] = {}
    for (mode, factor), value in worth.items():
        nested.setdefault(mode, {})[factor] = round(value, 5)
    return nested


def _ranks_given(analysis: Analysis) -> Floats:
    """(expert, failure mode, factor), with NaN for a gap. Answers behind an agreed rating are kept."""
    terms = analysis.panel.own_answers()
    scales = enumerate(analysis.worksheet.today.scales.values())
    # The two kinds of missing answer are −2 and −1, which index themselves from the end.
    return np.stack([np.append(scale.ranks, [np.nan] * 2)[terms[..., at]] for at, scale in scales], axis=-1)


def _all_near_the_rating(analysis: Analysis, ranks: Floats) -> Booleans:
    today = analysis.worksheet.today
    rated = np.stack([scale.ranks[today.terms[:, at]] for at, scale in enumerate(today.scales.values())], 1)
    reach = np.array([NEAR * np.ptp(scale.ranks) + ABSOLUTE_NOISE for scale in today.scales.values()])
    enough = np.isfinite(ranks).sum(axis=0) >= min(FEWEST_WHO_AGREE, max(2, len(ranks)))
    return enough & ~(np.abs(ranks - rated) > reach).any(axis=0)


def _tips_the_priority(analysis: Analysis, ranks: Floats) -> Booleans:
    """Whether the row's action priority differs between the cell's low answers and its high ones."""
    today, tipping = analysis.worksheet.today, np.zeros(ranks.shape[1:], dtype=bool)
    rows = np.flatnonzero([priority is not None for priority in today.action_priorities()])
    if not len(rows):
        return tipping
    columns = [list(today.scales).index(code) for code in "SOD"]
    means = today.mean_ranks[rows][:, columns]
    for place, column in enumerate(columns):
        low, high = (
            action_priority(*np.where(np.arange(3) == place, end[:, None], means).T)
            for end in _usual_range(ranks[:, rows, column], means[:, place])
        )
        tipping[rows, column] = low != high
    return tipping


def _usual_range(ranks: Floats, means: Floats) -> Iterator[Floats]:
    """From (expert, row): the low and the high answer of each row, or its mean where nobody answered."""
    ordered, last = np.sort(ranks, axis=0), np.isfinite(ranks).sum(axis=0) - 1
    for quantile in USUAL_ANSWERS:
        end = ordered[np.rint(quantile * last).astype(int), np.arange(len(means))]
        yield np.where(last < 0, means, end)


def by_row(topics: list[Topic]) -> list[Topic]:
    """Brings each row's cells together, without letting one that has no reason pass one that has."""
    first: dict[tuple[bool, str], int] = {}
    return sorted(topics, key=lambda each: first.setdefault((not each.reasons, each.mode), len(first)))
