from collections.abc import Iterable
from typing import Any

from django import template
from django.urls import reverse

from riskapp.navigation import PLANT_MENU, STUDY_MENU, Entry
from surveys.models import Plant, Study

register = template.Library()


@register.inclusion_tag("common/navigation.html", takes_context=True)
def study_navigation(context: Any, study: Study) -> dict[str, Any]:
    request = context["request"]
    sections = {
        label: _links([entry for entry in entries if request.membership.role >= entry.role], study.pk)
        for label, entries in STUDY_MENU.items()
    }
    sections = {label: links for label, links in sections.items() if links}
    here = _closest((link for links in sections.values() for link in links), request.path)
    current = next((links for links in sections.values() if here in links), [])
    return {
        "tabs": [
            {"label": label, "url": links[0]["url"], "current": links is current}
            for label, links in sections.items()
        ],
        "pills": [
            link | {"current": link is here} for link in current if link is here or link["entry"].shown(study)
        ],
    }


@register.inclusion_tag("common/navigation.html", takes_context=True)
def plant_navigation(context: Any, plant: Plant) -> dict[str, Any]:
    request = context["request"]
    links = _links([entry for entry in PLANT_MENU if request.membership.role >= entry.role], plant.pk)
    here = _closest(links, request.path)
    return {"tabs": [link | {"current": link is here} for link in links]}


def _links(entries: Iterable[Entry], pk: int) -> list[dict[str, Any]]:
    return [
        {"entry": entry, "label": entry.label, "url": reverse(entry.route, args=[pk])} for entry in entries
    ]


def _closest(links: Iterable[dict[str, Any]], path: str) -> dict[str, Any] | None:
    """A page belongs to the menu entry whose address is the longest start of its own."""
    above = (link for link in links if path.startswith(link["url"]))
    return max(above, key=lambda link: len(link["url"]), default=None)
