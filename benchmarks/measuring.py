"""What the benchmarks share: a clock, a memory gauge, a verdict, and a made-up study of any size."""

import time
import tracemalloc
from collections.abc import Callable

import numpy as np

from surveys.domain.limits import MEGABYTE
from surveys.domain.snapshot import (
    CANNOT_JUDGE,
    Expert,
    Factor,
    FailureMode,
    Judgment,
    Response,
    Round,
    Scale,
    Settings,
    Snapshot,
    Term,
)

FACTORS = {"S": "Severity", "O": "Occurrence", "D": "Detection"}
TEN = Scale("One to ten", tuple(Term(str(rank), rank=rank) for rank in range(1, 11)))
SHARE_UNJUDGED = 0.02


def best_seconds(*tasks: Callable[[], object], repeats: int = 5) -> list[float]:
    """The fastest time of each task. They take turns, so that a busy moment hurts all alike."""
    best = [float("inf")] * len(tasks)
    for _ in range(repeats):
        for position, task in enumerate(tasks):
            start = time.perf_counter()
            task()
            best[position] = min(best[position], time.perf_counter() - start)
    return best


def peak_megabytes(task: Callable[[], object]) -> float:
    """The most that Python and NumPy held at once for the task, beyond what they held before it."""
    tracemalloc.start()
    try:
        task()
        return tracemalloc.get_traced_memory()[1] / MEGABYTE
    finally:
        tracemalloc.stop()


def verdict(met: bool) -> str:
    return "met" if met else "MISSED"


def synthetic_study(failure_modes: int, experts: int, *, seed: int = 0) -> Snapshot:
    """One submitted round on S, O and D, in which experts scatter around a true rating of each cell."""
    random = np.random.default_rng(seed)
    truth = random.uniform(0, 9, (failure_modes, len(FACTORS)))
    panel = tuple(
        Expert(f"E{number}", f"Expert {number}", weight=float(random.integers(1, 6)))
        for number in range(1, experts + 1)
    )
    return Snapshot(
        plant="Benchmark plant",
        title=f"{failure_modes} failure modes, {experts} experts",
        scales=(TEN,),
        factors=tuple(Factor(code, name, TEN.name) for code, name in FACTORS.items()),
        failure_modes=tuple(
            FailureMode(f"FM{number}", f"Failure mode {number}", step=f"Step {number // 20 + 1}")
            for number in range(1, failure_modes + 1)
        ),
        experts=panel,
        settings=Settings(expert_weights="given", factor_weights="pairwise"),
        rounds=(Round(responses=tuple(_response(expert, truth, random) for expert in panel)),),
    )


def _response(expert: Expert, truth: np.ndarray, random: np.random.Generator) -> Response:
    ratings = np.clip(np.rint(random.normal(truth, 1.2)), 0, 9).astype(np.int8)
    if expert.code != "E1":  # One expert judges everything, so that every failure mode is ranked.
        ratings[random.random(truth.shape) < SHARE_UNJUDGED] = CANNOT_JUDGE
    comparisons = tuple(Judgment(more, less, str(random.integers(1, 5))) for more, less in ("SO", "SD", "OD"))
    return Response(expert=expert.code, ratings=ratings, factor_comparisons=comparisons)
