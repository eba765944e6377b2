"""The network's charts: influences, and the simulation."""

import numpy as np

from scoring.analysis.influences import GroupInfluence
from scoring.common import palette
from scoring.common.bars import Bars, plain_rows
from scoring.common.charts import RISK_SCALE, Chart, axis, bar_chart, chart, labelled_axis, named, plain
from scoring.common.tables import Column, DataTable
from scoring.methods.dematel import Dematel
from scoring.network.simulation import Simulation
from scoring.network.tally import Bar

MOST_LABELLED = 20

MOST_BARS = 12


def cause_and_effect_chart(
    influence: GroupInfluence, result: Dematel, names: dict[str, str], table: DataTable
) -> Chart:
    labelled = _most_prominent(result)
    trace = {
        "type": "scatter",
        "mode": "markers+text",
        "x": result.prominence.tolist(),
        "y": result.relation.tolist(),
        "text": [plain(code, 10) if row in labelled else "" for row, code in enumerate(influence.codes)],
        "textposition": "top center",
        "cliponaxis": False,
        "marker": {
            "size": 11,
            "color": palette.ACCENT,
            "symbol": ["triangle-up" if relation > 0 else "circle-open" for relation in result.relation],
        },
        "hovertext": [plain(named(code, names[code]), 60) for code in influence.codes],
        "hovertemplate": "%{hovertext}<extra></extra>",
    }
    reach = 1.25 * float(np.abs(result.relation).max()) or 1
    layout = {
        "xaxis": axis("Influence given + received"),
        "yaxis": axis("Influence given − received", range=[-reach, reach])
        | {"zeroline": True, "zerolinecolor": palette.MUTED},
    }
    note = (
        "Above the line (▲), a failure mode mainly triggers others. Below it (○), it is mainly triggered. "
        "The further right, the more it is involved."
    )
    return chart("Which are causes, and which are effects", note, [trace], layout, table, height=420)


def influence_heat_map(influence: GroupInfluence, result: Dematel) -> Chart:
    rows = _most_prominent(result)
    codes, cells = [influence.codes[row] for row in rows], result.total[np.ix_(rows, rows)].tolist()
    labels = [plain(code, 10) for code in codes]
    trace = {
        "type": "heatmap",
        "z": cells,
        "colorscale": RISK_SCALE,
        "colorbar": {"thickness": 10, "outlinewidth": 0},
        "xgap": 1,
        "ygap": 1,
        "text": [["●" if (cause, effect) in influence.links else "" for effect in codes] for cause in codes],
        "texttemplate": "%{text}",
        "hovertext": [[plain(f"{cause} → {effect}") for effect in codes] for cause in codes],
        "hovertemplate": "%{hovertext}: %{z:.3f}<extra></extra>",
    }
    layout = {
        "xaxis": labelled_axis(labels, "Effect"),
        "yaxis": labelled_axis(labels, "Cause", autorange="reversed"),
    }
    note = "Darker is stronger, counting influence that passes through others. A dot marks a link."
    if len(codes) < len(influence.codes):
        note += f" The {len(codes)} most prominent are shown; the calculation has them all."
    table = DataTable(
        "Total influence",
        [Column("Cause"), *(Column(code, 3) for code in codes)],
        [[code, *row] for code, row in zip(codes, cells, strict=True)],
    )
    return chart("How strongly each one influences the others", note, [trace], layout, table, height=420)


def _most_prominent(result: Dematel) -> list[int]:
    return sorted(np.argsort(-result.prominence, kind="stable")[:MOST_LABELLED].tolist())


def at_least_once_chart(simulation: Simulation, names: dict[str, str], table: DataTable) -> Chart | None:
    chances = {code: risk["at_least_once"]["mean"] for code, risk in simulation["risks"].items()}
    top = sorted(chances, key=lambda code: -chances[code])[:MOST_BARS]
    note = "By itself, or triggered by another risk."
    if len(top) < len(chances):
        note += f" The {len(top)} likeliest are shown."
    labels, column = [named(code, names[code]) for code in top], Column("Chance", 1, percent=True)
    rows = plain_rows(labels, [chances[code] for code in top], column)
    return bar_chart(Bars(table.title, note, rows, table=table))


def total_impact_chart(simulation: Simulation, table: DataTable) -> Chart:
    bars = simulation["histogram"]
    width = (bars[0]["high"] or 1) - bars[0]["low"]
    trace = {
        "type": "bar",
        "x": [bar["low"] + width / 2 for bar in bars],
        "y": [bar["share"] for bar in bars],
        "width": 0.92 * width,
        "marker": {"color": [palette.ACCENT if bar["high"] else palette.ACCENT_LIGHT for bar in bars]},
        "hovertext": [_span(bar) for bar in bars],
        "hovertemplate": "%{hovertext}: %{y:.1%}<extra></extra>",
    }
    layout = {
        "xaxis": axis("Total impact of one run", showgrid=False),
        "yaxis": axis("Share of runs", tickformat=".1~%"),
    }
    note = "Each run adds up the impact of everything that happened in it."
    if bars[-1]["high"] is None:
        note += f" The last bar holds all runs of {_span(bars[-1])}."
    return chart(table.title, note, [trace], layout, table)


def _span(bar: Bar) -> str:
    return f"{bar['low']:g} or more" if bar["high"] is None else f"{bar['low']:g} to below {bar['high']:g}"
