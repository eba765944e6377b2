"""What needs attention in some studies, in a number of queries that does not grow with them."""

from collections.abc import Sequence
from datetime import timedelta
from operator import attrgetter
from typing import Any

from django.db.models import F
from django.http import HttpRequest
from django.utils import timezone

from surveys.actions.listing import list_actions, with_rows
from surveys.models import Action, Study

REVIEWS_SHOW_FOR = timedelta(days=30)
ACTIONS_ON_A_PAGE = 10


def attention(request: HttpRequest, studies: Sequence[Study], *, only_overdue: bool) -> dict[str, Any]:
    """The context of `plants/attention.html`."""
    today = timezone.localdate()
    all_actions = Action.objects.filter(failure_mode__study__in=studies)
    unfinished = all_actions.filter(status__in=Action.UNFINISHED)
    listed = unfinished.filter(due__lt=today) if only_overdue else unfinished
    actions = with_rows(listed.annotate(study_title=F("failure_mode__study__title")))
    reviews = [each for each in studies if each.review_due and each.review_due <= today + REVIEWS_SHOW_FOR]
    return {
        "studies": studies,
        "today": today,
        "only_overdue": only_overdue,
        "actions": list_actions(request, actions, size=ACTIONS_ON_A_PAGE, name="actions"),
        "overdue": sum(action.overdue for action in actions),
        "to_verify": _to_verify(studies),
        "reviews": sorted(reviews, key=attrgetter("review_due")),
    }


def _to_verify(studies: Sequence[Study]) -> list[Study]:
    """Those in which an owner waits for a facilitator."""
    touched = Action.objects.filter(failure_mode__study__in=studies, verified_on=None)
    touched = touched.exclude(reported_on=None, proposed_due=None).select_related("failure_mode")
    ids = {action.failure_mode.study_id for action in touched if action.awaits_an_answer}
    return [study for study in studies if study.pk in ids]
