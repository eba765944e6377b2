"""Every name and address by which a study has known one expert."""

from collections.abc import Iterable
from dataclasses import dataclass

from django.db.models import QuerySet

from surveys.domain.text import fold
from surveys.models import Change, Expert, Study

ERASED = "(name erased)"


def stand_in(code: str) -> str:
    return f"Expert {code}"


@dataclass(frozen=True)
class Identity:
    study: Study
    code: str  # Empty for the owner of an action.
    known_as: frozenset[str]
    expert: Expert | None  # None once they have been removed from the study.

    @property
    def addresses(self) -> set[str]:
        return {text.lower() for text in self.known_as if "@" in text}


def namesakes(identity: Identity) -> dict[str, Identity]:
    """In all of the plant's studies, deleted ones too: a copy of a study has its own copy of each expert."""
    known, plant = {fold(text) for text in identity.known_as} - {""}, identity.study.plant_id
    experts = Expert.objects.filter(study__plant=plant).select_related("study")
    removals = Change.objects.filter(study__plant=plant, kind=Change.Kind.EXPERT, field="removed")
    found = {
        f"expert-{expert.pk}": identity_of(expert)
        for expert in experts
        if known & {fold(expert.name), fold(expert.email)}
    } | {
        f"removal-{removal.pk}": identity_of_removed(removal)
        for removal in removals.select_related("study")
        if known & {fold(text) for text in _last_known(removal)}
    }
    return {key: other for key, other in found.items() if other != identity}


def identity_of(expert: Expert) -> Identity:
    lines = expert.study.changes.filter(kind=Change.Kind.EXPERT, subject=expert.code)
    return _identity(expert.study, expert.code, [expert.name, expert.email], lines, expert)


def identity_of_removed(removal: Change) -> Identity:
    lines = removal.study.changes.filter(kind=Change.Kind.EXPERT, subject=removal.subject, pk__lt=removal.pk)
    return _identity(removal.study, removal.subject, _last_known(removal), lines, None)


def _last_known(removal: Change) -> tuple[str, ...]:
    row = removal.before if isinstance(removal.before, dict) else {}
    return row.get("name", ""), row.get("email", "")


def _identity(
    study: Study, code: str, latest: Iterable[str], lines: QuerySet[Change], expert: Expert | None
) -> Identity:
    if earlier_holder_left := lines.filter(field="removed").first():  # Release 1.0 reused codes.
        lines = lines.filter(pk__gt=earlier_holder_left.pk)
    former = lines.filter(field__in=("name", "email")).values_list("before", flat=True)
    known_as = {text.strip() for text in (*latest, *former) if text} - {"", code, stand_in(code), ERASED}
    return Identity(study, code, frozenset(known_as), expert)
