"""A meeting's states, and the presenter's moves between them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, NamedTuple

from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from surveys.common.editing import editing, locked
from surveys.common.tokens import new_salt
from surveys.domain.snapshot import Agreed
from surveys.errors import InputError
from surveys.meeting.cells import agenda, rated_row, without_repeats
from surveys.meeting.votes import count_votes, term_sent
from surveys.models import Ballot, CellDecision, Factor, FailureMode, Meeting, Study
from surveys.rounds import agreeing
from surveys.rounds.workflow import open_round, set_closed

if TYPE_CHECKING:
    from riskapp.accounts.models import User

State = Meeting.State
Outcome = CellDecision.Outcome
NO_ROWS = Q(pk=0)  # For an edit that leaves the worksheet alone.


class Move(NamedTuple):
    allowed_in: set[State]
    leads_to: State


# No move but `agree` is allowed in the state that it leads to, so a key pressed twice acts once.
MOVES = {
    "ask": Move({State.WAITING, State.DECIDED}, State.VOTING),
    "reveal": Move({State.VOTING}, State.REVEALED),
    "vote-again": Move({State.REVEALED, State.DECIDED}, State.VOTING),
    "agree": Move({State.REVEALED, State.DECIDED}, State.DECIDED),
    "park": Move({State.VOTING, State.REVEALED}, State.DECIDED),
    "end": Move({State.WAITING, State.VOTING, State.REVEALED, State.DECIDED}, State.ENDED),
}


def allowed_moves(meeting: Meeting) -> set[str]:
    # With no ballot, as when its row has been deleted, the meeting is between cells.
    state = meeting.state if meeting.ballot_id or not meeting.is_running else State.WAITING
    return {name for name, move in MOVES.items() if state in move.allowed_in}


def open_meeting(study: Study, cells: Iterable[Sequence[str]]) -> Meeting:
    """Call it inside `editing`."""
    round_ = open_round(study, "meeting", cells=without_repeats(study, cells))
    return Meeting.objects.create(study=study, round=round_, salt=new_salt())


@contextmanager
def holding(meeting: Meeting) -> Iterator[None]:
    """Locks the study and then the meeting, which must be running. Votes wait meanwhile."""
    study = meeting.study
    with locked(study):
        current = Meeting.objects.select_for_update(no_key=True).filter(pk=meeting.pk)
        if not current.exclude(state=State.ENDED):
            raise InputError(_("The meeting has ended."))
        meeting.refresh_from_db()
        meeting.study = study
        yield


@contextmanager
def _move(meeting: Meeting, name: str, seen: int) -> Iterator[None]:
    """`seen` is the count of moves that the presenter's page showed."""
    with holding(meeting):
        if seen != meeting.moves or name not in allowed_moves(meeting):
            raise InputError(
                _("Nothing was done, because the meeting had moved on. This is where it is now.")
            )
        yield
        meeting.state, meeting.moves = MOVES[name].leads_to, meeting.moves + 1
        meeting.save(update_fields=["state", "moves", "ballot", "started_at"])


def ask(meeting: Meeting, seen: int, cell_key: str = "") -> None:
    """That cell of the agenda, or the first one that has no decision."""
    with _move(meeting, "ask", seen):
        wanted = (
            each for each in agenda(meeting) if (each.key == cell_key if cell_key else not each.decision)
        )
        if (item := next(wanted, None)) is None:
            raise InputError(_("The agenda has no such rating left."))
        _open_ballot(meeting, item.mode, item.factor)
        meeting.started_at = meeting.started_at or timezone.now()


def reveal(meeting: Meeting, seen: int) -> None:
    with _move(meeting, "reveal", seen):
        count_votes(_in_view(meeting))


def vote_again(meeting: Meeting, seen: int) -> None:
    with _move(meeting, "vote-again", seen):
        ballot = _in_view(meeting)
        _open_ballot(meeting, ballot.failure_mode, ballot.factor)


def agree(meeting: Meeting, seen: int, user: "User | None", sent: str, reason: str = "") -> None:
    with _move(meeting, "agree", seen):
        mode, factor = _in_view(meeting).failure_mode, _in_view(meeting).factor
        agreed = Agreed(term_sent(mode, factor, sent), reason)
        with editing(meeting.study, user, rows=Q(pk=rated_row(mode, factor).pk)):
            _agree(meeting, user, {(mode, factor): agreed}, Outcome.AGREED)


def park(meeting: Meeting, seen: int, user: "User | None", reason: str = "") -> None:
    """The cell's votes count, and it is no longer agreed if this meeting had agreed it."""
    with _move(meeting, "park", seen):
        ballot = _in_view(meeting)
        count_votes(ballot)
        row = rated_row(ballot.failure_mode, ballot.factor)
        if agreed := meeting.round.agreements.filter(failure_mode=row, factor=ballot.factor):
            with editing(meeting.study, user, rows=Q(pk=row.pk)):
                agreed.delete()
        _record(meeting, {(ballot.failure_mode, ballot.factor): Agreed("", reason)}, Outcome.PARKED)


def end(meeting: Meeting, seen: int, user: "User | None") -> None:
    """Votes that are still hidden count too. The study closes, as no round is left to answer."""
    with _move(meeting, "end", seen), editing(meeting.study, user, rows=NO_ROWS):
        if meeting.ballot:
            count_votes(meeting.ballot)
        meeting.guests.filter(expert=None).delete()
        meeting.ended_at = timezone.now()
        meeting.save(update_fields=["ended_at"])
        set_closed(meeting.study, True)


def accept(meeting: Meeting, user: "User | None", ratings: Mapping[agreeing.Cell, str]) -> None:
    """Agrees on the survey's own ratings, with no vote. Call it inside `editing`."""
    with holding(meeting):
        agreed = {cell: Agreed(label, _("The survey agreed.")) for cell, label in ratings.items()}
        _agree(meeting, user, agreed, Outcome.ACCEPTED)


def _in_view(meeting: Meeting) -> Ballot:
    assert meeting.ballot
    return meeting.ballot


def _open_ballot(meeting: Meeting, mode: FailureMode, factor: Factor) -> None:
    number = meeting.ballots.filter(failure_mode=mode, factor=factor).count() + 1
    meeting.ballot = meeting.ballots.create(failure_mode=mode, factor=factor, number=number)


def _agree(
    meeting: Meeting, user: "User | None", ratings: Mapping[agreeing.Cell, Agreed], outcome: Outcome
) -> None:
    agreeing.agree(meeting.study, user, ratings, in_round=meeting.round)
    _record(meeting, ratings, outcome)


def _record(meeting: Meeting, ratings: Mapping[agreeing.Cell, Agreed], outcome: Outcome) -> None:
    decisions = [
        CellDecision(
            meeting=meeting,
            failure_mode=mode,
            factor=factor,
            outcome=outcome,
            term=agreed.label,
            reason=agreed.reason,
        )
        for (mode, factor), agreed in ratings.items()
    ]
    CellDecision.objects.bulk_create(
        decisions,
        update_conflicts=True,
        unique_fields=["meeting", "failure_mode", "factor"],
        update_fields=["outcome", "term", "reason"],
    )
