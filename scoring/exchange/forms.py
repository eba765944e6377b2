"""Which of the differences are ticked. There may be thousands, so the choice travels from page to page."""

from collections.abc import Iterator
from itertools import groupby
from typing import Any, NamedTuple

from django.core.paginator import Paginator
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from scoring.exchange.exchanges import Comparison
from surveys.worksheets.filling.differences import CHANGED_IN_FILE, Difference

PAGE_SIZE = 200
FROM_THE_FILE = (*CHANGED_IN_FILE, "unknown")
GROUPS = {
    "both": (_("Changed on both sides"), _("Tick one to take the file's version in place of the study's.")),
    "back": (
        _("Changed back in the file"),
        _("The file has a value that an older copy had. Tick it if you meant to change it back."),
    ),
    "file": (
        _("Changed in the file"),
        _("A row that was removed from the file is retired, and keeps its answers."),
    ),
    "unknown": (
        _("Different"),
        _("There is no earlier copy to show which side changed. Tick what the file has right."),
    ),
    "here": (
        _("Changed in the study"),
        _("These stay as they are. Tick one to go back to what the file says."),
    ),
    "earlier": (
        _("Different before, too"),
        _("Neither side has changed these. Tick one to take the file's version."),
    ),
}


class Row(NamedTuple):
    difference: Difference
    title: str
    ticked: bool


class Choice:
    def __init__(self, comparison: Comparison, posted: QueryDict) -> None:
        self.comparison = comparison
        self.pages = Paginator(comparison.differences, PAGE_SIZE)
        self.page = self.pages.get_page(posted.get("turn") or posted.get("page"))
        self.usual = {one.key for one in comparison.differences if one.side == "file" and not one.problem}
        # `flipped` holds those on other pages that are not as usual, and `shown` those on this one.
        shown, ticked = set(posted.get("shown", "").split()), set(posted.getlist("take"))
        known = {one.key for one in comparison.differences}
        flipped = set(posted.get("flipped", "").split()) - shown
        self.keys = ((self.usual ^ flipped) - shown) | ticked
        self.is_outdated = not (shown | flipped) <= known or posted.get("total", str(len(known))) != str(
            len(known)
        )
        self.keys &= known
        self.as_form = "as_form" in posted if "shown" in posted else comparison.may_be_the_form

    @property
    def all_keys(self) -> set[str]:
        """Whatever the file changed, and anything else that is ticked."""
        found = self.comparison.differences
        return self.keys | {one.key for one in found if one.side in FROM_THE_FILE and not one.problem}

    @property
    def flipped(self) -> str:
        return " ".join(sorted(self.keys ^ self.usual))

    @property
    def shown(self) -> str:
        return " ".join(one.key for one in self.page)

    @property
    def counts(self) -> list[tuple[Any, int]]:
        sides = groupby(self.comparison.differences, lambda one: one.side)
        return [(GROUPS[side][0], len(list(found))) for side, found in sides]

    @property
    def file_has_changes(self) -> bool:
        return any(one.side in FROM_THE_FILE for one in self.comparison.differences)

    def groups(self) -> Iterator[tuple[Any, Any, list[Row]]]:
        for side, found in groupby(self.page, lambda one: one.side):
            yield (
                *GROUPS[side],
                [Row(one, self.comparison.titles[one.field], one.key in self.keys) for one in found],
            )
