"""Planning a meeting, and editing its agenda."""

from typing import Any

from django.contrib import messages
from django.db.models import F
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from scoring.common.store import StudyResults
from scoring.confidence.forms import Comment, latest_comments
from scoring.confidence.selection import Cell, askable_cells, cells_in
from scoring.meeting import priorities
from scoring.meeting.jobs import priorities_of
from scoring.meeting.sitting import start_meeting
from surveys.common.access import MemberRequest, study_view
from surveys.common.editing import record
from surveys.common.tokens import digest
from surveys.errors import InputError
from surveys.meeting import moves
from surveys.meeting.cells import agenda, set_agenda
from surveys.meeting.views.access import meeting_view
from surveys.models import Change, Meeting, Response, Study
from surveys.rounds.forms import no_round_since_shown

USUAL_MINUTES, MOST_MINUTES = 60, 600
MOST_LISTED = 200


@study_view()
def plan(request: MemberRequest, study: Study) -> HttpResponse:
    if meeting := study.running_meeting:
        return redirect("agenda", study.pk, meeting.pk)
    if request.method == "POST":
        return _open(request, study)
    typed = request.GET.get("minutes", "")
    minutes = min(int(typed[:9]), MOST_MINUTES) if typed.isdecimal() else USUAL_MINUTES
    pending = priorities_of(StudyResults(study), request.user)
    context = {"study": study, "minutes": minutes, "most_minutes": MOST_MINUTES, "job": pending.job}
    if found := pending.value:
        cells, room = _by_codes(study), priorities.cells_in(minutes)
        chosen = priorities.by_row(found.topics[:room])
        context |= {
            "found": found,
            "minutes_to_join": priorities.MINUTES_TO_JOIN,
            "minutes_a_cell": priorities.MINUTES_A_CELL,
            "topics": [(cells[each[:2]], _reasons(each)) for each in chosen if each[:2] in cells],
            "no_time_for": sum(bool(each.reasons) for each in found.topics[room:]),
        }
    return render(request, "meeting/plan.html", context)


def _open(request: MemberRequest, study: Study) -> HttpResponse:
    if not no_round_since_shown(request, study):
        raise InputError(_("Nothing was opened, because someone else changed the rounds meanwhile."))
    cells = cells_in(".".join(request.POST.getlist("cell")), askable_cells(study))
    meeting = start_meeting(study, [cell.codes for cell in cells])
    return redirect("agenda", study.pk, meeting.pk)


@meeting_view(edits=True)
def edit(request: MemberRequest, meeting: Meeting) -> HttpResponse:
    if request.method == "POST":
        with moves.holding(meeting):
            _change(request, meeting)
        return redirect("agenda", meeting.study_id, meeting.pk)
    study, items = meeting.study, agenda(meeting)
    pending, cells = priorities_of(StudyResults(study), request.user), _by_codes(study)
    found = pending.value or priorities.Priorities([])
    reasons = {each[:2]: _reasons(each) for each in found.topics if each.reasons}
    asked = set(meeting.ballots.values_list("failure_mode__code", "factor__code"))
    settled = _settled(meeting, found, cells)
    context = {
        "study": study,
        "meeting": meeting,
        "job": pending.job,
        "items": [(item, reasons.get(item.codes, ()), item.codes in asked) for item in items],
        "minutes": priorities.minutes_for(sum(not item.decision for item in items)),
        "modes": list(dict.fromkeys(cell.mode for cell in cells.values())),
        "settled": list(settled.items())[:MOST_LISTED],
        "settled_count": len(settled),
        "settled_key": _key_of(settled),
        "comments": [(each, _key_of_comment(each)) for each in _comments(meeting)],
    }
    return render(request, "meeting/agenda.html", context)


def _change(request: MemberRequest, meeting: Meeting) -> None:
    given, cells = request.POST, [tuple(cell) for cell in meeting.round.cells]
    named = {item.key: item.codes for item in agenda(meeting)}
    if "accept" in given:
        return _accept(request, meeting)
    if "show" in given or "hide" in given:
        return _share_comment(request, meeting)
    if "add" in given:
        cells += _cells_to_add(meeting.study, given["add"].strip(), given.get("factor", ""))
    elif cell := named.get(given.get("remove", "")):
        cells.remove(cell)
    elif cell := named.get(given.get("up") or given.get("down", "")):
        shown = list(named.values())
        neighbour = shown.index(cell) + (-1 if "up" in given else 1)
        if 0 <= neighbour < len(shown):
            one, other = cells.index(cell), cells.index(shown[neighbour])
            cells[one], cells[other] = cells[other], cells[one]
    return set_agenda(meeting, cells)


def _cells_to_add(study: Study, code: str, factor: str) -> list[tuple[str, str]]:
    wanted = [cell for cell in _by_codes(study) if cell[0] == code and factor in ("", cell[1])]
    if not wanted:
        raise InputError(_("This study has no failure mode with the code “%(value)s”.") % {"value": code})
    return wanted


def _accept(request: MemberRequest, meeting: Meeting) -> None:
    found = priorities_of(StudyResults(meeting.study), request.user).value
    settled = _settled(meeting, found, _by_codes(meeting.study)) if found else {}
    if request.POST["accept"] != _key_of(settled):
        raise InputError(
            _("Nothing was accepted, because the answers changed meanwhile. Check the list again.")
        )
    moves.accept(meeting, request.user, {(cell.mode, cell.factor): term for cell, term in settled.items()})
    message = ngettext("%(count)d rating is accepted.", "%(count)d ratings are accepted.", len(settled))
    messages.success(request, message % {"count": len(settled)})


def _settled(meeting: Meeting, found: priorities.Priorities, cells: dict[Any, Cell]) -> dict[Cell, str]:
    """Not what is on the agenda, under any of the rows that share it."""
    shares = dict(meeting.study.failure_modes.exclude(shares={}).values_list("code", "shares"))

    def source(mode: str, factor: str) -> tuple[str, str]:
        return shares.get(mode, {}).get(factor, mode), factor

    discussed = {source(*cell) for cell in meeting.round.cells}
    return {
        cells[mode, factor]: term
        for mode, factor, term in found.settled
        if (mode, factor) in cells and source(mode, factor) not in discussed
    }


def _key_of(settled: dict[Cell, str]) -> str:
    return digest(repr([(cell.key, term) for cell, term in settled.items()]))[:16]


def _comments(meeting: Meeting) -> list[Comment]:
    return latest_comments(meeting.study, list(dict.fromkeys(item.mode for item in agenda(meeting))))


def _key_of_comment(comment: Comment) -> str:
    return digest(repr([comment.response.pk, comment.mode.pk, comment.text]))[:16]


def _share_comment(request: MemberRequest, meeting: Meeting) -> None:
    key = request.POST.get("show") or request.POST.get("hide")
    if (comment := next((each for each in _comments(meeting) if _key_of_comment(each) == key), None)) is None:
        raise InputError(_("That comment has changed. Read it again."))
    response, code = comment.response, comment.mode.code
    shared = [each for each in response.shared_comments if each != code]
    if "show" in request.POST:
        shared.append(code)
        author = response.expert.code
        record(meeting.study, request.user, Change.Kind.RESPONSE, author, "comments let through", code)
    Response.objects.filter(pk=response.pk).update(shared_comments=shared, version=F("version") + 1)


def _by_codes(study: Study) -> dict[Any, Cell]:
    return {cell.codes: cell for cell in askable_cells(study)}


def _reasons(topic: priorities.Topic) -> list[str]:
    return [priorities.REASONS[name] for name in topic.reasons]
