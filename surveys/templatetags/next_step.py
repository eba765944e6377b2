from typing import Any

from django import template
from django.urls import reverse
from django.utils.translation import gettext as _

from surveys.models import Action, Study

register = template.Library()


@register.inclusion_tag("common/next_step.html", takes_context=True)
def next_step(context: Any, study: Study) -> dict[str, Any]:
    """Where the study stands, and the one thing to do next."""
    standing, label, route = _next_step(study)
    url = reverse(route, args=[study.pk])
    return {"standing": standing, "label": label, "url": None if context["request"].path == url else url}


def _next_step(study: Study) -> tuple[str, str, str]:
    if study.current_round is None:
        if not study.failure_modes.filter(retired=False).exists():
            return _("First, list what could go wrong."), _("Add failure modes"), "modes"
        if study.experts.exists():
            return _("Ready when you are."), _("Open the study"), "collect"
        if not study.rounds.exists():
            return _("Next, type the ratings in the worksheet, or ask experts."), _("Add experts"), "experts"
        return _("The ranking uses the ratings in the worksheet."), *_after_ranking(study)
    if study.current_round.kind.in_the_room:
        if study.running_meeting:
            return _("A meeting is open."), _("Go to the meeting"), "meeting"
        return _("The meeting has ended."), *_after_ranking(study)
    counts = {
        "submitted": study.current_round.responses.exclude(submitted_at=None).count(),
        "total": study.experts.count(),
    }
    standing = _("%(submitted)d of %(total)d experts have submitted.") % counts
    if study.current_round.number > 1:
        standing = f"{study.current_round.kind.title}: {standing}"
    if not study.closed and counts["submitted"] < counts["total"]:
        return standing, _("See who is missing"), "collect"
    if not study.closed:
        return standing, _("See the ranking"), "results"
    return standing, *_after_ranking(study)


def _after_ranking(study: Study) -> tuple[str, str]:
    if Action.objects.filter(failure_mode__study=study).exists():
        return _("Issue a report"), "reports"
    return _("Decide on actions"), "actions"
