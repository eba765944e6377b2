import re
from datetime import timedelta

import pytest
from django.test import Client
from django.utils import timezone

from riskapp.accounts.models import User
from surveys.common.jobs.worker import run_waiting_jobs
from surveys.models import Invitation, Role
from tests.site import PASSWORD, fields_of, notices, refused_fields, url
from tests.surveys.history.scanning import columns_holding

ADDRESS = "quality@example.org"
ACCOUNT = {"name": "Quality lead", "password": PASSWORD}


def links_in(text):
    return re.findall(r"/join/\w+/", text)


def invite(owner, plant, role=Role.VIEWER, email=ADDRESS):
    return links_in(owner.post(url("team", plant), {"email": email, "role": role}, follow=True).text)[0]


def role_of(plant, email=ADDRESS):
    return plant.memberships.filter(user__email=email).values_list("role", flat=True).first()


@pytest.mark.parametrize("role", Role)
def test_a_colleague_joins_with_the_role_and_only_viewers_cannot_create_plants(owner, plant, client, role):
    page = client.post(invite(owner, plant, role, "Quality@Example.org"), ACCOUNT, follow=True)
    assert notices(page) == ["success"]
    assert role_of(plant) == role
    assert client.post("/", {"name": "Mine"}).status_code == (403 if role == Role.VIEWER else 302)


def test_a_link_works_once_and_opening_it_does_not_use_it(owner, plant, client):
    link = invite(owner, plant)
    assert [client.get(link).status_code for _ in range(2)] == [200, 200]
    assert role_of(plant) is None
    assert client.post(link, ACCOUNT).status_code == 302
    assert Client().post(link, ACCOUNT).status_code == 404


def test_the_account_gets_the_invited_address_whatever_is_posted(owner, plant, client):
    client.post(invite(owner, plant), ACCOUNT | {"email": "director@example.org"})
    assert User.objects.get(name="Quality lead").email == ADDRESS


def test_a_weak_password_is_refused_and_the_link_still_works(owner, plant, client):
    link = invite(owner, plant)
    assert refused_fields(client.post(link, ACCOUNT | {"password": "short"})) == ["password"]
    assert client.post(link, ACCOUNT).status_code == 302


def test_an_expired_link_is_refused_and_inviting_again_makes_another(owner, plant, client):
    link = invite(owner, plant)
    Invitation.objects.update(expires_at=timezone.now() - timedelta(seconds=1))
    assert "Expired" in owner.get(url("team", plant)).text
    assert invite(owner, plant) != link
    assert client.post(link, ACCOUNT).status_code == 404


def test_a_withdrawn_link_is_refused(owner, plant, client):
    link = invite(owner, plant)
    owner.post(url("withdraw-invitation", plant, Invitation.objects.get().pk))
    assert client.post(link, ACCOUNT).status_code == 404
    assert role_of(plant) is None


def test_repeating_an_invitation_keeps_its_link_and_changing_the_role_ends_it(owner, plant, client):
    link = invite(owner, plant, Role.OWNER)
    assert invite(owner, plant, Role.OWNER) == link
    invite(owner, plant, Role.VIEWER)
    assert client.get(link).status_code == 404


def test_an_existing_account_accepts_after_signing_in(owner, plant, outsider, client):
    email = outsider.user.email
    link = invite(owner, plant, email=email)
    assert f"/sign-in/?next={link}" in client.post(link, ACCOUNT | {"password": "another-long-one"}).text
    client.post("/sign-in/", {"username": email, "password": PASSWORD, "next": link}, follow=True)
    assert role_of(plant, email) is None
    client.post(link)
    assert role_of(plant, email) == Role.VIEWER
    assert User.objects.get(email=email).may_create_plants


def test_another_account_cannot_take_the_invitation(owner, plant, outsider):
    link = invite(owner, plant)
    assert fields_of(outsider.post(link, ACCOUNT))["next"] == link  # It offers to sign out, and come back.
    assert plant.memberships.count() == 1


@pytest.mark.parametrize(
    "posted",
    [{"email": "OWNER@example.org"}, {"email": "a\0@example.org"}, {"role": "4"}, {"role": "9" * 5000}],
)
def test_a_member_a_bad_address_or_an_unknown_role_is_not_invited(owner, plant, posted):
    assert "is-invalid" in owner.post(url("team", plant), {"email": ADDRESS, "role": 1} | posted).text
    assert not Invitation.objects.exists()


def test_one_mail_is_sent_and_the_database_never_holds_its_token(
    owner, plant, client, settings, mailoutbox, transactional_db
):
    settings.EMAIL_HOST = "localhost"
    link = invite(owner, plant)
    client.post(f"/sign-in/?next={link}", {"username": ADDRESS, "password": "wrong", "next": link})
    assert not columns_holding(link.split("/")[2])
    run_waiting_jobs()
    assert [(mail.to, links_in(mail.body)) for mail in mailoutbox] == [([ADDRESS], [link])]
    assert not columns_holding(link.split("/")[2])


def test_an_owner_who_leaves_knows_no_link_that_still_works(owner, facilitator, plant, client):
    plant.memberships.update(role=Role.OWNER)
    link = invite(owner, plant, Role.OWNER)
    assert not links_in(facilitator.get(url("team", plant)).text)
    facilitator.post(url("remove-member", plant, owner.user.memberships.get().pk))
    assert client.get(link).status_code == 404


def test_a_mail_that_waited_while_the_secret_key_changed_brings_a_link_that_works(
    owner, plant, client, settings, mailoutbox
):
    settings.EMAIL_HOST = "mail.example.org"
    invite(owner, plant)
    settings.SECRET_KEY_FALLBACKS, settings.SECRET_KEY = [settings.SECRET_KEY], "another key"
    assert "secret key" in owner.get(url("team", plant)).text
    run_waiting_jobs()
    [link] = links_in(mailoutbox[0].body)
    assert links_in(owner.get(url("team", plant)).text)[0] == link
    assert client.post(link, ACCOUNT).status_code == 302
