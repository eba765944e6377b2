"""Rows, agreed ratings and actions."""

from dataclasses import replace
from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from ninja import Router, Status
from ninja.pagination import paginate

from riskapp.api import schemas
from riskapp.api.access import CHANGES, VIEWS, ApiRequest
from riskapp.api.forms import checked, find_by_code
from scoring.analysis import Analysis
from scoring.common.store import StudyResults
from scoring.reports import ReportOptions
from scoring.reports.anonymity import as_shown
from surveys.actions.forms import ActionForm
from surveys.actions.listing import with_rows
from surveys.actions.owners import key_of, owners_by_key
from surveys.common.editing import editing
from surveys.common.mail import site_address
from surveys.domain.snapshot import FailureMode, positions
from surveys.editor import changes
from surveys.models import Action, Study
from surveys.storage.rows import read_rows

router = Router(tags=["Worksheet"])
ROWS, AGREED, ACTIONS = (f"studies/{{int:study_id}}/{name}" for name in ("rows", "agreed-ratings", "actions"))


@router.get(ROWS, auth=VIEWS, response=list[schemas.Row], by_alias=True)
@paginate
def list_rows(request: ApiRequest, study_id: int) -> list[dict[str, Any]]:
    return [_row(mode) for mode in read_rows(request.study).values()]


@router.post(ROWS, auth=CHANGES, response={201: schemas.Row}, by_alias=True)
def add_row(request: ApiRequest, study_id: int, row: schemas.NewRow) -> Status:
    """At the end. A further cause of the failure mode and effect above it shares that row's Severity."""
    mode = replace(FailureMode(code="", **row.model_dump()), structure=tuple(row.structure))
    with editing(request.study, request.user):
        [added] = changes.add_rows(request.study, [mode])
        return Status(201, _stored_row(request.study, added.pk))


@router.patch(ROWS + "/{path:code}", auth=CHANGES, response=schemas.Row, by_alias=True)
def change_row(request: ApiRequest, study_id: int, code: str, change: schemas.RowChange) -> dict[str, Any]:
    """This row alone. It leaves the cells that span it, where their text is no longer its own."""
    study, given = request.study, change.model_dump(exclude_unset=True)
    with editing(study, request.user):
        row = find_by_code(study.failure_modes, code)
        if "retired" in given:
            (changes.retire_rows if given.pop("retired") else changes.restore_rows)(study, [code])
        for heading in change.extra.keys() - study.own_columns:
            changes.add_own_column(study, heading)
        texts = {f"extra:{heading}": text for heading, text in given.pop("extra", {}).items()}
        if "structure" in given:
            texts |= _levels(given.pop("structure"))
        edits = [changes.Edit(code, column, text, alone=True) for column, text in (texts | given).items()]
        changes.set_cells(study, request.user, edits)
        return _stored_row(study, row.pk)


@router.delete(ROWS + "/{path:code}", auth=CHANGES, response={200: schemas.Row, 204: None}, by_alias=True)
def remove_row(request: ApiRequest, study_id: int, code: str) -> Status:
    """A row with ratings or actions is retired instead, and comes back with 200."""
    with editing(request.study, request.user):
        row = find_by_code(request.study.failure_modes, code)
        retired = changes.remove_rows(request.study, [code])
        return Status(200, _stored_row(request.study, row.pk)) if retired else Status(204, None)


def _levels(structure: list[str]) -> dict[str, str]:
    columns = [column for column in changes.SPANNING if column.startswith("structure")]
    return dict.fromkeys(columns, "") | dict(zip(columns, structure, strict=False))


def _stored_row(study: Study, pk: int) -> dict[str, Any]:
    return _row(read_rows(study, study.failure_modes.filter(pk=pk))[pk])


def _row(mode: FailureMode) -> dict[str, Any]:
    fields = {name: value for name, value in vars(mode).items() if name in schemas.Row.model_fields}
    return fields | {"class": fields.pop("special_class"), "controls": mode.other_controls}


@router.get(AGREED, auth=VIEWS, response=list[schemas.AgreedRating])
@paginate
def list_agreed_ratings(request: ApiRequest, study_id: int) -> list[dict[str, Any]]:
    """Those that the worksheet shows."""
    options = ReportOptions(names=request.membership.facilitates)
    return _agreed_ratings(as_shown(StudyResults(request.study).analysis, options))


