"""Rankings of panels that might have been."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from scoring.analysis import Analysis
from scoring.analysis.registry import METHODS
from scoring.confidence.cell_errors import CellErrors
from scoring.confidence.drawn_ratings import DrawnRatings, Moves, Observed
from scoring.confidence.headline import headline_scores
from scoring.methods.arrays import Floats, Integers

SEED = 20_190_601
CELLS_AT_A_TIME = 12_000  # Keeps a batch of draws in the processor's cache, and memory bounded.
PROBES = 8

# Many draws can go through these as one long study. Any other method is called once a draw.
SCORED_ALONE = frozenset(name for name, method in METHODS.items() if method.scores_alone)


class Draws:
    """Random numbers are dealt out in the order of the codes, so the order of rows changes nothing."""

    def __init__(self, analysis: Analysis) -> None:
        self._analysis = analysis
        self._observed = Observed(analysis.group)
        self._experts = _places_by_code(analysis.group.raters)
        modes = _places_by_code([mode.code for mode in analysis.group.modes])
        factors = _places_by_code([factor.code for factor in analysis.study.factors])
        self._modes, self._cells = modes, modes[:, None] * len(factors) + factors
        alone = analysis.headline.method.name in SCORED_ALONE
        self._batch = max(1, CELLS_AT_A_TIME // self._cells.size) if alone else 1

    def scores(self, count: int) -> Iterator[Floats]:
        """The headline's (draw, mode) scores, a batch at a time. Higher is riskier."""
        for_panel, for_cells = np.random.default_rng(SEED).spawn(2)
        for size in self._batches(count):
            shares = for_panel.dirichlet(np.ones(len(self._experts)), size)[:, self._experts]
            noise = for_cells.triangular(-(6**0.5), 0, 6**0.5, (size, self._cells.size))
            yield self._score(partial(CellErrors.moves, shares=shares, noise=noise.take(self._cells, axis=1)))

    def batch_count(self, count: int) -> int:
        return len(list(self._batches(count)))

    def effects(self) -> Floats:
        """(mode, factor): how far a failure mode's score moves when that cell is off by its usual error."""
        # Moving every failure mode the same way would leave a rank where it was, hence the random signs.
        signs = np.random.default_rng(SEED).choice([-1.0, 1.0], (PROBES, len(self._modes)))[:, self._modes]
        effects = np.zeros(self._cells.shape)
        for factor, only in enumerate(np.eye(self._cells.shape[1])):
            for batch in np.split(signs, range(self._batch, PROBES, self._batch)):
                there, back = (self._nudged(way * batch[..., None] * only) for way in (1, -1))
                effects[:, factor] += ((there - back) * batch).sum(axis=0)
        return np.abs(effects) / (2 * PROBES)

    def _nudged(self, steps: Floats) -> Floats:
        return self._score(lambda errors: steps * errors.spread)

    def _score(self, moves: Moves) -> Floats:
        scores = headline_scores(self._analysis, DrawnRatings(self._observed, moves))
        return scores.reshape(-1, len(self._modes))

    def _batches(self, count: int) -> Iterator[int]:
        return (min(self._batch, count - done) for done in range(0, count, self._batch))


def _places_by_code(codes: Sequence[str]) -> Integers:
    return np.argsort(sorted(range(len(codes)), key=codes.__getitem__))
