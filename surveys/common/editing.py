"""The one way to change a study.

Comparing the study before and after, instead of asking each view to report, means that no change can
miss the history or leave stored results stale.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from django.db import transaction

from surveys.models import Change, Study
from surveys.models.studies import new_version
from surveys.storage.history import differences, state_of

if TYPE_CHECKING:
    from riskapp.accounts.models import User


@contextmanager
def editing(study: Study, user: "User | None") -> Iterator[None]:
    """A transaction that holds the study's lock, records what changed, and renews its version."""
    with locked(study):
        before = state_of(study)
        yield
        if (after := state_of(study)) != before:
            changes = list(differences(before, after))
            for change in changes:
                change.study, change.user = study, user
            Change.objects.bulk_create(changes)
            renew_version(study)


@contextmanager
def locked(study: Study) -> Iterator[None]:
    """The transaction and the lock alone: nothing is recorded."""
    with transaction.atomic():
        # Not a key lock: experts' answers refer to the study, and must not queue behind an edit.
        study.refresh_from_db(from_queryset=Study.objects.select_for_update(no_key=True))
        vars(study).pop("current_round", None)
        yield
        vars(study).pop("current_round", None)


def renew_version(study: Study) -> None:
    study.version = new_version()
    study.save(update_fields=["version"])


def record(
    study: Study, user: "User | None", kind: str, subject: str, what: str, detail: object = None
) -> None:
    """Add to the history something that is not an edit: a link revoked, a report issued."""
    Change.objects.create(study=study, user=user, kind=kind, subject=subject, field=what, after=detail)
