"""From drawn scores to each failure mode's interval and chances."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from scoring.analysis import Analysis
from scoring.confidence.evidence import Evidence
from scoring.methods.arrays import Floats, Integers, divide, within_noise

LEVEL = 0.8


@dataclass(frozen=True)
class Chances:
    code: str
    name: str
    rank: int
    low: int  # The 80% interval of the rank runs from `low`, the riskier end, to `high`.
    high: int
    first: float
    shortlisted: float
    rests_on: int = 0  # The fewest experts behind any of its ratings. 0 where all are agreed.

    @property
    def interval(self) -> str:
        return str(self.low) if self.low == self.high else f"{self.low} to {self.high}"


@dataclass(frozen=True)
class Places:
    """(draw, mode). Failure modes that tie in a draw share all the places from `best` to `worst`."""

    best: Integers
    worst: Integers

    def chance_within(self, top: int) -> Floats:
        """These sum to `top`."""
        tied = self.worst - self.best + 1
        return (np.clip(top + 1 - self.best, 0, tied) / tied).mean(axis=0)

    def interval(self) -> tuple[Integers, Integers]:
        return _lower_end(self.best), -_lower_end(-self.worst)

    def reliability(self) -> float:
        """How much of the order stays from draw to draw: 1 for all of it, and 0 for none."""
        modes = self.best.shape[1]
        usual = (self.best.mean(axis=0) + self.worst.mean(axis=0)) / 2
        return round(float(divide(usual.var(), (modes**2 - 1) / 12, 1.0)), 9)


def _lower_end(places: Integers) -> Integers:
    """Ranks are whole, so no end leaves out exactly a tenth of the draws. This one comes nearest."""
    tail = len(places) * round(1 - LEVEL, 9) / 2
    end = np.partition(places, int(tail), axis=0)[int(tail)]
    before, through = (places < end).sum(axis=0), (places <= end).sum(axis=0)
    return end + (through - tail < tail - before)


def places_of(batches: Iterable[Floats]) -> Places:
    best, worst = zip(*map(_places, batches), strict=True)
    return Places(np.concatenate(best), np.concatenate(worst))


def _places(scores: Floats) -> tuple[Integers, Integers]:
    order = np.argsort(-scores, axis=1)
    ordered = np.take_along_axis(scores, order, axis=1)
    tied = within_noise(ordered[:, 1:], ordered[:, :-1])
    modes = scores.shape[1]
    starts = np.tile(np.arange(1, modes + 1, dtype=np.int16), (len(scores), 1))
    stops = starts.copy()
    starts[:, 1:][tied], stops[:, :-1][tied] = 0, modes
    best, worst = np.empty_like(starts), np.empty_like(stops)
    np.put_along_axis(best, order, np.maximum.accumulate(starts, axis=1), axis=1)
    np.put_along_axis(worst, order[:, ::-1], np.minimum.accumulate(stops[:, ::-1], axis=1), axis=1)
    return best, worst


def chances_of(analysis: Analysis, evidence: Evidence, places: Places) -> tuple[Chances, ...]:
    """Riskiest first."""
    ranks, group = analysis.headline.ranks, analysis.group
    first, shortlisted = places.chance_within(1), places.chance_within(analysis.shortlist)
    low, high = places.interval()
    # Nothing but the luck of the draw could tell twins apart, so they pool their draws.
    for twins in _twins(ranks, evidence):
        first[twins], shortlisted[twins] = first[twins].mean(), shortlisted[twins].mean()
        pooled = Places(places.best[:, twins].reshape(-1, 1), places.worst[:, twins].reshape(-1, 1))
        low[twins], high[twins] = pooled.interval()
    interval = np.minimum(low, ranks), np.maximum(high, ranks)
    columns = (ranks, *interval, first.round(12), shortlisted.round(12), group.rests_on)
    rows = zip(group.modes, *(column.tolist() for column in columns), strict=True)
    chances = [Chances(mode.code, mode.name, *figures) for mode, *figures in rows]
    return tuple(sorted(chances, key=lambda each: (each.rank, each.code)))


def _twins(ranks: Integers, evidence: Evidence) -> list[list[int]]:
    """Failure modes with the same rank, ratings and errors, which share the same cells or none."""
    shared = np.array([np.where(np.bincount(each)[each] > 1, each, -1) for each in evidence.sources.T]).T
    figures = np.hstack([evidence.ratings, evidence.errors, shared]).round(9).tolist()
    alike = defaultdict(list)
    for row, own in zip(evidence.rows.tolist(), figures, strict=True):
        alike[ranks[row], *own].append(row)
    return [rows for rows in alike.values() if len(rows) > 1]
