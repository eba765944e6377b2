"""From a snapshot to a new study in the database: all of it, or nothing."""

from typing import TYPE_CHECKING, Any

from django.db import transaction
from django.utils import timezone

from surveys.domain import snapshot
from surveys.domain.json_values import to_json
from surveys.domain.shipped_scales import find_scale
from surveys.models import (
    Action,
    Agreement,
    Answer,
    Change,
    Expert,
    Factor,
    FailureMode,
    Plant,
    Rating,
    Response,
    Round,
    Scale,
    Study,
)
from surveys.storage.answers import AnswerKeys
from surveys.storage.bulk import insert_rows
from surveys.storage.rows import append_rows

if TYPE_CHECKING:
    from riskapp.accounts.models import User

IMPORTED = 0  # The `given_at` of answers from a file: any answer given later replaces them.


@transaction.atomic
def store_snapshot(source: snapshot.Snapshot, plant: Plant, user: "User | None" = None) -> Study:
    study = Study.objects.create(
        plant=plant,
        title=source.title,
        source=source.source,
        introduction=source.introduction,
        closed=source.closed,
        review_due=source.review_due,
        header=list(source.header.items()),
        removed_codes=source.removed_codes,
        settings=to_json(source.settings),
        traits=to_json(source.traits),
        expert_comparisons=to_json(source.expert_comparisons),
        network=to_json(source.network),
    )
    factors = _store_factors(source, study)
    modes = {row.code: row.pk for row in append_rows(study, source.failure_modes)}
    experts = _store(
        Expert, study, [vars(each) | {"importance": each.importance or ""} for each in source.experts]
    )
    Action.objects.bulk_create(
        Action(**vars(action) | {"failure_mode": FailureMode(pk=modes[action.failure_mode])})
        for action in source.actions
    )
    keys = AnswerKeys(source, modes, factors)
    for number, round_ in enumerate(source.rounds, start=1):
        stored = _store_round(study, number, round_, keys, user)
        for response in round_.responses:
            _store_response(stored, experts[response.expert], response, keys)
    Change.objects.create(study=study, user=user, kind=Change.Kind.STUDY, field="created", after=study.title)
    return study


def scale_fields(scale: snapshot.Scale) -> dict[str, Any]:
    return {"name": scale.name, "top": scale.top, "terms": to_json(scale.terms)}


def _store(model: type[Expert | Factor], study: Study, rows: list[dict[str, Any]]) -> dict[str, int]:
    created = model.objects.bulk_create([model(study=study, **row) for row in rows])  # type: ignore[misc]
    return {row.code: row.pk for row in created}


def _store_factors(source: snapshot.Snapshot, study: Study) -> dict[str, int]:
    used = [find_scale(source.scales, factor.scale) for factor in source.factors]
    scales = {
        scale.name: Scale.objects.create(study=study, **scale_fields(scale))
        for scale in dict.fromkeys([*source.scales, *used])
    }
    return _store(
        Factor, study, [vars(factor) | {"scale": scales[factor.scale]} for factor in source.factors]
    )


def _store_round(
    study: Study, number: int, source: snapshot.Round, keys: AnswerKeys, user: "User | None"
) -> Round:
    plan = {name: getattr(source, name) for name in ("purpose", "deadline", "cells", "pairs", "share")}
    round_ = Round.objects.create(study=study, number=number, survey=source.is_survey, **plan)
    Agreement.objects.bulk_create(
        Agreement(
            round=round_,
            failure_mode_id=keys.modes[mode],
            factor_id=keys.factors[factor],
            term=agreed.label,
            reason=agreed.reason,
            user=user,
        )
        for mode, cells in source.agreed.items()
        for factor, agreed in cells.items()
    )
    return round_


def _store_response(round_: Round, expert_id: int, source: snapshot.Response, keys: AnswerKeys) -> None:
    response = Response.objects.create(
        round=round_,
        expert_id=expert_id,
        submitted_at=timezone.now() if source.submitted else None,
        entered_by_facilitator=source.entered_by_facilitator,
        shared_comments=source.shared_comments,
    )
    ratings = ((response.pk, *rating, IMPORTED) for rating in keys.ratings(source))
    insert_rows(Rating, ["response_id", "failure_mode_id", "factor_id", "term", "given_at"], ratings)
    answers = [(response.pk, *answer, IMPORTED) for answer in keys.other_answers(source)]
    insert_rows(Answer, ["response_id", "question", "value", "given_at"], answers)
