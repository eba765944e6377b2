"""Whether the panel falls into two groups that agree among themselves and not with each other."""

from dataclasses import dataclass

import numpy as np

from scoring.analysis import Analysis
from scoring.comparisons.top import Ranks, within
from scoring.confidence.answer_grid import AnswerGrid
from scoring.confidence.spread import SMALLEST_CAMP
from scoring.confidence.variants import ranks_if
from scoring.methods.arrays import Booleans, Floats, divide

FEWEST_SHARED_CELLS = 3
SMALLEST_PART = 0.2
SMALLEST_GAP = 0.2  # The root mean square distance between the camps, as a part of the scale.
# Mean square distance between the camps over that within the looser one. Few cells need more.
CLEARNESS, CLEARNESS_FOR_LUCK = 1.5, 4.0


@dataclass(frozen=True)
class Camp:
    experts: tuple[str, ...]
    weight: float
    first: tuple[str, ...]
    shortlist: tuple[str, ...]
    ranks: Ranks  # By the headline, on this camp's answers alone.


def find_camps(analysis: Analysis, grid: AnswerGrid) -> tuple[Camp, ...]:
    """Two camps, the larger first, or none."""
    if len(grid.experts) < 2 * SMALLEST_CAMP or not analysis.rankings:
        return ()
    side = _divide_panel(np.concatenate([factor.places for factor in grid.factors], axis=1))
    if side is None:
        return ()
    members = [tuple(grid.experts[row].code for row in np.flatnonzero(each)) for each in (side, ~side)]
    return tuple(_camp(analysis, codes) for codes in sorted(members, key=lambda codes: (-len(codes), codes)))


def _camp(analysis: Analysis, experts: tuple[str, ...]) -> Camp:
    panel = analysis.panel
    ranks = ranks_if(analysis, without=set(panel.codes) - set(experts))
    weight = float(panel.weights[[code in experts for code in panel.codes]].sum())
    return Camp(experts, weight, within(ranks, 1), within(ranks, analysis.shortlist), ranks)


def _divide_panel(places: Floats) -> Booleans | None:
    """From (expert, cell) places: the experts of one camp."""
    answered, values = ~np.isnan(places) * 1.0, np.nan_to_num(places)
    shared = answered @ answered.T
    squares = np.square(values) @ answered.T
    squares = np.maximum(squares + squares.T - 2 * values @ values.T, 0)
    np.fill_diagonal(shared, 0)
    smallest = max(SMALLEST_CAMP, round(SMALLEST_PART * len(places)))
    order = _along_main_difference(squares, shared)
    sides = [
        np.isin(np.arange(len(order)), order[:size]) for size in range(smallest, len(order) - smallest + 1)
    ]
    best = max(sides, key=lambda side: _clearness(squares, shared, side))
    return best if _clearness(squares, shared, best) >= 1 else None


def _along_main_difference(squares: Floats, shared: Floats) -> list[int]:
    """The experts in a row, by the first axis of classical scaling."""
    distances = divide(squares, shared, divide(squares.sum(), shared.sum()))
    np.fill_diagonal(distances, 0)
    centring = np.eye(len(distances)) - 1 / len(distances)
    axis = np.linalg.eigh(-centring @ distances @ centring).eigenvectors[:, -1]
    return np.argsort(axis.round(9), kind="stable").tolist()


def _clearness(squares: Floats, shared: Floats, side: Booleans) -> float:
    """1 or more where the camps are further apart than luck would put them."""
    blocks = [np.ix_(side, ~side), np.ix_(side, side), np.ix_(~side, ~side)]
    cells = min(shared[block].mean() for block in blocks)
    if cells < FEWEST_SHARED_CELLS:
        return 0
    between, *inside = (squares[block].sum() / shared[block].sum() for block in blocks)
    if between < SMALLEST_GAP**2:
        return 0
    return between / max(*inside, 1e-6) / (CLEARNESS + CLEARNESS_FOR_LUCK / cells**0.5)
