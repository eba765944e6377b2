"""The one way to send mail.

A kind of mail is a `@mail_job` function that writes the mail. Queue one job for each recipient, with
`start_job`, when the mail is due:

    @mail_job
    def mail_greeting(job: Job, expert_id: int) -> Mail | None:  # None: no longer needed.
        expert = Expert.objects.get(pk=expert_id)
        return Mail(expert.email, "Hello", render_to_string("greeting.txt", {"expert": expert}))

    start_job(study, mail_greeting, key=f"greeting:{expert.pk}", title="Greeting", expert_id=expert.pk)

The function runs just before each try, so pass it ids: no address or link belongs in a job's arguments. It
may raise InputError. `job.mail_state` says how the mail went, and `common/mail_state.html` shows that.

Mails share one connection and one pace. A temporary failure is tried again for a day. A failure that every
mail would meet, such as a wrong password, also ends the mails behind it without troubling the server again.
"""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from email.utils import make_msgid
from functools import wraps
from typing import Any

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.dispatch import receiver
from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import gettext as _

from surveys.common.jobs.queue import TryAgainError, background_job, batch_finished
from surveys.common.smtp import MailError, UnconfirmedError
from surveys.models import Job

SHORTEST_WAIT, LONGEST_WAIT = timedelta(minutes=1), timedelta(hours=1)
GIVE_UP_AFTER = timedelta(days=1)
REST_FOR_A_BUSY_SERVER = timedelta(seconds=30)
LONGEST_SUBJECT = 200


@dataclass(frozen=True)
class Mail:
    address: str
    subject: str
    body: str


def site_address(request: HttpRequest) -> str:
    """What links in mail start with."""
    return settings.SITE_URL or request.build_absolute_uri("/").rstrip("/")


def can_send_mail() -> bool:
    return bool(settings.EMAIL_HOST)


def mail_job(write: Callable[..., Mail | None]) -> Callable[..., Any]:
    @background_job
    @wraps(write)
    def send(job: Job, **arguments: Any) -> str:
        if (mail := write(job, **arguments)) is None:
            return Job.MailState.NOT_NEEDED
        try:
            deliver(mail, queued_at=job.created_at)
        except UnconfirmedError:
            return Job.MailState.UNKNOWN
        except MailError as error:
            if moment := next_try(error, queued_at=job.created_at):
                raise TryAgainError(str(error), moment) from None
            raise
        return Job.MailState.SENT

    return send


def next_try(error: MailError, *, queued_at: datetime) -> datetime | None:
    """Waiting for as long as the mail has already waited doubles each wait."""
    waited = timezone.now() - queued_at
    if not error.temporary or waited > GIVE_UP_AFTER:
        return None
    return timezone.now() + min(max(waited, SHORTEST_WAIT), LONGEST_WAIT)


def deliver(mail: Mail, *, queued_at: datetime) -> str:
    """One try, in a worker, for mail that cannot be a `mail_job`. Returns the server's answer."""
    if not can_send_mail():
        raise MailError(_("No mail server is set up."))
    subject = " ".join(mail.subject.split())[:LONGEST_SUBJECT]
    headers = {
        "Message-ID": make_msgid(domain=settings.EMAIL_HOSTNAME or None),
        "Auto-Submitted": "auto-generated",  # No out-of-office replies.
    }
    return _outbox.send(EmailMessage(subject, mail.body, to=[mail.address], headers=headers), queued_at)


class _Outbox:
    """This process's connection and pace, which the worker's threads take turns to use."""

    def __init__(self) -> None:
        self._turns, self._sending = threading.Lock(), threading.Lock()
        self._next_turn = 0.0
        self._connection: Any = None
        self._last_sender: int | None = None
        self._failure: tuple[MailError, datetime] | None = None

    def send(self, message: EmailMessage, queued_at: datetime) -> str:
        self._share_failure(queued_at)
        self._wait_for_turn()
        with self._sending:
            self._share_failure(queued_at)
            self._connection, self._last_sender = self._connection or get_connection(), threading.get_ident()
            try:
                self._connection.send_messages([message])
            except MailError as error:
                self._failure = (error, timezone.now()) if error.general else None
                raise
            self._failure = None
            return getattr(self._connection, "last_answer", "")

    def close(self) -> None:
        """Unless another thread has used the connection since: its batch may go on."""
        if self._last_sender == threading.get_ident():
            with self._sending:
                self._connection.close()
                self._connection = self._last_sender = None

    def _share_failure(self, queued_at: datetime) -> None:
        """Mail that was queued after the failure gets a try of its own: the fault may be mended."""
        if failure := self._failure:
            error, failed_at = failure
            is_over = error.temporary and timezone.now() - failed_at > REST_FOR_A_BUSY_SERVER
            if queued_at <= failed_at and not is_over:
                raise MailError(str(error), temporary=error.temporary, general=True)

    def _wait_for_turn(self) -> None:
        if settings.MAILS_A_MINUTE:
            with self._turns:
                turn = max(self._next_turn, time.monotonic())
                self._next_turn = turn + 60 / settings.MAILS_A_MINUTE
            time.sleep(max(0, turn - time.monotonic()))


_outbox = _Outbox()


@receiver(batch_finished)
def _hang_up(**_: Any) -> None:
    _outbox.close()
