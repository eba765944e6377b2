"""The headline method, put to ratings other than the study's own."""

from functools import cached_property
from typing import Any

import numpy as np

from scoring.analysis import Analysis
from scoring.analysis.group import GroupRatings
from scoring.analysis.registry import METHODS, Method
from scoring.analysis.risk_model import build_model, describe_risks
from scoring.confidence.evidence import Evidence
from scoring.confidence.model import SEED
from scoring.methods import rank
from scoring.methods.arrays import Floats
from scoring.methods.fuzzy_rpn import factor_scores

PROBES = 8


class DrawnRatings(GroupRatings):
    """The ratings of a panel that agrees on these (mode, factor) places, between terms if need be.

    A reading is worked out only if a method reads it.
    """

    _group: GroupRatings
    _places: Floats

    def __init__(self, group: GroupRatings, places: Floats) -> None:
        vars(self).update(_group=group, _places=places, expert_weights=np.ones(1))

    def __getattr__(self, name: str) -> Any:
        return getattr(self._group, name)

    @cached_property
    def fuzzy(self) -> Floats:
        return self._read([scale.fuzzy for scale in self.scales])

    @cached_property
    def intuitionistic(self) -> Floats:
        return self._read([scale.intuitionistic for scale in self.scales])

    @cached_property
    def mean_ranks(self) -> Floats:
        return self._read([scale.ranks[:, None] for scale in self.scales])[..., 0]

    @cached_property
    def ranks(self) -> Floats:
        return self.mean_ranks[None]

    @cached_property
    def factor_scores(self) -> Floats:
        return factor_scores(self.fuzzy, self.defuzzification)

    def _read(self, readings: list[Floats]) -> Floats:
        factors = zip(self.scales, self._places.T, readings, strict=True)
        return np.array(
            [[scale.read_at(at, part) for part in terms.T] for scale, at, terms in factors]
        ).transpose(2, 0, 1)


def drawn_scores(analysis: Analysis, places: Floats) -> Floats:
    """From (draw, mode, factor) places to (draw, mode) scores. Higher is riskier."""
    method = analysis.headline.method
    # Where a score owes nothing to the other rows, all draws can go through as one long study.
    studies = [np.concatenate(places)] if method.scores_alone else places
    scores = [method_scores(analysis, method, DrawnRatings(analysis.group, each)) for each in studies]
    return np.reshape(scores, places.shape[:2])


def cell_effects(analysis: Analysis, evidence: Evidence) -> Floats:
    """(mode, factor): how far a failure mode's score moves when that cell is off by its standard error."""
    ratings, errors = evidence.in_study_order(evidence.ratings), evidence.in_study_order(evidence.errors)
    # Moving every failure mode the same way would leave a rank where it was, hence the random signs.
    signs = np.random.default_rng(SEED).choice([-1.0, 1.0], (PROBES, len(ratings)))[
        :, np.argsort(evidence.rows)
    ]
    effects = []
    for only in np.eye(ratings.shape[1]):
        step = signs[..., None] * only * errors
        change = drawn_scores(analysis, ratings + step) - drawn_scores(analysis, ratings - step)
        effects.append(np.abs((change * signs).mean(axis=0)) / 2)
    return np.array(effects).T


def method_scores(analysis: Analysis, method: Method, group: GroupRatings) -> Floats:
    """Turned so that higher is riskier, whichever way the method runs."""
    if method.merge:
        ranks = [rank(method_scores(analysis, METHODS[name], group)) for name in analysis.merged_from]
        scores = method.merge(np.array(ranks)).scores
    elif method.score:
        scores = method.score(group).scores
    else:
        scores = _log_criticality(analysis, group)
    return scores if method.higher_is_riskier else -scores


def _log_criticality(analysis: Analysis, group: GroupRatings) -> Floats:
    """The links stay as they are. Criticalities span so many powers of ten that small ones would tie."""
    network = analysis.network
    assert network and network.model and network.figures
    model = build_model(describe_risks(analysis.study, network.plan, group, network.model.codes), ())
    reach = network.figures.reach
    criticality = (reach @ model.spontaneous) * (model.impacts @ reach)
    rows = [model.position[mode.code] for mode in group.modes]
    return np.log(np.maximum(criticality[rows], np.finfo(np.float64).tiny))
