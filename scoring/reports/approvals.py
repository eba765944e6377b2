"""Approving a revision. It is recorded beside the revision, whose files never change."""

from typing import TYPE_CHECKING

from django.utils import timezone
from django.utils.translation import gettext as _

from scoring.models import Revision
from surveys.common.editing import locked, record
from surveys.errors import InputError
from surveys.models import Change

if TYPE_CHECKING:
    from riskapp.accounts.models import User


def name_approver(revision: Revision, member: str, user: "User", *, named: bool) -> None:
    """Or takes one off the list, unless they have approved already."""
    with locked(revision.study):
        approvals = revision.approvals.select_related("approver")
        members = [each.user for each in revision.study.plant.memberships.select_related("user")]
        choices = members if named else [each.approver for each in approvals.filter(approved_at=None)]
        if (approver := next((each for each in choices if str(each.pk) == member), None)) is None:
            refusal = (
                _("Choose a member of this plant.") if named else _("That approval is no longer awaited.")
            )
            raise InputError(refusal)
        if not named:
            approvals.filter(approver=approver).delete()
            _record(revision, user, "approval no longer asked of", approver.name)
        elif approvals.get_or_create(approver=approver, revision=revision)[1]:
            _record(revision, user, "approval asked of", approver.name)


def approve(revision: Revision, user: "User") -> None:
    """A second click changes nothing."""
    with locked(revision.study):
        own = revision.approvals.filter(approver=user)
        if not own.exists():
            raise InputError(_("Only those who are named as its approvers can approve a revision."))
        if not revision.files.exists():
            raise InputError(_("Its files are not ready yet. Read them before you approve."))
        if own.filter(approved_at=None).update(approved_at=timezone.now()):
            _record(revision, user, "approved")


def _record(revision: Revision, user: "User", what: str, detail: str | None = None) -> None:
    record(revision.study, user, Change.Kind.REPORT, f"Revision {revision.number}", what, detail)
