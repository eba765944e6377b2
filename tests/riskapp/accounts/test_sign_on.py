"""Who a provider's claims let in. tests/browser/test_sign_on.py goes through a provider."""

from datetime import timedelta

import pytest
from django.core.management import call_command
from django.test import Client
from django.utils import timezone

from riskapp.accounts import views
from riskapp.accounts.claims import GOOGLE, account_for
from riskapp.accounts.models import SignOnLink, User
from surveys.errors import InputError
from surveys.models import Role
from surveys.teams.invitations import invite, join_path
from surveys.teams.members import set_role
from tests.site import PASSWORD

TOKEN = {"iss": "https://login.example.org", "sub": "7", "email": "Viewer@example.org"}
VERIFIED = TOKEN | {"email_verified": True}


@pytest.mark.parametrize(
    ("token", "user_info", "admitted"),
    [
        (VERIFIED, {}, True),
        (TOKEN, {}, False),
        (TOKEN | {"email_verified": "false"}, {}, False),
        (TOKEN | {"xms_edov": True}, {}, True),
        (TOKEN | {"xms_edov": False}, {}, False),
        (VERIFIED | {"iss": GOOGLE}, {}, False),
        (VERIFIED | {"iss": GOOGLE, "hd": "example.org"}, {}, True),
        (TOKEN | {"email": None}, VERIFIED, True),
        (TOKEN | {"email": None}, VERIFIED | {"sub": "8"}, False),
        (VERIFIED | {"email": None}, TOKEN, False),
        (TOKEN, VERIFIED | {"email": "other@example.org"}, False),
    ],
)
def test_only_a_verified_address_claims_an_account(viewer, token, user_info, admitted):
    if admitted:
        assert account_for(token, user_info) == viewer.user
    else:
        with pytest.raises(InputError, match="did not confirm"):
            account_for(token, user_info)
    assert SignOnLink.objects.count() == admitted


def test_after_that_only_the_subject_counts(viewer, owner):
    account_for(VERIFIED, {})
    assert account_for(VERIFIED | {"email": owner.user.email}, {}) == viewer.user
    with pytest.raises(InputError, match="another company login"):
        account_for(VERIFIED | {"sub": "8"}, {})
    with pytest.raises(InputError, match="did not confirm"):
        account_for(TOKEN | {"iss": "https://other.example.org"}, {})
    call_command("reset_password", viewer.user.email, "--unlink")
    assert account_for(VERIFIED | {"sub": "8"}, {}) == viewer.user


def test_only_members_and_the_invited_get_in(owner, plant):
    def refused():
        with pytest.raises(InputError, match="is in no team"):
            account_for(VERIFIED, {})

    refused()
    invite(plant, "viewer@example.org", Role.VIEWER, owner.user)
    plant.invitations.update(expires_at=timezone.now() - timedelta(seconds=1))
    refused()
    assert User.objects.count() == 1
    invite(plant, "viewer@example.org", Role.FACILITATOR, owner.user)
    user = account_for(VERIFIED | {"name": "Quality lead"}, {})
    assert (user.name, user.memberships.get().role) == ("Quality lead", Role.FACILITATOR)
    assert not (user.has_usable_password() or plant.invitations.exists())
    User.objects.update(is_active=False)
    refused()
    User.objects.update(is_active=True)
    set_role(plant, user, None, by=owner.user)
    refused()


def test_with_passwords_off_only_the_commands_link_gets_around_the_provider(owner, plant, client, settings):
    settings.PASSWORDS_ARE_ON, settings.EMAIL_HOST = False, "localhost"
    client.post("/sign-in/", {"username": owner.user.email, "password": PASSWORD})
    invitation = invite(plant, "quality@example.org", Role.VIEWER, owner.user)
    client.post(join_path(invitation), {"name": "Quality lead", "password": PASSWORD})
    assert (client.get("/").status_code, User.objects.count()) == (302, 1)
    assert [client.get("/reset/").status_code, owner.get("/password/").status_code] == [302, 302]
    User.objects.update(last_login=None)
    link = views.reset_path(User.objects.get())
    assert [client.get(link).status_code, client.get("/").status_code] == [200, 302]
    assert client.post(link, follow=True).context["user"] == owner.user
    assert Client().post(link).status_code == 404
