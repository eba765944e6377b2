"""The network as circles and arrows. `network/diagram.html` is the SVG, which scales to any screen."""

from collections.abc import Iterable
from typing import Any

from scoring.analysis.network import RiskNetwork
from scoring.common import palette
from scoring.network import lay_out
from scoring.network.layout import Arrow, Node, Point

LONGEST_MARK = 5  # Longer codes would not fit beside the ring on a phone, so the risks are numbered instead.
HEAD_SCALE, LABEL_SCALE = 1.4, 1.15  # A phone shows the drawing at half the size that paper does.
ANCHORS = {"left": "start", "center": "middle", "right": "end"}


def network_drawing(network: RiskNetwork) -> dict[str, Any] | None:
    diagram = lay_out(network)
    if not diagram.arrows:
        return None
    nodes = sorted(diagram.nodes, key=lambda node: -node.share)
    numbered = any(len(node.code) > LONGEST_MARK for node in nodes)
    return {
        "nodes": [_node(node, str(place) if numbered else node.code) for place, node in enumerate(nodes, 1)],
        "arrows": [_arrow(arrow) for arrow in diagram.arrows],
        "numbered": numbered,
        "note": diagram.note,
        "has_figures": network.figures is not None,
        "has_loop": bool(network.endless_loops),
        "has_estimates": any(arrow.link.estimated for arrow in diagram.arrows),
    }


def _node(node: Node, mark: str) -> dict[str, Any]:
    return {
        "code": node.code,
        "name": node.name,
        "mark": mark,
        "centre": _place(node.centre),
        "radius": f"{100 * node.radius:.2f}",
        "colour": palette.RISK[round(node.share * (len(palette.RISK) - 1))],
        "label_at": _place(_enlarged(node.centre, node.label_at, LABEL_SCALE)),
        "anchor": ANCHORS[node.label_align],
        "in_loop": node.in_loop,
    }


def _arrow(arrow: Arrow) -> dict[str, Any]:
    return {
        "cause": arrow.link.cause,
        "effect": arrow.link.effect,
        "chance": arrow.link.chance,
        "line": _points(arrow.line),
        "head": _points(_enlarged(arrow.head[0], corner, HEAD_SCALE) for corner in arrow.head),
        "width": f"{0.15 + 0.75 * arrow.weight:.2f}",
        "opacity": f"{0.3 + 0.7 * arrow.weight:.2f}",
        "estimated": arrow.link.estimated,
        "in_loop": arrow.in_loop,
    }


def _enlarged(origin: Point, point: Point, scale: float) -> Point:
    return origin[0] + scale * (point[0] - origin[0]), origin[1] + scale * (point[1] - origin[1])


def _place(point: Point) -> tuple[str, str]:
    """SVG's y runs downwards."""
    return f"{100 * point[0]:.2f}", f"{100 * (1 - point[1]):.2f}"


def _points(points: Iterable[Point]) -> str:
    return " ".join(",".join(_place(point)) for point in points)
