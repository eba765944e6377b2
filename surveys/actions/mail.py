"""One mail to each owner about their new, due and overdue actions, at most weekly."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db import transaction
from django.template.loader import render_to_string
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from surveys.actions.listing import most_pressing_first, with_rows
from surveys.actions.owners import actions_in, link_paths, owners_by_key, people_of, person_of
from surveys.common.jobs.queue import start_job
from surveys.common.mail import Mail, can_send_mail, mail_job
from surveys.common.tokens import new_salt
from surveys.models import Action, Change, Job, Owner, Plant

WEEK = timedelta(days=7)
QUIET_FOR = timedelta(hours=1)  # So that all the actions of one meeting go out in one mail.
MOST_IN_A_SECTION = 20


def mail_all_owners() -> None:
    """The worker calls this from time to time."""
    if not can_send_mail():
        return
    with_addresses = Action.objects.exclude(owner_email="").values("failure_mode__study__plant")
    being_planned = Change.objects.filter(
        kind__in=(Change.Kind.ACTION, Change.Kind.STUDY), by_owner=False, at__gt=timezone.now() - QUIET_FOR
    )
    for plant in Plant.objects.filter(pk__in=with_addresses).exclude(studies__changes__in=being_planned):
        queue_owner_mail(plant)


@transaction.atomic
def queue_owner_mail(plant: Plant, site: str = "") -> int:
    """Returns how many owners will get one. Safe to repeat, also in two workers at once."""
    people = {key: person for key, person in people_of(actions_in(plant)).items() if person.address}
    owners = owners_by_key(plant, people, site)
    site = site or settings.SITE_URL or max(plant.action_owners.values_list("site", flat=True), default="")
    unfinished = {action.pk: action for action in actions_in(plant).filter(status__in=Action.UNFINISHED)}
    queued = 0
    for key, owner in owners.items() if site else ():
        actions = [unfinished[pk] for pk in people[key].action_ids if pk in unfinished]
        if _may_be_mailed(owner) and any(_news(owner, actions).values()):
            queued += _queue(owner, site)
    return queued


def _may_be_mailed(owner: Owner) -> bool:
    is_waiting = owner.mail is not None and not owner.mail.finished
    has_rested = owner.mailed_at is None or timezone.now() - owner.mailed_at >= WEEK
    return has_rested and not is_waiting and not owner.link_revoked


def _queue(owner: Owner, site: str) -> bool:
    row = Owner.objects.filter(pk=owner.pk)
    if not row.filter(mailed_at=owner.mailed_at).update(mailed_at=timezone.now()):
        return False  # Another worker was first.
    key, title = f"owner-mail:{new_salt()}", "Mail about actions"
    job = start_job(owner.plant, mail_owner, key=key, title=title, owner_id=owner.pk, site=site)
    return bool(row.update(mail=job, told=_told(owner)))


def _told(owner: Owner) -> list[int]:
    """What the last mail listed counts only if that mail went out. Its job is forgotten after some months."""
    went_out = owner.mail is None or owner.mail.mail_state in (Job.MailState.SENT, Job.MailState.UNKNOWN)
    return owner.listed if went_out else owner.told


def _news(owner: Owner, actions: Sequence[Action]) -> dict[str, list[Action]]:
    told, soon = set(_told(owner)), timezone.localdate() + WEEK
    news: dict[str, list[Action]] = {"overdue": [], "due": [], "new": []}
    for action in most_pressing_first(actions):
        if action.due and action.due <= soon:
            news["overdue" if action.overdue else "due"].append(action)
        elif action.pk not in told:
            news["new"].append(action)
    return news


@mail_job
def mail_owner(job: Job, owner_id: int, site: str) -> Mail | None:
    owner = Owner.objects.filter(pk=owner_id, mail=job, link_revoked=False).first()
    if owner is None:
        return None
    person, row = person_of(owner), Owner.objects.filter(pk=owner_id)
    actions = with_rows(Action.objects.filter(pk__in=person.action_ids, status__in=Action.UNFINISHED))
    news = _news(owner, actions)
    if not any(news.values()):
        row.update(mailed_at=None)
        return None
    row.update(mailed_at=timezone.now(), listed=[action.pk for action in actions])
    with translation.override(owner.language or "en"):
        titles = {"overdue": _("Overdue"), "due": _("Due within a week"), "new": _("New")}
        context: dict[str, Any] = {
            "name": str(person),
            "plant": owner.plant.name,
            "sections": [
                (titles[kind], found[:MOST_IN_A_SECTION], len(found[MOST_IN_A_SECTION:]))
                for kind, found in news.items()
                if found
            ],
            "link": site + link_paths([owner])[owner.pk],
        }
        subject = _("Your actions at %(plant)s") % context
        return Mail(person.address, subject, render_to_string("actions/owner/mail.txt", context))