@router.put(AGREED, auth=CHANGES, response={204: None})
def agree_ratings(request: ApiRequest, study_id: int, ratings: list[schemas.AgreedRating]) -> Status:
    """All of these, or none. Other cells stay as they are."""
    edits = [
        changes.Edit(
            each.failure_mode,
            f"{'after' if each.after_action else 'rating'}:{each.factor}",
            each.label or "",
            reason=each.reason if "reason" in each.model_fields_set else None,
        )
        for each in ratings
    ]
    with editing(request.study, request.user):
        changes.set_cells(request.study, request.user, edits)
    return Status(204, None)


def _agreed_ratings(analysis: Analysis) -> list[dict[str, Any]]:
    study, sheet, found = analysis.study, analysis.worksheet, []
    for row, mode in enumerate(study.failure_modes):
        for factor, column in positions(study.factors).items():
            sides = [sheet.initial, sheet.today] if sheet.reassessed[row, column] else [sheet.initial]
            for after_action, side in enumerate(sides):
                if number := side.agreed_in[row, column]:
                    agreed = study.rounds[number - 1].agreed[mode.shares.get(factor, mode.code)][factor]
                    cell = {"failure_mode": mode.code, "factor": factor, "after_action": bool(after_action)}
                    found.append(cell | vars(agreed))
    return found


@router.get("plants/{int:plant_id}/actions", auth=VIEWS, response=list[schemas.Action])
@paginate
def list_plant_actions(request: ApiRequest, plant_id: int) -> list[dict[str, Any]]:
    """A flat table of the actions in all of its studies."""
    studies = request.plant.studies.filter(deleted_at=None)
    return _flat(request, Action.objects.filter(failure_mode__study__in=studies))


@router.get(ACTIONS, auth=VIEWS, response=list[schemas.Action])
@paginate
def list_actions(request: ApiRequest, study_id: int) -> list[dict[str, Any]]:
    return _flat(request, _actions(request))


@router.post(ACTIONS, auth=CHANGES, response={201: schemas.Action})
def add_action(request: ApiRequest, study_id: int, action: schemas.NewAction) -> Status:
    with editing(request.study, request.user):
        return Status(201, _save_action(request, Action(), action))


@router.patch(ACTIONS + "/{int:action_id}", auth=CHANGES, response=schemas.Action)
def change_action(
    request: ApiRequest, study_id: int, action_id: int, change: schemas.ActionChange
) -> dict[str, Any]:
    with editing(request.study, request.user):
        return _save_action(request, get_object_or_404(_actions(request), pk=action_id), change)


@router.delete(ACTIONS + "/{int:action_id}", auth=CHANGES, response={204: None})
def remove_action(request: ApiRequest, study_id: int, action_id: int) -> Status:
    with editing(request.study, request.user):
        get_object_or_404(_actions(request), pk=action_id).delete()
    return Status(204, None)


def _actions(request: ApiRequest) -> QuerySet[Action]:
    return Action.objects.filter(failure_mode__study=request.study)


def _save_action(request: ApiRequest, action: Action, change: schemas.ActionChange) -> dict[str, Any]:
    given = change.model_dump(exclude_unset=True)
    saved = checked(ActionForm, request.study, action, given, code="failure_mode").save()
    if saved.owner_email:  # The worker has no request from which to learn the site's address.
        owners_by_key(request.study.plant, [key_of(saved.owner, saved.owner_email)], site_address(request))
    return _flat(request, Action.objects.filter(pk=saved.pk))[0]


def _flat(request: ApiRequest, actions: QuerySet[Action]) -> list[dict[str, Any]]:
    own: tuple[str, ...] = ("id", "description", "owner", "due", "status", "evidence", "overdue")
    own += ("proposed_due", "verified_on")
    own += ("owner_email",) if request.membership.facilitates else ()
    return [
        {name: getattr(action, name) for name in own}
        | {name: getattr(action.failure_mode, name) for name in ("step", "name", "cause")}
        | {"failure_mode": action.failure_mode.code, "study": action.failure_mode.study_id}
        for action in with_rows(actions)
    ]
