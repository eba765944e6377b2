"""A line of the history in the words that the pages use, not those that the database does."""

from dataclasses import dataclass
from typing import Any

from django.conf import settings
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from surveys.domain.rounds import KINDS
from surveys.domain.setting_titles import SETTING_TITLES
from surveys.domain.text import sort_key
from surveys.models import Action, Change
from surveys.setup.weight_sources import EXPERT_SOURCES, FACTOR_SOURCES

Kind = Change.Kind
# PostgreSQL does not keep the order of a dict. These fields come first, and the others by name.
LEADING = ("name", "label", "purpose", "description", "step", "effect", "cause", "controls", "email", "top")
# Only where the stored name would not do.
FIELDS = {
    **{name: _(title) for name, title in SETTING_TITLES.items()},
    "introduction": _("A word to the experts"),
    "controls": _("Current controls"),
    "after_action": _("Ratings after action"),
    "special_class": _("Class"),
    "prevention": _("Prevention controls"),
    "detection": _("Detection controls"),
    "extra": _("Own columns"),
    "own_columns": _("Own columns"),
    "header": _("Title block"),
    "shares": _("Takes the rating of"),
    "share": _("Share of the rows asked"),
    "survey": _("Asks the experts"),
    "email": _("E-mail address"),
    "owner_email": _("Owner's e-mail address"),
    "proposed_due": _("Proposed date"),
    "review_due": _("Next review"),
    "cells": _("Ratings asked for"),
    "pairs": _("Comparisons asked for"),
    "top": _("Top of the scale"),
    "judgments": _("Comparisons"),
    "modes": _("Failure modes that take part"),
    "transitions": _("Chances of the links"),
    "overrides": _("Chances set by hand"),
    "spontaneous": _("Chances of arising alone"),
}
VALUES: dict[tuple[str, str], dict[str, Any]] = {
    (Kind.ACTION, "status"): dict(Action.Status.choices),
    (Kind.EXPERT, "language"): dict(settings.LANGUAGES),
    (Kind.ROUND, "purpose"): {purpose: kind.title for purpose, kind in KINDS.items()},
    (Kind.SETTING, "expert_weights"): EXPERT_SOURCES,
    (Kind.SETTING, "factor_weights"): FACTOR_SOURCES,
}
# A yes or no reads better as what happened.
EVENTS = {
    (Kind.STUDY, "closed", True): _("Closed"),
    (Kind.STUDY, "closed", False): _("Reopened"),
    (Kind.STUDY, "deleted", True): _("Deleted"),
    (Kind.STUDY, "deleted", False): _("Restored"),
    (Kind.FAILURE_MODE, "retired", True): _("Retired"),
    (Kind.FAILURE_MODE, "retired", False): _("Restored"),
    (Kind.NETWORK, "in_use", True): _("Switched on"),
    (Kind.NETWORK, "in_use", False): _("Switched off"),
}


@dataclass(frozen=True)
class Line:
    change: Change
    what: str
    before: str = ""
    after: str = ""

    @property
    def text(self) -> str:
        """All that a search looks through."""
        change = self.change
        who = change.user.name if change.user else change.expert
        subject = f"{Kind(change.kind).label} {change.subject} {change.about}"
        return f"{who} {subject} {self.what} {self.before} {self.after}"


def in_words(change: Change) -> Line:
    kind, field = change.kind, change.field
    if isinstance(change.after, bool) and (event := EVENTS.get((Kind(kind), field, change.after))):
        return Line(change, str(event))
    what = str(_("Opened")) if (kind, field) == (Kind.ROUND, "added") else _label(field)
    return Line(change, what, _value(kind, field, change.before), _value(kind, field, change.after))


def _label(field: str) -> str:
    return str(FIELDS.get(field) or capfirst(field.replace("_", " ")))


def _value(kind: str, field: str, value: Any, nested: bool = False) -> str:
    if isinstance(value, dict) and field in ("added", "removed"):
        parts = ((_label(name), _value(kind, name, item, nested=True)) for name, item in _entries(value))
        return "; ".join(f"{label}: {text}" for label, text in parts if text)
    if isinstance(value, str):
        return str(VALUES.get((kind, field), {}).get(value, value))
    return _plain(value, nested)


def _plain(value: Any, nested: bool) -> str:
    if isinstance(value, bool):
        return str(_("yes") if value else _("no"))
    if isinstance(value, float):
        return str(value).removesuffix(".0")
    if isinstance(value, dict):
        parts = ((name, _plain(item, nested=True)) for name, item in _entries(value))
        joined = "; ".join(f"{name}: {text}" for name, text in parts if text)
    elif isinstance(value, list):
        joined = ", ".join(_plain(item, nested=True) for item in value)
    else:
        return "" if value is None else str(value)
    return f"({joined})" if nested and joined else joined


def _entries(values: dict[str, Any]) -> list[tuple[str, Any]]:
    names = [name for name in LEADING if name in values] + sorted(values.keys() - LEADING, key=sort_key)
    return [(name, values[name]) for name in names if values[name] is not False]
