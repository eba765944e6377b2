"""Small parts that many pages use."""

from typing import Any

from django import template
from django.template.defaulttags import querystring
from django.urls import reverse

register = template.Library()


@register.inclusion_tag("common/button.html")
def button(
    route: str, *ids: Any, label: str, style: str = "btn-outline-primary", **more: Any
) -> dict[str, Any]:
    """Posts to a route. `more`: a `name` and `value` to send, a `confirm` question, a hidden `about`."""
    return {"action": reverse(route, args=ids), "label": label, "style": style, **more}


@register.simple_tag(takes_context=True)
def listing_url(context: Any, **changes: Any) -> str:
    """This page with the `listing` sorted or paged otherwise."""
    listing = context["listing"]
    kept = {"list": listing.name, "q": listing.query or None, "sort": listing.sort or None}
    passing = {"page": None, "edit": None, "added": None}
    return querystring(context, **(kept | passing | changes)) + (f"#{listing.name}" if listing.name else "")


@register.inclusion_tag("common/sort_heading.html", takes_context=True)
def sort_heading(context: Any, name: str, label: str, numeric: bool = False) -> dict[str, Any]:
    """A column heading that sorts the page's `listing`. Numbers start with the largest."""
    current = context["listing"].sort
    order = {name: "ascending", f"-{name}": "descending"}.get(current)
    descending_next = order == "ascending" if order else numeric
    return {
        "request": context["request"],
        "listing": context["listing"],
        "label": label,
        "order": order,
        "numeric": numeric,
        "sort": f"-{name}" if descending_next else name,
    }


@register.filter
def lookup(mapping: Any, key: Any) -> Any:
    return mapping.get(key) if mapping else None
