"""How much each factor matters."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from scoring.analysis.comparisons import Comparison, group_mean, judged_matrix, weigh
from scoring.analysis.panel import Panel
from scoring.analysis.scales import read_scale
from scoring.common.wording import assumed, listed
from scoring.methods import aggregate, consensus, defuzzify, ifwa
from scoring.methods.arrays import Floats, normalised
from surveys.domain.shipped_scales import find_scale
from surveys.domain.snapshot import NO_ANSWER, Snapshot


@dataclass(frozen=True)
class FactorWeights:
    crisp: Floats
    notes: Sequence[str] = ()
    # Under `importance`:
    fuzzy: Floats | None = None  # (factor, 4)
    intuitionistic: Floats | None = None  # (factor, 2)
    # Under `pairwise`:
    by_expert: dict[str, Comparison] = field(default_factory=dict)
    group: Comparison | None = None
    consensus: float | None = None


def weigh_factors(study: Snapshot, panel: Panel) -> FactorWeights:
    return SOURCES[study.settings.factor_weights](study, panel)


def _equal(study: Snapshot, panel: Panel) -> FactorWeights:
    return FactorWeights(normalised(None, len(study.factors)))


def _equal_because(reason: str, study: Snapshot, notes: Sequence[str] = ()) -> FactorWeights:
    note = f"Factors count equally, because {reason}."
    return FactorWeights(normalised(None, len(study.factors)), [*notes, note])


def _given(study: Snapshot, panel: Panel) -> FactorWeights:
    weights = [1.0 if factor.weight is None else factor.weight for factor in study.factors]
    if not any(weights):
        return _equal_because("all the given weights are 0", study)
    notes = assumed("a weight of 1", [factor.name for factor in study.factors if factor.weight is None])
    return FactorWeights(normalised(weights, len(weights)), notes)


def _pairwise(study: Snapshot, panel: Panel) -> FactorWeights:
    settings, codes = study.settings, [factor.code for factor in study.factors]
    scale = find_scale(study.scales, settings.comparison_scale)
    by_expert = {}
    for response in panel.responses:
        if matrix := judged_matrix(codes, response.factor_comparisons, scale):
            title = f"Factors compared by {response.expert}"
            by_expert[response.expert] = weigh(title, codes, matrix, settings.ahp)
    if not by_expert:
        return _equal_because("no expert has compared them all", study)
    notes = [note for comparison in by_expert.values() for note in comparison.notes()]
    left_out = [each for each in panel.responses if each.expert not in by_expert]
    if silent := [each.expert for each in left_out if not each.factor_comparisons]:
        notes.append(f"The factor weights leave out {listed(silent)}, who did not compare the factors.")
    if unconnected := [each.expert for each in left_out if each.factor_comparisons]:
        notes.append(
            f"The factor weights leave out {listed(unconnected)}, "
            "whose comparisons do not connect all factors."
        )
    matrices = [comparison.matrix for comparison in by_expert.values()]
    weights = panel.weights[[code in by_expert for code in panel.codes]]
    mean = group_mean(matrices, weights, settings.comparison_mean)
    group = weigh("Factors compared by the group", codes, mean, settings.ahp)
    each = [comparison.ahp.weights for comparison in by_expert.values()]
    if len(each) > 1 and group.consistency.flagged:
        notes += group.notes()
    agreement = consensus(each) if len(each) > 1 else None
    return FactorWeights(group.ahp.weights, notes, by_expert=by_expert, group=group, consensus=agreement)


def _importance(study: Snapshot, panel: Panel) -> FactorWeights:
    readings = read_scale(find_scale(study.scales, study.settings.importance_scale))
    terms = {label: term for term, label in enumerate(readings.scale.labels)}
    choices = np.array(
        [
            [
                terms.get(response.factor_importance.get(factor.code, ""), NO_ANSWER)
                for factor in study.factors
            ]
            for response in panel.responses
        ],
        dtype=np.int8,
    ).reshape(-1, len(study.factors))
    unrated = [
        factor.name for factor, column in zip(study.factors, choices.T, strict=True) if (column < 0).all()
    ]
    if unrated:
        return _equal_because(f"no expert has rated the importance of {listed(unrated)}", study)
    mean = aggregate(choices, readings.fuzzy, panel.weights, beta=1)
    centroids = defuzzify(mean.fuzzy)
    if not centroids.any():
        return _equal_because("all were rated as of no importance", study)
    pairs = ifwa(readings.intuitionistic, mean.term_weights)
    gaps = [code for code, row in zip(panel.codes, choices, strict=True) if (row < 0).any()]
    notes = [f"The factor weights leave out {listed(gaps)} where they rated no importance."] if gaps else []
    return FactorWeights(normalised(centroids, len(centroids)), notes, fuzzy=mean.fuzzy, intuitionistic=pairs)


SOURCES: dict[str, Callable[[Snapshot, Panel], FactorWeights]] = {
    "equal": _equal,
    "given": _given,
    "pairwise": _pairwise,
    "importance": _importance,
}
