"""A sheet for each expert."""

from collections.abc import Sequence
from dataclasses import replace

from surveys.worksheets import vocabulary
from surveys.worksheets.entries import Entry
from surveys.worksheets.layout import TitleCell
from surveys.worksheets.panels.labels import AGREED, MEAN, PERSON, could_be_expert
from surveys.worksheets.roles import RATING_ROLES
from surveys.worksheets.values import folded, phrase_pattern

_NAME = phrase_pattern(vocabulary.RESPONDENTS)

Rated = dict[str, list[Entry]]  # By the name of the sheet's expert.


def expert_of(sheet: str, title_block: Sequence[TitleCell]) -> str:
    """As in “Expert: Shift lead” above the table, or else the sheet's name."""
    named = (
        field.text
        for field in title_block
        if field.text and (PERSON.match(folded(field.heading)) or _NAME.fullmatch(folded(field.heading)))
    )
    return next(named, sheet.strip())


def is_summary(name: str) -> bool:
    return bool(MEAN.search(folded(name)))


def rate_the_same_rows(sheets: Rated) -> bool:
    listed = [{entry.identity for entry in entries} for entries in sheets.values()]
    longest = max(listed, key=len, default=set())
    return len(listed) > 1 and all(len(rows & longest) > len(rows) / 2 for rows in listed)


def are_experts(sheets: Rated) -> bool:
    """Lines, years and revisions also repeat the failure modes, and copies repeat the ratings too."""
    ratings = {
        tuple(entry.texts.get(role) for entry in entries for role in RATING_ROLES)
        for entries in sheets.values()
    }
    names = [name for name in sheets if not AGREED.fullmatch(folded(name))]
    return len(ratings) > 1 and len(names) > 1 and all(map(could_be_expert, names))


def as_rows(sheets: Rated) -> list[Entry]:
    return [
        replace(entry, texts=entry.texts | {"expert": name}, place=name)
        for name, entries in sheets.items()
        for entry in entries
    ]
