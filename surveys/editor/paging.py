"""Which rows are on show: filters over the whole study, then pages that keep a step together."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from django.utils.translation import gettext_lazy as _

from surveys.domain.text import matcher
from surveys.editor.changes import texts_of
from surveys.editor.ratings import Ratings
from surveys.models import Action, Study
from surveys.models.worksheet import SPAN_LOOKUPS
from surveys.storage.rows import read_rows

ROWS_ON_A_PAGE = 50
LONGEST_CHOICE = 60
PRIORITIES = (
    ("", _("Any priority")),
    ("H", _("High")),
    ("M", _("Medium")),
    ("L", _("Low")),
    ("none", _("No priority yet")),
)
FILTERS = ("q", "step", "priority", "class", "no_action")


class Row(NamedTuple):
    pk: int
    code: str
    step: int  # Its span.
    retired: bool
    special_class: str


@dataclass(frozen=True)
class Page:
    ids: list[int]
    number: int
    count: int  # Of pages.
    first: int  # The place of its first row among those found, from 1.
    found: int
    total: int
    retired: int
    steps: list[tuple[str, str]]  # Each with the code of its first row, which stands for it in a filter.
    step: str  # The code of the chosen one.
    classes: list[str]

    @property
    def last(self) -> int:
        return self.first + len(self.ids) - 1


def choose_page(study: Study, asked: Mapping[str, str]) -> Page:
    """`row` asks for the page that holds that row. It is shown even if it no longer fits the filters."""
    fields = ("pk", "code", SPAN_LOOKUPS["step"], "retired", "special_class")
    everything = list(map(Row._make, study.failure_modes.values_list(*fields)))
    texts = dict(study.spans.filter(column="step").values_list("pk", "text"))
    rows = [row for row in everything if not row.retired or asked.get("retired")]
    fitting = _fitting(study, everything, texts, asked)
    found = [row for row in rows if row.pk in fitting or row.code == asked.get("row")]
    pages = _in_pages(found)
    holding = (at for at, page in enumerate(pages, 1) if any(row.code == asked.get("row") for row in page))
    typed = asked.get("page", "")[:6]
    number = next(holding, min(max(int(typed) if typed.isdecimal() else 1, 1), len(pages)))
    steps: dict[str, str] = {}
    for row in rows:
        steps.setdefault(texts.get(row.step, ""), row.code)
    return Page(
        ids=[row.pk for row in pages[number - 1]],
        number=number,
        count=len(pages),
        first=sum(map(len, pages[: number - 1])) + 1,
        found=len(found),
        total=len(rows),
        retired=sum(row.retired for row in everything),
        steps=[(text[:LONGEST_CHOICE], code) for text, code in steps.items()],
        step=next(
            (steps.get(texts.get(row.step, ""), "") for row in everything if row.code == asked.get("step")),
            "",
        ),
        classes=sorted({row.special_class for row in rows} - {""}),
    )


def _fitting(study: Study, rows: list[Row], steps: dict[int, str], asked: Mapping[str, str]) -> set[int]:
    if named := next((row for row in rows if row.code == asked.get("step")), None):
        rows = [row for row in rows if steps.get(row.step) == steps.get(named.step)]
    if asked.get("class"):
        rows = [row for row in rows if row.special_class.split() == asked["class"].split()]
    ids = {row.pk for row in rows}
    if asked.get("no_action"):
        actions = Action.objects.filter(failure_mode__study=study).exclude(status=Action.Status.DROPPED)
        ids -= set(actions.values_list("failure_mode", flat=True))
    if asked.get("q"):
        matches, modes = matcher(asked["q"]), read_rows(study)
        ids &= {pk for pk, mode in modes.items() if matches(" ".join([mode.code, *texts_of(mode).values()]))}
    if asked.get("priority"):
        worksheet = Ratings.of(study).worksheet
        priorities = dict(zip(worksheet.rows, worksheet.today.action_priorities(), strict=True))
        ids &= {row.pk for row in rows if (priorities.get(row.code) or "none") == asked["priority"]}
    return ids


def _in_pages(rows: list[Row]) -> list[list[Row]]:
    """A step is only divided if it is longer than a page."""
    pages: list[list[Row]] = [[]]
    for _step, group in groupby(rows, lambda row: row.step):
        step = list(group)
        if len(step) <= ROWS_ON_A_PAGE < len(pages[-1]) + len(step):
            pages.append([])
        for row in step:
            if len(pages[-1]) == ROWS_ON_A_PAGE:
                pages.append([])
            pages[-1].append(row)
    return pages
