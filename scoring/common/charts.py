"""A Plotly figure as plain JSON, with the title and the table that go with it."""

import html
import unicodedata
from collections.abc import Sequence
from typing import Any

from scoring.common import palette
from scoring.common.tables import Column, DataTable
from scoring.common.wording import shortened

Chart = dict[str, Any]  # `common/chart.html` draws it.
RISK_SCALE = [[step / (len(palette.RISK) - 1), colour] for step, colour in enumerate(palette.RISK)]

ROW_HEIGHT = 42
GAP = 0.03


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


def bar_chart(
    title: str,
    note: str,
    labels: Sequence[str],
    panels: Sequence[tuple[Column, Sequence[float]]],
    table: DataTable | None,
) -> Chart:
    rows, traces = list(range(len(labels))), []
    layout: dict[str, Any] = {"yaxis": axis(visible=False, range=[len(labels) - 0.7, -0.75])}
    annotations = [
        _text(plain(label, 140), 0, row - 0.17, "y", name="label") for row, label in enumerate(labels)
    ]
    for number, (column, values) in enumerate(panels, start=1):
        suffix, start = str(number) if number > 1 else "", (number - 1) / len(panels)
        domain = [start, number / len(panels) - GAP]
        extent = [1.3 * min(*values, 0), (1.1 + 0.2 * len(panels)) * max(*values, 0) or 1]
        layout[f"xaxis{suffix}"] = axis(visible=False, domain=domain, range=extent)
        if len(panels) > 1:
            annotations.append(_text(f"<b>{_heading(column, len(panels))}</b>", start, 1, "paper"))
        traces.append(
            {
                "type": "bar",
                "orientation": "h",
                "name": plain(column.heading),
                "xaxis": f"x{suffix}",
                "x": list(values),
                "y": rows,
                "width": 0.34,
                "marker": {"color": palette.ACCENT if number == 1 else palette.ACCENT_LIGHT},
                "text": [column.show(value) for value in values],
                "textposition": "outside",
                "constraintext": "none",
                "cliponaxis": False,
                "hoverinfo": "skip",
            }
        )
    top = 4 + 20 * min(len(panels) - 1, 2)
    layout |= {"annotations": annotations, "margin": {"l": 2, "r": 2, "t": top, "b": 2}}
    return chart(title, note, traces, layout, table, height=ROW_HEIGHT * len(labels) + top + 8)


def _heading(column: Column, panels: int) -> str:
    """On two lines where three panels must fit a phone."""
    return "<br>".join(plain(column.heading).rsplit(" ", 1 if panels > 2 else 0))


def _text(text: str, x: float, y: float, reference: str, **more: Any) -> dict[str, Any]:
    place = {"x": x, "xref": "paper", "xanchor": "left", "y": y, "yref": reference, "yanchor": "bottom"}
    return {"text": text, "showarrow": False, "align": "left", "borderpad": 0, **place, **more}
