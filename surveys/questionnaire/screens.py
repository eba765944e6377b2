"""The questionnaire's pages, for an expert and for the facilitator's preview alike."""

from collections.abc import Sequence
from itertools import accumulate, takewhile
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from surveys.questionnaire.feedback import feedback_on
from surveys.questionnaire.picking import with_rows_ahead
from surveys.questionnaire.route import Route, route_of
from surveys.questionnaire.saved_answers import saved_answers
from surveys.questionnaire.visit import Visit

# A page fetches the steps around its own, to go on with while the connection is down.
QUESTIONS_BEHIND, QUESTIONS_AHEAD = 40, 320
MOST_STEPS_REVIEWED = 300


def welcome(request: HttpRequest, visit: Visit) -> HttpResponse:
    route = route_of(visit, saved_answers(visit))
    if request.method == "POST" and not visit.preview:
        route = with_rows_ahead(visit, route, route.place_to_go_on)
        return redirect(f"{visit.home}{route.slug_from(route.place_to_go_on)}/")
    if route.saved.submitted:
        unanswered = len(route.unanswered) + route.rows_to_come
        return _page(request, "submitted", visit, route, unanswered=unanswered)
    resume = route.slug_from(route.place_to_go_on)
    return _page(request, "welcome", visit, route, resume=resume, done=route.done, minutes=route.plan.minutes)


def step(request: HttpRequest, visit: Visit, slug: str) -> HttpResponse:
    route = route_of(visit, saved_answers(visit), slug)
    if slug not in route.positions:
        return redirect(visit.home)
    return _page(request, "step", visit, route, **_screens(visit, route, [route.positions[slug]]))


def nearby_steps(request: HttpRequest, visit: Visit, slug: str) -> HttpResponse:
    """For a step that is no longer asked, it gives those from the place to go on."""
    route = route_of(visit, saved_answers(visit), slug)
    if request.method == "POST":
        route = with_rows_ahead(visit, route, route.positions.get(slug, route.place_to_go_on) + 1, slug)
    if not route.steps:
        raise Http404
    here = (
        route.positions[slug] if slug in route.positions else min(route.place_to_go_on, len(route.steps) - 1)
    )
    behind = _within(route, range(here - 1, -1, -1), QUESTIONS_BEHIND) if slug in route.positions else []
    later = [at for at in range(here + 1, len(route.steps)) if route.steps[at].slug not in route.declined]
    ahead = _within(route, later, QUESTIONS_AHEAD) or later[:1]
    return _page(
        request, "screens", visit, route, **_screens(visit, route, [*reversed(behind), here, *ahead])
    )


def _within(route: Route, positions: Sequence[int], questions: int) -> Sequence[int]:
    running = accumulate(len(route.steps[at].questions) for at in positions)
    return positions[: len(list(takewhile(lambda total: total <= questions, running)))]


def advice(request: HttpRequest, visit: Visit, slug: str) -> HttpResponse:
    route = route_of(visit, saved_answers(visit), slug)
    if slug not in route.positions:
        raise Http404
    return _page(request, "advice", visit, route, step=route.steps[route.positions[slug]])


def review(request: HttpRequest, visit: Visit) -> HttpResponse:
    route = route_of(visit, saved_answers(visit))
    missing = {step.slug for step in route.unanswered}
    return _page(
        request,
        "review",
        visit,
        route,
        is_empty=route.is_empty,
        resume=route.slug_from(route.place_to_go_on),
        missing_count=len(missing) + route.rows_to_come,
        missing=route.unanswered[:MOST_STEPS_REVIEWED],
        answered=[step for step in route.steps if step.slug not in missing][-MOST_STEPS_REVIEWED:],
    )


def _screens(visit: Visit, route: Route, positions: Sequence[int]) -> dict[str, Any]:
    screens = route.screens(positions)
    modes = [screen.step.mode for screen in screens if screen.step.mode]
    return {"screens": screens, "feedback": feedback_on(visit, modes)}


def _page(request: HttpRequest, name: str, visit: Visit, route: Route, **more: Any) -> HttpResponse:
    context = {"visit": visit, "plan": visit.plan, "route": route, "saved": route.saved}
    return render(request, f"questionnaire/{name}.html", context | {"values": route.saved.shown, **more})
