"""A line of the history in the words that the pages use, not those that the database does."""

import re
from dataclasses import dataclass
from typing import Any

from django.conf import settings
from django.db.models import Q
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from surveys.domain.setting_titles import SETTING_TITLES
from surveys.models import Action, Change, Round
from surveys.setup.weight_sources import EXPERT_SOURCES, FACTOR_SOURCES

Kind = Change.Kind
PART = re.compile(r"(?:^|(?<=; ))(?P<field>[a-z_]+): (?P<value>[^;]*)")
# Only where the stored name would not do.
FIELDS = {
    **{name: _(title) for name, title in SETTING_TITLES.items()},
    "introduction": _("A word to the experts"),
    "controls": _("Current controls"),
    "after_action": _("Ratings after action"),
    "email": _("E-mail address"),
    "cells": _("Ratings asked for"),
    "pairs": _("Comparisons asked for"),
    "top": _("Top of the scale"),
    "judgments": _("Comparisons"),
    "failure_mode": _("Failure mode"),
    "modes": _("Failure modes that take part"),
    "transitions": _("Chances of the links"),
    "overrides": _("Chances set by hand"),
    "spontaneous": _("Chances of arising alone"),
}
VALUES: dict[tuple[str, str], dict[str, Any]] = {
    (Kind.ACTION, "status"): dict(Action.Status.choices),
    (Kind.EXPERT, "language"): dict(settings.LANGUAGES),
    (Kind.ROUND, "purpose"): dict(Round.Purpose.choices),
    (Kind.SETTING, "expert_weights"): EXPERT_SOURCES,
    (Kind.SETTING, "factor_weights"): FACTOR_SOURCES,
}
# A yes or no reads better as what happened.
EVENTS = {
    (Kind.STUDY, "closed", "yes"): _("Closed"),
    (Kind.STUDY, "closed", "no"): _("Reopened"),
    (Kind.STUDY, "deleted", "yes"): _("Deleted"),
    (Kind.STUDY, "deleted", "no"): _("Restored"),
    (Kind.FAILURE_MODE, "retired", "yes"): _("Retired"),
    (Kind.FAILURE_MODE, "retired", "no"): _("Restored"),
    (Kind.NETWORK, "in_use", "yes"): _("Switched on"),
    (Kind.NETWORK, "in_use", "no"): _("Switched off"),
}


@dataclass(frozen=True)
class Line:
    change: Change
    what: str
    before: str = ""
    after: str = ""


def in_words(change: Change) -> Line:
    if event := EVENTS.get((Kind(change.kind), change.field, change.after)):
        return Line(change, str(event))
    if (change.kind, change.field) == (Kind.ROUND, "added"):
        return Line(change, str(_("Opened")), after=_parts_in_words(change.kind, change.after))
    values = VALUES.get((change.kind, change.field), {})
    before, after = (str(values.get(value, value)) for value in (change.before, change.after))
    if change.field in ("added", "removed"):
        before, after = (_parts_in_words(change.kind, text) for text in (before, after))
    return Line(change, str(FIELDS.get(change.field) or capfirst(change.field)), before, after)


def _parts_in_words(kind: str, text: str) -> str:
    """A whole row is recorded as "field: value; field: value"."""

    def reworded(part: re.Match[str]) -> str:
        field, value = part["field"], part["value"]
        return f"{FIELDS.get(field) or capfirst(field)}: {VALUES.get((kind, field), {}).get(value, value)}"

    return PART.sub(reworded, text)


def showing(word: str) -> Q:
    """The lines in which a reader would see this word."""

    def holds(label: Any) -> bool:
        return word.casefold() in str(label).casefold()

    found = Q(kind__in=[kind for kind in Kind if holds(kind.label)])
    found |= Q(field__in=[field for field, label in FIELDS.items() if holds(label)])
    for (kind, field, after), label in EVENTS.items():
        if holds(label):
            found |= Q(kind=kind, field=field, after=after)
    for (owner, field), labels in VALUES.items():
        values = [value for value, label in labels.items() if holds(label)]
        found |= Q(kind=owner, field=field) & (Q(before__in=values) | Q(after__in=values))
    # SQLite ignores case in ASCII only, so the usual spellings are asked for one by one.
    spellings = {word} if word.isascii() else {word, word.lower(), word.capitalize(), word.upper()}
    for column in ("user__name", "expert", "subject", "about", "field", "before", "after"):
        for spelling in spellings:
            found |= Q(**{f"{column}__icontains": spelling})
    return found
