"""Whether the intervals, the chances and `ask_next` hold, and what they cost.

python -m benchmarks.confidence [calibration] [second_look] [methods] [flags] [speed]
                                [--real RATINGS.csv] [--panels N]

Simulated panels rate 100 rows on three factors, with true ratings uniform on 1.5-9.5. Noise and leniency
are standard deviations in ranks. Real panels are drawn with replacement from 77 people, who rated two
factors from 1 to 5, and the ranking by all 77 is the truth. ± is one standard error.

`calibration` has two targets: intervals hold the true rank 77-88% of the time, and shortlist chances of 60%
or more come true within 7 points. Each entry rests on 240 real or 40 simulated panels, and has three
figures, for 3, 5 and 8 raters. The intervals' figures are ±0.7 at most.

    Panel                               Interval holds, %   Stated chance → came true, %
    Real                                81.6  82.1  83.4    70 → 70 ± 3   72 → 73 ± 1   75 → 78 ± 1
    Real, 30% of answers shuffled       81.5  80.9  82.4    66 → 69 ± 7   68 → 65 ± 3   72 → 70 ± 2
    Noise 0.75, leniency 0.5            80.2  80.1  80.8    90 → 92 ± 1   92 → 93 ± 1   94 → 94 ± 1
    Noise 1.5, leniency 1               79.1  79.8  79.9    84 → 84 ± 2   86 → 85 ± 1   89 → 90 ± 1
    Noise 3, leniency 1                 78.6  78.9  78.1    74 → 75 ± 3   79 → 75 ± 2   82 → 80 ± 3
    Noise 2.5, leniency 1, truth 4-7    77.7  79.0  79.5    too few       too few       71 → 64 ± 6

`second_look` uses 40 panels with noise 1.5; its gains are ±1.1 points at most. `methods` uses 120 panels
and each method's own truth (±1.3). In trials on five sets of real ratings, `if-topsis` found 11 points less
of the shortlist than `fuzzy-rpn`, and `fuzzy-vikor` 7 less.

`speed` gives 0.02 for the RPNs, `fuzzy-product` and `fuzzy-wgm`, and 0.04 to 0.06 for TOPSIS and
VIKOR. A merged ranking runs five methods for every draw. The default takes 3 MB, and 4 s and 160 MB at
5,000 rows and 200 experts.
"""

import argparse
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Literal, get_args

import numpy as np

from benchmarks.confidence_flags import flag_table
from benchmarks.measuring import best_seconds, peak_megabytes, synthetic_study, verdict
from benchmarks.real_panels import RealPanel, read_panel
from benchmarks.simulated_panels import (
    FIRST_SEED,
    SHORTLIST,
    Case,
    World,
    found,
    part_of,
    simulate,
    simulated_case,
)
from scoring.analysis import analyse
from scoring.common.tables import Cell, DataTable, text_columns
from scoring.confidence import assess
from scoring.confidence.assessment import DRAWS
from scoring.confidence.verdict import LEAST_RELIABILITY
from surveys.domain.shipped_scales import FIVE_WORDS
from surveys.domain.snapshot import MergedMethod, RankingMethod, Snapshot

COVERAGE_TARGET, CHANCE_TARGET, GAIN_TARGET, COST_TARGET = (0.77, 0.88), 0.07, 0.85, 0.1
HIGH_CHANCE, FEWEST_HIGH_CHANCES = 0.6, 30
ASKED = 0.2
FEWER_DRAWS = 400  # Enough for figures that are averaged over many panels.
REAL_FOR_EACH_SIMULATED = 6  # A real panel gives few high chances, so it takes more of them.

PANEL_SIZES = (3, 5, 8)
AGREEMENT = {
    "High agreement": World(noise=0.75, bias=0.5),
    "Medium agreement": World(noise=1.5, bias=1),
    "Low agreement": World(noise=3, bias=1),
    "Very low agreement": World(noise=2.5, bias=1, truths=(4, 7)),
}
LIMITS = {
    "Shared error of 1 rank": World(shared_error=1),
    "Five words, noise 0.5": World(scale=FIVE_WORDS, noise=0.5),
    "10 failure modes, noise 3": World(modes=10, noise=3, settings=replace(World.settings, shortlist=3)),
}


def calibration(seeds: range, real: RealPanel | None) -> Iterator[str]:
    rows = []
    for name, panel in [("Real", real), ("Real, 30% shuffled", real.scrambled(0.3))] if real else []:
        more = range(seeds.start, seeds.start + REAL_FOR_EACH_SIMULATED * len(seeds))
        rows += [_calibrated(name, partial(panel.case, size), more) for size in PANEL_SIZES]
    for name, world in AGREEMENT.items():
        worlds = (replace(world, experts=size) for size in PANEL_SIZES)
        rows += [_calibrated(name, partial(simulated_case, each), seeds) for each in worlds]
    rows += [_calibrated(name, partial(simulated_case, world), seeds) for name, world in LIMITS.items()]
    headings = (
        "Panel",
        "Raters",
        "Interval holds",
        "High chances",
        "Came true",
        "Told “mostly luck”",
        "Targets",
    )
    yield _markdown(DataTable("Intervals and chances", text_columns(*headings), rows))


