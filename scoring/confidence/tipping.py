"""How far each factor's weight must move before the top of the ranking changes.

The weight moves in whole percentage points, and the others keep their proportions. Where the headline
ignores factor weights, the test uses fuzzy TOPSIS and says so.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from scoring.analysis import Analysis
from scoring.analysis.factor_weights import FactorWeights
from scoring.analysis.registry import METHODS, Method
from scoring.comparisons.top import Ranks, TopChange, change_between
from scoring.confidence.draws import method_scores
from scoring.methods import rank
from scoring.methods.arrays import divide

STAND_IN = METHODS["fuzzy-topsis"]
WEIGHTS_TRIED = [percent / 100 for percent in range(101)]


@dataclass(frozen=True)
class Tip:
    weight: float
    change: TopChange


@dataclass(frozen=True)
class Tips:
    """The nearest weight each way at which something changes. None where it never does."""

    below: Tip | None
    above: Tip | None


@dataclass(frozen=True)
class FactorTips:
    code: str
    name: str
    weight: float
    first: Tips
    shortlist: Tips


def weighted_method(analysis: Analysis) -> Method:
    """The headline, or fuzzy TOPSIS where the headline ignores factor weights."""
    uses_them = any(part.uses_factor_weights for part in analysis.headline_parts)
    return analysis.headline.method if uses_them else STAND_IN


def factor_tips(analysis: Analysis, column: int) -> FactorTips:
    factor, weight = analysis.study.factors[column], analysis.group.factor_weights.crisp.item(column)
    down = _walk(analysis, column, (each for each in reversed(WEIGHTS_TRIED) if each < weight - 1e-9))
    up = _walk(analysis, column, (each for each in WEIGHTS_TRIED if each > weight + 1e-9))
    return FactorTips(factor.code, factor.name, weight, Tips(down[0], up[0]), Tips(down[1], up[1]))


def _walk(analysis: Analysis, column: int, weights: Iterable[float]) -> tuple[Tip | None, Tip | None]:
    """The first of these weights to change first place, and the first to change the shortlist."""
    given = analysis.group.factor_weights
    before = _ranks_under(analysis, given)
    first = shortlist = None
    for weight in weights:
        after = _ranks_under(analysis, _reweighted(given, column, weight))
        tip = Tip(weight, change_between(before, after, analysis.shortlist))
        first = first or (tip if tip.change.first_changes else None)
        shortlist = shortlist or (tip if tip.change.shortlist_changes else None)
        if first and shortlist:
            break
    return first, shortlist


def _ranks_under(analysis: Analysis, weights: FactorWeights) -> Ranks:
    group = replace(analysis.group, factor_weights=weights)
    ranks = rank(method_scores(analysis, weighted_method(analysis), group))
    return dict(zip((mode.code for mode in group.modes), ranks.tolist(), strict=True))


def _reweighted(given: FactorWeights, column: int, weight: float) -> FactorWeights:
    """The other factors share the rest in the proportions they had."""
    others = np.delete(given.crisp, column)
    crisp = np.insert((1 - weight) * divide(others, others.sum(), 1 / len(others)), column, weight)
    if given.fuzzy is None or given.intuitionistic is None or not given.crisp.all():
        return FactorWeights(crisp)
    # Weights given in words only ever shrink, so that they stay on 0-1.
    ratios = crisp / given.crisp
    ratios /= ratios.max()
    mu, nu = given.intuitionistic.T
    pairs = np.stack([1 - (1 - mu) ** ratios, nu**ratios], axis=1)
    return FactorWeights(crisp, fuzzy=given.fuzzy * ratios[:, None], intuitionistic=pairs)
