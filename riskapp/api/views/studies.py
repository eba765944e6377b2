"""Plants and studies, their results and their reports."""

import math
from typing import Any, Literal

from django.http import HttpResponse, JsonResponse
from ninja import Router
from ninja.pagination import paginate

from riskapp.api import schemas
from riskapp.api.access import CHANGES, SEES_NAMES, VIEWS, ApiRequest
from scoring.analysis import Analysis, results_document
from scoring.common.store import StudyResults
from scoring.reports.views import todays_file
from surveys.domain import limits
from surveys.domain.snapshot import positions
from surveys.models import Job, Role
from surveys.storage.loading import load_snapshot
from surveys.storage.storing import store_snapshot
from surveys.studyfile import parse_study, write_study

router = Router(tags=["Studies and results"])
STUDY_FILE = {
    "content": {"application/json": {"schema": {"type": "object", "required": ["format", "version"]}}}
}
SECONDS_TO_WAIT = 3


@router.get("plants", auth=VIEWS, response=list[schemas.Plant])
@paginate
def list_plants(request: ApiRequest) -> list[dict[str, Any]]:
    return [
        {"id": each.plant.pk, "name": each.plant.name, "role": Role(each.role).name.lower()}
        for each in request.user.memberships.select_related("plant").order_by("plant_id")
    ]


@router.get("plants/{int:plant_id}/studies", auth=VIEWS, response=list[schemas.Study])
@paginate
def list_studies(request: ApiRequest, plant_id: int) -> list[Any]:
    return list(request.plant.studies.filter(deleted_at=None).order_by("pk").values("id", "title", "closed"))


@router.post(
    "plants/{int:plant_id}/studies",
    auth=CHANGES,
    response={201: schemas.NewStudy},
    openapi_extra={"requestBody": STUDY_FILE | {"required": True}},
)
def create_study(request: ApiRequest, plant_id: int) -> JsonResponse:
    """The body is a study file."""
    warnings: list[str] = []
    source = parse_study(request.read(limits.FILE.most + 1), warn=warnings.append)
    study = store_snapshot(source, request.plant, request.user)
    return JsonResponse({"id": study.pk, "warnings": warnings}, status=201)


@router.get("studies/{int:study_id}", auth=SEES_NAMES, response=dict)
def get_study(request: ApiRequest, study_id: int) -> HttpResponse:
    """The study file."""
    return HttpResponse(write_study(load_snapshot(request.study)), content_type="application/json")


@router.get("studies/{int:study_id}/results", auth=VIEWS, response=dict)
def get_results(request: ApiRequest, study_id: int) -> JsonResponse:
    """As `riskapp score --json` prints them."""
    return JsonResponse(StudyResults(request.study).stored("results", results_document))


@router.get("studies/{int:study_id}/results/table", auth=VIEWS, response=list[schemas.Result])
@paginate
def list_results(request: ApiRequest, study_id: int) -> list[dict[str, Any]]:
    """A flat table, riskiest first."""
    return StudyResults(request.study).stored("flat-results", _flat_results)


def _flat_results(analysis: Analysis) -> list[dict[str, Any]]:
    sheet, ranks, ranked = analysis.worksheet.today, analysis.headline_ranks, positions(analysis.group.modes)
    severe = {
        *positions(analysis.severe_unranked),
        *(code for code, at in ranked.items() if analysis.severe[at]),
    }
    columns = zip(analysis.study.failure_modes, sheet.rpn().tolist(), sheet.action_priorities(), strict=True)
    rows = []
    for row, (mode, rpn, priority) in enumerate(columns):
        if mode.retired:
            continue
        labels, at = dict(zip(sheet.scales, sheet.labels(row), strict=True)), ranked.get(mode.code)
        rows.append(
            {name: getattr(mode, name) for name in ("code", "step", "name", "effect", "cause")}
            | {factor: labels.get(factor) for factor in "SOD"}
            | {
                "rank": ranks.get(mode.code),
                "shortlisted": ranks.get(mode.code, math.inf) <= analysis.shortlist,
                "severe": mode.code in severe,
                "rpn": None if math.isnan(rpn) else rpn,
                "action_priority": priority,
                "fuzzy_rpn": None if at is None else analysis.rankings["fuzzy-rpn"].scores.item(at),
                "fuzzy_topsis": None if at is None else analysis.rankings["fuzzy-topsis"].scores.item(at),
            }
        )
    return sorted(rows, key=lambda row: row["rank"] or math.inf)


@router.get(
    "studies/{int:study_id}/reports/{name}",
    auth=VIEWS,
    response={200: None, 202: schemas.Message},
    openapi_extra={"responses": {200: {"content": {"*/*": {}}}}},
)
def get_report(
    request: ApiRequest, study_id: int, name: str, experts: Literal["names", "codes"] = "names"
) -> HttpResponse:
    """Today's file, such as `report.pdf`. A large one is made in the background: on 202, ask again."""
    made = todays_file(request, request.study, name)
    if not isinstance(made, Job):
        return made
    waiting = {"message": "The file is being made. Ask again in a few seconds."}
    return JsonResponse(waiting, status=202, headers={"Retry-After": str(SECONDS_TO_WAIT)})
