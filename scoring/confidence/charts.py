"""Each failure mode's rank, inside the range where it probably lies."""

from collections.abc import Sequence
from typing import Any

from scoring.common import palette
from scoring.common.charts import Chart, axis, chart, labelled_axis, named, plain
from scoring.confidence import Confidence
from scoring.confidence.chances import Chances

ROW_HEIGHT = 28
MOST_TICKS = 8


def interval_chart(shown: Sequence[Chances], confidence: Confidence) -> Chart | None:
    """The page lists the same numbers."""
    if not shown:
        return None
    best, worst = min(each.low for each in shown), max(each.high for each in shown)
    step = (worst - best) // MOST_TICKS + 1
    labels = [plain(named(each.code, each.name), 60) for each in shown]
    layout: dict[str, Any] = {
        "xaxis": axis(
            "Rank (1 is riskiest)", range=[best - 0.6, worst + 0.6], tick0=best, dtick=step, side="top"
        ),
        "yaxis": labelled_axis(labels, range=[len(shown) - 0.5, -0.5]),
    }
    note = "The dot is the rank. The bar holds the true rank 8 times in 10."
    if best <= confidence.shortlist < worst:
        edge = confidence.shortlist + 0.5
        place = {"x0": edge, "x1": edge, "y0": 0, "y1": 1, "yref": "paper"}
        layout["shapes"] = [
            {"type": "line", **place, "line": {"color": palette.INK, "width": 1, "dash": "dash"}}
        ]
        note += " The shortlist ends at the dashed line."
    if len(shown) < len(confidence.modes):
        note += " Shown are the failure modes on this page of the table below."
    return chart(
        "Where each rank could lie", note, _traces(shown), layout, None, ROW_HEIGHT * len(shown) + 70
    )


def _traces(shown: Sequence[Chances]) -> list[dict[str, Any]]:
    rows = list(range(len(shown)))
    bars = {
        "type": "bar",
        "orientation": "h",
        "y": rows,
        "base": [each.low - 0.3 for each in shown],
        "x": [each.high - each.low + 0.6 for each in shown],
        "width": 0.5,
        "marker": {"color": palette.ACCENT_LIGHT},
        "hoverinfo": "skip",
    }
    dots = {
        "type": "scatter",
        "mode": "markers",
        "y": rows,
        "x": [each.rank for each in shown],
        "marker": {"color": palette.ACCENT, "size": 11},
        "cliponaxis": False,
        "hovertext": [f"{plain(each.code)}: rank {each.rank}, likely {each.interval}" for each in shown],
        "hoverinfo": "text",
    }
    return [bars, dots]
