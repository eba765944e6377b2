"""How much of the true shortlist a short survey finds, beside everyone rating everything.

python -m benchmarks.short_survey [--real RATINGS.csv] [--panels N]

Experts take four rows at a time. Simulated ones have noise 1.5 and leniency 1. One standard error is 1.0 to
1.8 points for them, and 2.1 to 2.7 for real panels. Without the correction for leniency, an even split
finds 82.6% and 75.8%. `worth_asking` takes 0.35 of an analysis at 2,000 rows and 50 experts.
"""

import argparse
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks.measuring import best_seconds, synthetic_study, verdict
from benchmarks.real_panels import read_panel
from benchmarks.simulated_panels import FIRST_SEED, Case, World, found, part_of, simulated_case
from scoring.analysis import analyse
from scoring.confidence import worth_asking
from surveys.domain.snapshot import NO_ANSWER, Round, Snapshot, positions

SHARE = 0.4
ROWS_AT_A_TIME = 4
SIMULATED_TARGET, REAL_TARGET = 0.95, 0.9


def only(study: Snapshot, asked: np.ndarray, share: float | None = SHARE) -> Snapshot:
    """The study with the answers to these (expert, row) pairs alone."""
    responses = tuple(
        replace(response, ratings=np.where(rows[:, None], response.ratings, NO_ANSWER))
        for response, rows in zip(study.rounds[0].responses, asked, strict=True)
    )
    return replace(study, rounds=(Round(responses=responses, share=share),))


def by_doubt(study: Snapshot, *, at_once: bool) -> Snapshot:
    """Experts answer a few rows at a time: side by side, or each finishing before the next one starts."""
    rows, experts = positions(study.failure_modes), range(len(study.experts))
    asked, quota = np.zeros((len(experts), len(rows)), dtype=bool), round(SHARE * len(rows))
    sizes = [min(ROWS_AT_A_TIME, quota - done) for done in range(0, quota, ROWS_AT_A_TIME)]
    turns = (
        [(experts, size) for size in sizes]
        if at_once
        else [([one], size) for one in experts for size in sizes]
    )
    for answering, size in turns:
        so_far = only(study, asked)
        for expert in answering:
            codes = worth_asking(so_far, study.experts[expert].code)[:size]
            asked[expert, [rows[code] for code in codes]] = True
    return only(study, asked)


def offline(study: Snapshot, share: float | None = SHARE) -> Snapshot:
    """Everyone gets their rows before anyone has answered, which splits them evenly."""
    codes = np.array([mode.code for mode in study.failure_modes])
    blank, quota = replace(study, rounds=()), round(SHARE * len(codes))
    asked = [np.isin(codes, worth_asking(blank, expert.code)[:quota]) for expert in study.experts]
    return only(study, np.array(asked), share)


WAYS: dict[str, Callable[[Snapshot], Snapshot]] = {
    "at once": partial(by_doubt, at_once=True),
    "one after another": partial(by_doubt, at_once=False),
    "offline": offline,
    "offline, leniency not corrected": partial(offline, share=None),
}


def report(name: str, cases: Iterable[Case], target: float) -> None:
    ways = [lambda study: study, *WAYS.values()]
    everything, *short = np.array(
        [[found(analyse(way(study)), truth) for way in ways] for study, truth in cases]
    ).T
    print(f"{name}: everyone rating everything finds {everything.mean():.1%} of the true top 10")
    for way, got in zip(WAYS, short, strict=True):
        part, error = part_of(got, everything)
        outcome = "" if way.startswith("offline") else f": {verdict(part >= target)}"
        print(f"  {SHARE:.0%} each, {way}: {part:.1%} ± {error:.1%} of that{outcome}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--real", type=read_panel, metavar="RATINGS.csv")
    parser.add_argument("--panels", type=int, default=60)
    options = parser.parse_args()
    seeds = range(FIRST_SEED, FIRST_SEED + options.panels)
    report("6 simulated experts", (simulated_case(World(bias=1), seed) for seed in seeds), SIMULATED_TARGET)
    if real := options.real:
        report("8 real raters", (real.case(8, seed) for seed in seeds), REAL_TARGET)
    large = only(synthetic_study(2000, 50), np.random.default_rng(0).random((50, 2000)) < SHARE)
    choosing, analysing = best_seconds(partial(worth_asking, large, "E1"), partial(analyse, large))
    print(
        f"2,000 rows, 50 experts: choosing takes {choosing:.3f} s, {choosing / analysing:.2f} of an analysis"
    )


if __name__ == "__main__":
    main()
