"""Who has opened a link, and what they may do with it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import Any

from django.conf import settings
from django.db import connection
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.utils import dateformat, translation
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt

from surveys.common.rate_limit import WINDOW_SECONDS, RateLimit, client_address
from surveys.common.tokens import digest
from surveys.models import Study
from surveys.questionnaire.plan import Plan, current_plan

# One statement, because it runs for every answer that is saved.
VISIT_SQL = """
    SELECT expert.id, expert.code, expert.name, expert.language, study.id, study.version
    FROM surveys_link link
    JOIN surveys_expert expert ON expert.id = link.expert_id
    JOIN surveys_study study ON study.id = expert.study_id
    WHERE link.digest = %s AND study.deleted_at IS NULL
"""
# Right links are counted one by one, never by address: a whole workshop may share one.
link_requests = RateLimit(settings.LINK_REQUESTS_A_MINUTE)
wrong_links = RateLimit(most_a_minute=60)

MOST_TRIES = 5


class StudyChangedError(Exception):
    """The study was edited after the visit began. Nothing was stored, and the view runs again."""


@dataclass(frozen=True)
class Visit:
    plan: Plan
    home: str  # The path that all of this visit's pages start with.
    language: str
    expert_id: int | None = None  # None in the facilitator's preview.
    expert_code: str = ""
    expert_name: str = ""

    @property
    def preview(self) -> bool:
        return self.expert_id is None

    @property
    def outbox(self) -> str:
        return outbox_of(self.plan.study, self.expert_id)


def outbox_of(study: Study, expert_id: int | None) -> str:
    """What the keys of unsent answers start with, in the browser's storage. It is the same as in 1.0."""
    return f"riskapp:{dateformat.format(study.created_at, 'U.u')}:{expert_id}:"


def expert_view(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """For `view(request, visit, …)` on a route with `token`. It runs only while the study is open."""

    @csrf_exempt  # No cookie is involved: the token in the path is the whole credential.
    @wraps(view)
    def guarded(request: HttpRequest, token: str, **kwargs: Any) -> HttpResponse:
        for tries_left in reversed(range(MOST_TRIES)):
            visit = _find_visit(token)
            with translation.override(visit.language if visit else "en"):
                try:
                    response = _turn_away(request, visit) or view(request, visit, **kwargs)
                except StudyChangedError:
                    if tries_left:
                        continue
                    response = _ask_to_wait(request)
            break
        response["Cache-Control"] = "no-store"
        response["X-Robots-Tag"] = "noindex"
        return response

    return guarded


def _find_visit(token: str) -> Visit | None:
    with connection.cursor() as cursor:
        cursor.execute(VISIT_SQL, [digest(token)])
        row = cursor.fetchone()
    if row is None:
        return None
    expert_id, code, name, language, study_id, version = row
    return Visit(current_plan(study_id, version), f"/r/{token}/", language, expert_id, code, name)


def _turn_away(request: HttpRequest, visit: Visit | None) -> HttpResponse | None:
    if not (link_requests.allows(visit.home) if visit else wrong_links.allows(client_address(request))):
        return _ask_to_wait(request)
    if visit is None:
        return notice(
            request, _("This link does not work. Ask the person who invited you for a new one."), 404
        )
    if visit.plan.study.stage == "closed":
        return notice(request, _("This study is closed. Thank you for your time."), 410, closed_visit=visit)
    if visit.plan.study.stage == "draft":
        return notice(request, _("This study is not open yet. Keep the link, and come back later."), 409)
    if visit.plan.round.kind.in_the_room and not _is_a_late_answer(request, visit):
        return redirect("meeting-phone", visit.home.split("/")[2])
    return None


def _is_a_late_answer(request: HttpRequest, visit: Visit) -> bool:
    return request.method == "POST" and request.POST.get("round") != str(visit.plan.round.pk)


def _ask_to_wait(request: HttpRequest) -> HttpResponse:
    response = notice(request, _("Too many requests. Wait a minute, then try again."), 429)
    response["Retry-After"] = WINDOW_SECONDS
    return response


def notice(
    request: HttpRequest, message: str, status: int, closed_visit: Visit | None = None
) -> HttpResponse:
    """No answer is lost: the script sends its own again, and a posted form comes back in the page."""
    if request.content_type == "application/json":
        return JsonResponse({"message": message}, status=status)
    if request.POST:
        context = {"message": message, "posted": request.POST.items()}
        return render(request, "questionnaire/not_saved.html", context, status=status)
    return render(
        request,
        "questionnaire/notice.html",
        {"message": message, "closed_visit": closed_visit},
        status=status,
    )
