"""The figures of the network's charts. templates/network.typ draws them, with y upwards."""

import math
from collections.abc import Sequence

import numpy as np

from scoring.analysis.network import RiskNetwork
from scoring.methods.arrays import Floats
from scoring.methods.dematel import Dematel
from scoring.network import lay_out
from scoring.network.simulation import Simulation
from scoring.reports.pdf.blocks import Block, figure
from scoring.reports.pdf.charts import coded, round_axis
from scoring.reports.pdf.text import fitted, width

# The plot's size in ems, for keeping labels apart.
PLOT_WIDTH, PLOT_HEIGHT = 54, 22


def network_diagram(network: RiskNetwork) -> Block:
    diagram = lay_out(network)
    reading = "An arrow runs from a cause to its effect, thicker for a greater chance."
    if network.figures:
        reading += " A larger circle is a more critical risk."
    if network.endless_loops:
        reading += " Dashed arrows form a loop that never dies out."
    nodes = [
        {
            "centre": node.centre,
            "radius": node.radius,
            "label": fitted(coded(node.code, node.name), 9 if node.label_align == "center" else 15),
            "at": node.label_at,
            "align": node.label_align,
        }
        for node in diagram.nodes
    ]
    arrows = [
        {"line": arrow.line, "head": arrow.head, "weight": arrow.weight, "loop": arrow.in_loop}
        for arrow in diagram.arrows
    ]
    chart = {"kind": "network", "nodes": nodes, "arrows": arrows}
    return figure("Which risks trigger which", f"{reading} {diagram.note}".strip(), chart)


def cause_and_effect(codes: Sequence[str], influence: Dematel) -> Block:
    ticks, top = _ticks(influence.prominence), round_axis(np.abs(influence.relation).max(), 2)
    across, up = (
        (influence.prominence - ticks[0]) / (ticks[-1] - ticks[0]),
        (influence.relation / top + 1) / 2,
    )
    points: list[Block] = [
        {"x": across[risk].item(), "y": up[risk].item(), "label": fitted(codes[risk], 5), "side": 0}
        for risk in np.argsort(-across, kind="stable").tolist()
    ]
    for point in points:
        others = [other for other in points if other is not point]
        away_from_line = (1, -1) if point["y"] >= 0.5 else (-1, 1)
        point["side"] = next((side for side in away_from_line if not _covers(point, side, others)), 0)
    reading = "Causes lie above the line, effects below. Further right is more involved with the rest."
    if not all(point["side"] for point in points):
        reading += " Points that crowd together are named only in the table."
    return figure(
        "Which risks are mainly causes, and which mainly effects",
        reading,
        {
            "kind": "scatter",
            "points": points,
            "across": [f"{tick:g}" for tick in ticks],
            "up": [f"{top * step / 2:zg}" for step in range(-2, 3)],
        },
    )


def _ticks(values: Floats) -> list[float]:
    """Round figures from below the smallest value to above the largest."""
    step = round_axis(max(np.ptp(values), values.max() / 20), 5) / 5
    first, last = math.floor(values.min() / step), math.floor(values.max() / step) + 1
    return [step * tick for tick in range(first, last + 1)]


def _covers(point: Block, side: int, others: list[Block]) -> bool:
    """Whether a label above (1) or below (−1) the point would hide another point, or its label."""
    for other in others:
        apart, gap = abs(point["x"] - other["x"]) * PLOT_WIDTH, (point["y"] - other["y"]) * PLOT_HEIGHT + side
        if abs(gap) < 0.7 and apart < width(point["label"]) / 2 + 0.4:
            return True
        beside = apart < (width(point["label"]) + width(other["label"])) / 2 + 0.2
        if other["side"] and beside and abs(gap - other["side"]) < 1:
            return True
    return False


def impact_histogram(simulation: Simulation) -> Block:
    bars = simulation["histogram"]
    top = round_axis(max(bar["share"] for bar in bars), 5)
    every = len(bars) // 10 + 1
    return figure(
        "How total impact is spread over the simulated runs",
        "Each bar is the share of runs in a range of total impact, which starts at the figure below it.",
        {
            "kind": "columns",
            "labels": ["" if place % every else f"{bar['low']:.4g}" for place, bar in enumerate(bars)],
            "heights": [bar["share"] / top for bar in bars],
            "ticks": [f"{100 * top * step / 5:g}%" for step in range(6)],
        },
    )
