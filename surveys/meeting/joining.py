"""The room's code, and letting in those who come by it."""

from hmac import compare_digest

from django.db import transaction
from django.db.models import F
from django.utils.translation import gettext as _

from surveys.common.tokens import digest, link_token
from surveys.domain import limits
from surveys.errors import InputError
from surveys.meeting.votes import attend
from surveys.models import Expert, Guest, Meeting


def room_code(meeting: Meeting) -> str:
    return link_token("riskapp.room", meeting.salt)


def meeting_at(code: str) -> Meeting | None:
    running = Meeting.objects.exclude(state=Meeting.State.ENDED).filter(study__deleted_at=None).only("salt")
    return next((each for each in running if compare_digest(room_code(each), code)), None)


def knock(meeting: Meeting, name: str, language: str, form_key: str) -> str:
    """Gives the phone's token. A form that is sent twice has one `form_key`, and so makes one guest."""
    token = link_token("riskapp.guest", meeting.salt + form_key)
    with transaction.atomic():
        if not _tell_the_presenter(meeting.pk):
            raise InputError(_("The meeting has ended."))
        if meeting.guests.filter(expert=None).count() >= limits.EXPERTS.most:
            raise InputError(_("Too many people are waiting to be let in. Tell the facilitator."))
        meeting.guests.get_or_create(digest=digest(token), defaults={"name": name, "language": language})
    return token


@transaction.atomic
def arrive(meeting_id: int, expert_id: int) -> None:
    if _tell_the_presenter(meeting_id):
        attend(meeting_id, expert_id)


def let_in(guest: Guest, expert: Expert) -> None:
    guest.expert, guest.name = expert, ""
    guest.save(update_fields=["expert", "name"])
    arrive(guest.meeting_id, expert.pk)


def turn_away(guest: Guest) -> None:
    guest.delete()
    _tell_the_presenter(guest.meeting_id)


def sign_out(meeting: Meeting, expert: Expert) -> None:
    """Ends the phones that were let in as this expert. Whoever has voted stays in the minutes."""
    meeting.guests.filter(expert=expert).delete()
    if not expert.votes.filter(ballot__meeting=meeting).exists():
        meeting.attendees.remove(expert)
    _tell_the_presenter(meeting.pk)


def _tell_the_presenter(meeting_id: int) -> bool:
    """False once the meeting has ended."""
    running = Meeting.objects.filter(pk=meeting_id).exclude(state=Meeting.State.ENDED)
    return bool(running.update(news=F("news") + 1))
