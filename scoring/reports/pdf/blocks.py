"""What pages are made of. A block is plain data; templates/report.typ draws each kind."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from scoring.reports.pdf.text import typeset, with_names_isolated

Block = dict[str, Any]

# In points: A4, less the margins that the template sets.
PORTRAIT = 595.28 - 2 * 48
LANDSCAPE = 841.89 - 2 * 30
BODY_SIZE = 9.5


@dataclass(frozen=True)
class Chapter:
    blocks: list[Block]
    landscape: bool = False
    new_page: bool = False


def prose(text: str, size: float = BODY_SIZE) -> str:
    return as_typed(with_names_isolated(text), size)


def heading(text: str, level: int = 1) -> Block:
    return {"kind": "heading", "level": level, "text": prose(text, 16)}


def paragraph(text: str, *, strong: bool = False, leads_on: bool = False) -> Block:
    """One that leads on stays on the page of whatever follows it."""
    return {"kind": "paragraph", "text": prose(text, 11), "strong": strong, "sticky": leads_on}


def as_typed(text: str, size: float = BODY_SIZE) -> str:
    """Users' text on its own, outside any sentence of ours."""
    return typeset(text, 0.9 * PORTRAIT / size)


def note(text: str) -> Block:
    """Small print that stays on the page of whatever follows it."""
    return {"kind": "note", "text": prose(text), "sticky": True}


def small_print(text: str) -> Block:
    """For what stands above it."""
    return note(text) | {"sticky": False}


def bullets(items: Iterable[str]) -> Block:
    return {"kind": "bullets", "items": [prose(item) for item in items]}


def figure(title: str, reading: str, chart: Block) -> Block:
    """The title says what the chart shows; `reading` says how to read it."""
    return {"kind": "figure", "title": prose(title, 11), "reading": prose(reading), "chart": chart}
