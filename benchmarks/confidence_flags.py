"""How often flags and camps are found where they were planted, and where they were not.

Over 40 simulated panels of each of four kinds, no honest expert was flagged and no false camp found. One
answer throughout, and a copy of nine answers in ten, were always found. With 20 rows and 6 experts, so were
backward Detection and camps; at noise 3, only 65% and 5% were.
"""

from collections.abc import Iterator
from dataclasses import replace
from statistics import fmean

import numpy as np

from benchmarks.simulated_panels import SimulatedPanel, World, simulate
from scoring.analysis import analyse
from scoring.common.tables import Cell, Column, DataTable
from scoring.confidence import Disagreement, assess_disagreement
from surveys.domain.shipped_scales import FIVE_WORDS

WORLDS = {
    "20 failure modes, 6 experts": World(modes=20),
    "The same, noise 3": World(modes=20, noise=3),
    "The same, five words, noise 0.75": World(modes=20, scale=FIVE_WORDS, noise=0.75),
    "7 failure modes, 4 experts": World(modes=7, experts=4),
}
CAMP_GAP = 4
HEADINGS = (
    "Honest experts flagged",
    "Backwards found",
    "One answer found",
    "Copy found",
    "False camps",
    "Camps found",
    "Cells called split",
)


def flag_table(seeds: range) -> DataTable:
    return DataTable(
        "Flags and camps",
        [Column("Panel"), *(Column(heading, 1, percent=True) for heading in HEADINGS)],
        [_row(name, world, seeds) for name, world in WORLDS.items()],
    )


def _row(name: str, world: World, seeds: range) -> list[Cell]:
    return [name, *map(fmean, zip(*(_findings(world, seed) for seed in seeds), strict=True))]


def _findings(world: World, seed: int) -> Iterator[float]:
    panel = simulate(world, seed)
    honest = _disagreement(panel)
    backwards, flat = panel.first_look.copy(), panel.first_look.copy()
    backwards[0, :, 2] = len(world.scale.terms) - 1 - backwards[0, :, 2]
    flat[0] = len(world.scale.terms) // 2
    copied = panel.first_look.copy()
    copied[1].flat = np.where(
        np.arange(copied[1].size) % 10 == 9, copied[1].flat, copied[0].flat
    )  # Nine in ten.
    yield len({flag.expert for flag in honest.flags}) / world.experts
    planted_flags = (
        (backwards, "E1", "detection-backwards"),
        (flat, "E1", "one-answer"),
        (copied, "E2", "nearly-identical"),
    )
    for answers, expert, kind in planted_flags:
        flags = _disagreement(replace(panel, first_look=answers)).flags
        yield any((flag.expert, flag.kind) == (expert, kind) for flag in flags)
    yield bool(honest.camps)
    camps = _disagreement(simulate(replace(world, camp_gap=CAMP_GAP), seed)).camps
    planted = {expert.code for expert in panel.study.experts[::2]}
    yield any(set(camp.experts) == planted for camp in camps)
    yield len(honest.split_cells) / panel.truth.size


def _disagreement(panel: SimulatedPanel) -> Disagreement:
    return assess_disagreement(analyse(panel.study))
