"""The questionnaire's pages, for an expert and for the facilitator's preview alike."""

from collections.abc import Iterable
from itertools import accumulate, takewhile
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from surveys.questionnaire.feedback import feedback_on
from surveys.questionnaire.saved_answers import SavedAnswers, saved_answers
from surveys.questionnaire.steps import Step
from surveys.questionnaire.visit import Visit

# A page fetches the steps around its own, to go on with while the connection is down.
QUESTIONS_BEHIND, QUESTIONS_AHEAD = 40, 320
MOST_STEPS_REVIEWED = 300


def welcome(request: HttpRequest, visit: Visit) -> HttpResponse:
    saved, steps = saved_answers(visit), visit.plan.steps
    unanswered = [step for step in steps if step.missing(saved.shown)]
    if saved.submitted:
        return _page(request, "submitted", visit, saved, unanswered=len(unanswered))
    # Where earlier answers carry over nothing is missing, so go on after the last step that was touched.
    touched = [
        at for at, step in enumerate(steps, 1) if any(each.key in saved.given for each in step.questions)
    ]
    passed = max(touched, default=0)
    resume = unanswered or steps[passed:]
    done = len(steps) - len(unanswered) if unanswered else passed
    return _page(
        request,
        "welcome",
        visit,
        saved,
        resume=resume[0].slug if resume else "review",
        done=done,
    )


def step(request: HttpRequest, visit: Visit, slug: str) -> HttpResponse:
    saved, position = saved_answers(visit), visit.plan.positions.get(slug)
    if position is None:
        return redirect(visit.home)
    return _page(request, "step", visit, saved, **_screens(visit, position, position + 1))


def nearby_steps(request: HttpRequest, visit: Visit, slug: str) -> HttpResponse:
    position, steps = _position(visit, slug), visit.plan.steps
    behind = _steps_within(reversed(steps[:position]), QUESTIONS_BEHIND)
    ahead = max(_steps_within(steps[position + 1 :], QUESTIONS_AHEAD), 1)
    screens = _screens(visit, position - behind, position + 1 + ahead)
    return _page(request, "screens", visit, saved_answers(visit), **screens)


def _steps_within(steps: Iterable[Step], questions: int) -> int:
    running = accumulate(len(step.questions) for step in steps)
    return len(list(takewhile(lambda total: total <= questions, running)))


def advice(request: HttpRequest, visit: Visit, slug: str) -> HttpResponse:
    return _page(
        request, "advice", visit, saved_answers(visit), step=visit.plan.steps[_position(visit, slug)]
    )


def review(request: HttpRequest, visit: Visit) -> HttpResponse:
    saved = saved_answers(visit)
    missing = [step for step in visit.plan.steps if step.missing(saved.shown)]
    answered = [step for step in visit.plan.steps if not step.missing(saved.shown)]
    return _page(
        request,
        "review",
        visit,
        saved,
        missing_count=len(missing),
        missing=missing[:MOST_STEPS_REVIEWED],
        answered=answered[-MOST_STEPS_REVIEWED:],
    )


def neighbours(visit: Visit, position: int) -> dict[str, str]:
    """The slugs that Back and Next lead to."""
    steps = visit.plan.steps
    return {
        "previous": steps[position - 1].slug if position else "",
        "next": steps[position + 1].slug if position + 1 < len(steps) else "review",
    }


def _position(visit: Visit, slug: str) -> int:
    if slug not in visit.plan.positions:
        raise Http404
    return visit.plan.positions[slug]


def _screens(visit: Visit, start: int, stop: int) -> dict[str, Any]:
    steps = visit.plan.steps[start:stop]
    return {
        "screens": [
            {"step": step, "number": position + 1, **neighbours(visit, position)}
            for position, step in enumerate(steps, start)
        ],
        "feedback": feedback_on(visit, [step.mode for step in steps if step.mode]),
    }


def _page(request: HttpRequest, name: str, visit: Visit, saved: SavedAnswers, **more: Any) -> HttpResponse:
    context = {"visit": visit, "plan": visit.plan, "saved": saved, "values": saved.shown, **more}
    return render(request, f"questionnaire/{name}.html", context)
