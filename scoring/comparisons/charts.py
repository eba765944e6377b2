"""The charts of the page that compares the methods."""

import math

import numpy as np

from scoring.analysis import Analysis
from scoring.common import palette
from scoring.common.charts import Chart, axis, chart, labelled_axis, plain
from scoring.common.tables import Column, DataTable
from scoring.common.wording import counted, percentage
from scoring.methods.arrays import RELATIVE_NOISE

SYMBOLS = ("circle", "square", "diamond", "triangle-up", "x", "triangle-down", "star", "cross")
EVERY_RANK_TICKED_UP_TO = 20
MOST_PARETO_BARS = 100
VITAL_SHARE = 0.8


def rank_lines_chart(analysis: Analysis) -> Chart:
    modes, rankings = analysis.group.modes, list(analysis.rankings.values())
    top = analysis.headline.order[: len(SYMBOLS)]
    ranks = [[int(ranking.ranks[row]) for ranking in rankings] for row in top]
    traces = [
        {
            "type": "scatter",
            "mode": "lines+markers",
            "name": plain(modes[row].name, 30),
            "y": line,
            "line": {"color": colour, "width": 2},
            "marker": {"symbol": symbol, "size": 10},
            "hovertext": plain(modes[row].name, 60),
            "hovertemplate": "%{hovertext}: rank %{y}<extra></extra>",
        }
        for row, line, colour, symbol in zip(top, ranks, palette.SERIES, SYMBOLS, strict=False)
    ]
    titles = ["<br>".join(each.method.title.rsplit(" ", 1)) for each in rankings]
    lowest = max(map(max, ranks))
    ticks = {"tick0": 1, "dtick": 1 if lowest <= EVERY_RANK_TICKED_UP_TO else lowest // 8}
    layout = {
        "xaxis": labelled_axis(titles, range=[-0.5, len(rankings) - 0.5], autotickangles=[0, 90]),
        "yaxis": axis("Rank (1 is riskiest)", range=[lowest * 1.02 + 0.4, 0.6 - lowest * 0.02], **ticks),
        "showlegend": True,
        "legend": {"orientation": "h", "y": 1, "yanchor": "bottom"},
    }
    note = "A level line means that the methods agree."
    if len(top) < len(modes):
        note += f" The top {len(top)} are shown."
    return chart("Rank under each method", note, traces, layout, None, height=440)


def pareto_chart(analysis: Analysis) -> Chart | None:
    """None where there is nothing to share out."""
    ranking, count = analysis.rankings["fuzzy-rpn"], len(analysis.group.modes)
    if count < 2 or not ranking.scores.any():
        return None
    shares = ranking.scores[ranking.order] / ranking.scores.sum()
    vital = int(np.searchsorted(shares.cumsum(), VITAL_SHARE - RELATIVE_NOISE)) + 1
    title = (
        f"{vital:,} of {counted(count, 'failure mode')} {'carries' if vital == 1 else 'carry'} "
        f"{percentage(shares[:vital].sum())} of the total Fuzzy RPN"
    )
    starts = np.arange(0, count, math.ceil(count / MOST_PARETO_BARS))
    bars = np.add.reduceat(shares, starts)
    places, heights, running = (starts + 1).tolist(), bars.tolist(), bars.cumsum().tolist()
    common = {"x": places, "hovertemplate": "Place %{x}: %{y:.1%}<extra></extra>"}
    traces = [
        {"type": "bar", "y": heights, "marker": {"color": palette.ACCENT_LIGHT}, **common},
        {"type": "scatter", "y": running, "yaxis": "y2", "line": {"color": palette.ACCENT}, **common},
    ]
    layout = {
        "xaxis": axis("Place by Fuzzy RPN", dtick=1 if count <= EVERY_RANK_TICKED_UP_TO else None),
        "yaxis": axis("Share (bars)", tickformat=".1~%", showgrid=False),
        "yaxis2": axis("Added up (line)", tickformat=".0%", overlaying="y", side="right", range=[0, 1.04])
        | {"tickmode": "linear", "dtick": 0.2},
    }
    columns = [Column("From place", 0), *(Column(name, 1, percent=True) for name in ("Share", "Added up"))]
    table = DataTable("Pareto", columns, list(zip(places, heights, running, strict=True)))
    return chart(title, "Pareto chart.", traces, layout, table)
