"""Every kind of mail goes the same way. Colleagues' invitations stand for them all."""

import json
import ssl
import threading
import time
from datetime import timedelta
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qs

import pytest
import trustme
from django.test import Client
from django.utils import timezone

from benchmarks.installation import free_port
from surveys.common import mail
from surveys.common.jobs.worker import run_waiting_jobs
from surveys.models import Job, Role
from surveys.teams.invitations import invite, queue_mail
from tests.mail_server import mail_server, run_jobs_that_are_due_later, set_up_mail
from tests.site import url

pytestmark = pytest.mark.django_db(transaction=True)
ADDRESSES = [f"colleague{number}@example.org" for number in range(5)]
ONCE_EACH = dict.fromkeys(ADDRESSES, 1)


@pytest.fixture
def send(owner, plant):
    def send_batch():
        Job.objects.all().delete()
        for address in ADDRESSES:
            queue_mail(invite(plant, address, Role.VIEWER, owner.user), "http://testserver")
        run_waiting_jobs()
        return states()

    return send_batch


def states():
    return [job.mail_state for job in Job.objects.all()]


def test_a_batch_takes_one_login_at_the_set_pace_and_outlives_its_connection(inbox, send, settings, plant):
    plant.name = "Line 2\n.\n.hidden"  # A line of one dot would end the mail.
    plant.save()
    settings.MAILS_A_MINUTE, started = 600, time.monotonic()
    assert (send(), inbox.counts(), len(inbox.logins)) == (["sent"] * 5, ONCE_EACH, 1)
    assert time.monotonic() - started >= 4 * 0.1
    assert "Line 2\r\n.\r\n.hidden on riskapp" in inbox[ADDRESSES[0]][0].get_content()
    assert inbox.greeted_by == "example.org"
    settings.MAILS_A_MINUTE, inbox.mails_a_connection = 0, 2
    assert (send(), set(inbox.counts().values()), len(inbox.logins)) == (["sent"] * 5, {2}, 1 + 3)


def test_a_wrong_password_is_tried_once_for_a_batch_and_once_for_a_retry(inbox, send, owner, plant):
    inbox.password = "another"
    assert (send(), len(inbox.logins)) == (["not-delivered"] * 5, 1)
    assert owner.get(url("team", plant)).text.count("user name or password. It said: 535") == 5
    inbox.password = "right"
    owner.post(url("retry-job", plant, Job.objects.last().pk))
    run_waiting_jobs()
    assert (list(inbox), len(inbox.logins)) == (ADDRESSES[-1:], 2)


def test_a_busy_server_is_left_alone_and_asked_again_later(inbox, send, monkeypatch):
    inbox.answer_to_login = "454 4.7.0 Too many login attempts"
    assert (send(), len(inbox.logins)) == (["delayed"] * 5, 1)
    monkeypatch.setattr(mail, "REST_FOR_A_BUSY_SERVER", timedelta(0))
    inbox.answer_to_login = None
    run_jobs_that_are_due_later()
    assert (states(), inbox.counts()) == (["sent"] * 5, ONCE_EACH)


def test_one_address_holds_up_no_other_and_waits_ever_longer_for_a_day(inbox, send):
    inbox.refusals = {ADDRESSES[1]: "550 No such mailbox", ADDRESSES[2]: "451 Greylisted"}
    assert (send(), len(inbox.logins)) == (["sent", "not-delivered", "delayed", "sent", "sent"], 1)
    delayed = Job.objects.filter(error__contains="451 Greylisted")
    for waited, wait in ((0, 1), (8, 8), (300, 60)):
        delayed.update(created_at=timezone.now() - timedelta(minutes=waited))
        run_jobs_that_are_due_later()
        assert round((delayed.get().last_sign_of_life - timezone.now()) / timedelta(minutes=1)) == wait
    delayed.update(created_at=timezone.now() - timedelta(hours=25))
    run_jobs_that_are_due_later()
    assert delayed.get().mail_state == "not-delivered"


