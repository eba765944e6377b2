"""The test mail, with which an owner tries the mail settings."""

import secrets
from typing import TYPE_CHECKING

from django.utils.translation import gettext as _

from surveys.common.jobs.queue import background_job, job_key, start_job
from surveys.common.mail import Mail, deliver
from surveys.models import Job, Plant

if TYPE_CHECKING:
    from riskapp.accounts.models import User


def latest_test_mail(plant: Plant, user: "User") -> Job | None:
    return plant.jobs.filter(user=user, key__startswith=job_key(plant, "test-mail:")).last()


def queue_test_mail(plant: Plant, user: "User") -> None:
    latest = latest_test_mail(plant, user)
    if latest is None or latest.finished:
        start_job(
            plant, send_test_mail, key=f"test-mail:{secrets.token_hex(4)}", title="Test mail", user=user
        )


@background_job
def send_test_mail(job: Job) -> str:
    """No `mail_job`: the owner is waiting for the server's first answer, whatever it is."""
    body = _("This is the test mail that you asked for. riskapp can send mail.")
    mail = Mail(job.user.email if job.user else "", _("Test mail from riskapp"), body)
    return deliver(mail, queued_at=job.created_at)
