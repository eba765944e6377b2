"""A scale's terms as arrays."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from scoring.methods.action_priority import round_half_up
from scoring.methods.arrays import RELATIVE_NOISE, Floats, Integers, divide, scale_to_unit
from scoring.methods.fuzzy import defuzzify
from scoring.methods.readings import read_comparison, read_term
from surveys.domain.shipped_scales import find_scale
from surveys.domain.snapshot import Scale, Setup


@dataclass(frozen=True)
class ScaleReadings:
    scale: Scale
    ranks: Floats  # (term,)
    fuzzy: Floats  # (term, 4)
    intuitionistic: Floats  # (term, 2)
    derived: tuple[tuple[str, ...], ...]  # For each term, the readings that the scale does not give.

    @property
    def runs_to_ten(self) -> bool:
        """Whether the ranks are on the 1-10 that action priority assumes. Derived ranks always are."""
        if self.ranks.min() < 1 or self.ranks.max() > 10 + RELATIVE_NOISE:
            return False
        if all("rank" in derived for derived in self.derived):
            return True
        only_ranked = any(term.fuzzy is None and term.intuitionistic is None for term in self.scale.terms)
        if only_ranked and self.scale.top != 10:
            return False
        if self.ranks.max() <= self.scale.top < 10:  # Ranks and corners share a shorter range.
            return False
        ranks = sorted(set(self.ranks.tolist()))
        counts_up_to_fewer = 1 < len(ranks) < 10 and ranks == list(range(1, len(ranks) + 1))
        return not counts_up_to_fewer

    @property
    def has_nine_and_ten(self) -> bool:
        """Whether “9 or 10” names ratings that can be given. Five words may run to ten, yet have neither."""
        return self.runs_to_ten and len(self.ranks) >= 10

    @cached_property
    def centroids(self) -> Floats:
        return defuzzify(self.fuzzy)

    @cached_property
    def places(self) -> Floats:
        """(term,): 0 for the least risky term and 1 for the riskiest, spaced as their centroids are."""
        return scale_to_unit(self.centroids)

    @property
    def length(self) -> float:
        """From the lowest centroid to the highest."""
        return float(np.ptp(self.centroids))

    def places_of(self, choices: Integers) -> Floats:
        """NaN for a gap: both kinds are negative, so they index the two NaNs at the end."""
        return np.append(self.places, [np.nan] * 2)[choices]

    def read_at(self, places: Floats, reading: Floats) -> Floats:
        """A (term,) reading at any places on the scale, by straight lines between the terms."""
        order = np.lexsort((reading, self.places))
        return np.interp(places, self.places[order], reading[order])

    def moved(self, values: Floats, reading: Floats, before: Floats, after: Floats) -> Floats:
        """`values` of a (term,) reading, changed by as much as that reading changes between two places."""
        change = self.read_at(after, reading) - self.read_at(before, reading)
        return np.clip(values + change, reading.min(), reading.max())

    def out_of_ten(self, ranks: Floats) -> Integers:
        """Whole ranks, stretched first where the scale has another range."""
        return round_half_up(ranks if self.runs_to_ten else divide(10 * ranks, self.ranks.max()))


@lru_cache(maxsize=256)
def read_scale(scale: Scale) -> ScaleReadings:
    readings = [
        read_term(rank=term.rank, fuzzy=term.fuzzy, intuitionistic=term.intuitionistic, top=scale.top)
        for term in scale.terms
    ]
    return ScaleReadings(
        scale=scale,
        ranks=np.array([reading.rank for reading in readings], dtype=np.float64),
        fuzzy=np.array([reading.fuzzy for reading in readings]),
        intuitionistic=np.array([reading.intuitionistic for reading in readings]),
        derived=tuple(reading.derived for reading in readings),
    )


def factor_scales(study: Setup) -> tuple[ScaleReadings, ...]:
    return tuple(read_scale(find_scale(study.scales, factor.scale)) for factor in study.factors)


def comparison_ratios(scale: Scale) -> dict[str, Floats]:
    return {term.label: read_comparison(rank=term.rank, fuzzy=term.fuzzy) for term in scale.terms}
