"""Monte Carlo for a study's network: seeded, in batches, until its intervals are tight.

Percentiles are rounded down, by at most 1% of total expected impact or of the largest consequence.
"""

from typing import Literal, TypedDict

from scoring.analysis import Analysis
from scoring.analysis.risk_model import RiskModel
from scoring.common.progress import Progress, ignore
from scoring.methods.at_least_once import at_least_once
from scoring.methods.propagation import Propagation
from scoring.methods.simulation import MOST_RUNS_IN_A_BATCH, Simulator
from scoring.network.tally import CONFIDENCE, Bar, Estimate, Tally

# Tight: each chance within ±0.005, each frequency within ±2% or ±0.005, and total impact within ±1%.
CHANCE_MARGIN, FREQUENCY_MARGIN, IMPACT_MARGIN = 0.005, 0.02, 0.01
FEWEST_RUNS, MOST_RUNS = 10_000, 2_000_000
MOST_WORK = 10**10
OCCURRENCES_IN_A_BATCH = 4_000_000
# Where one occurrence triggers more than this on average, a single unlucky run can take minutes.
LONGEST_CASCADE = 500

Stop = Literal["tight", "cap", "asked", "endless"]


class SimulatedRisk(TypedDict):
    at_least_once: Estimate
    frequency: Estimate | None


class Simulation(TypedDict):
    """Ready for JSON. Under "endless" there are no runs, and `at_least_once` alone is given, exactly."""

    runs: int
    seed: int
    confidence: float
    stopped: Stop
    risks: dict[str, SimulatedRisk]
    total_impact: Estimate | None
    percentiles: dict[str, float]  # Of total impact, by percent.
    histogram: list[Bar]
    note: str


def simulate(
    analysis: Analysis, progress: Progress = ignore, *, seed: int = 0, runs: int | None = None
) -> Simulation | None:
    """None for a study with no network to run. `progress` hears the share done, rising to 1."""
    network = analysis.network
    if network is None or network.model is None:
        return None
    return simulate_model(network.model, progress, seed=seed, runs=runs)


def simulate_model(
    model: RiskModel, progress: Progress = ignore, *, seed: int = 0, runs: int | None = None
) -> Simulation:
    """`runs` asks for exactly that many, however tight the intervals are."""
    if runs is not None and runs < 1:
        raise ValueError("runs must be at least 1")
    figures = model.outcome().figures
    if figures is None or figures.reach.sum(axis=0)[figures.frequency > 0].max(initial=0) > LONGEST_CASCADE:
        return _solved(model, seed, progress)
    tally, stopped = _run(model, figures, seed, runs, progress)
    return Simulation(
        runs=tally.runs,
        seed=seed,
        confidence=CONFIDENCE,
        stopped=stopped,
        risks={
            code: SimulatedRisk(at_least_once=tally.at_least_once(risk), frequency=tally.frequency(risk))
            for code, risk in model.position.items()
        },
        total_impact=tally.total_impact(),
        percentiles=tally.percentiles(),
        histogram=tally.bars(),
        note=_note(stopped, tally.runs),
    )


def _run(
    model: RiskModel, figures: Propagation, seed: int, runs: int | None, progress: Progress
) -> tuple[Tally, Stop]:
    simulator = Simulator(model.chances, model.spontaneous, seed)
    costliest = figures.consequence[figures.frequency > 0].max(initial=0)
    tally = Tally(model.impacts, max(figures.total_impact, float(costliest)))
    batch = int(min(MOST_RUNS_IN_A_BATCH, OCCURRENCES_IN_A_BATCH / max(figures.frequency.sum(), 1)))
    wanted, done = runs or FEWEST_RUNS, 0.0
    while True:
        size = min(batch, wanted - tally.runs)
        tally.add(size, simulator.batch(size))
        if runs is None:
            needed = tally.runs * _looseness(tally, figures) ** 2
            # Aiming a little past the estimate saves a tail of small batches.
            aim = tally.runs if needed <= tally.runs else int(1.1 * needed) + 1
            wanted = min(max(aim, FEWEST_RUNS), MOST_RUNS)
            done = max(done, simulator.work / MOST_WORK)
        done = min(max(done, tally.runs / wanted), 1.0)
        progress(done)
        if done == 1:
            return tally, "asked" if runs else "tight" if _looseness(tally, figures) <= 1 else "cap"


def _looseness(tally: Tally, figures: Propagation) -> float:
    """The widest interval, as a multiple of the width that it may have."""
    total = tally.total_impact()
    widths = [_margin(total) / (IMPACT_MARGIN * figures.total_impact)] if figures.total_impact else []
    for risk, frequency in enumerate(figures.frequency.tolist()):
        widths.append(_margin(tally.at_least_once(risk)) / CHANCE_MARGIN)
        widths.append(_margin(tally.frequency(risk)) / max(FREQUENCY_MARGIN * frequency, CHANCE_MARGIN))
    return min(max(widths), MOST_RUNS)


def _margin(estimate: Estimate) -> float:
    return (estimate["high"] - estimate["low"]) / 2


def _note(stopped: Stop, runs: int) -> str:
    if stopped == "cap":
        return (
            f"The simulation stopped at its cap, after {runs:,} runs, before every interval was tight. "
            f"Read its figures with their {CONFIDENCE:.0%} intervals."
        )
    if stopped == "tight":
        return (
            f"After {runs:,} simulated runs, each chance is within {100 * CHANCE_MARGIN:g} percentage points "
            f"and the mean total impact within {IMPACT_MARGIN:.0%}, at {CONFIDENCE:.0%} confidence."
        )
    return f"From {runs:,} simulated runs, with {CONFIDENCE:.0%} intervals."


def _solved(model: RiskModel, seed: int, progress: Progress) -> Simulation:
    risks = {}
    for code, risk in model.position.items():
        chance = at_least_once(model.chances, model.spontaneous, risk)
        risks[code] = SimulatedRisk(
            at_least_once=Estimate(mean=chance, low=chance, high=chance), frequency=None
        )
        progress((risk + 1) / len(model.codes))
    return Simulation(
        runs=0,
        seed=seed,
        confidence=CONFIDENCE,
        stopped="endless",
        risks=risks,
        total_impact=None,
        percentiles={},
        histogram=[],
        note=(
            "Runs of this network go on for ever, or nearly so, and cannot be simulated to their end. "
            "The chance of each risk happening at least once was calculated exactly instead. "
            "There is no distribution of total impact."
        ),
    )
