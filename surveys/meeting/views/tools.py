"""What the presenter can do without leaving the page, or moving the meeting on. Each runs in `holding`."""

from collections.abc import Callable

from django.db.models import Q
from django.utils.translation import gettext as _

from surveys.common.access import MemberRequest
from surveys.common.editing import editing
from surveys.domain.text import fold
from surveys.editor.changes import Edit, find_rows, insert_below, set_cells
from surveys.errors import InputError
from surveys.meeting import joining
from surveys.meeting.cells import question_about, set_agenda
from surveys.meeting.forms import NewActionForm, PersonForm, SpokenVoteForm, valid_data
from surveys.meeting.moves import NO_ROWS
from surveys.meeting.votes import TooLateError, cast_vote
from surveys.models import Expert, FailureMode, Guest, Meeting
from surveys.questionnaire.questions import CANNOT_JUDGE_OPTION
from surveys.setup.views.experts import add_experts

REWORDED = ("name", "effect", "cause", "prevention", "detection", "controls")


def reword(request: MemberRequest, meeting: Meeting) -> None:
    code, given = _row(request, meeting).code, request.POST.dict()
    edits = [
        Edit(code, column, given[column], seen=given.get(f"seen-{column}"))
        for column in REWORDED
        if column in given and given[column] != given.get(f"seen-{column}")
    ]
    with editing(meeting.study, request.user):
        set_cells(meeting.study, request.user, edits)


def add_cause(request: MemberRequest, meeting: Meeting) -> None:
    """Its own ratings come next on the agenda. It shares its Severity with the row above."""
    row, study, cells = _row(request, meeting), meeting.study, list(meeting.round.cells)
    if not (cause := request.POST.get("cause", "").strip()):
        raise InputError(_("Write the cause first."))
    with editing(study, request.user):
        new = insert_below(study, row.code, "cause")
        set_cells(study, request.user, [Edit(new.code, "cause", cause)])
        own = [[new.code, factor.code] for factor in study.factors.all() if factor.code not in new.shares]
        place = max((at for at, cell in enumerate(cells, 1) if cell[0] == row.code), default=0)
        set_agenda(meeting, [*cells[:place], *own, *cells[place:]])


def record_action(request: MemberRequest, meeting: Meeting) -> None:
    form = NewActionForm(request.POST)
    valid_data(form)
    form.instance.failure_mode = row = _row(request, meeting)
    with editing(meeting.study, request.user, rows=Q(pk=row.pk)):
        meeting.actions.add(form.save())


def enter_vote(request: MemberRequest, meeting: Meeting) -> None:
    """It is typed unseen, as the term's key or label, because the room is watching."""
    given = valid_data(SpokenVoteForm(request.POST))
    if (ballot := meeting.ballots.filter(pk=given["ballot"]).first()) is None:
        raise TooLateError
    options = question_about(ballot.failure_mode, ballot.factor).options
    keys = {"?": CANNOT_JUDGE_OPTION} | {each.shortcut: each for each in options}
    option = (keys | {fold(each.label): each for each in options}).get(fold(given["answer"]))
    if option is None:
        raise InputError(_("That is not on the scale. Type the answer’s number, or ? for “cannot judge”."))
    cast_vote(meeting.pk, ballot.pk, _expert(meeting, given["expert"]).pk, option.sent, by_facilitator=True)


def let_in(request: MemberRequest, meeting: Meeting) -> None:
    given = valid_data(PersonForm(request.POST))
    guest = _waiting(meeting, given["guest"])
    if given["expert"]:
        joining.let_in(guest, _expert(meeting, given["expert"]))
    else:
        joining.let_in(guest, _new_expert(request, meeting, Expert(name=guest.name, language=guest.language)))


def turn_away(request: MemberRequest, meeting: Meeting) -> None:
    joining.turn_away(_waiting(meeting, valid_data(PersonForm(request.POST))["guest"]))


def add_person(request: MemberRequest, meeting: Meeting) -> None:
    """Someone with no phone."""
    given = valid_data(PersonForm(request.POST))
    if bool(given["expert"]) == bool(given["name"]):
        raise InputError(_("Either choose an expert, or type a new name."))
    if given["expert"]:
        joining.arrive(meeting.pk, _expert(meeting, given["expert"]).pk)
    else:
        joining.arrive(meeting.pk, _new_expert(request, meeting, Expert(name=given["name"])).pk)


def sign_out(request: MemberRequest, meeting: Meeting) -> None:
    joining.sign_out(meeting, _expert(meeting, valid_data(PersonForm(request.POST))["expert"]))


def _row(request: MemberRequest, meeting: Meeting) -> FailureMode:
    """The form names it, because another tab may have moved the meeting on."""
    code = request.POST.get("row", "").replace("\x00", "")
    return find_rows(meeting.study, [code])[code]


def _expert(meeting: Meeting, pk: int | None) -> Expert:
    if (expert := meeting.study.experts.filter(pk=pk or 0).first()) is None:
        raise InputError(_("This expert is not on the study’s list."))
    return expert


def _waiting(meeting: Meeting, pk: int | None) -> Guest:
    if (guest := meeting.guests.filter(pk=pk or 0, expert=None).first()) is None:
        raise InputError(_("This person is no longer waiting."))
    return guest


def _new_expert(request: MemberRequest, meeting: Meeting, expert: Expert) -> Expert:
    with editing(meeting.study, request.user, rows=NO_ROWS):
        add_experts(meeting.study, [expert])
    return expert


TOOLS: dict[str, Callable[[MemberRequest, Meeting], None]] = {
    "reword": reword,
    "add-cause": add_cause,
    "record-action": record_action,
    "enter-vote": enter_vote,
    "let-in": let_in,
    "turn-away": turn_away,
    "add-person": add_person,
    "sign-out": sign_out,
}
