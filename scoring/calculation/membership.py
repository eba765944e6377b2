"""Fuzzy numbers drawn as shapes over the range of a scale. `calculation/membership.html` is the SVG."""

from collections.abc import Iterable
from typing import Any

from scoring.methods.arrays import Floats

LABEL_ROWS = 3


def membership_drawing(
    shapes: Iterable[tuple[str, Floats]], top: float, title: str, group: Floats | None = None
) -> dict[str, Any]:
    """Corners are on 0-1. `group` is drawn bold, over the others."""
    ordered = sorted(shapes, key=lambda shape: float(shape[1][1] + shape[1][2]))
    crowded = sum(len(label) + 3 for label, _ in ordered) > 45
    parts = int(top) if top in range(3, 10) else 5  # A scale of 7 is marked in whole numbers.
    return {
        "title": title,
        "shapes": [
            _shape(corners) | {"label": label, "y": 46 - 15 * (number % LABEL_ROWS if crowded else 0)}
            for number, (label, corners) in enumerate(ordered)
        ],
        "group": None if group is None else _shape(group),
        "ticks": [
            {"x": f"{100 * at / parts:.2f}", "label": f"{top * at / parts:g}"} for at in range(parts + 1)
        ],
    }


def _shape(corners: Floats) -> dict[str, Any]:
    a, b, c, d = (100 * corners).tolist()
    peak = (b + c) / 2
    anchor = "start" if peak < 8 else "end" if peak > 92 else "middle"
    return {"points": f"{a:.2f},1 {b:.2f},0 {c:.2f},0 {d:.2f},1", "x": f"{peak:.2f}", "anchor": anchor}
