"""Whether the intervals and `ask_next` hold on simulated panels, and what they cost.

python -m benchmarks.confidence [accuracy] [flags] [speed] [--panels N] [--first-seed N]
"""

import argparse
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from statistics import fmean
from typing import Literal, get_args

import numpy as np

from benchmarks.confidence_flags import flag_table
from benchmarks.measuring import best_seconds, peak_megabytes, synthetic_study, verdict
from benchmarks.simulated_panels import SHORTLIST, SimulatedPanel, World, simulate
from scoring.analysis import Analysis, analyse
from scoring.common.tables import Cell, Column, DataTable
from scoring.confidence import Confidence, advise_round, assess, assess_disagreement
from scoring.confidence.assessment import DRAWS
from scoring.methods.arrays import Integers
from surveys.domain.shipped_scales import FIVE_WORDS, SHIPPED_SCALES
from surveys.domain.snapshot import MergedMethod, RankingMethod, Snapshot

FIRST_SEED = 10_000  # The method's constants were chosen on seeds below 1,000.
ASKED = 0.2
LEAST_GAIN = 0.02  # A part of anything smaller is only noise.
COVERAGE_TARGET, GAIN_TARGET, COST_TARGET = (0.75, 0.88), 0.85, 0.1

BASE = World()
VARIATIONS = {
    **{f"Panel of {count}": World(experts=count) for count in (1, 2, 3, 4, 10, 20)},
    **{f"Noise {noise}": World(noise=noise) for noise in (0.3, 0.75, 2.5, 4)},
    **{f"Expert bias {bias}": World(bias=bias) for bias in (1, 2)},
    **{f"Shared error {error}": World(shared_error=error) for error in (0.5, 1)},
    "Seven words": World(scale=SHIPPED_SCALES["Seven words"]),
    "Five words": World(scale=FIVE_WORDS),
    "Five words, noise 0.3": World(scale=FIVE_WORDS, noise=0.3),
    "30% of answers missing": World(gaps=0.3),
    "One expert holds 64%": World(heaviest=9),
    "True ratings all 4 to 7": World(truths=(4, 7)),
    "30 failure modes": World(modes=30),
    **{
        f"Headline {name}": World(settings=replace(BASE.settings, headline=name))
        for name in ("rpn-weighted", "fuzzy-topsis", "if-topsis", "fuzzy-vikor", "copeland")
    },
}


@dataclass(frozen=True)
class Trial:
    covered: float
    covered_at_top: float
    covered_after: float
    # The part of the true shortlist that is found, by what was asked again.
    nothing: float
    targeted: float
    widest: float
    everything: float
    advised: bool


def run_trial(panel: SimulatedPanel) -> Trial:
    analysis, truth = analyse(panel.study), panel.true_ranks()
    confidence = assess(analysis)
    cells = [question.cell for question in confidence.ask_next]
    count = round(ASKED * len(cells))
    targeted, widest, everything = (
        analyse(panel.asked_again(asked)) for asked in (cells[:count], _by_spread(analysis)[:count], cells)
    )
    covered = _covered(analysis, confidence, truth)
    return Trial(
        covered=covered.mean(),
        covered_at_top=covered[analysis.headline.order[:SHORTLIST]].mean(),
        covered_after=_covered(targeted, assess(targeted, draws=250), truth).mean(),
        nothing=_found(analysis, truth),
        targeted=_found(targeted, truth),
        widest=_found(widest, truth),
        everything=_found(everything, truth),
        advised=advise_round(confidence).worthwhile,
    )


def _covered(analysis: Analysis, confidence: Confidence, truth: Integers) -> np.ndarray:
    chances = [confidence.by_code[mode.code] for mode in analysis.group.modes]
    return np.array([each.low <= rank <= each.high for each, rank in zip(chances, truth, strict=True)])


def _found(analysis: Analysis, truth: Integers) -> float:
    return float((truth[analysis.headline.order[:SHORTLIST]] <= SHORTLIST).mean())


def _by_spread(analysis: Analysis) -> list[tuple[str, str]]:
    """The usual Delphi choice: the cells with most disagreement first."""
    modes = assess_disagreement(analysis).modes
    cells = [(-(cell.disagreement or 0), mode.code, cell.factor) for mode in modes for cell in mode.cells]
    return [(mode, factor) for _, mode, factor in sorted(cells)]


def _gain(trials: list[Trial], strategy: str) -> tuple[float | None, float | None]:
    """The strategy's part of the gain from asking everything, and the standard error of that."""
    got = np.array([getattr(trial, strategy) - trial.nothing for trial in trials])
    possible = np.array([trial.everything - trial.nothing for trial in trials])
    if possible.mean() < LEAST_GAIN:
        return None, None
    part = got.mean() / possible.mean()
    return part, (got - part * possible).std() / len(trials) ** 0.5 / possible.mean()


def _row(name: str, trials: list[Trial]) -> list[Cell]:
    fields = ("covered", "covered_at_top", "covered_after", "nothing", "targeted", "everything")
    means = [fmean(getattr(trial, field) for trial in trials) for field in fields]
    return [name, *means, *_gain(trials, "targeted"), _gain(trials, "widest")[0]]


def accuracy(seeds: range) -> Iterator[str]:
    """The starting case gets all the seeds, and each variation a quarter of them."""
    base = [run_trial(simulate(BASE, seed)) for seed in seeds]
    rows = [_row("Starting case", base)]
    for name, world in VARIATIONS.items():
        rows.append(_row(name, [run_trial(simulate(world, seed)) for seed in seeds[::4]]))
    headings = (
        "Covered",
        "Top 10 covered",
        "Covered after",
        "Found",
        "Found, 20%",
        "Found, all",
        "Gain",
        "±",
        "Gain by spread",
    )
    columns = [Column("Panel"), *(Column(heading, 0, percent=True) for heading in headings)]
    yield _markdown(DataTable("Intervals and the second look", columns, rows))
    covered, gain = fmean(trial.covered for trial in base), _gain(base, "targeted")[0] or 0
    yield f"Coverage {covered:.1%}: {verdict(COVERAGE_TARGET[0] <= covered <= COVERAGE_TARGET[1])}"
    yield f"Gain from asking {ASKED:.0%}: {gain:.1%}: {verdict(gain >= GAIN_TARGET)}"
    for advised, words in ((True, "advised"), (False, "not advised")):
        if gains := [trial.everything - trial.nothing for trial in base if trial.advised == advised]:
            yield f"A round was {words} for {len(gains)} panels; asking everything gained {fmean(gains):.1%}"


def flags(seeds: range) -> Iterator[str]:
    yield _markdown(flag_table(seeds))


def speed(seeds: range) -> Iterator[str]:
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
    return "\n".join([f"\n{table.title} (simulated)\n", *(f"| {' | '.join(line)} |" for line in lines), ""])


def main() -> None:
    parts = {part.__name__: part for part in (accuracy, flags, speed)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="|".join(parts), help="all of them by default")
    parser.add_argument("--panels", type=int, default=200)
    parser.add_argument("--first-seed", type=int, default=FIRST_SEED)
    options = parser.parse_args()
    if unknown := set(options.parts) - set(parts):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    for name in options.parts or parts:
        for line in parts[name](range(options.first_seed, options.first_seed + options.panels)):
            print(line, flush=True)


if __name__ == "__main__":
    main()
