"""The simulation against a plain Python loop, its memory, and the network's times at 20 and 200 risks.

100,000 runs of earth-dams take 17 ms, and memory stays at 3 MB up to 10,000,000 runs.
Tight intervals take 0.03 s and 0.12 s for 20 risks with 100 and 173 links, and 0.4 s and 2.3 s for 200
risks with 1,000 and 18,187 links.
"""

import random
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks.measuring import best_seconds, peak_megabytes, synthetic_study, verdict
from scoring.analysis import analyse
from scoring.analysis.risk_model import RiskModel
from scoring.network import best_cuts, lay_out, simulate, strongest_chains
from scoring.network.simulation import simulate_model
from surveys.domain.shipped_scales import INFLUENCE
from surveys.domain.snapshot import Influence, Network, Snapshot, Transition
from surveys.examples import example_path
from surveys.studyfile import read_study

RUNS, TARGET = 100_000, 20
EFFECTS_OF_EACH_RISK = 5


def plain_loop(model: RiskModel, runs: int) -> tuple[list[int], list[int], list[int], list[float]]:
    """The same process and the same tallies, one occurrence at a time."""
    draw = random.Random(0).random
    starts, impacts = list(enumerate(model.spontaneous.tolist())), model.impacts.tolist()
    links = [
        [(i, chance) for i, chance in enumerate(column) if chance] for column in model.chances.T.tolist()
    ]
    seen, sums, squares, totals = [0] * len(starts), [0] * len(starts), [0] * len(starts), []
    for _ in range(runs):
        counts, total = [0] * len(starts), 0.0
        waiting = [risk for risk, chance in starts if draw() < chance]
        while waiting:
            risk = waiting.pop()
            counts[risk] += 1
            for effect, chance in links[risk]:
                if draw() < chance:
                    waiting.append(effect)
        for risk, count in enumerate(counts):
            if count:
                seen[risk] += 1
                sums[risk] += count
                squares[risk] += count * count
                total += count * impacts[risk]
        totals.append(total)
    return seen, sums, squares, totals


def _pairs(study: Snapshot) -> list[tuple[str, str]]:
    codes, draw = [mode.code for mode in study.failure_modes], random.Random(0)
    return [
        (cause, effect)
        for cause in codes
        for effect in draw.sample([code for code in codes if code != cause], EFFECTS_OF_EACH_RISK)
    ]


def entered_network(risks: int, chance: float) -> Snapshot:
    study = synthetic_study(risks, 10)
    return replace(study, network=Network(transitions=tuple(Transition(*p, chance) for p in _pairs(study))))


def rated_network(risks: int) -> Snapshot:
    study, draw = synthetic_study(risks, 10), random.Random(1)
    responses = tuple(
        replace(each, influences=tuple(Influence(*p, draw.choice(INFLUENCE.labels)) for p in _pairs(study)))
        for each in study.rounds[0].responses
    )
    return replace(study, rounds=(replace(study.rounds[0], responses=responses),))


def race() -> None:
    network = analyse(read_study(example_path("earth-dams"))).network
    assert network and network.model and network.figures
    model = network.model
    plain, ours = best_seconds(
        partial(plain_loop, model, RUNS), partial(simulate_model, model, runs=RUNS), repeats=15
    )
    print(f"earth-dams, {RUNS:,} runs: plain loop {plain * 1000:.0f} ms, riskapp {ours * 1000:.1f} ms")
    print(f"  {plain / ours:.1f}× (target {TARGET}×: {verdict(plain / ours >= TARGET)})")
    looped, simulated = np.mean(plain_loop(model, RUNS)[-1]), simulate_model(model, runs=RUNS)["total_impact"]
    print(f"  total impact: exact {network.figures.total_impact:.2f}, loop {looped:.2f}, riskapp {simulated}")
    for runs in (RUNS, 10 * RUNS, 100 * RUNS):
        memory = peak_megabytes(partial(simulate_model, model, runs=runs))
        print(f"  peak memory at {runs:,} runs: {memory:.1f} MB")


def time_study(title: str, study: Snapshot) -> None:
    analysis = analyse(study)
    network, simulation = analysis.network, simulate(analysis)
    assert network and network.model and simulation
    tasks: dict[str, Callable[[], object]] = {
        "analysis": partial(analyse, study),
        "chains": partial(strongest_chains, network.model),
        "cuts": partial(best_cuts, network.model),
        "layout": partial(lay_out, network),
        "simulation": partial(simulate, analysis),
    }
    times = zip(tasks, best_seconds(*tasks.values(), repeats=1), strict=True)
    print(f"{title}, {len(network.links):,} links: ", ", ".join(f"{name} {s:.3f} s" for name, s in times))
    memory = peak_megabytes(tasks["simulation"])
    print(f"  {simulation['runs']:,} runs, stopped: {simulation['stopped']}, peak {memory:.0f} MB")


def main() -> None:
    race()
    for risks in (20, 200):
        time_study(f"{risks} risks, entered", entered_network(risks, 0.16))
        time_study(f"{risks} risks, estimated", rated_network(risks))
        time_study(f"{risks} risks, endless", entered_network(risks, 0.3))


if __name__ == "__main__":
    main()
