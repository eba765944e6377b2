"""The page that the room looks at."""

from collections import Counter
from typing import Any
from urllib.parse import urlsplit

import segno
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from surveys.common.access import MemberRequest
from surveys.common.live import unchanged
from surveys.common.mail import site_address
from surveys.domain.question_keys import UNSURE
from surveys.domain.text import fold
from surveys.editor.columns import title_of
from surveys.errors import InputError
from surveys.meeting import moves
from surveys.meeting.cells import agenda
from surveys.meeting.discussion import Discussion, before_the_meeting, discussion_in
from surveys.meeting.forms import MoveForm, valid_data
from surveys.meeting.joining import room_code
from surveys.meeting.views import tools
from surveys.meeting.views.access import meeting_view
from surveys.models import Meeting
from surveys.rounds.views.progress import LOCAL_HOSTS


@meeting_view()
def present(request: MemberRequest, meeting: Meeting) -> HttpResponse:
    if request.method == "POST":
        _do(request, meeting, request.POST.get("do", ""))
        return redirect("present", meeting.study_id, meeting.pk)
    stage = f"{meeting.moves}-{meeting.study.version}"
    state = f"{stage}-{meeting.news}"
    if no_news := unchanged(request, state):
        return no_news
    items, shown = agenda(meeting), discussion_in(meeting)
    address = site_address(request) + reverse("join-meeting", args=[room_code(meeting)])
    context = {
        "study": meeting.study,
        "meeting": meeting,
        "state": state,
        "stage": stage,
        "allowed": moves.allowed_moves(meeting),
        "agenda": items,
        "left": sum(not item.decision for item in items),
        "address": address,
        "qr_code": segno.make(address, error="m").svg_data_uri(scale=8, light="#fff"),
        "only_local": urlsplit(address).hostname in LOCAL_HOSTS,
        "shown": shown,
        **_people(meeting),
        **(_cell(meeting, shown) if shown else {}),
    }
    return render(request, "meeting/presenter.html", context)


def _do(request: MemberRequest, meeting: Meeting, name: str) -> None:
    if tool := tools.TOOLS.get(name):
        with moves.holding(meeting):
            tool(request, meeting)
        return
    given = valid_data(MoveForm(request.POST))
    match name:
        case "ask":
            moves.ask(meeting, given["seen"], given["cell"])
        case "reveal":
            moves.reveal(meeting, given["seen"])
        case "vote-again":
            moves.vote_again(meeting, given["seen"])
        case "agree":
            moves.agree(meeting, given["seen"], request.user, given["term"], given["reason"])
        case "park":
            moves.park(meeting, given["seen"], request.user, given["reason"])
        case _:
            raise InputError(_("A meeting has no such move."))


def _people(meeting: Meeting) -> dict[str, Any]:
    experts, present = list(meeting.study.experts.all()), list(meeting.attendees.all())
    # Nobody is offered a seat that is taken: two people may have one name.
    free = {fold(expert.name): expert for expert in experts if expert not in present}
    return {
        "experts": experts,
        "present": present,
        "waiting": [(guest, free.get(fold(guest.name))) for guest in meeting.guests.filter(expert=None)],
        "newcomers_change_weights": meeting.study.options.expert_weights in ("traits", "ahp"),
    }


def _cell(meeting: Meeting, shown: Discussion) -> dict[str, Any]:
    ballot, mode = shown.ballot, shown.ballot.failure_mode
    context: dict[str, Any] = {
        "mode": mode,
        "voted": ballot.votes.count(),
        "texts": [(name, title_of(meeting.study, name), getattr(mode, name)) for name in tools.REWORDED],
        "sharers": _sharers(meeting, shown),
        "columns": [],
    }
    if meeting.state == Meeting.State.VOTING:
        return context
    earlier = before_the_meeting(meeting, ballot)
    columns = [(_("Vote %(number)d") % {"number": number}, votes) for number, votes in shown.votes.items()]
    columns = [*([(_("Survey"), earlier.answers)] if earlier.answers else []), *columns[-2:]]
    chosen = set(shown.last_votes) - {UNSURE}
    return context | {
        "earlier": earlier,
        "columns": [_column(*each) for each in columns],
        "proposed": shown.decision.term if shown.decision else chosen.pop() if len(chosen) == 1 else None,
    }


def _column(title: str, counts: Counter[str]) -> dict[str, Any]:
    return {"title": title, "counts": dict(counts), "total": counts.total(), "unsure": counts[UNSURE]}


def _sharers(meeting: Meeting, shown: Discussion) -> list[str]:
    """The other rows that get this rating."""
    code, factor = shown.ballot.codes
    source = shown.ballot.failure_mode.shares.get(factor, code)
    sharing = meeting.study.failure_modes.filter(retired=False).exclude(shares={})
    codes = [each for each, shares in sharing.values_list("code", "shares") if shares.get(factor) == source]
    return [each for each in (source, *codes) if each != code]
