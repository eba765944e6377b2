"""Starting and ending a meeting, with the shortlist of that moment kept for its minutes."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from django.db import transaction

from scoring.common.store import StudyResults
from scoring.meeting.shortlist import shortlist_of
from surveys.meeting import moves
from surveys.models import Meeting, Study

if TYPE_CHECKING:
    from riskapp.accounts.models import User


def start_meeting(study: Study, cells: Iterable[Sequence[str]]) -> Meeting:
    """Call it inside `editing`."""
    before = shortlist_of(StudyResults(study).analysis)
    meeting = moves.open_meeting(study, cells)
    meeting.shortlist_before = before
    meeting.save(update_fields=["shortlist_before"])
    return meeting


@transaction.atomic
def end_meeting(meeting: Meeting, seen: int, user: "User | None") -> None:
    moves.end(meeting, seen, user)
    meeting.shortlist_after = shortlist_of(StudyResults(meeting.study).analysis)
    meeting.save(update_fields=["shortlist_after"])
