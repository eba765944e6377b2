"""The network as numbers: what propagation, what-if and the simulation work from."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from scoring.analysis.group import GroupRatings, told_apart
from scoring.analysis.links import Link
from scoring.common.wording import listed
from scoring.methods.arrays import Floats
from scoring.methods.propagation import (
    MOST_SET_OFF,
    Propagation,
    RunawayError,
    propagate,
    spontaneous_probability,
)
from surveys.domain.snapshot import Network, Snapshot, positions


@dataclass(frozen=True)
class Risk:
    """A failure mode's own figures. None where there is neither a score nor an entry."""

    code: str
    name: str
    occurrence: float | None
    spontaneous: float | None
    spontaneous_entered: bool
    impact: float | None
    impact_entered: bool

    @property
    def complete(self) -> bool:
        return self.spontaneous is not None and self.impact is not None


@dataclass(frozen=True)
class Outcome:
    """The figures, or why there are none."""

    figures: Propagation | None
    problem: str = ""
    endless_loops: tuple[tuple[str, ...], ...] = ()

    @property
    def total_impact(self) -> float | None:
        return self.figures.total_impact if self.figures else None


@dataclass(frozen=True)
class RiskModel:
    """Every array follows `codes`."""

    codes: tuple[str, ...]
    chances: Floats  # (effect, cause): A
    spontaneous: Floats
    impacts: Floats

    @cached_property
    def position(self) -> dict[str, int]:
        return {code: index for index, code in enumerate(self.codes)}

    def outcome(self) -> Outcome:
        try:
            return Outcome(propagate(self.chances, self.spontaneous, self.impacts))
        except RunawayError as error:
            loops = tuple(tuple(self.codes[member] for member in loop.members) for loop in error.loops)
            return Outcome(None, _runaway_explained(loops), loops)


def _runaway_explained(loops: tuple[tuple[str, ...], ...]) -> str:
    if not loops:
        return (
            f"The links multiply one occurrence into more than {MOST_SET_OFF:,.0f} others, so there are no "
            "network figures. Lower the strongest chances, or cut links."
        )
    named = "; so do ".join([f"{listed(loops[0])} form an endless loop", *map(listed, loops[1:])])
    return (
        f"{named}. They keep setting each other off, so there are no network figures. "
        "Lower a chance in the loop, or cut one of its links."
    )


def describe_risks(
    study: Snapshot, plan: Network, group: GroupRatings, codes: Iterable[str]
) -> tuple[Risk, ...]:
    names = {mode.code: mode.name for mode in told_apart(study.failure_modes)}
    occurrence, severity = _scores(study, group, "O"), _scores(study, group, "S")
    derived = spontaneous_probability(list(occurrence.values()), plan.coefficient, plan.exponent)
    spontaneous = dict(zip(occurrence, derived.tolist(), strict=True)) | plan.spontaneous
    impacts = severity | plan.impacts
    return tuple(
        Risk(
            code=code,
            name=names[code],
            occurrence=occurrence.get(code),
            spontaneous=spontaneous.get(code),
            spontaneous_entered=code in plan.spontaneous,
            impact=impacts.get(code),
            impact_entered=code in plan.impacts,
        )
        for code in codes
    )


def _scores(study: Snapshot, group: GroupRatings, factor: str) -> dict[str, float]:
    column = positions(study.factors).get(factor)
    if column is None:
        return {}
    return dict(zip(positions(group.modes), group.factor_scores[:, column].tolist(), strict=True))


def build_model(risks: Iterable[Risk], links: Iterable[Link]) -> RiskModel:
    """Of the complete risks, and the links among them."""
    complete = [risk for risk in risks if risk.complete]
    position = {risk.code: index for index, risk in enumerate(complete)}
    chances = np.zeros((len(complete), len(complete)))
    for link in links:
        if link.cause in position and link.effect in position:
            chances[position[link.effect], position[link.cause]] = link.chance
    return RiskModel(
        codes=tuple(position),
        chances=chances,
        spontaneous=np.array([risk.spontaneous for risk in complete], dtype=np.float64),
        impacts=np.array([risk.impact for risk in complete], dtype=np.float64),
    )
