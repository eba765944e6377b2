"""Figures and links on the pages of interacting risks."""

from typing import Any

from django import template

from scoring.common.wording import percentage
from scoring.network import rounding

register = template.Library()


@register.filter
def figure(value: float | None) -> str:
    return "—" if value is None else rounding.figure(value)


@register.filter
def share(value: float) -> str:
    """Without its sign: the sentence says which way it goes."""
    size = abs(value)
    return "under 0.1%" if 0 < size < 0.001 else "over 1,000%" if size > 10 else percentage(size, 1)


@register.inclusion_tag("network/diagram.html", takes_context=True)
def network_diagram(context: Any, drawing: dict[str, Any]) -> dict[str, Any]:
    """`?risk=CODE` singles out one risk's links."""
    request = context["request"]
    chosen = next(
        (node["code"] for node in drawing["nodes"] if node["code"] == request.GET.get("risk")), None
    )
    own = [arrow for arrow in reversed(drawing["arrows"]) if chosen in (arrow["cause"], arrow["effect"])]
    return {
        "request": request,
        "drawing": drawing,
        "chosen": chosen,
        "arrows": own if chosen else drawing["arrows"],
    }
