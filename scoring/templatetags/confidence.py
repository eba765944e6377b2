"""Parts of the confidence pages, and what the ranking page shows of flags and rounds."""

from typing import Any

from django import template
from django.template.defaulttags import querystring

from scoring.analysis import Analysis
from scoring.common.wording import percentage
from scoring.confidence import chance_in_words
from scoring.confidence.answer_grid import answer_grid
from scoring.confidence.flags import flag_experts
from scoring.confidence.jobs import round_news
from scoring.confidence.selection import Cell
from surveys.domain.json_values import to_json

register = template.Library()
register.filter("chance", chance_in_words)
register.filter(percentage)
register.simple_tag(round_news)


@register.simple_tag
def expert_flags(results: Any) -> list[dict[str, Any]]:
    """Cheap, and too important to wait for a job."""
    return results.stored("flags", _flags)


def _flags(analysis: Analysis) -> list[dict[str, Any]]:
    return [to_json(flag) for flag in flag_experts(answer_grid(analysis))]


@register.simple_tag(takes_context=True)
def edit_url(context: Any, cell: Cell, *, ask: bool) -> str:
    """This page with the cell put on the `selection`, or taken off it."""
    selection = context["selection"]
    edited = selection.including(cell) if ask else selection.excluding(cell)
    return querystring(context, **{name: value or None for name, value in edited.query.items()})
