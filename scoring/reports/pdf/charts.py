"""The figures of each chart. templates/charts.typ draws them."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from scoring.analysis import Analysis
from scoring.common.tables import Column
from scoring.common.wording import shortened
from scoring.methods.arrays import RELATIVE_NOISE, Floats, divide
from scoring.ranking.figures import (
    BANDS,
    BARS_NOTE,
    VITAL_SHARE,
    Pareto,
    RiskMatrix,
    bar_rankings,
    bars_title,
    pareto,
    risk_matrix,
)
from scoring.reports.pdf.blocks import Block, figure
from scoring.reports.pdf.text import fitted, isolated

MOST_BARS = 15
MOST_PARETO_LABELS = 30
MOST_IN_A_CELL = 4


def charts(analysis: Analysis, *, names: bool) -> Iterator[Block]:
    yield _ranking(analysis)
    if shared := pareto(analysis):
        yield _pareto(shared)
    yield _matrix(risk_matrix(analysis))
    factors, experts = analysis.study.factors, analysis.panel.experts
    yield _weights("factor", [factor.name for factor in factors], analysis.group.factor_weights.crisp)
    labels = [coded(expert.code, expert.name if names else "") for expert in experts]
    yield _weights("expert", labels, analysis.panel.weights)


def coded(code: str, name: str) -> str:
    return f"{isolated(shortened(code, 16))}  {isolated(shortened(name, 60))}".strip()


def bars(labels: Sequence[str], series: Sequence[tuple[Column, Floats]]) -> Block:
    """A row for each label, and a panel of bars for each series."""
    return {
        "kind": "bars",
        "labels": [fitted(label, 22) for label in labels],
        "series": [
            {
                "title": column.heading,
                "lengths": divide(np.maximum(values, 0), values.max()).tolist(),
                "values": [column.show(value) for value in values.tolist()],
            }
            for column, values in series
        ],
    }


def round_axis(largest: float, steps: int) -> float:
    """The end of an axis that holds `largest` in this many steps of a round size."""
    if largest <= 0:
        return steps
    unit = 10.0 ** math.floor(math.log10(largest / steps))
    return (
        steps * unit * next(size for size in (1, 2, 2.5, 4, 5, 10) if steps * unit * size >= 0.999 * largest)
    )


def _ranking(analysis: Analysis) -> Block:
    headline, modes = analysis.headline, analysis.group.modes
    top = headline.order[:MOST_BARS]
    return figure(
        bars_title(analysis, len(top)),
        BARS_NOTE,
        bars(
            [f"{headline.ranks[row]}. {coded(modes[row].code, modes[row].name)}" for row in top],
            [(each.method.column, each.scores[top]) for each in bar_rankings(analysis)],
        ),
    )


def _pareto(shared: Pareto) -> Block:
    top = round_axis(shared.shares.max(), 5)
    if len(shared.codes) <= MOST_PARETO_LABELS:
        labels = [fitted(code, 6) for code in shared.codes]
    else:
        labels = ["" if bar % 10 else f"{bar * shared.each + 1:,}" for bar in range(len(shared.shares))]
    bar = "one failure mode's" if shared.each == 1 else f"{shared.each} failure modes'"
    return figure(
        shared.title,
        f"Each bar is {bar} share (left scale). The line adds them up (right scale); dashes mark 80%.",
        {
            "kind": "columns",
            "labels": labels,
            "heights": (shared.shares / top).tolist(),
            "running": shared.shares.cumsum().tolist(),
            "ticks": [f"{100 * top * step / 5:g}%" for step in range(6)],
            "mark": VITAL_SHARE,
        },
    )


def _matrix(matrix: RiskMatrix) -> Block:
    vertical, horizontal = shortened(matrix.up.name, 40), shortened(matrix.across.name, 40)
    return figure(
        f"Where the failure modes lie by {isolated(vertical)} and {isolated(horizontal)}",
        "The panel's weighted mean ranks, out of 10. Risk rises towards the top right.",
        {
            "kind": "matrix",
            "up": fitted(vertical, 18),
            "across": fitted(horizontal, 30),
            "bands": BANDS,
            "cells": [[_cell(codes) for codes in row] for row in matrix.cells],
        },
    )


def _cell(codes: list[str]) -> str:
    if len(codes) > MOST_IN_A_CELL:
        return f"{len(codes):,} failure modes"
    return ", ".join(isolated(fitted(code, 4.5 if len(codes) > 2 else 9)) for code in codes)


def _weights(noun: str, labels: Sequence[str], weights: Floats) -> Block:
    top = np.argsort(-weights, kind="stable")[:MOST_BARS].tolist()
    equal = np.ptp(weights) < RELATIVE_NOISE
    return figure(
        f"Every {noun} counts the same" if equal and len(labels) > 1 else f"How much each {noun} counts",
        "The weights add up to 1."
        + (f" These are {len(top)} of {len(labels)}." if len(top) < len(labels) else ""),
        bars([labels[row] for row in top], [(Column("Weight", 3), weights[top])]),
    )
