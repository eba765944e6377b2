"""Mailing experts their links: invitations and reminders, and who has not had theirs."""

import secrets
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from typing import TYPE_CHECKING

from django.db import transaction
from django.template.loader import render_to_string
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from surveys.common.jobs.queue import background_job, job_key, start_job
from surveys.common.mail import Mail, can_send_mail, mail_job
from surveys.errors import InputError
from surveys.models import Expert, Job, Round, Study
from surveys.questionnaire.plan import current_plan
from surveys.rounds.links import link_paths

if TYPE_CHECKING:
    from riskapp.accounts.models import User

REMINDER_DAYS_BEFORE = 2
REMINDER_TIME = time(8)
A_MOMENT = timedelta(seconds=20)  # Long enough for an impatient second click.


def not_yet_submitted(round_: Round) -> list[Expert]:
    submitted = round_.responses.filter(submitted_at__isnull=False).values("expert")
    return list(round_.study.experts.exclude(pk__in=submitted))


def with_questions(round_: Round, experts: Iterable[Expert]) -> list[Expert]:
    """Without those whose own steps hold nothing that the current round asks."""
    experts = list(experts)
    if round_.kind.in_the_room or all(each.steps is None for each in experts):
        return experts
    # The caller's study may be from before the round opened.
    plan = current_plan(*Study.objects.values_list("pk", "version").get(pk=round_.study_id))
    return [each for each in experts if plan.other_steps or plan.of_expert(each.pk).rows]


def latest_mail(study: Study) -> dict[int, Job]:
    """By expert, in the current round."""
    round_ = study.current_round
    jobs = study.jobs.filter(key__startswith=job_key(study, f"mail:{round_.pk if round_ else 0}:"))
    return {job.arguments["expert_id"]: job for job in jobs}


@dataclass(frozen=True)
class Delivery:
    """How mail went for those who have yet to submit, and who have an address, a link and questions."""

    by_state: dict[str, list[tuple[Expert, Job]]]
    not_invited: list[Expert]

    def reasons(self, state: str) -> dict[str, list[Expert]]:
        found = defaultdict(list)
        for expert, job in self.by_state.get(state, []):
            found[job.error].append(expert)
        return dict(found)


def delivery_of(round_: Round) -> Delivery:
    latest, by_state, not_invited = latest_mail(round_.study), defaultdict(list), []
    for expert in filter(_is_reachable, with_questions(round_, not_yet_submitted(round_))):
        if job := latest.get(expert.pk):
            by_state[str(job.mail_state)].append((expert, job))
        else:
            not_invited.append(expert)
    return Delivery(dict(by_state), not_invited)


@transaction.atomic  # The worker then finds the whole batch, and sends it over one connection.
def queue_mail(
    round_: Round,
    experts: Iterable[Expert],
    site: str,
    *,
    reminder: bool,
    user: "User | None",
    batch: str = "",
) -> list[Expert]:
    """Returns the experts who will get one: with an address, a link and questions, and no mail just now."""
    latest = latest_mail(round_.study)
    reached = [
        each
        for each in with_questions(round_, experts)
        if _is_reachable(each) and not _just_sent(latest.get(each.pk), reminder)
    ]
    for expert in reached:
        if (earlier := latest.get(expert.pk)) and earlier.mail_state == Job.MailState.DELAYED:
            earlier.delete()  # The new mail goes at once, in its place.
        start_job(
            round_.study,
            mail_link,
            key=f"mail:{round_.pk}:{expert.pk}:{batch or secrets.token_hex(4)}",
            title="Reminder" if reminder else "Invitation",
            user=user,
            expert_id=expert.pk,
            site=site,
            reminder=reminder,
        )
    return reached


def _is_reachable(expert: Expert) -> bool:
    return bool(expert.email) and not expert.link_revoked


def _just_sent(job: Job | None, reminder: bool) -> bool:
    if job is None or job.mail_state != Job.MailState.SENT:
        return job is not None and job.mail_state == Job.MailState.ON_ITS_WAY
    return timezone.now() - job.created_at < A_MOMENT and job.arguments["reminder"] == reminder


@mail_job
def mail_link(job: Job, expert_id: int, site: str, reminder: bool) -> Mail | None:
    expert = Expert.objects.select_related("study").filter(pk=expert_id, study__deleted_at=None).first()
    if expert is None or not _is_reachable(expert) or expert.study.stage != "open":
        raise InputError("The study has closed, or the expert has no address or link.")
    plan = current_plan(expert.study_id, expert.study.version)
    response = plan.round.responses.filter(expert=expert).first()
    if response and response.submitted_at and response.submitted_at > job.created_at:
        return None  # They submitted while the mail was waiting.
    context = {
        "expert": expert,
        "plan": plan.of_expert(expert.pk),
        "link": site + link_paths([expert])[expert.pk],
        "reminder": reminder,
        "has_started": response is not None,
    }
    with translation.override(expert.language):
        subject = _("Reminder: %(title)s") if reminder else _("Your view is asked for: %(title)s")
        body = render_to_string("rounds/mail.txt", context)
    return Mail(expert.email, subject % {"title": plan.study.title}, body)


def reminder_time(round_: Round) -> datetime | None:
    """When the automatic reminder goes out, if that is still to come."""
    if round_.deadline is None or not can_send_mail():
        return None
    if (round_.deadline - timezone.localdate()).days < REMINDER_DAYS_BEFORE:
        return None
    day = round_.deadline - timedelta(days=REMINDER_DAYS_BEFORE)
    moment = datetime.combine(day, REMINDER_TIME, timezone.get_current_timezone())
    return moment if moment > timezone.now() else None


def schedule_reminder(round_: Round, site: str) -> None:
    if moment := reminder_time(round_):
        start_job(
            round_.study,
            remind_before_deadline,
            key=f"reminder:{round_.pk}:{round_.deadline}",
            title="Reminder before the deadline",
            not_before=moment,
            round_id=round_.pk,
            deadline=str(round_.deadline),
            site=site,
        )


@background_job
def remind_before_deadline(job: Job, round_id: int, deadline: str, site: str) -> None:
    study = Study.objects.filter(pk=job.study_id or 0, closed=False, deleted_at=None).first()
    round_ = study.current_round if study else None
    # The study may have moved on, or the deadline moved, since this was scheduled.
    if round_ and round_.pk == round_id and str(round_.deadline) == deadline:
        queue_mail(round_, not_yet_submitted(round_), site, reminder=True, user=None, batch=deadline)
