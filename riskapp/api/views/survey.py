"""Experts, their links, and rounds."""

from typing import Any

from django.db.models import Count
from ninja import Router, Status
from ninja.pagination import paginate

from riskapp.api import schemas
from riskapp.api.access import CHANGES, SEES_NAMES, VIEWS, ApiRequest
from riskapp.api.forms import checked, find_by_code
from surveys.common.editing import editing
from surveys.common.mail import can_send_mail, site_address
from surveys.editor.changes import find_rows
from surveys.errors import InputError
from surveys.models import Expert, Study
from surveys.rounds import mail, workflow
from surveys.rounds.links import link_paths
from surveys.setup.experts import add_experts, remove_expert, save_expert
from surveys.setup.forms.experts import ExpertForm
from surveys.storage.rows import read_rows

router = Router(tags=["Survey"])
EXPERTS, LINKS, ROUNDS = (f"studies/{{int:study_id}}/{name}" for name in ("experts", "links", "rounds"))


@router.get(EXPERTS, auth=SEES_NAMES, response=list[schemas.Expert])
@paginate
def list_experts(request: ApiRequest, study_id: int) -> list[dict[str, Any]]:
    return [_expert(each) for each in request.study.experts.all()]


@router.post(EXPERTS, auth=CHANGES, response={201: schemas.Expert})
def add_expert(request: ApiRequest, study_id: int, expert: schemas.NewExpert) -> Status:
    with editing(request.study, request.user):
        added = _expert_form(request.study, Expert(), expert).save(commit=False)
        add_experts(request.study, [added])
    return Status(201, _expert(added))


@router.patch(EXPERTS + "/{path:code}", auth=CHANGES, response=schemas.Expert)
def change_expert(
    request: ApiRequest, study_id: int, code: str, change: schemas.ExpertChange
) -> dict[str, Any]:
    """A new address renews their link."""
    with editing(request.study, request.user):
        expert = find_by_code(request.study.experts, code)
        save_expert(request.study, request.user, _expert_form(request.study, expert, change))
    return _expert(expert)


@router.delete(EXPERTS + "/{path:code}", auth=CHANGES, response={204: None})
def delete_expert(request: ApiRequest, study_id: int, code: str) -> Status:
    """Only one who has no answers."""
    with editing(request.study, request.user):
        remove_expert(request.study, find_by_code(request.study.experts, code))
    return Status(204, None)


def _expert_form(study: Study, expert: Expert, change: schemas.ExpertChange) -> ExpertForm:
    given = change.model_dump(exclude_unset=True)
    if "steps" in given:
        known = {*(mode.step for mode in read_rows(study).values()), *(expert.steps or ())}
        if unknown := [step for step in change.steps or () if step not in known]:
            raise InputError(f"steps: this study has no step “{unknown[0]}”.")
        steps = given.pop("steps")
        expert.steps = steps and list(dict.fromkeys(steps))
    return checked(ExpertForm, study, expert, given)


def _expert(expert: Expert) -> dict[str, Any]:
    return {name: getattr(expert, name) for name in schemas.Expert.model_fields}


@router.get(LINKS, auth=CHANGES, response=list[schemas.Link])
@paginate
def list_links(request: ApiRequest, study_id: int) -> list[dict[str, str]]:
    """Whoever has a link can answer, so a read-only token gets none."""
    experts = list(request.study.experts.all())
    paths, site = link_paths(experts), site_address(request)
    return [{"expert": each.code, "link": site + paths[each.pk]} for each in experts if each.pk in paths]


@router.get(ROUNDS, auth=VIEWS, response=list[schemas.Round])
@paginate
def list_rounds(request: ApiRequest, study_id: int) -> list[dict[str, Any]]:
    return _rounds(request.study)


@router.post(ROUNDS, auth=CHANGES, response={201: schemas.Round})
def open_round(request: ApiRequest, study_id: int, asked: schemas.NewRound) -> Status:
    """It ends the round before."""
    study, site = request.study, site_address(request)
    if asked.invite and not can_send_mail():
        raise InputError("invite: no mail server is set up.")
    if bool(asked.failure_modes) != (asked.purpose == "reassessment"):
        raise InputError("failure_modes: a reassessment needs them, and a full round asks about all.")
    share = asked.share if asked.share < 1 else None
    if share and asked.failure_modes:
        raise InputError("share: only a full round can be a short survey.")
    with editing(study, request.user):
        cells = workflow.cells_of(study, list(find_rows(study, asked.failure_modes)))
        round_ = workflow.open_round(study, asked.purpose, cells=cells, deadline=asked.deadline, share=share)
        mail.schedule_reminder(round_, site)
        if asked.invite:
            mail.queue_mail(round_, study.experts.all(), site, reminder=False, user=request.user)
    return Status(201, _rounds(study)[round_.number - 1])


@router.post(ROUNDS + "/close", auth=CHANGES, response=schemas.Round)
def close_round(request: ApiRequest, study_id: int) -> dict[str, Any]:
    with editing(request.study, request.user):
        number = workflow.last_survey(request.study).number
        workflow.set_closed(request.study, True)
    return _rounds(request.study)[number - 1]


def _rounds(study: Study) -> list[dict[str, Any]]:
    rounds = study.rounds.annotate(submitted=Count("responses__submitted_at")).order_by("number")
    open_ = study.current_round.number if study.current_round and not study.closed else None
    return [
        {**each, "open": each["number"] == open_}
        for each in rounds.values("number", "purpose", "deadline", "share", "submitted")
    ]
