"""A Plotly figure as plain JSON, with the title and the table that go with it."""

import html
import unicodedata
from typing import Any

from scoring.common import palette
from scoring.common.bars import Bars
from scoring.common.tables import DataTable
from scoring.common.wording import shortened

Chart = dict[str, Any]  # `common/chart.html` draws it.
RISK_SCALE = [[step / (len(palette.RISK) - 1), colour] for step, colour in enumerate(palette.RISK)]

LABEL_HEIGHT, BAR_HEIGHT = 24, 15  # In pixels.
BARS_END, RANKS_START = 0.62, 0.68  # Across a chart that has both.


def plain(text: str, most: int = 90) -> str:
    """Users' text for a label. Plotly reads labels as HTML."""
    return html.escape(shortened(text, most), quote=False)


def named(code: str, name: str) -> str:
    """A name that runs right to left is set apart, or the code before it would turn its parts round."""
    first = next((side for side in map(unicodedata.bidirectional, name) if side in ("L", "R", "AL")), "L")
    return f"{code} {name}" if first == "L" else f"{code} \u2067{name}\u2069"


def axis(title: str = "", **more: Any) -> dict[str, Any]:
    common = {"gridcolor": palette.GRID, "zeroline": False, "fixedrange": True, "automargin": True}
    return common | {"title": {"text": title, "standoff": 8}} | more


def labelled_axis(labels: list[str], title: str = "", **more: Any) -> dict[str, Any]:
    """Numbered places under the labels: equal labels would otherwise merge, and numbers would sort."""
    return axis(title, tickvals=list(range(len(labels))), ticktext=labels, showgrid=False, **more)


def chart(
    title: str,
    note: str,
    traces: list[dict[str, Any]],
    layout: dict[str, Any],
    table: DataTable | None,
    height: int = 340,
) -> Chart:
    """`table` is None only where the page shows the same numbers beside the chart."""
    common = {
        "height": height,
        "margin": {"l": 8, "r": 8, "t": 12, "b": 8},
        "font": {"family": "system-ui, sans-serif", "size": 13, "color": palette.INK},
        "showlegend": False,
        "dragmode": False,
        "hoverlabel": {"bgcolor": "#fff", "font": {"color": palette.INK}},
    }
    figure = {"data": traces, "layout": common | layout}
    return {"title": title, "note": note, "figure": figure, "table": table and table.as_json()}


def bar_chart(bars: Bars | None) -> Chart | None:
    """The y axis counts pixels from the top. charts.js leaves room after the bars for their texts."""
    if bars is None:
        return None
    row_height = LABEL_HEIGHT + BAR_HEIGHT * len(bars.rows[0].bars)
    tops = [number * row_height + LABEL_HEIGHT for number in range(len(bars.rows))]
    height, ticks = len(tops) * row_height + 4, bars.rank_ticks
    layout: dict[str, Any] = {
        "xaxis": axis(visible=False, range=[0, bars.longest], domain=[0, BARS_END if ticks else 1]),
        "yaxis": axis(visible=False, range=[height, 0]),
        "annotations": [_label(row.label, top) for row, top in zip(bars.rows, tops, strict=True)],
        "margin": {"l": 2, "r": 10, "t": 42 if ticks else 2, "b": 2},
        "barmode": "overlay",
        "hovermode": "closest",
    }
    traces = [_bar_trace(bars, tops)]
    if ticks:
        place = {"domain": [RANKS_START, 1], "range": [0.4, ticks[-1] + 0.6], "side": "top", "anchor": "y"}
        layout["xaxis2"] = axis("Likely rank", tickvals=ticks, tickangle=0, showgrid=False, **place)
        traces.append(_interval_trace(bars, tops))
    drawn = chart(bars.title, bars.note, traces, layout, bars.table, height + layout["margin"]["t"] + 2)
    return drawn | {"legend": bars.legend}


def _label(text: str, y: float) -> dict[str, Any]:
    place = {"x": 0, "xref": "paper", "xanchor": "left", "y": y, "yanchor": "bottom"}
    return {"name": "label", "text": plain(text, 140), "showarrow": False, "borderpad": 0, **place}


def _bar_trace(bars: Bars, tops: list[int]) -> dict[str, Any]:
    parts = []
    for row, top in zip(bars.rows, tops, strict=True):
        for lane, bar in enumerate(row.bars):
            start, middle = 0.0, top + BAR_HEIGHT * (lane + 0.5)
            for number, (length, colour) in enumerate(bar.parts, start=1):
                text = plain(bar.text) if number == len(bar.parts) else ""
                parts.append((colour, length, start, middle, text, row.only))
                start += length
    colours, *columns = map(list, zip(*parts, strict=True))
    return dict(zip(("x", "base", "y", "text", "customdata"), columns, strict=True)) | {
        "type": "bar",
        "orientation": "h",
        "width": BAR_HEIGHT - 2,
        "marker": {"color": colours, "line": {"color": palette.MUTED, "width": 0.5}},
        "textposition": "outside",
        "textfont": {"size": 12},
        "constraintext": "none",
        "cliponaxis": False,
        "hoverinfo": "none",
    }


def _interval_trace(bars: Bars, tops: list[int]) -> dict[str, Any]:
    ranks = [row.ranks for row in bars.rows if row.ranks]
    reach = {
        "array": [high - rank for rank, _, high in ranks],
        "arrayminus": [rank - low for rank, low, _ in ranks],
    }
    return {
        "type": "scatter",
        "mode": "markers",
        "xaxis": "x2",
        "x": [rank for rank, _, _ in ranks],
        "y": [top + BAR_HEIGHT / 2 for top in tops],
        "error_x": {"symmetric": False, "width": 0, "thickness": 7, "color": palette.ACCENT_LIGHT, **reach},
        "marker": {"color": palette.ACCENT, "size": 9},
        "customdata": [row.only for row in bars.rows],
        "hovertext": [f"Rank {rank}, likely {low} to {high}" for rank, low, high in ranks],
        "hoverinfo": "text",
    }
