"""Which links matter: the experts' influence ratings through fuzzy DEMATEL."""

from dataclasses import dataclass

import numpy as np

from scoring.analysis.panel import Panel
from scoring.analysis.scales import read_scale
from scoring.methods.arrays import Floats, Integers, normalised
from scoring.methods.dematel import Dematel, SingularError, dematel
from surveys.domain.shipped_scales import INFLUENCE
from surveys.domain.snapshot import Influence

NONE = 0  # The position of the term that a pair left alone takes.


@dataclass(frozen=True)
class GroupInfluence:
    """Matrices are (cause, effect), and follow `codes`."""

    codes: tuple[str, ...]
    expert_weights: dict[str, float]  # Of those who rated influences.
    mean: Floats  # (cause, effect, 4)
    unrated: tuple[str, ...]  # Those in no pair that anyone rated above None.
    dematel: Dematel | None  # None where I − X is singular.
    threshold: float | None
    links: dict[tuple[str, str], float]  # (cause, effect): its cell of T, for those above the threshold

    @property
    def any_rated(self) -> bool:
        return self.unrated != self.codes


def group_influence(codes: tuple[str, ...], panel: Panel, threshold: float | None) -> GroupInfluence | None:
    """None until an expert has rated influences."""
    answers = {each.expert: each.influences for each in panel.responses if each.influences is not None}
    if not answers or len(codes) < 2:
        return None
    weights = normalised(panel.weights[[code in answers for code in panel.codes]], len(answers)).tolist()
    terms = read_scale(INFLUENCE).fuzzy
    mean, rated = np.zeros((len(codes), len(codes), 4)), np.zeros((len(codes), len(codes)), dtype=bool)
    for influences, weight in zip(answers.values(), weights, strict=True):
        choices = _choices(codes, influences)
        mean += (weight * terms)[choices]
        rated |= choices != NONE
    mean[np.diag_indices(len(codes))] = 0
    unrated = tuple(code for at, code in enumerate(codes) if not (rated[at].any() or rated[:, at].any()))
    experts = dict(zip(answers, weights, strict=True))
    try:
        result = dematel(mean)
    except SingularError:
        return GroupInfluence(codes, experts, mean, unrated, None, None, {})
    level = result.mean if threshold is None else threshold
    links = {
        (codes[cause], codes[effect]): float(result.total[cause, effect])
        for cause, effect in np.argwhere(result.links(level)).tolist()
    }
    return GroupInfluence(codes, experts, mean, unrated, result, level, links)


def _choices(codes: tuple[str, ...], influences: tuple[Influence, ...]) -> Integers:
    position = {code: index for index, code in enumerate(codes)}
    terms = {label: term for term, label in enumerate(INFLUENCE.labels)}
    choices = np.full((len(codes), len(codes)), NONE)
    for cause, effect, label in influences:
        if cause in position and effect in position:
            choices[position[cause], position[effect]] = terms[label]
    return choices
