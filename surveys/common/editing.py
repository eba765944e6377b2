"""The one way to change a study.

Comparing the study before and after, instead of asking each view to report, means that no change can
miss the history or leave stored results stale.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from django.db import transaction
from django.db.models import Q

from surveys.models import Change, Study
from surveys.models.studies import new_version
from surveys.storage.history import differences, state_of

if TYPE_CHECKING:
    from riskapp.accounts.models import User

CODED: dict[str, str] = {
    Change.Kind.FAILURE_MODE: "failure_modes",
    Change.Kind.EXPERT: "experts",
    Change.Kind.FACTOR: "factors",
}


@contextmanager
def editing(
    study: Study, user: "User | None", *, rows: Q | None = None, by_owner: bool = False
) -> Iterator[None]:
    """A transaction that holds the study's lock, records what changed, and renews its version.

    With `rows`, only those failure modes are compared, so the cost does not grow with the study. The edit
    must then leave all others alone, apart from their positions.
    """
    with locked(study):
        before = state_of(study, rows or Q())
        order = None if rows else _order_of_rows(study)
        yield
        after = state_of(study, rows or Q())
        if rows or after != before or order != _order_of_rows(study):
            changes = list(differences(before, after))
            for change in changes:
                change.study, change.user, change.by_owner = study, user, by_owner
            Change.objects.bulk_create(changes)
            _set_codes_aside(study, changes)
            renew_version(study)


def _order_of_rows(study: Study) -> list[int]:
    return list(study.failure_modes.values_list("pk", flat=True))


def _set_codes_aside(study: Study, changes: list[Change]) -> None:
    removed = [change for change in changes if change.field == "removed" and change.kind in CODED]
    for change in removed:
        study.removed_codes.setdefault(CODED[change.kind], []).append(change.subject)
    if removed:
        study.save(update_fields=["removed_codes"])


@contextmanager
def locked(study: Study) -> Iterator[None]:
    """The transaction and the lock alone: nothing is recorded."""
    with transaction.atomic():
        # Experts' answers wait for it. Not a key lock, so that jobs and stored results need not.
        study.refresh_from_db(from_queryset=Study.objects.select_for_update(no_key=True))
        study.forget_cached()
        yield
        study.forget_cached()


def renew_version(study: Study) -> None:
    study.version = new_version()
    study.save(update_fields=["version"])


def record(
    study: Study, user: "User | None", kind: str, subject: str, what: str, detail: object = None
) -> None:
    """Add to the history something that is not an edit: a link revoked, a report issued."""
    Change.objects.create(study=study, user=user, kind=kind, subject=subject, field=what, after=detail)
