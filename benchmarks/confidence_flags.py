"""How often flags and camps are found where they were planted, and where they were not."""

from collections.abc import Iterator
from dataclasses import replace
from statistics import fmean

from benchmarks.simulated_panels import SimulatedPanel, World, simulate
from scoring.analysis import analyse
from scoring.common.tables import Cell, Column, DataTable
from scoring.confidence import Disagreement, assess_disagreement
from surveys.domain.shipped_scales import FIVE_WORDS

WORLDS = {
    "100 failure modes, 6 experts": World(),
    "20 failure modes": World(modes=20),
    "7 failure modes, 4 experts": World(modes=7, experts=4),
    "7 failure modes, 4 experts, noise 3": World(modes=7, experts=4, noise=3),
    "20 failure modes, 3 experts": World(modes=20, experts=3),
    "20 failure modes, 20 experts": World(modes=20, experts=20),
    "20 failure modes, noise 3": World(modes=20, noise=3),
    "20 failure modes, bias 1": World(modes=20, bias=1),
    "20 failure modes, true ratings 2 to 5": World(modes=20, truths=(2, 5)),
    "20 failure modes, five words": World(modes=20, scale=FIVE_WORDS),
}
CAMP_GAP = 4
HEADINGS = (
    "Honest experts flagged",
    "Backwards found",
    "One answer found",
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
    yield len({flag.expert for flag in honest.flags}) / world.experts
    for answers, kind in ((backwards, "detection-backwards"), (flat, "one-answer")):
        flags = _disagreement(replace(panel, first_look=answers)).flags
        yield any((flag.expert, flag.kind) == ("E1", kind) for flag in flags)
    yield bool(honest.camps)
    camps = _disagreement(simulate(replace(world, camp_gap=CAMP_GAP), seed)).camps
    planted = {expert.code for expert in panel.study.experts[::2]}
    yield any(set(camp.experts) == planted for camp in camps)
    yield len(honest.split_cells) / panel.truth.size


def _disagreement(panel: SimulatedPanel) -> Disagreement:
    return assess_disagreement(analyse(panel.study))
