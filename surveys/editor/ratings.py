"""The worksheet ratings of some rows. The arithmetic is scoring's, reached through the settings."""

from collections.abc import Collection
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from django.conf import settings
from django.utils.module_loading import import_string

from surveys.domain.snapshot import Snapshot, positions
from surveys.models import Study
from surveys.storage.loading import load_snapshot, load_some_rows

if TYPE_CHECKING:
    from scoring.analysis.worksheet import Worksheet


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
