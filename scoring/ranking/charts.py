"""The charts of the ranking page."""

from collections.abc import Sequence

import numpy as np

from scoring.analysis import Analysis
from scoring.common import palette
from scoring.common.charts import RISK_SCALE, Chart, axis, bar_chart, chart, labelled_axis, named, plain
from scoring.common.tables import MODE_COLUMNS, Cell, Column, DataTable
from scoring.common.wording import counted
from scoring.ranking.figures import (
    BANDS,
    BARS_NOTE,
    VITAL_SHARE,
    bar_rankings,
    bars_title,
    pareto,
    risk_matrix,
)

MOST_BARS = 10
MOST_LABELS = 25
MOST_IN_A_CELL = 3
DARK_FROM = 0.75
# The light half of the palette, so that dark figures can be read on all of it.
LIGHT_SCALE = [[step / 2, colour] for step, colour in enumerate(palette.RISK[:3])]

SYMBOLS = ("circle", "square", "diamond", "triangle-up", "x", "triangle-down", "star", "cross")
EVERY_RANK_TICKED_UP_TO = 20


def ranking_chart(analysis: Analysis) -> Chart:
    headline, modes = analysis.headline, analysis.group.modes
    top = headline.order[:MOST_BARS]
    return bar_chart(
        bars_title(analysis, len(top)),
        BARS_NOTE,
        [named(f"{headline.ranks[row]}. {modes[row].code}", modes[row].name) for row in top],
        [(each.method.column, each.scores[top].tolist()) for each in bar_rankings(analysis)],
        None,
    )


def pareto_chart(analysis: Analysis) -> Chart | None:
    if (figures := pareto(analysis)) is None:
        return None
    count, each = len(figures.codes), figures.each
    starts = range(0, count, each)
    names = figures.codes if each == 1 else [f"Places {at + 1}-{min(at + each, count)}" for at in starts]
    shares, running = figures.shares.tolist(), figures.shares.cumsum().tolist()
    labelled = count <= MOST_LABELS
    common = {
        "x": [at if labelled else at + 1 for at in starts],
        "hovertext": [plain(name) for name in names],
    }
    hover = {"hovertemplate": "%{hovertext}: %{y:.1%}<extra></extra>"}
    traces = [
        {"type": "bar", "y": shares, "marker": {"color": palette.ACCENT_LIGHT}, **common, **hover},
        {
            "type": "scatter",
            "y": running,
            "yaxis": "y2",
            "line": {"color": palette.ACCENT},
            **common,
            **hover,
        },
    ]
    mark = {
        "type": "line",
        "xref": "paper",
        "x0": 0,
        "x1": 1,
        "yref": "y2",
        "y0": VITAL_SHARE,
        "y1": VITAL_SHARE,
    }
    layout = {
        "xaxis": labelled_axis([plain(name, 10) for name in names])
        if labelled
        else axis("Place in the ranking"),
        "yaxis": axis("Share (bars)", tickformat=".1~%", showgrid=False),
        "yaxis2": axis("Added up (line)", tickformat=".0%", overlaying="y", side="right", range=[0, 1.04])
        | {"tickmode": "linear", "dtick": 0.2, "showgrid": False},
        "shapes": [mark | {"line": {"dash": "dash", "width": 1, "color": palette.MUTED}}],
    }
    columns = [Column("Failure mode"), Column("Share", 1, percent=True), Column("Added up", 1, percent=True)]
    table = DataTable("Pareto", columns, list(zip(names, shares, running, strict=True)))
    return chart(figures.title, "Pareto chart. The dashes mark 80%.", traces, layout, table)


