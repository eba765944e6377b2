"""What the home page, a plant's page and the Actions page show of the ranking."""

from collections.abc import Iterable
from typing import Any

from django import template

from scoring.common.store import StudyResults
from scoring.ranking.risk_summary import current_summaries, risks_needing_action, start_summarising
from surveys.common.listing import list_rows
from surveys.models import Study

register = template.Library()
RISKS_ON_A_PAGE = 10
STUDIES_ON_A_PAGE = 5


@register.inclusion_tag("actions/without_action.html", takes_context=True)
def risks_without_action(context: Any, study: Study) -> dict[str, Any]:
    found = StudyResults(study).stored("needing action", risks_needing_action)
    listing = list_rows(
        context["request"],
        found["needing"],
        search=lambda risk: f"{risk['code']} {risk['name']} {risk['cause']}",
        sorts={},
        size=RISKS_ON_A_PAGE,
        name="risks",
    )
    return {"request": context["request"], "study": study, "any_high": found["high"], "risks": listing}


@register.inclusion_tag("plants/high_risks.html", takes_context=True)
def high_risks(context: Any, studies: Iterable[Study]) -> dict[str, Any]:
    """No study is scored here. One that has changed is named as such, until the worker has scored it.

    `studies` come from `surveys.plants.views.listed_studies`.
    """
    request, rated = context["request"], [study for study in studies if vars(study)["round_count"]]
    summaries = current_summaries(rated)
    known = [
        (study, each) for study in rated if isinstance(each := summaries[study.pk], dict) and each["high"]
    ]
    changed = {study: each for study in rated if isinstance(each := summaries[study.pk], str)}
    known.sort(key=lambda pair: -pair[1]["needing"])
    return {
        "request": request,
        "listing": list_rows(
            request,
            known,
            search=lambda pair: pair[0].title,
            sorts={},
            size=STUDIES_ON_A_PAGE,
            name="high-risks",
        ),
        "needing": sum(summary["needing"] for _study, summary in known),
        "changed": list(changed),
        "job": start_summarising(changed, request.user) if changed else None,
        "show_plants": context.get("show_plants"),
    }
