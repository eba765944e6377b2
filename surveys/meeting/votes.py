"""Casting votes, and counting them at the reveal.

Until then a vote is only in its own table, which no result, history or export reads.
"""

from collections import Counter

from django.db import transaction
from django.db.models import F
from django.utils import timezone
from django.utils.translation import gettext as _

from surveys.errors import InputError
from surveys.meeting.cells import question_about, rated_row
from surveys.models import Ballot, Factor, FailureMode, Meeting, Rating, Response, Vote
from surveys.questionnaire.saving import now_in_milliseconds


class TooLateError(InputError):
    def __init__(self) -> None:
        super().__init__(_("That vote had closed, so your answer was not counted."))


def cast_vote(
    meeting_id: int, ballot_id: int, expert_id: int, sent: str, at: int = 0, *, by_facilitator: bool = False
) -> str:
    """Safe to repeat, also after the ballot has closed. `at` is when it was given, by the server's clock.

    Returns the vote that stands, as a page would send it.
    """
    ballots = Ballot.objects.select_related("failure_mode", "factor__scale").filter(meeting=meeting_id)
    if (ballot := ballots.filter(pk=ballot_id).first()) is None:
        raise TooLateError
    term, now = term_sent(ballot.failure_mode, ballot.factor, sent), now_in_milliseconds()
    vote = {"term": term, "given_at": min(at or now, now), "entered_by_facilitator": by_facilitator}
    own = Vote.objects.filter(ballot=ballot, expert=expert_id)
    with transaction.atomic():
        # This takes the meeting's lock, so a vote is either in the reveal or refused.
        open_ = Meeting.objects.filter(pk=meeting_id, ballot=ballot, state=Meeting.State.VOTING)
        if not open_.update(news=F("news") + 1):
            if not own.filter(term=term).exists():
                raise TooLateError
        elif not own.filter(given_at__lte=vote["given_at"]).update(**vote):
            Vote.objects.bulk_create(
                [Vote(ballot=ballot, expert_id=expert_id, **vote)], ignore_conflicts=True
            )
            attend(meeting_id, expert_id)
        standing = own.get().term
    return question_about(ballot.failure_mode, ballot.factor).question.as_sent(standing)


def term_sent(mode: FailureMode, factor: Factor, sent: str) -> str:
    """Its label. Empty for "cannot judge"."""
    term = question_about(mode, factor).question.chosen(sent)
    if term is None:
        raise InputError(_("Choose one of the answers."))
    return term


def attend(meeting_id: int, expert_id: int) -> None:
    attendance = Meeting.attendees.through
    attendance.objects.bulk_create(
        [attendance(meeting_id=meeting_id, expert_id=expert_id)], ignore_conflicts=True
    )


def count_votes(ballot: Ballot) -> None:
    """Its votes become the round's ratings of the cell. With no votes, the ballot before it stands."""
    if ballot.revealed:
        return
    ballot.revealed = True
    ballot.save(update_fields=["revealed"])
    if not (votes := list(ballot.votes.order_by("expert"))):
        return
    round_, now = ballot.meeting.round, timezone.now()
    Response.objects.bulk_create(
        (Response(round=round_, expert_id=vote.expert_id, submitted_at=now) for vote in votes),
        ignore_conflicts=True,
    )
    round_.responses.update(version=F("version") + 1)
    entered = [vote.expert_id for vote in votes if vote.entered_by_facilitator]
    round_.responses.filter(expert__in=entered).update(entered_by_facilitator=True)

    responses = dict(round_.responses.values_list("expert", "pk"))
    cell = {"failure_mode": rated_row(ballot.failure_mode, ballot.factor), "factor": ballot.factor}
    Rating.objects.filter(response__in=responses.values(), **cell).delete()
    Rating.objects.bulk_create(
        Rating(response_id=responses[vote.expert_id], term=vote.term, given_at=vote.given_at, **cell)
        for vote in votes
    )


def tallies(meeting: Meeting, **cell: object) -> dict[Ballot, Counter[str]]:
    """How many chose each term, in each revealed ballot that has votes."""
    ballots = {each.pk: each for each in meeting.ballots.filter(revealed=True, **cell)}
    votes = Vote.objects.filter(ballot__in=meeting.ballots.filter(**cell)).order_by("ballot")
    found: dict[Ballot, Counter[str]] = {}
    for ballot, term in votes.values_list("ballot", "term"):
        if ballot in ballots:
            found.setdefault(ballots[ballot], Counter())[term] += 1
    return found