def matrix_chart(analysis: Analysis) -> Chart:
    matrix, bands = risk_matrix(analysis), range(len(BANDS))
    levels = np.sqrt(np.outer(np.add(bands, 0.5), np.add(bands, 0.5))) / len(BANDS)
    trace = _heat(levels.tolist(), RISK_SCALE, 0.1, 0.9)
    labels = [
        {
            "x": across,
            "y": up,
            "text": _cell(codes),
            "showarrow": False,
            "font": _legible_on(levels[up, across]),
        }
        for up in bands
        for across, codes in enumerate(matrix.cells[up])
        if codes
    ]
    layout = {
        "xaxis": labelled_axis(list(BANDS), plain(matrix.across.name, 40)),
        "yaxis": labelled_axis(list(BANDS), plain(matrix.up.name, 40)),
        "annotations": labels,
    }
    table = DataTable(
        "Risk matrix",
        [Column(matrix.up.name), Column(matrix.across.name), Column("How many", 0), Column("Riskiest first")],
        [
            [BANDS[up], BANDS[across], len(codes), ", ".join(codes[:12]) + ("…" if codes[12:] else "")]
            for up in reversed(bands)
            for across in reversed(bands)
            if (codes := matrix.cells[up][across])
        ],
    )
    title = f"Where the failure modes lie by {matrix.up.name} and {matrix.across.name}"
    return chart(title, "Mean ranks out of 10. Risk rises towards the top right.", [trace], layout, table)


def _legible_on(level: float) -> dict:
    return {"size": 12, "color": "#fff" if level > DARK_FROM else "#000"}


def _cell(codes: list[str]) -> str:
    if len(codes) > MOST_IN_A_CELL:
        return f"<b>{len(codes):,}</b><br>in all"
    return "<br>".join(plain(code, 8) for code in codes)


def factor_scores_chart(factors: Sequence[str], labels: Sequence[str], scores: list[list[float]]) -> Chart:
    texts = [[Column("Score", 1).show(score) for score in row] for row in scores]
    trace = _heat(scores, LIGHT_SCALE, 0, 10) | {"text": texts, "texttemplate": "%{text}"}
    trace["textfont"] = {"size": 12, "color": palette.INK}
    layout = {
        "xaxis": labelled_axis([plain(name, 14) for name in factors], side="top"),
        "yaxis": labelled_axis([plain(label, 34) for label in labels], autorange="reversed"),
    }
    note = f"Out of 10, for the {counted(len(labels), 'failure mode')} listed in the table above."
    return chart(
        "Each failure mode's factor scores", note, [trace], layout, None, height=60 + 28 * len(labels)
    )


def _heat(levels: list[list[float]], scale: list, lowest: float, highest: float) -> dict:
    colours = {"colorscale": scale, "zmin": lowest, "zmax": highest, "showscale": False}
    return {"type": "heatmap", "z": levels, "xgap": 2, "ygap": 2, "hoverinfo": "skip", **colours}


def weights_chart(noun: str, weights: Sequence[tuple[str, float]], note: str) -> Chart:
    table = DataTable("Weights", [Column(noun.title()), Column("Weight", 3)], weights)
    title = f"How much each {noun} counts"
    if len(weights) > MOST_BARS:
        title = f"The {MOST_BARS} {noun}s who count most"
        weights = sorted(weights, key=lambda row: -row[1])[:MOST_BARS]
    labels, values = zip(*weights, strict=True)
    return bar_chart(title, note, labels, [(table.columns[1], values)], table)


def rank_lines_chart(analysis: Analysis, methods: Sequence[str], title: str) -> Chart:
    modes, rankings = analysis.group.modes, [analysis.rankings[name] for name in methods]
    top = analysis.headline.order[: len(SYMBOLS)]
    ranks = [[int(ranking.ranks[row]) for ranking in rankings] for row in top]
    traces = [
        {
            "type": "scatter",
            "mode": "lines+markers",
            "name": plain(modes[row].code, 16),
            "y": line,
            "line": {"color": colour, "width": 2},
            "marker": {"symbol": symbol, "size": 10},
            "hovertext": plain(named(modes[row].code, modes[row].name), 60),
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
    columns = [*MODE_COLUMNS, *(Column(each.method.title, 0) for each in rankings)]
    rows: list[list[Cell]] = [
        [modes[row].code, modes[row].name, *line] for row, line in zip(top, ranks, strict=True)
    ]
    note = "A level line means that the methods agree."
    if len(top) < len(modes):
        note += f" The top {len(top)} are shown."
    return chart(title, note, traces, layout, DataTable("Ranks", columns, rows), height=380)
