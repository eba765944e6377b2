"""Inviting a colleague by link. The job that mails one derives its token, and so need not store it."""

from typing import TYPE_CHECKING

from django.db import transaction
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from surveys.common.jobs.queue import start_job
from surveys.common.mail import Mail, mail_job
from surveys.common.tokens import digest, keyed_hash, new_salt
from surveys.models import Invitation, Job, Plant
from surveys.teams.members import lock_team, set_role

if TYPE_CHECKING:
    from riskapp.accounts.models import User


def _token(salt: str) -> str:
    return keyed_hash("riskapp.invitation", salt).hex()[:40]


def join_path(invitation: Invitation) -> str | None:
    """None once it has expired, or the site's secret key has changed."""
    token = _token(invitation.salt)
    usable = digest(token) == invitation.digest and not invitation.expired
    return reverse("join", args=[token]) if usable else None


@transaction.atomic
def invite(plant: Plant, email: str, role: int, by: "User") -> Invitation:
    """Repeating an invitation keeps its link. Changing it ends the old link."""
    lock_team(plant)
    earlier = plant.invitations.filter(email=email)
    if (same := earlier.filter(role=role, invited_by=by).first()) and join_path(same):
        return same
    earlier.delete()
    salt = new_salt()
    return plant.invitations.create(
        email=email,
        role=role,
        invited_by=by,
        salt=salt,
        digest=digest(_token(salt)),
        expires_at=timezone.now() + Invitation.LIFETIME,
    )


def queue_mail(invitation: Invitation, site: str) -> None:
    job = start_job(
        invitation.plant,
        mail_invitation,
        key=f"invitation:{invitation.pk}:{new_salt()}",
        title="Invitation",
        user=invitation.invited_by,
        invitation_id=invitation.pk,
        site=site,
    )
    Invitation.objects.filter(pk=invitation.pk).update(mail=job)


@mail_job
def mail_invitation(job: Job, invitation_id: int, site: str) -> Mail | None:
    invitation = Invitation.objects.filter(pk=invitation_id).first()
    if invitation is None or invitation.expired:
        return None
    token = _token(invitation.salt)
    # If the secret key has changed since, as after a restore, the link in this mail replaces the old one.
    Invitation.objects.filter(pk=invitation_id).update(digest=digest(token))
    link = site + reverse("join", args=[token])
    body = render_to_string("teams/invitation.txt", {"invitation": invitation, "link": link})
    return Mail(invitation.email, _("Join %(plant)s on riskapp") % {"plant": invitation.plant}, body)


def find_invitation(token: str, *, lock: bool = False) -> Invitation | None:
    found = Invitation.objects.filter(digest=digest(token), expires_at__gt=timezone.now())
    if lock and (invitation := found.first()):
        lock_team(invitation.plant)
    return found.first()


def accept(invitation: Invitation, user: "User") -> None:
    """For an invitation that was found with `lock`."""
    invitation.delete()
    if not invitation.plant.memberships.filter(user=user, role__gte=invitation.role).exists():
        set_role(invitation.plant, user, invitation.role, by=invitation.invited_by)
