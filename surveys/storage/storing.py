"""From a snapshot to a new study in the database: all of it, or nothing."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
from django.db import transaction
from django.utils import timezone

from surveys.domain import snapshot
from surveys.domain.json_values import to_json
from surveys.domain.shipped_scales import find_scale
from surveys.models import (
    Action,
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
from surveys.storage.bulk import insert_rows
from surveys.storage.statements import StatementWriter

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
        settings=to_json(source.settings),
        traits=to_json(source.traits),
        expert_comparisons=to_json(source.expert_comparisons),
        network=to_json(source.network),
    )
    factors = _store_factors(source, study)
    modes = _store(FailureMode, study, [vars(mode) for mode in source.failure_modes])
    experts = _store(
        Expert, study, [vars(each) | {"importance": each.importance or ""} for each in source.experts]
    )
    Action.objects.bulk_create(
        Action(**vars(action) | {"failure_mode": FailureMode(pk=modes[action.failure_mode])})
        for action in source.actions
    )
    writer = StatementWriter(
        modes,
        factors,
        find_scale(source.scales, source.settings.importance_scale),
        find_scale(source.scales, source.settings.comparison_scale),
    )
    for number, round_ in enumerate(source.rounds, start=1):
        _store_round(study, number, round_, writer, experts)
    Change.objects.create(study=study, user=user, kind=Change.Kind.STUDY, field="created", after=study.title)
    return study


def scale_fields(scale: snapshot.Scale) -> dict[str, Any]:
    return {"name": scale.name, "top": scale.top, "terms": to_json(scale.terms)}


def _store(
    model: type[FailureMode | Expert | Factor], study: Study, rows: list[dict[str, Any]]
) -> dict[str, int]:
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
    study: Study, number: int, source: snapshot.Round, writer: StatementWriter, experts: dict[str, int]
) -> None:
    round_ = Round.objects.create(
        study=study,
        number=number,
        purpose=source.purpose,
        deadline=source.deadline,
        cells=source.cells,
        pairs=source.pairs,
    )
    for given in source.responses:
        response = Response.objects.create(
            round=round_,
            expert_id=experts[given.expert],
            submitted_at=timezone.now() if given.submitted else None,
            entered_by_facilitator=given.entered_by_facilitator,
            shared_comments=given.shared_comments,
        )
        columns = ["response_id", "factor_id", "failure_mode_id", "term", "given_at"]
        insert_rows(Rating, columns, _rating_rows(response.pk, given.ratings, writer))
        answers = [(response.pk, question, value, IMPORTED) for question, value in writer.rows(given)]
        insert_rows(Answer, ["response_id", "question", "value", "given_at"], answers)


def _rating_rows(
    response_id: int, ratings: snapshot.Ratings, writer: StatementWriter
) -> Iterator[tuple[int, ...]]:
    modes = np.array(list(writer.modes.values()), dtype=np.int64)
    for factor_id, terms in zip(writer.factors.values(), ratings.T, strict=True):
        answered = terms != snapshot.NO_ANSWER
        for mode_id, term in zip(modes[answered].tolist(), terms[answered].tolist(), strict=True):
            yield response_id, factor_id, mode_id, term, IMPORTED
