"""Which account, if any, belongs to a person whom the company's provider has signed in."""

import logging
from typing import Any

from django.db import IntegrityError, transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from riskapp.accounts.models import SignOnLink, User
from surveys.domain.limits import NAME_LENGTH
from surveys.errors import InputError
from surveys.models import Invitation
from surveys.teams.invitations import accept
from surveys.teams.members import lock_team

logger = logging.getLogger(__name__)
Claims = dict[str, Any]
GOOGLE = "https://accounts.google.com"
YES = (True, "true", "True", "1")  # Some providers send text.


@transaction.atomic
def account_for(token: Claims, user_info: Claims) -> User:
    """Also joins the plants that have invited it. Raises InputError with the reason for a refusal."""
    identity = {"issuer": token["iss"], "subject": str(token["sub"])}
    if link := SignOnLink.objects.filter(**identity).first():
        user = link.user
    else:
        user = _first_sign_on(identity, _claims_with_address(token, user_info))
    for invitation in _invitations(user.email):
        lock_team(invitation.plant)
        if _invitations(user.email).filter(pk=invitation.pk).exists():  # It may just have been withdrawn.
            accept(invitation, user)
    if not user.is_active or not (user.may_create_plants or user.memberships.exists()):
        raise _not_in_a_team(user.email)
    return user


def _claims_with_address(token: Claims, user_info: Claims) -> Claims:
    """The address and its verification must come from the same answer."""
    return user_info if not token.get("email") and user_info.get("sub") == token["sub"] else token


def _first_sign_on(identity: dict[str, str], claims: Claims) -> User:
    address = _verified_address(identity["issuer"], claims)
    user = User.objects.filter(email=address).first()
    if user is None and not _invitations(address).exists():
        raise _not_in_a_team(address)
    try:
        user = user or User.objects.create_user(address, str(claims.get("name") or address)[:NAME_LENGTH])
        SignOnLink.objects.create(user=user, **identity)
    except IntegrityError:  # Companies give a leaver's address to a newcomer.
        message = _(
            "The account of %(address)s belongs to another company login. If it is yours, "
            "ask whoever runs this site to run: riskapp reset-password %(address)s --unlink"
        )
        raise InputError(message % {"address": address}) from None
    logger.info("Account %s is now linked to its company login", user.pk)
    return user


def _verified_address(issuer: str, claims: Claims) -> str:
    address = str(claims.get("email") or "")
    address = address.lower() if address.isascii() else address  # Or the Kelvin sign would become a k.
    # Entra ID has no email_verified. Its xms_edov says that the address's domain is verified.
    verified = claims.get("email_verified", claims.get("xms_edov")) in YES
    if issuer == GOOGLE:  # Of other addresses, Google knows only that they once received its mail.
        verified = verified and bool(claims.get("hd") or address.endswith("@gmail.com"))
    if not (address and verified):
        raise InputError(
            _(
                "Your company login did not confirm your e-mail address. "
                "Ask whoever runs this site: riskapp's manual says what to set."
            )
        )
    return address


def _invitations(address: str) -> QuerySet[Invitation]:
    return Invitation.objects.filter(email=address, expires_at__gt=timezone.now()).order_by("plant_id")


def _not_in_a_team(address: str) -> InputError:
    message = _("%(address)s is in no team here. Ask an owner of your plant to invite that address.")
    return InputError(message % {"address": address})
