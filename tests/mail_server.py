"""A real SMTP server on loopback, which can show each fault that company servers have."""

import asyncio
import email
import email.policy
from contextlib import contextmanager

from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult
from django.utils import timezone
from django_tasks_db.models import DBTaskResult

from benchmarks.installation import PATIENCE, free_port
from riskapp import environment
from surveys.common.jobs.worker import run_waiting_jobs


class Inbox(dict):
    """Mail by recipient. Set the attributes to make the server misbehave."""

    password = "right"
    answer_to_login = None
    mails_a_connection = None
    seconds_to_confirm = 0

    def __init__(self):
        self.logins, self.refusals, self.greeted_by = [], {}, None

    def counts(self):
        return {address: len(mails) for address, mails in self.items()}

    def authenticate(self, server, session, envelope, mechanism, login):
        self.logins.append(login.password.decode())
        accepted = self.logins[-1] == self.password and not self.answer_to_login
        return AuthResult(success=accepted, handled=False, message=self.answer_to_login)

    async def auth_XOAUTH2(self, server, arguments):  # noqa: N802
        self.logins.append((await server.challenge_auth("")).decode())
        return AuthResult(success=self.logins[-1] == self.password, handled=False)

    async def handle_MAIL(self, server, session, envelope, address, options):  # noqa: N802
        session.mails = getattr(session, "mails", 0) + 1
        if self.mails_a_connection and session.mails > self.mails_a_connection:
            return "421 Too many mails on this connection"
        envelope.mail_from, self.greeted_by = address, session.host_name
        return "250 OK"

    async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
        if address not in self.refusals:
            envelope.rcpt_tos.append(address)
        return self.refusals.get(address, "250 OK")

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        [recipient] = envelope.rcpt_tos
        self.setdefault(recipient, []).append(
            email.message_from_bytes(envelope.content, policy=email.policy.default)
        )
        await asyncio.sleep(self.seconds_to_confirm)
        return "250 Queued as 42"


@contextmanager
def mail_server(**options):
    inbox = Inbox()
    options = {"authenticator": inbox.authenticate, "auth_require_tls": False} | options
    server = Controller(inbox, hostname="127.0.0.1", port=free_port(), ready_timeout=PATIENCE, **options)
    server.start()
    inbox.place = f"127.0.0.1:{server.port}"
    try:
        yield inbox
    finally:
        server.stop()


def set_up_mail(settings, monkeypatch, url, **variables):
    """From the variables, as a site does."""
    for name, value in {"EMAIL_URL": url, "RISKAPP_MAIL_FROM": "fmea@example.org", **variables}.items():
        monkeypatch.setenv(name, value)
    for name, value in environment.mail().items():
        setattr(settings, name, value)


def run_jobs_that_are_due_later():
    DBTaskResult.objects.update(run_after=timezone.now())
    run_waiting_jobs()
