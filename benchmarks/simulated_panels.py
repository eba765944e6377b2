"""Panels whose true ratings are known, as snapshots that the product can analyse."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from benchmarks.measuring import FACTORS, TEN
from scoring.analysis import Analysis, analyse
from scoring.analysis.scales import read_scale
from scoring.methods import defuzzify, rank
from scoring.methods.arrays import Floats, Integers
from surveys.domain.snapshot import (
    NO_ANSWER,
    Expert,
    Factor,
    FailureMode,
    Ratings,
    Response,
    Round,
    Scale,
    Settings,
    Snapshot,
    positions,
)

FIRST_SEED = 10_000  # The model's constants were chosen on seeds below 1,000.
SHORTLIST = 10
SETTINGS = Settings(expert_weights="given", shortlist=SHORTLIST)
FLAWLESS_EXPERTS = 50

Case = tuple[Snapshot, Integers]  # A study, and its rows' true ranks.


@dataclass(frozen=True)
class World:
    """Noise and bias are standard deviations, in ranks of 1-10."""

    modes: int = 100
    experts: int = 6
    truths: tuple[float, float] = (1.5, 9.5)
    noise: float = 1.5  # Each cell's own lies between half and one and a half times this.
    bias: float = 0  # Each expert's lean on a factor, which a second look does not cure.
    shared_error: float = 0  # In each cell, what the whole panel gets wrong alike, both times.
    camp_gap: float = 0  # In each cell, how far one half of the panel sees it from the other.
    second_noise: float = 0.4  # The part of the noise that is left when an expert looks again.
    gaps: float = 0  # The part of the answers that is missing.
    heaviest: float = 1  # The first expert's weight. The others have 1.
    scale: Scale = TEN
    settings: Settings = SETTINGS


@dataclass(frozen=True)
class SimulatedPanel:
    world: World
    truth: Floats  # (mode, factor)
    first_look: Ratings  # (expert, mode, factor)
    second_look: Ratings  # What each would say if asked again.

    @property
    def study(self) -> Snapshot:
        return study_of(self.first_look, self.world.scale, self.world.settings, heaviest=self.world.heaviest)

    def asked_again(self, cells: Iterable[tuple[str, str]]) -> Snapshot:
        study, asked = self.study, tuple(cells)
        rows, columns = positions(study.failure_modes), positions(study.factors)
        chosen = np.zeros(self.truth.shape, dtype=bool)
        for mode, factor in asked:
            chosen[rows[mode], columns[factor]] = True
        responses = _responses(np.where(chosen, self.second_look, NO_ANSWER))
        return replace(
            study, rounds=(*study.rounds, Round(purpose="second-look", cells=asked, responses=responses))
        )

    def true_ranks(self) -> Integers:
        """By the product of the true ratings; under another headline, by that method on a flawless panel."""
        if self.world.settings.headline == Settings.headline:
            return rank(self.truth.prod(axis=1))
        # Each rounds at another point, so that together they give the true rating to 0.01.
        offsets = (np.arange(FLAWLESS_EXPERTS) + 0.5) / FLAWLESS_EXPERTS - 0.5
        flawless = replace(self.world.settings, aggregation="mean")
        answers = _nearest_terms(self.truth + offsets[:, None, None], self.world.scale)
        return analyse(study_of(answers, self.world.scale, flawless)).headline.ranks


def simulate(world: World, seed: int) -> SimulatedPanel:
    random = np.random.default_rng(seed)
    cells = (world.modes, len(FACTORS))
    shape = (world.experts, *cells)
    truth = random.uniform(*world.truths, cells)
    noise = world.noise * random.uniform(0.5, 1.5, cells)
    sides = np.where(np.arange(world.experts) % 2, 0.5, -0.5)[:, None, None]
    believed = (
        truth
        + random.normal(0, world.bias, (world.experts, 1, len(FACTORS)))
        + random.normal(0, world.shared_error, cells)
        + random.normal(0, world.camp_gap, cells) * sides
    )
    missing = random.random(shape) < world.gaps
    missing &= ~missing.all(axis=0)  # Keeps every failure mode ranked.
    errors = random.normal(0, noise, shape)
    looks = (_nearest_terms(believed + part * errors, world.scale) for part in (1, world.second_noise))
    return SimulatedPanel(world, truth, *(np.where(missing, NO_ANSWER, look) for look in looks))


def simulated_case(world: World, seed: int) -> Case:
    panel = simulate(world, seed)
    return panel.study, panel.true_ranks()


def found(analysis: Analysis, truth: Integers) -> float:
    """The part of the true shortlist that is on the reported one. Tied rows share their places."""
    ranks = analysis.headline.ranks
    tied = np.bincount(ranks)[ranks]
    return float(np.clip((SHORTLIST + 1 - ranks) / tied, 0, 1) @ (truth <= SHORTLIST) / SHORTLIST)


def part_of(got: Floats, possible: Floats) -> tuple[float, float]:
    """The ratio of two sums over panels, and its standard error."""
    part = got.sum() / possible.sum()
    return part, np.linalg.norm(got - part * possible) / possible.sum()


def _nearest_terms(opinions: Floats, scale: Scale) -> Ratings:
    centres = 10 * defuzzify(read_scale(scale).fuzzy)
    if all(term.rank for term in scale.terms):
        centres = read_scale(scale).ranks
    return np.abs(opinions[..., None] - centres).argmin(axis=-1).astype(np.int8)


def _responses(answers: Ratings) -> tuple[Response, ...]:
    return tuple(Response(expert=f"E{number}", ratings=ratings) for number, ratings in enumerate(answers, 1))


def study_of(
    answers: Ratings, scale: Scale, settings: Settings, factors: dict[str, str] = FACTORS, heaviest: float = 1
) -> Snapshot:
    responses = _responses(answers)
    return Snapshot(
        plant="Simulated plant",
        title="Simulated panel",
        scales=(scale,),
        factors=tuple(Factor(code, name, scale.name) for code, name in factors.items()),
        failure_modes=tuple(FailureMode(f"FM{row + 1}", "Simulated") for row in range(answers.shape[1])),
        experts=tuple(
            Expert(each.expert, "Simulated", weight=heaviest if each is responses[0] else 1)
            for each in responses
        ),
        settings=settings,
        rounds=(Round(responses=responses),),
    )