def test_silence_after_the_mail_is_unknown_and_silence_before_it_is_a_delay(
    inbox, send, settings, monkeypatch
):
    monkeypatch.setattr("surveys.common.smtp.PATIENCE_AFTER_DATA", 0.005)
    inbox.seconds_to_confirm = 30
    assert send() == ["unknown"] * 5
    run_jobs_that_are_due_later()
    assert inbox.counts() == ONCE_EACH
    settings.EMAIL_PORT = free_port()
    assert send() == ["delayed"] * 5


def test_a_reset_link_is_tried_again_and_strangers_cannot_repeat_a_failing_login(inbox, owner, monkeypatch):
    monkeypatch.setattr(mail, "REST_FOR_A_BUSY_SERVER", timedelta(0))
    inbox.answer_to_login = "454 Try later"
    for _ in range(3):
        Client().post("/reset/", {"email": owner.user.email})
        run_waiting_jobs()
    assert len(inbox.logins) == 1
    inbox.answer_to_login = None
    run_jobs_that_are_due_later()
    assert inbox.counts() == {owner.user.email: 1}


def test_an_owner_reads_the_servers_answer_to_a_test_mail(inbox, owner, plant):
    for refusal, said in (("451 Busy", "just now. It said: 451 Busy"), (None, "250 Queued as 42")):
        inbox.refusals = {owner.user.email: refusal} if refusal else {}
        owner.post(url("test-mail", plant))
        run_waiting_jobs()
        assert said in owner.get(url("team", plant)).text
    assert inbox.counts() == {owner.user.email: 1}


@pytest.mark.parametrize(("scheme", "option"), [("smtp+tls", "tls_context"), ("smtp+ssl", "ssl_context")])
def test_tls_needs_the_company_ca_and_takes_any_password(
    send, settings, monkeypatch, tmp_path, scheme, option
):
    authority, context = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("127.0.0.1").configure_cert(context)
    authority.cert_pem.write_to_path(tmp_path / "company.pem")
    only_login = ["PLAIN"] if scheme == "smtp+tls" else []
    with mail_server(**{option: context}, auth_exclude_mechanism=only_login) as inbox:
        inbox.password = "$pa[ş]+w@rd"
        set_up_mail(settings, monkeypatch, f"{scheme}://fmea@example.org:{inbox.password}@{inbox.place}")
        assert (send(), inbox.logins) == (["not-delivered"] * 5, [])
        assert "RISKAPP_CA_FILE" in Job.objects.last().error
        settings.CA_FILE = str(tmp_path / "company.pem")
        assert send() == ["sent"] * 5


class TokenService(BaseHTTPRequestHandler):
    def do_POST(self):
        given = parse_qs(self.rfile.read(int(self.headers["Content-Length"])).decode())
        known = given == {
            "grant_type": ["client_credentials"],
            "scope": ["https://outlook.office365.com/.default"],
            "client_id": ["riskapp"],
            "client_secret": ["se~cret"],
        }
        self.send_response(200 if known else 401)
        self.end_headers()
        self.wfile.write(
            json.dumps({"access_token": "T0K"} if known else {"error": "invalid_client"}).encode()
        )


def test_oauth_stands_in_for_the_password(inbox, send, settings, monkeypatch):
    inbox.password = "user=fmea@example.org\x01auth=Bearer T0K\x01\x01"
    with HTTPServer(("127.0.0.1", 0), TokenService) as service:
        threading.Thread(target=service.serve_forever, args=[0.01], daemon=True).start()
        variables = {
            "RISKAPP_MAIL_TOKEN_URL": f"http://127.0.0.1:{service.server_port}/token",
            "RISKAPP_MAIL_CLIENT_ID": "riskapp",
        }
        for secret, state, error in (("old", "not-delivered", "invalid_client"), ("se~cret", "sent", "")):
            set_up_mail(settings, monkeypatch, f"smtp://fmea@example.org:{secret}@{inbox.place}", **variables)
            assert send() == [state] * 5 and error in Job.objects.last().error
        service.shutdown()
    assert inbox.logins == [inbox.password]
