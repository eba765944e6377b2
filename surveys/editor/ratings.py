"""The worksheet ratings of some rows. The arithmetic is scoring's, reached through the settings."""

from collections.abc import Collection, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from django.conf import settings
from django.utils.module_loading import import_string
from django.utils.translation import gettext as _

from surveys.domain.snapshot import Snapshot, positions
from surveys.models import Study
from surveys.storage.loading import load_snapshot, load_some_rows

if TYPE_CHECKING:
    from scoring.analysis.worksheet import Worksheet

MOST_NAMED = 8


class Rating(NamedTuple):
    label: str = ""  # Empty where there is none.
    agreed_in: int = 0  # The number of the round. 0 for the panel's rating.


class Ratings:
    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot = snapshot
        self.columns = positions(snapshot.factors)

    @classmethod
    def of(cls, study: Study, ids: Collection[int] | None = None) -> "Ratings":
        """Of these rows, or of all."""
        return cls(load_snapshot(study) if ids is None else load_some_rows(study, ids))

    @cached_property
    def worksheet(self) -> "Worksheet":
        return import_string(settings.WORKSHEET_RATER)(self.snapshot)

    def get(self, code: str, factor: str, *, after_action: bool = False) -> Rating:
        """After action, only a cell that was reassessed has a rating."""
        cell = self.worksheet.rows[code], self.columns[factor]
        side = self.worksheet.today if after_action else self.worksheet.initial
        if side.terms[cell] < 0 or (after_action and not self.worksheet.reassessed[cell]):
            return Rating()
        return Rating(side.scales[factor].scale.terms[side.terms[cell]].label, int(side.agreed_in[cell]))

    def is_reassessed(self, code: str) -> bool:
        """Itself, and not only in a rating that it shares. Then its ratings after action count."""
        return bool(self.worksheet.reassessed_itself[self.worksheet.rows[code]])

    def changes_since(self, before: "Ratings", codes: Collection[str], factor: str) -> str:
        """In words, for the person who made the change."""
        found = []
        for code in codes:
            for after_action, side in ((False, ""), (True, _(" after action"))):
                old, new = (
                    each.get(code, factor, after_action=after_action).label for each in (before, self)
                )
                found += [f"{code}{side} {old or '–'} → {new or '–'}"] if old != new else []
        if not found:
            return _("No rating changed.")
        name = self.snapshot.factors[self.columns[factor]].name
        return _("%(factor)s changed: %(changes)s.") % {"factor": name, "changes": a_few_of(found)}


def told(notes: Mapping[str, Sequence[str]]) -> str:
    """Each note that has rows to name."""
    return " ".join(note % {"codes": a_few_of(codes)} for note, codes in notes.items() if codes)


def a_few_of(items: Sequence[str]) -> str:
    named, more = ", ".join(items[:MOST_NAMED]), len(items[MOST_NAMED:])
    return _("%(named)s and %(more)d more") % {"named": named, "more": more} if more else named
