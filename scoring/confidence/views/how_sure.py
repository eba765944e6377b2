"""Intervals, chances and sensitivity."""

from operator import attrgetter
from typing import Any

from django.http import HttpResponse

from scoring.common.results_pages import results_page, results_view
from scoring.common.store import StudyResults
from scoring.confidence import Confidence, Sensitivity, assess_sensitivity
from scoring.confidence.charts import interval_chart
from scoring.confidence.jobs import full_confidence
from surveys.common.access import MemberRequest
from surveys.common.jobs.queue import background_job
from surveys.common.listing import list_rows
from surveys.domain.json_values import from_json, to_json
from surveys.models import Job

TEMPLATE = "confidence/how_sure.html"
PAGE_SIZE = 20


@results_view()
def how_sure(request: MemberRequest, results: StudyResults) -> HttpResponse:
    if not results.stored("has-ranking", lambda analysis: bool(analysis.rankings)):
        return results_page(request, results, TEMPLATE, empty=True)
    drawn = full_confidence(results, request.user)
    tested = results.in_background("sensitivity", try_variants, "Trying other weights", request.user)
    return results_page(
        request,
        results,
        TEMPLATE,
        confidence_job=drawn.job,
        sensitivity_job=tested.job,
        sensitivity=tested.value and from_json(Sensitivity, tested.value),
        **(_chances(request, from_json(Confidence, drawn.value)) if drawn.value else {}),
    )


@background_job
def try_variants(results: StudyResults, job: Job) -> None:
    results.save("sensitivity", to_json(assess_sensitivity(results.analysis, progress=job.report_progress)))


def _chances(request: MemberRequest, confidence: Confidence) -> dict[str, Any]:
    if not confidence.measured:
        return {"confidence": confidence}
    listing = list_rows(
        request,
        confidence.modes,
        search=lambda each: f"{each.code} {each.name}",
        sorts={name: attrgetter(name) for name in ("rank", "name", "first", "shortlisted")}
        | {"range": lambda each: each.high - each.low},
        size=PAGE_SIZE,
        name="chances",
    )
    chart = interval_chart(list(listing.page), confidence)
    return {"confidence": confidence, "listing": listing, "chart": chart}
