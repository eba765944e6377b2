"""The phones' routes. As in the questionnaire, the token is the whole credential, and GET changes nothing."""

from collections.abc import Callable
from functools import lru_cache, wraps
from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.utils import translation
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_POST

from surveys.common.rate_limit import client_address
from surveys.common.tokens import new_salt
from surveys.errors import InputError
from surveys.meeting import joining
from surveys.meeting.discussion import discussion_in
from surveys.meeting.forms import GuestForm
from surveys.meeting.seats import Seat, find_seat
from surveys.meeting.votes import TooLateError, cast_vote
from surveys.models import Expert, Meeting, Vote
from surveys.questionnaire import visit
from surveys.questionnaire.feedback import Spread
from surveys.questionnaire.saving import now_in_milliseconds

POLL_MILLISECONDS = 1000
GUEST_COOKIE = "riskapp_guest"
COOKIE_SECONDS = 24 * 3600
PRIVATE = {"Cache-Control": "no-store", "X-Robots-Tag": "noindex"}


def phone_view(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """For `view(request, seat, token)`. A poll with no news gets 204, and no limit counts it."""

    @csrf_exempt
    @wraps(view)
    def guarded(request: HttpRequest, token: str) -> HttpResponse:
        seat = find_seat(token)
        if seat and request.META.get("HTTP_X_STATE_SEEN") == seat.state:
            return HttpResponse(status=204, headers=PRIVATE)
        if seat is None:
            return _no_such_link(request)
        with translation.override(seat.language):
            allowed = visit.link_requests.allows(f"/m/{token}/")
            response = view(request, seat, token) if allowed else _ask_to_wait(request)
        for name, value in PRIVATE.items():
            response[name] = value
        return response

    return guarded


@phone_view
def page(request: HttpRequest, seat: Seat, token: str) -> HttpResponse:
    """Its script posts here once, to say that the expert is present."""
    meeting = Meeting.objects.select_related("study").filter(pk=seat.meeting_id or 0).first()
    if meeting and not meeting.is_running and not seat.is_guest:
        latest = meeting.study.current_round
        meeting = meeting if latest == meeting.round else None
    if meeting is None:
        return _without_a_meeting(request, seat, token)
    if request.method == "POST" and seat.expert_id:
        joining.arrive(meeting.pk, seat.expert_id)
        return JsonResponse({})
    context = {"study": meeting.study, "token": token, "poll": POLL_MILLISECONDS, **_news(seat)}
    context["outbox"] = "" if seat.is_guest else visit.outbox_of(meeting.study, seat.expert_id)
    return render(request, "meeting/phone/page.html", context)


def _without_a_meeting(request: HttpRequest, seat: Seat, token: str) -> HttpResponse:
    round_ = Expert.objects.get(pk=seat.expert_id or 0).study.current_round
    if round_ and round_.kind.in_the_room:  # It came in a study file.
        return _notice(request, _("The meeting has ended."), 410)
    return redirect("questionnaire", token)


@phone_view
def news(request: HttpRequest, seat: Seat, token: str) -> HttpResponse:
    return JsonResponse(_news(seat))


@phone_view
@require_POST
def vote(request: HttpRequest, seat: Seat, token: str) -> HttpResponse:
    """200 means that it is stored. The reply names the vote that stands, which may be a later one."""
    sent = next((value for name, value in request.POST.dict().items() if name.startswith("rating:")), "")
    ballot_id = _number(request, "ballot")
    try:
        if seat.meeting_id is None or seat.expert_id is None:
            raise TooLateError
        standing = cast_vote(seat.meeting_id, ballot_id, seat.expert_id, sent, _number(request, "at"))
    except InputError as error:
        return _notice(request, str(error), 400, back=token)
    return JsonResponse({"chosen": standing}) if _is_script(request) else redirect("meeting-phone", token)


def _news(seat: Seat) -> dict[str, Any]:
    own = Vote.objects.filter(ballot=seat.ballot_id or 0, expert=seat.expert_id or 0)
    chosen = own.values_list("term", flat=True).first()
    screen = _screen(seat._replace(expert_id=bool(seat.expert_id), is_guest=False), chosen)
    return {"state": seat.state, "now": now_in_milliseconds(), "screen": screen}


@lru_cache(maxsize=128)
def _screen(seat: Seat, chosen: str | None) -> str:
    """Drawn once for all the phones that have the same language and vote."""
    meeting = Meeting.objects.filter(pk=seat.meeting_id or 0).first()
    shown = discussion_in(meeting) if meeting and seat.expert_id else None
    context: dict[str, Any] = {"meeting": meeting, "let_in": seat.expert_id, "shown": shown}
    if shown:
        context["chosen"] = chosen if shown.ballot.pk == seat.ballot_id else None
        context["spread"] = Spread(dict(shown.last_votes), shown.last_votes.total())
    return render_to_string("meeting/phone/screen.html", context)


@csrf_exempt
@never_cache
def join(request: HttpRequest, token: str) -> HttpResponse:
    """The room's code shows nothing of the study until the facilitator has let the phone in."""
    if (meeting := joining.meeting_at(token)) is None:
        return _no_such_link(request)
    if (own := request.COOKIES.get(GUEST_COOKIE)) and find_seat(own):
        return redirect("meeting-phone", own)
    language = request.GET.get("language", "")
    if language not in dict(settings.LANGUAGES):
        language = translation.get_language_from_request(request)
    with translation.override(language):
        form = GuestForm(request.POST if request.method == "POST" else None, initial={"key": new_salt()})
        try:
            if form.is_valid():
                return _knock(request, meeting, language, **form.cleaned_data)
        except InputError as error:
            form.add_error("name", str(error))
        return render(request, "meeting/phone/join.html", {"form": form, "languages": settings.LANGUAGES})


def _knock(request: HttpRequest, meeting: Meeting, language: str, name: str, key: str) -> HttpResponse:
    token = joining.knock(meeting, name, language, key)
    response = redirect("meeting-phone", token)
    # So that scanning the code again leads back to the same seat.
    response.set_cookie(
        GUEST_COOKIE,
        token,
        COOKIE_SECONDS,
        path=request.path,
        secure=request.is_secure(),
        httponly=True,
        samesite="Lax",
    )
    return response


def _no_such_link(request: HttpRequest) -> HttpResponse:
    with translation.override(translation.get_language_from_request(request)):
        if not visit.wrong_links.allows(client_address(request)):
            return _ask_to_wait(request)
        return _notice(request, _("This link does not work. Ask the facilitator."), 404)


def _ask_to_wait(request: HttpRequest) -> HttpResponse:
    return _notice(request, _("Too many requests. Wait a minute, then try again."), 429)


def _notice(request: HttpRequest, message: str, status: int, back: str = "") -> HttpResponse:
    if _is_script(request):
        return JsonResponse({"message": message}, status=status)
    return render(request, "meeting/phone/notice.html", {"message": message, "token": back}, status=status)


def _is_script(request: HttpRequest) -> bool:
    return request.headers.get("Accept") == "application/json"


def _number(request: HttpRequest, name: str) -> int:
    text = request.POST.get(name, "")
    return int(text) if text.isdecimal() and len(text) < 16 else 0
