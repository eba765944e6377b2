from typing import Any

from django import template

from scoring.analysis.scales import read_scale
from scoring.calculation.membership import membership_drawing
from scoring.calculation.weights import scale_table
from surveys.domain.snapshot import Scale

register = template.Library()


@register.inclusion_tag("scales/drawing.html", takes_context=True)
def scale_drawing(context: Any, scale: Scale, unfolded: bool = False) -> dict[str, Any]:
    """The scale editor's picture of a scale, with the readings that were derived."""
    if not scale.terms:
        return {}
    readings = read_scale(scale)
    shapes = zip(scale.labels, readings.fuzzy, strict=True)
    return {
        "request": context["request"],
        "drawing": membership_drawing(shapes, scale.top, "The fuzzy number of each term"),
        "table": scale_table(readings, []),
        "unfolded": unfolded,
    }
