"""An expert's routes. GET never changes anything, because mail scanners open links."""

import json
import re
from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from surveys.common.access import MemberRequest, study_view
from surveys.domain.question_keys import WRITTEN_TEXT
from surveys.models import Study
from surveys.questionnaire import screens
from surveys.questionnaire.picking import with_rows_ahead
from surveys.questionnaire.plan import current_plan
from surveys.questionnaire.route import Route, route_of
from surveys.questionnaire.saved_answers import SavedAnswers, saved_answers
from surveys.questionnaire.saving import (
    Given,
    Outcome,
    now_in_milliseconds,
    save_answers,
    save_late_answers,
    submit,
    value_to_store,
)
from surveys.questionnaire.steps import PairsStep, Step
from surveys.questionnaire.visit import Visit, expert_view

LARGEST_EXACT_NUMBER = 2**53  # In JavaScript.

welcome = expert_view(screens.welcome)
nearby_steps = expert_view(screens.nearby_steps)
advice = expert_view(screens.advice)


@expert_view
@require_POST
def save(request: HttpRequest, visit: Visit) -> HttpResponse:
    """Takes {"round": ID, "answers": [{"question", "value", "at"}]}. 200 means that they are stored."""
    try:
        body = json.loads(request.body)
        round_id, answers = body["round"], [_given(**answer) for answer in body["answers"]]
    except (ValueError, TypeError, KeyError, RecursionError):
        return JsonResponse(
            {"message": "Expected a round and answers, each with question, value and at."}, status=400
        )
    if round_id != visit.plan.round.pk:
        outcome = save_late_answers(visit, round_id, answers)
        return _confirmation(visit, outcome, message=_round_has_ended(outcome))
    return _confirmation(visit, save_answers(visit, answers))


def _confirmation(visit: Visit, outcome: Outcome, **more: str) -> HttpResponse:
    """A page whose `version` is another one fetches its questions again."""
    return JsonResponse(
        {"now": now_in_milliseconds(), "version": visit.plan.study.version, **vars(outcome), **more}
    )


@expert_view
def step(request: HttpRequest, visit: Visit, slug: str) -> HttpResponse:
    """Without JavaScript, Back and Next post the step's form here."""
    if request.method != "POST":
        return screens.step(request, visit, slug)
    before, round_id = saved_answers(visit), _posted_number(request, "round")
    at = min(_posted_number(request, "shown_at") or before.now, before.now)
    posted = [Given(name, value, at) for name, value in request.POST.dict().items() if ":" in name]
    posted = [given for given in posted if _is_an_answer(visit, before, given)]
    if round_id != visit.plan.round.pk:
        return _ended(request, _round_has_ended(save_late_answers(visit, round_id, posted)))
    outcome = save_answers(visit, posted)
    route = route_of(visit, saved_answers(visit), slug)
    if slug not in route.positions:
        return _ended(request, _("This question is no longer asked. Open your link again to go on."))
    if outcome.newer or outcome.refused:
        return redirect(f"{visit.home}{slug}/?not-saved={'newer' if outcome.newer else 'refused'}")
    if before.shown != route.saved.shown and _has_advice(route.steps[route.positions[slug]], route.saved):
        return redirect(f"{visit.home}{slug}/#advice")
    undone = any(given.question.startswith("not-my-") and given.value == "0" for given in posted)
    target = slug if undone else _slug_beside(visit, route, slug, request.POST.get("go", "next"))
    return redirect(f"{visit.home}{target}/" if target else visit.home)


def _slug_beside(visit: Visit, route: Route, slug: str, move: str) -> str:
    position = route.positions[slug]
    if move == "next":
        route = with_rows_ahead(visit, route, position + 1, slug)
        return route.slug_after(route.positions[slug])
    if move == "previous":
        return route.steps[position - 1].slug if position else ""
    return "review"


@expert_view
def review(request: HttpRequest, visit: Visit) -> HttpResponse:
    if request.method != "POST":
        return screens.review(request, visit)
    if request.POST.get("round") != str(visit.plan.round.pk):
        return _ended(request, _round_has_ended(Outcome()))
    if "empty" not in request.POST and route_of(visit, saved_answers(visit)).is_empty:
        return redirect(f"{visit.home}review/")  # It asks whether they mean it.
    submit(visit)
    return redirect(visit.home)


def _is_an_answer(visit: Visit, before: SavedAnswers, given: Given) -> bool:
    """A form also posts what was left alone: an empty comment, or a rating from an earlier round."""
    is_text = re.match(WRITTEN_TEXT, given.question)
    if given.question in before.given or not (is_text or given.question.startswith("rating:")):
        return True
    untouched = before.shown.get(given.question, "" if is_text else None)
    return untouched is None or _value_of(visit, given) != untouched


def _value_of(visit: Visit, given: Given) -> str | None:
    question = visit.plan.questions.get(given.question)
    return value_to_store(visit.plan, question, given.value) if question else given.value


def _given(question: Any, value: Any, at: Any) -> Given:
    if not (isinstance(question, str) and isinstance(value, str) and isinstance(at, int)):
        raise TypeError
    if not 0 < at < LARGEST_EXACT_NUMBER:
        raise ValueError
    return Given(question, value, at)


def _has_advice(current: Step, saved: SavedAnswers) -> bool:
    if not isinstance(current, PairsStep):
        return False
    context = {"step": current, "values": saved.shown}
    return bool(render_to_string("questionnaire/advice.html", context).strip())


def _posted_number(request: HttpRequest, name: str) -> int:
    text = request.POST.get(name, "")
    return int(text) if text.isdecimal() and len(text) <= len(str(LARGEST_EXACT_NUMBER)) else 0


def _round_has_ended(outcome: Outcome) -> str:
    if outcome.refused:
        return _(
            "Some answers came after their round had ended, and could not be saved. Open your link again."
        )
    return _("This round has ended. Open your link again to see what is asked now.")


def _ended(request: HttpRequest, message: str) -> HttpResponse:
    """Unlike `notice`, it does not offer to send the form again, which could never succeed."""
    return render(request, "questionnaire/notice.html", {"message": message}, status=409)


@study_view(edits=False)
def preview(request: MemberRequest, study: Study, language: str = "en", slug: str = "") -> HttpResponse:
    language = language if language in dict(settings.LANGUAGES) else "en"
    home = reverse("preview-in", args=[study.pk, language])
    visit = Visit(current_plan(study.pk, study.version), home, language)
    with translation.override(language):
        if slug == "review":
            return screens.review(request, visit)
        return screens.step(request, visit, slug) if slug else screens.welcome(request, visit)
