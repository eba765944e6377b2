import re
from datetime import timedelta

import pytest
from django.contrib.auth.tokens import default_token_generator
from django.core.management import CommandError, call_command
from django.db.migrations.recorder import MigrationRecorder
from django.test import Client

from riskapp.accounts import views as passwords
from riskapp.accounts.models import User
from surveys.common.jobs.worker import run_waiting_jobs
from surveys.common.rate_limit import RateLimit
from tests.site import PASSWORD, notices
from tests.surveys.history.scanning import columns_holding

NEW = {"password": "another long phrase", "again": "another long phrase"}


@pytest.fixture
def mail(transactional_db, settings, mailoutbox, monkeypatch):
    settings.EMAIL_HOST = "localhost"
    monkeypatch.setattr(passwords, "requests_for_links", RateLimit(20))
    return mailoutbox


def ask(email="Owner@example.org", **more):
    page = Client().post("/reset/", {"email": email}, follow=True, **more)
    run_waiting_jobs()
    return page


def password_is(password):
    return User.objects.get(email="owner@example.org").check_password(password)


def test_changing_the_password_signs_out_the_other_devices(owner, client):
    client.post("/sign-in/", {"username": owner.user.email, "password": PASSWORD})
    owner.post("/password/", NEW | {"current": PASSWORD})
    assert password_is(NEW["password"])
    assert [owner.get("/").status_code, client.get("/").status_code] == [200, 302]


@pytest.mark.parametrize(
    ("posted", "message"),
    [
        ({"current": "a guess"}, "not your current password"),
        ({"again": "a slip of the finger"}, "two passwords differ"),
        ({"password": "1234567890", "again": "1234567890"}, "too common"),
    ],
)
def test_a_bad_change_says_why(owner, posted, message):
    assert message in owner.post("/password/", NEW | {"current": PASSWORD} | posted).text
    assert password_is(PASSWORD)


def test_a_mailed_link_sets_the_password_once_and_is_never_stored(mail, owner, client):
    ask()
    link, token = re.search(r"/reset/\d+/([\w-]+)/", mail[0].body).group(0, 1)
    assert client.get(link).status_code == 200
    assert not columns_holding(token)
    assert notices(client.post(link, NEW, follow=True)) == ["success"]
    assert password_is(NEW["password"])
    assert Client().get(link).status_code == 404
    assert owner.get("/").status_code == 302


def test_a_link_ends_after_a_day_and_fits_one_account(owner, viewer, client, monkeypatch):
    link = passwords.reset_path(owner.user)
    assert client.get(link.replace(f"/{owner.user.pk}/", f"/{viewer.user.pk}/")).status_code == 404
    assert client.get(link.replace(f"/{owner.user.pk}/", f"/{10**30}/")).status_code == 404
    later = default_token_generator._now() + timedelta(hours=24, minutes=1)
    monkeypatch.setattr(default_token_generator, "_now", lambda: later)
    assert client.post(link, NEW).status_code == 404


def test_the_page_does_not_tell_who_has_an_account(mail, owner):
    pages = [re.sub(r"\w{32,}", "", ask(email).text) for email in ("nobody@example.org", "owner@example.org")]
    assert pages[0] == pages[1]
    assert [each.to for each in mail] == [["owner@example.org"]]


def test_asking_again_and_again_sends_one_mail_and_is_then_refused(mail, owner, client):
    ask()
    statuses = [client.post("/reset/", {"email": owner.user.email}).status_code for _ in range(20)]
    run_waiting_jobs()
    assert statuses == [302] * 19 + [429]
    assert len(mail) == 1


def test_a_forged_host_never_gets_into_the_mail(mail, owner, settings):
    settings.ALLOWED_HOSTS = ["*"]
    assert "RISKAPP_URL" in ask(HTTP_HOST="forged.invalid").text
    assert not mail
    settings.SITE_URL = "http://risk.example.org"
    ask(HTTP_HOST="forged.invalid")
    assert "\nhttp://risk.example.org/reset/" in mail[0].body


def test_without_mail_the_page_says_who_to_ask(db, client):
    assert "riskapp reset-password" in client.get("/reset/").text


def test_the_command_prints_a_link_that_works(owner, client, settings, capsys):
    settings.SITE_URL = "http://risk.example.org"
    call_command("reset_password", "Owner@example.org")
    client.post(capsys.readouterr().out.strip().removeprefix(settings.SITE_URL), NEW)
    assert password_is(NEW["password"])
    with pytest.raises(CommandError, match="No account has the address"):
        call_command("reset_password", "nobody@example.org")


@pytest.mark.parametrize("command", ["reset_password", "create_token"])
def test_commands_for_an_account_tell_an_old_database_from_an_unused_one(db, command):
    recorded = MigrationRecorder.Migration.objects
    recorded.exclude(name="0001_initial").delete()
    with pytest.raises(CommandError, match="riskapp prepare"):
        call_command(command, "owner@example.org")
    recorded.all().delete()
    with pytest.raises(CommandError, match="DATABASE_URL"):
        call_command(command, "owner@example.org")
