from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.db.models import F
from django.test import Client

from riskapp.accounts.models import User
from riskapp.accounts.views import reset_path, welcome_path
from tests.site import PASSWORD


def sign_in(email="owner@example.org", password=PASSWORD, **more):
    return Client().post("/sign-in/", {"username": email, "password": password}, **more)


def lock_out(email="owner@example.org", **more):
    return [sign_in(email, "wrong", **more).status_code for _ in range(5)]


def test_five_wrong_passwords_lock_out_even_the_right_one_in_any_spelling(owner):
    assert lock_out() == [200, 200, 200, 200, 429]
    page = sign_in("Owner@Example.org")
    assert page.status_code == 429
    assert "accounts/locked_out.html" in [template.name for template in page.templates]


def test_an_address_without_an_account_is_answered_alike(db):
    assert lock_out("nobody@example.org") == [200, 200, 200, 200, 429]


def test_neither_a_colleague_at_the_same_address_nor_the_person_elsewhere_is_locked_out(owner, viewer):
    lock_out()
    assert sign_in("viewer@example.org").status_code == 302
    assert sign_in(REMOTE_ADDR="192.0.2.9").status_code == 302
    assert sign_in().status_code == 429


def test_a_made_up_forwarded_address_earns_no_more_tries(owner, settings):
    settings.RISKAPP_PROXIES = 1
    lock_out(HTTP_X_FORWARDED_FOR="192.0.2.1")
    assert sign_in(HTTP_X_FORWARDED_FOR="192.0.2.77, 192.0.2.1").status_code == 429
    assert sign_in(HTTP_X_FORWARDED_FOR="192.0.2.2").status_code == 302


def test_the_lock_out_ends_after_15_minutes(owner):
    lock_out()
    AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=15, seconds=1))
    assert sign_in().status_code == 302


def test_a_reset_lifts_the_lock_out(owner, client):
    lock_out()
    new = "another long phrase"
    client.post(reset_path(User.objects.get()), {"password": new, "again": new})
    assert sign_in(password=new).status_code == 302


def test_signing_in_forgets_earlier_mistakes(owner):
    for _ in range(2):
        assert [sign_in(password="wrong").status_code for _ in range(4)] == [200] * 4
        assert sign_in("OWNER@example.org").status_code == 302


@pytest.mark.parametrize("email", ["", "a\0b", "x" * 5000])
def test_nonsense_is_refused_politely(db, email):
    assert sign_in(email).status_code == 200


def test_the_first_account_is_the_only_one_made_without_an_invitation(db, client):
    link, account = welcome_path(), {"name": "Plant manager", "password": PASSWORD}
    assert client.post(link, account | {"email": "first@example.org"}).status_code == 302
    assert Client().post(link, account | {"email": "second@example.org"}).status_code == 404
    assert User.objects.count() == 1
