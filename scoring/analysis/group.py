"""The group's rating of every cell: what the ranking methods work from."""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from scoring.analysis.factor_weights import FactorWeights
from scoring.analysis.leniency import Correction, leniency_correction
from scoring.analysis.panel import Panel
from scoring.analysis.scales import ScaleReadings, factor_scales
from scoring.methods import aggregate, ifwa
from scoring.methods.aggregation import Aggregate
from scoring.methods.arrays import Booleans, Floats, Integers, divide
from scoring.methods.fuzzy_rpn import factor_scores
from surveys.domain.names import distinct_names
from surveys.domain.snapshot import FailureMode, Ratings, Snapshot

TEAM = "Team"


@dataclass(frozen=True)
class GroupRatings:
    """Every `mode` axis runs over `modes`: those not retired that have a rating for each factor."""

    modes: tuple[FailureMode, ...]
    unranked: tuple[FailureMode, ...]
    scales: tuple[ScaleReadings, ...]  # (factor,)
    choices: Ratings  # (expert, mode, factor): a term's position, or negative
    aggregates: tuple[Aggregate, ...]  # (factor,)
    ranks: Floats  # (expert, mode, factor), NaN for a gap
    mean_ranks: Floats  # (mode, factor)
    fuzzy: Floats  # (mode, factor, 4)
    intuitionistic: Floats  # (mode, factor, 2)
    factor_scores: Floats  # (mode, factor) on 0-10
    agreed: Booleans  # (mode, factor). There, every expert's choice is the agreed term.
    rests_on: Integers  # (mode,): the fewest experts behind any rating that is not agreed. 0 where all are.
    raters: tuple[str, ...]  # (expert,): their codes, or TEAM where there is no expert
    expert_weights: Floats
    factor_weights: FactorWeights
    defuzzification: str
    correction: Correction | None = None  # After a short survey. The ratings above include it.


def rate_as_group(study: Snapshot, panel: Panel, factor_weights: FactorWeights) -> GroupRatings:
    settings = study.settings
    answers, weights = panel.choices()
    active = np.array([not mode.retired for mode in study.failure_modes], dtype=bool)
    complete = np.all((answers >= 0).any(axis=0), axis=1)
    choices = np.compress(active & complete, answers, axis=1)
    by_factor = np.ascontiguousarray(np.moveaxis(choices, 2, 0))

    scales = factor_scales(study)
    beta = settings.beta if settings.aggregation == "similarity" else 1
    aggregates = tuple(
        aggregate(chosen, scale.fuzzy, weights, beta=beta)
        for chosen, scale in zip(by_factor, scales, strict=True)
    )
    cells = list(zip(aggregates, scales, strict=True))
    fuzzy = np.stack([cell.fuzzy for cell in aggregates], axis=1)
    # Both kinds of missing answer are negative, so they index the two NaNs at the end.
    ranks = [
        np.append(scale.ranks, [np.nan] * 2)[chosen] for chosen, scale in zip(by_factor, scales, strict=True)
    ]
    named = told_apart(study.failure_modes)
    group = GroupRatings(
        modes=tuple(named[row] for row in np.flatnonzero(active & complete).tolist()),
        unranked=tuple(named[row] for row in np.flatnonzero(active & ~complete).tolist()),
        scales=scales,
        choices=choices,
        aggregates=aggregates,
        ranks=np.moveaxis(np.array(ranks), 0, 2),
        mean_ranks=np.stack([cell.term_weights @ scale.ranks for cell, scale in cells], axis=1),
        fuzzy=fuzzy,
        intuitionistic=np.stack(
            [ifwa(scale.intuitionistic, cell.term_weights) for cell, scale in cells], axis=1
        ),
        factor_scores=factor_scores(fuzzy, settings.defuzzification),
        agreed=panel.counted.agreed[active & complete] >= 0,
        rests_on=panel.rests_on[0][active & complete],
        raters=tuple(panel.codes) or (TEAM,),
        expert_weights=weights,
        factor_weights=factor_weights,
        defuzzification=settings.defuzzification,
    )
    correction = leniency_correction(study, panel)
    return _corrected(group, correction.of_rows(active & complete)) if correction else group


def _corrected(group: GroupRatings, correction: Correction) -> GroupRatings:
    """Every reading of a cell moves along its scale by the cell's shift."""
    fuzzy, pairs, means = group.fuzzy.copy(), group.intuitionistic.copy(), group.mean_ranks.copy()
    for column, (scale, cells) in enumerate(zip(group.scales, group.aggregates, strict=True)):
        before = cells.term_weights @ scale.places
        after = before + correction.shifts[:, column]
        means[:, column] = scale.moved(means[:, column], scale.ranks, before, after)
        for values, readings in ((fuzzy, scale.fuzzy), (pairs, scale.intuitionistic)):
            for part, reading in enumerate(readings.T):
                values[:, column, part] = scale.moved(values[:, column, part], reading, before, after)
    fuzzy.sort(axis=2)
    pairs[..., 1] = np.minimum(pairs[..., 1], 1 - pairs[..., 0])
    return replace(
        group,
        ranks=group.ranks * divide(means, group.mean_ranks, 1.0),
        mean_ranks=means,
        fuzzy=fuzzy,
        intuitionistic=pairs,
        factor_scores=factor_scores(fuzzy, group.defuzzification),
        correction=correction,
    )


def told_apart(modes: tuple[FailureMode, ...]) -> list[FailureMode]:
    """A worksheet has a row for each cause of a failure mode. In a ranking, their names must say which."""
    uses, names = Counter(mode.name for mode in modes), distinct_names(modes)
    names |= {
        mode.code: f"{names[mode.code]} ({mode.cause})"
        for mode in modes
        if mode.cause and uses[mode.name] > 1
    }
    return [mode if names[mode.code] == mode.name else replace(mode, name=names[mode.code]) for mode in modes]