def _calibrated(name: str, case: Callable[[int], Case], seeds: range) -> list[Cell]:
    panels = []
    for study, truth in map(case, seeds):
        confidence = assess(analyse(study), draws=FEWER_DRAWS)
        rows = [confidence.by_code[mode.code] for mode in study.failure_modes]
        low, high, chance = np.array([(each.low, each.high, each.shortlisted) for each in rows]).T
        likely, held = chance >= HIGH_CHANCE, ((low <= truth) & (truth <= high)).mean()
        came_true, luck = likely & (truth <= confidence.shortlist), confidence.reliability < LEAST_RELIABILITY
        panels.append([held, likely.sum(), chance @ likely, came_true.sum(), luck])
    holds, counts, stated, true, lucky = np.array(panels).T
    (coverage, error), chances = part_of(holds, np.ones(len(holds))), ["too few", ""]
    met = COVERAGE_TARGET[0] <= coverage <= COVERAGE_TARGET[1]
    if counts.sum() >= FEWEST_HIGH_CHANCES:
        promised, (kept, kept_error) = part_of(stated, counts)[0], part_of(true, counts)
        chances = [f"{promised:.0%}", f"{kept:.0%} ± {100 * kept_error:.0f}"]
        met &= abs(promised - kept) <= CHANCE_TARGET
    covered = f"{coverage:.1%} ± {100 * error:.1f}"
    return [name, str(len(study.experts)), covered, *chances, f"{lucky.mean():.0%}", verdict(met)]


def second_look(seeds: range, real: RealPanel | None) -> Iterator[str]:
    for left in (0.4, 0.93):
        trials = []
        for panel in (simulate(World(second_noise=left), seed) for seed in seeds):
            cells = [question.cell for question in assess(analyse(panel.study), draws=FEWER_DRAWS).ask_next]
            asked = (cells[:0], cells[: round(ASKED * len(cells))], cells)
            trials.append([found(analyse(panel.asked_again(each)), panel.true_ranks()) for each in asked])
        before, some, everything = np.array(trials).T
        gains = (part_of(after - before, np.ones(len(seeds))) for after in (some, everything))
        yield (
            f"A second look leaves {left:.0%} of the noise. Of the true top {SHORTLIST}, {before.mean():.1%} "
            f"is found at first. Asking {ASKED:.0%} and asking all gain "
            + " and ".join(f"{100 * gain:.1f} ± {100 * error:.1f} points" for gain, error in gains)
        )
        if left == World.second_noise:
            part, error = part_of(some - before, everything - before)
            yield f"That is {part:.0%} ± {error:.0%} of the gain: {verdict(part >= GAIN_TARGET)}"


def methods(seeds: range, real: RealPanel | None) -> Iterator[str]:
    """Each method is held against its own ranking by all raters."""
    if real is None:
        return
    truths = analyse(real.everyone).rankings
    analyses = [analyse(real.case(size, seed)[0]) for size in PANEL_SIZES for seed in seeds]
    for name, truth in truths.items():
        under = (replace(each, rankings={"fuzzy-rpn": each.rankings[name]}) for each in analyses)
        part, error = part_of(np.array([found(each, truth.ranks) for each in under]), np.ones(len(analyses)))
        yield f"{name} finds {part:.1%} ± {error:.1%} of the top {SHORTLIST}"


def flags(seeds: range, real: RealPanel | None) -> Iterator[str]:
    yield _markdown(flag_table(seeds))


def speed(seeds: range, real: RealPanel | None) -> Iterator[str]:
    for headline in (name for name in get_args(Literal[RankingMethod, MergedMethod]) if name != "network"):
        study = synthetic_study(200, 10, seed=seeds[0])
        study = replace(study, settings=replace(study.settings, headline=headline))
        drawing, hundred = best_seconds(partial(assess, analyse(study)), partial(_analyse_often, study, 100))
        cost = drawing / (hundred / 100 * DRAWS)
        yield f"{headline}: {DRAWS:,} draws / as many analyses = {cost:.3f}: {verdict(cost < COST_TARGET)}"
    for modes, experts in ((200, 10), (5000, 200)):
        task = partial(assess, analyse(synthetic_study(modes, experts)))
        [seconds] = best_seconds(task, repeats=1)
        yield f"{modes:,} failure modes, {experts} experts: {seconds:.2f} s, {peak_megabytes(task):.0f} MB"


def _analyse_often(study: Snapshot, times: int) -> None:
    for _ in range(times):
        analyse(study)


def _markdown(table: DataTable) -> str:
    lines = [[column.heading for column in table.columns], ["---"] * len(table.columns)]
    lines += [[text for _, text in row] for row in table.shown()]
    return "\n".join([f"\n{table.title}\n", *(f"| {' | '.join(line)} |" for line in lines), ""])


def main() -> None:
    parts = {part.__name__: part for part in (calibration, second_look, methods, flags, speed)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("parts", nargs="*", metavar="|".join(parts), help="all of them by default")
    parser.add_argument("--panels", type=int, default=40)
    parser.add_argument("--real", type=read_panel, metavar="RATINGS.csv")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(parts):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    for name in options.parts or parts:
        for line in parts[name](range(FIRST_SEED, FIRST_SEED + options.panels), options.real):
            print(line, flush=True)


if __name__ == "__main__":
    main()
