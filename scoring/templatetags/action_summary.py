"""What the plant's page and the Actions page show of the ranking."""

from collections.abc import Iterable, Iterator
from typing import Any

from django import template
from django.db.models import F
from django.utils.translation import gettext as _

from scoring.common.store import Pending, StudyResults
from scoring.ranking import dashboard
from surveys.actions.listing import list_actions, standing_actions, with_rows
from surveys.common.access import MemberRequest
from surveys.models import Action, Plant, Study

register = template.Library()
MOST_SHOWN_WITHOUT_ACTION = 10
ACTIONS_ON_A_PLANT_PAGE = 10


@register.inclusion_tag("ranking/without_action.html", takes_context=True)
def risks_without_action(context: Any, study: Study) -> dict[str, Any]:
    shortlist = StudyResults(study).stored(dashboard.SHORTLIST, dashboard.shortlist)
    covered = set(standing_actions(study).values_list("failure_mode__code", flat=True))
    risks = [risk for risk in shortlist if risk["code"] not in covered]
    return {
        "request": context["request"],
        "study": study,
        "ranked": bool(shortlist),
        "risks": risks[:MOST_SHOWN_WITHOUT_ACTION],
        "more": len(risks[MOST_SHOWN_WITHOUT_ACTION:]),
    }


@register.inclusion_tag("ranking/top_risks.html", takes_context=True)
def plant_top_risks(context: Any, plant: Plant, studies: Iterable[Study]) -> dict[str, Any]:
    found = list(_shortlists(context["request"], plant, studies))
    return {
        "request": context["request"],
        "studies": [(study, pending) for study, pending in found if pending.value or pending.job],
        "waiting": any(pending.job and pending.job.status != "failed" for study, pending in found),
    }


def _shortlists(
    request: MemberRequest, plant: Plant, studies: Iterable[Study]
) -> Iterator[tuple[Study, Pending]]:
    """A view works out one study at most. Any others that have changed go to the background."""
    may_compute, title = True, _("Working out the ranking")
    for study in studies:
        study.plant = plant  # Spares a query for each.
        results = StudyResults(study)
        if not results.has_ratings:
            continue
        if (stored := results.load(dashboard.SHORTLIST)) is not None:
            yield study, Pending(stored)
        elif may_compute:
            may_compute = False
            yield study, Pending(results.stored(dashboard.SHORTLIST, dashboard.shortlist))
        else:
            yield (
                study,
                results.in_background(dashboard.SHORTLIST, dashboard.store_shortlist, title, request.user),
            )


@register.inclusion_tag("ranking/open_actions.html", takes_context=True)
def plant_open_actions(context: Any, plant: Plant) -> dict[str, Any]:
    unfinished = Action.objects.filter(
        failure_mode__study__plant=plant, failure_mode__study__deleted_at=None, status__in=Action.UNFINISHED
    )
    actions = with_rows(unfinished.annotate(study_title=F("failure_mode__study__title")))
    return {
        "request": context["request"],
        "listing": list_actions(context["request"], actions, size=ACTIONS_ON_A_PLANT_PAGE, name="actions"),
        "overdue": sum(action.overdue for action in actions),
    }
