"""Tables and charts on the results pages."""

from collections.abc import Callable, Iterable, Sequence
from operator import itemgetter
from typing import Any

from django import template
from django.http import HttpRequest
from django.urls import reverse
from django.utils.safestring import SafeString
from latex2mathml.converter import convert

from scoring.common.results_pages import wants_unfinished
from scoring.common.tables import Cell, DataTable
from scoring.common.wording import short_name
from surveys.common.listing import list_rows
from surveys.models import Study

register = template.Library()
register.filter(short_name)


@register.inclusion_tag("common/data_table.html", takes_context=True)
def data_table(
    context: Any, table: DataTable | dict, heading: str = "h3", linked: bool = False
) -> dict[str, Any]:
    """Paged, searched and sorted once it is long. `linked` leads each "Code" to its calculation."""
    if isinstance(table, dict):
        table = DataTable.from_json(table)
    request, columns = context["request"], table.columns
    sorts: dict[str, Callable[[Sequence[Cell]], Any]] = {
        str(at): itemgetter(at) for at in range(len(columns))
    }
    listing = list_rows(request, table.rows, search=_as_text, sorts=sorts, name=_next_name(request), size=30)
    shown = DataTable(table.title, columns, list(listing.page)).shown()
    return {
        "request": request,
        "study": context.get("study") if linked else None,
        "table": table,
        "heading": heading,
        "listing": listing,
        "rows": shown,
    }


@register.inclusion_tag("common/chart.html", takes_context=True)
def show_chart(context: Any, chart: dict[str, Any] | None, heading: str = "h2") -> dict[str, Any]:
    return {"request": context["request"], "chart": chart, "heading": heading}


@register.simple_tag(takes_context=True)
def results_url(context: Any, route: str, study: Study, *more: Any, **query: Any) -> str:
    """Keeps the switch for unfinished responses where it is."""
    if wants_unfinished(context["request"]):
        query["unfinished"] = 1
    return reverse(route, args=[study.pk, *more], query=query)


@register.filter
def paired(first: Iterable[Any], second: Iterable[Any]) -> list[tuple[Any, Any]]:
    return list(zip(first, second, strict=True))


@register.filter
def mathml(formula: str) -> SafeString:
    """For our own formulas, in LaTeX. Never for users' text."""
    return SafeString(convert(formula, display="block"))


def _as_text(row: Sequence[Cell]) -> str:
    return " ".join(cell for cell in row if isinstance(cell, str))


def _next_name(request: HttpRequest) -> str:
    count = vars(request)["tables_shown"] = vars(request).get("tables_shown", 0) + 1
    return f"table-{count}"
