"""The figures of each chart. templates/charts.typ draws them."""

import math

from scoring.common.bars import Bars
from scoring.common.wording import isolated, shortened
from scoring.ranking.figures import BANDS, RiskMatrix
from scoring.reports.pdf.blocks import Block, figure
from scoring.reports.pdf.text import fitted


def coded(code: str, name: str) -> str:
    return f"{isolated(shortened(code, 16))}  {isolated(shortened(name, 60))}".strip()


def bars_figure(bars: Bars) -> Block:
    """Lengths are fractions of the longest bar."""
    rows = [
        {
            "label": fitted(row.label, 24),
            "bars": [
                {"parts": [(max(length, 0) / bars.longest, colour) for length, colour in parts], "text": text}
                for parts, text in row.bars
            ],
            "ranks": row.ranks,
        }
        for row in bars.rows
    ]
    chart = {"kind": "bars", "rows": rows, "legend": bars.legend, "ticks": list(bars.rank_ticks)}
    return figure(bars.title, bars.note, chart)


def matrix_figure(matrix: RiskMatrix) -> Block:
    cells = [
        [(matrix.level(up, across), f"{len(codes):,}" if codes else "") for across, codes in enumerate(row)]
        for up, row in enumerate(matrix.cells)
    ]
    axes = {"up": fitted(matrix.up.name, 14), "across": fitted(matrix.across.name, 30), "bands": BANDS}
    return figure(shortened(matrix.title, 80), matrix.note, {"kind": "matrix", "cells": cells, **axes})


def round_axis(largest: float, steps: int) -> float:
    """The end of an axis that holds `largest` in this many steps of a round size."""
    if largest <= 0:
        return steps
    unit = 10.0 ** math.floor(math.log10(largest / steps))
    return (
        steps * unit * next(size for size in (1, 2, 2.5, 4, 5, 10) if steps * unit * size >= 0.999 * largest)
    )
