"""What the ranking's bars, Pareto chart and risk matrix say, on the page and in the PDF alike."""

import math
from dataclasses import dataclass

import numpy as np

from scoring.analysis import Analysis
from scoring.analysis.pipeline import Ranking
from scoring.common.wording import counted, percentage
from scoring.methods.arrays import RELATIVE_NOISE, Floats
from surveys.domain.snapshot import Factor, positions

MOST_PARETO_BARS = 100
VITAL_SHARE = 0.8
BARS_NOTE = "A longer bar is a greater risk. Fuzzy TOPSIS is the closeness to the worst case, from 0 to 1."
BANDS = ("1-2", "3-4", "5-6", "7-8", "9-10")


@dataclass(frozen=True)
class Pareto:
    title: str
    codes: list[str]  # Every failure mode, riskiest first.
    each: int  # How many of them one bar stands for.
    shares: Floats  # Of the total, for each bar.


@dataclass(frozen=True)
class RiskMatrix:
    up: Factor
    across: Factor
    cells: list[list[list[str]]]  # Codes, by band of `up` and then of `across`, lowest band first.


def bar_rankings(analysis: Analysis) -> list[Ranking]:
    """The headline leads, unless a longer bar would mean a smaller risk."""
    method = analysis.headline.method
    leading = [method.name] if method.higher_is_riskier else []
    return [analysis.rankings[name] for name in dict.fromkeys([*leading, "fuzzy-rpn", "fuzzy-topsis"])]


def bars_title(analysis: Analysis, shown: int) -> str:
    ranked = len(analysis.group.modes)
    which = f"The {shown} riskiest of {ranked:,} failure modes" if shown < ranked else "Failure modes"
    return f"{which}, in order of {analysis.headline.method.title}"


def pareto(analysis: Analysis) -> Pareto | None:
    """None where there is nothing to share out."""
    ranking, modes = analysis.rankings["fuzzy-rpn"], analysis.group.modes
    if len(modes) < 2 or not ranking.scores.any():
        return None
    order = ranking.order
    shares = ranking.scores[order] / ranking.scores.sum()
    running = shares.cumsum()
    vital = int(np.searchsorted(running, VITAL_SHARE - RELATIVE_NOISE)) + 1
    each = math.ceil(len(modes) / MOST_PARETO_BARS)
    return Pareto(
        title=f"{vital:,} of {counted(len(modes), 'failure mode')} {'carries' if vital == 1 else 'carry'} "
        f"{percentage(running[vital - 1])} of the total Fuzzy RPN",
        codes=[modes[row].code for row in order],
        each=each,
        shares=np.add.reduceat(shares, np.arange(0, len(modes), each)),
    )


def risk_matrix(analysis: Analysis) -> RiskMatrix:
    """Severity by Occurrence, or else the first two factors."""
    factors, modes = analysis.study.factors, analysis.group.modes
    listed_at = positions(factors)
    up, across = (listed_at["S"], listed_at["O"]) if {"S", "O"} <= listed_at.keys() else (0, 1)
    rows, columns = _bands(analysis, up), _bands(analysis, across)
    cells: list[list[list[str]]] = [[[] for _ in BANDS] for _ in BANDS]
    for mode in analysis.headline.order:
        cells[rows[mode]][columns[mode]].append(modes[mode].code)
    return RiskMatrix(factors[up], factors[across], cells)


def _bands(analysis: Analysis, factor: int) -> list[int]:
    scale, ranks = analysis.group.scales[factor], analysis.group.mean_ranks[:, factor]
    return ((np.clip(scale.out_of_ten(ranks), 1, 10) - 1) // 2).tolist()
