"""How strong each link is, and where its chance came from."""

from collections import defaultdict
from dataclasses import dataclass, replace
from typing import Literal

from scoring.analysis.comparisons import Comparison, group_mean, judged_matrix, weigh
from scoring.analysis.influences import GroupInfluence
from scoring.analysis.panel import Panel
from scoring.methods import link_strength
from surveys.domain.shipped_scales import find_scale
from surveys.domain.snapshot import Network, Snapshot

Side = Literal["causes", "effects"]
Source = Literal["compared", "partly-compared", "estimate", "only-link", "entered"]
SOURCE_NAMES: dict[Source, str] = {
    "compared": "Experts' comparisons",
    "partly-compared": "Part comparisons, part estimate",
    "estimate": "Estimate from the influence ratings",
    "only-link": "Estimate: each is the other's only link",
    "entered": "Entered directly",
}


@dataclass(frozen=True)
class Link:
    cause: str
    effect: str
    chance: float  # 0 where the facilitator cut it.
    source: Source
    among_causes: float | None = None  # c
    among_effects: float | None = None  # e
    replaced: float | None = None  # The chance that an override was set over.

    @property
    def estimated(self) -> bool:
        return self.source not in ("compared", "entered")

    def __str__(self) -> str:
        return f"{self.cause} → {self.effect}"


@dataclass(frozen=True)
class Neighbours:
    """One risk's causes, or its effects, weighed against each other."""

    risk: str
    side: Side
    influence: dict[str, float]  # Each one's cell of T.
    comparison: Comparison | None = None  # The group's. Without it the weights are an estimate.
    left_out: tuple[str, ...] = ()  # Experts whose comparisons do not connect them all.

    @property
    def weights(self) -> dict[str, float]:
        if self.comparison:
            return self.comparison.weights
        total = sum(self.influence.values())
        return {code: cell / total for code, cell in self.influence.items()}


def weigh_neighbours(study: Snapshot, panel: Panel, influence: GroupInfluence) -> tuple[Neighbours, ...]:
    cells: dict[tuple[str, Side], dict[str, float]] = defaultdict(dict)
    for (cause, effect), cell in influence.links.items():
        cells[effect, "causes"][cause] = cells[cause, "effects"][effect] = cell
    sides: tuple[Side, ...] = ("causes", "effects")
    return tuple(
        _compared(Neighbours(risk, side, cells[risk, side]), study, panel)
        for risk in influence.codes
        for side in sides
        if (risk, side) in cells
    )


def _compared(neighbours: Neighbours, study: Snapshot, panel: Panel) -> Neighbours:
    codes = list(neighbours.influence)
    if len(codes) < 2:
        return neighbours
    scale = find_scale(study.scales, study.settings.comparison_scale)
    matrices, weights, left_out = [], [], []
    for response, weight in zip(panel.responses, panel.weights.tolist(), strict=True):
        by_risk = response.cause_comparisons if neighbours.side == "causes" else response.effect_comparisons
        if not (judgments := by_risk.get(neighbours.risk)):
            continue
        if matrix := judged_matrix(codes, judgments, scale):
            matrices.append(matrix)
            weights.append(weight)
        else:
            left_out.append(response.expert)
    comparison = None
    if matrices:
        mean = group_mean(matrices, weights, study.settings.comparison_mean)
        title = f"The {neighbours.side} of {neighbours.risk} compared"
        comparison = weigh(title, codes, mean, "buckley", "expected-value")
    return replace(neighbours, comparison=comparison, left_out=tuple(left_out))


def find_links(plan: Network, neighbours: tuple[Neighbours, ...], codes: tuple[str, ...]) -> tuple[Link, ...]:
    """The links among `codes`, in their order. An override changes its own link and no other."""
    if plan.transitions is None:
        found = _weighed_links(neighbours)
    else:
        found = [Link(*transition, "entered") for transition in plan.transitions]
    links = {(link.cause, link.effect): link for link in found}
    for cause, effect, chance in plan.overrides:
        if under := links.get((cause, effect)):
            links[cause, effect] = replace(under, chance=chance, source="entered", replaced=under.chance)
        else:
            links[cause, effect] = Link(cause, effect, chance, "entered")
    return tuple(links[cause, effect] for cause in codes for effect in codes if (cause, effect) in links)


def _weighed_links(neighbours: tuple[Neighbours, ...]) -> list[Link]:
    causes_of = {each.risk: (each, each.weights) for each in neighbours if each.side == "causes"}
    links = []
    for effects in (each for each in neighbours if each.side == "effects"):
        cause, among_effects = effects.risk, effects.weights
        among_causes = [causes_of[effect][1][cause] for effect in among_effects]
        chances = link_strength(among_causes, list(among_effects.values())).tolist()
        for (effect, e), c, chance in zip(among_effects.items(), among_causes, chances, strict=True):
            links.append(Link(cause, effect, chance, _source(causes_of[effect][0], effects), c, e))
    return links


def _source(*sides: Neighbours) -> Source:
    compared = [side.comparison is not None for side in sides if len(side.influence) > 1]
    if not compared:
        return "only-link"
    if all(compared):
        return "compared"
    return "partly-compared" if any(compared) else "estimate"
