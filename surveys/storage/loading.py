"""From the database to a snapshot, in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import fields
from typing import Any, TypeVar

import numpy as np
from django.db import connection
from django.db.models import QuerySet

from surveys.domain import snapshot
from surveys.domain.json_values import from_json
from surveys.domain.shipped_scales import IMPORTANCE, USUAL_IMPORTANCE, find_scale
from surveys.domain.snapshot import shared_fields
from surveys.models import Action, Answer, Response, Study
from surveys.storage.statements import StatementReader

Row = TypeVar("Row")
# A rating travels as one number, failure mode × PACK + term − CANNOT_JUDGE, and a whole column of them
# as one string: several times faster than a Python tuple for each.
PACK = 32
RATINGS_SQL = """
    SELECT rating.response_id, rating.factor_id,
           {join}(CAST(rating.failure_mode_id * {pack} + rating.term + {offset} AS TEXT), ' ')
    FROM surveys_rating rating
    WHERE rating.response_id IN (
        SELECT response.id FROM surveys_response response
        JOIN surveys_round round ON round.id = response.round_id WHERE round.study_id = %s
    )
    GROUP BY rating.response_id, rating.factor_id
"""


def load_snapshot(study: Study) -> snapshot.Snapshot:
    setup, modes, factors = _load_setup(study)
    reader = StatementReader(
        modes,
        factors,
        find_scale(setup.scales, setup.settings.importance_scale),
        find_scale(setup.scales, setup.settings.comparison_scale),
    )
    responses = _responses(study, reader, {expert.code for expert in setup.experts})
    rounds = tuple(
        snapshot.Round(
            purpose=round_.purpose,  # type: ignore[arg-type]
            deadline=round_.deadline,
            cells=tuple(map(tuple, round_.cells)),
            pairs=tuple(map(tuple, round_.pairs)),
            responses=tuple(responses[round_.pk]),
        )
        for round_ in study.rounds.all()
    )
    return snapshot.Snapshot(**shared_fields(setup, snapshot.Setup), rounds=rounds)


def load_setup(study: Study) -> snapshot.Snapshot:
    """The study without its rounds and answers."""
    return snapshot.Snapshot(**shared_fields(_load_setup(study)[0], snapshot.Setup))


def _load_setup(study: Study) -> tuple[snapshot.Setup, dict[int, str], dict[int, str]]:
    settings = study.options
    modes = _rows(snapshot.FailureMode, study.failure_modes.all())
    factors = {
        factor.pk: snapshot.Factor(
            factor.code,
            factor.name,
            factor.scale.name,
            _weight(factor.weight, settings.factor_weights),
            factor.question,
        )
        for factor in study.factors.select_related("scale")
    }
    actions = Action.objects.filter(failure_mode__study=study)
    setup = snapshot.Setup(
        plant=study.plant.name,
        title=study.title,
        source=study.source,
        introduction=study.introduction,
        closed=study.closed,
        scales=tuple(scale.frozen() for scale in study.scales.all()),
        factors=tuple(factors.values()),
        failure_modes=tuple(modes.values()),
        experts=_experts(study, settings.expert_weights),
        traits=None if study.traits is None else from_json(tuple[snapshot.Trait, ...], study.traits),
        expert_comparisons=from_json(snapshot.ExpertComparisons, study.expert_comparisons),
        settings=settings,
        network=None if study.network is None else from_json(snapshot.Network, study.network),
        actions=tuple(_rows(snapshot.Action, actions, failure_mode="failure_mode__code").values()),
    )
    return setup, {pk: mode.code for pk, mode in modes.items()}, {pk: f.code for pk, f in factors.items()}


def _rows(kind: type[Row], rows: QuerySet[Any], **lookups: str) -> dict[int, Row]:
    columns = [lookups.get(field.name, field.name) for field in fields(kind)]  # type: ignore[arg-type]
    return {row[0]: kind(*row[1:]) for row in rows.values_list("pk", *columns)}


def _experts(study: Study, source: str) -> tuple[snapshot.Expert, ...]:
    return tuple(
        snapshot.Expert(
            code=expert.code,
            name=expert.name,
            weight=_weight(expert.weight, source),
            importance=_importance(expert.importance, source),
            traits=expert.traits,
            email=expert.email,
            language=expert.language,  # type: ignore[arg-type]
        )
        for expert in study.experts.all()
    )


def _importance(label: str, source: str) -> str | None:
    return USUAL_IMPORTANCE if source == "importance" and label not in IMPORTANCE.labels else label or None


def _weight(weight: float | None, source: str) -> float | None:
    """Where weights are given, the pages show 1 until someone types another."""
    return 1.0 if weight is None and source == "given" else weight


def _responses(
    study: Study, reader: StatementReader, experts: set[str]
) -> dict[int, list[snapshot.Response]]:
    # Responses are read before their answers, so one that counts as submitted is always complete.
    rows = list(Response.objects.filter(round__study=study).select_related("expert"))
    ratings = _ratings(study, [row.pk for row in rows], list(reader.modes), list(reader.factors))
    values: dict[int, dict[str, str]] = defaultdict(dict)
    answers = Answer.objects.filter(response__round__study=study).order_by("pk")
    for response_id, question, value in answers.values_list("response_id", "question", "value"):
        values[response_id][question] = value
    by_round = defaultdict(list)
    for row in rows:
        if row.expert.code in experts:
            by_round[row.round_id].append(
                snapshot.Response(
                    expert=row.expert.code,
                    submitted=row.submitted_at is not None,
                    entered_by_facilitator=row.entered_by_facilitator,
                    shared_comments=tuple(row.shared_comments),
                    ratings=ratings[row.pk],
                    **reader.read(values[row.pk]),
                )
            )
    return by_round


def _ratings(
    study: Study, responses: Sequence[int], modes: Sequence[int], factors: Sequence[int]
) -> dict[int, snapshot.Ratings]:
    ratings = {pk: snapshot.blank_ratings(len(modes), len(factors)) for pk in responses}
    join = "string_agg" if connection.vendor == "postgresql" else "group_concat"
    mode_ids = np.array([*modes, np.iinfo(np.int64).max])
    with connection.cursor() as cursor:
        cursor.execute(RATINGS_SQL.format(join=join, pack=PACK, offset=-snapshot.CANNOT_JUDGE), [study.pk])
        for response_id, factor_id, packed in cursor:
            # Rows that were added since the lists above were read wait for the next snapshot.
            if response_id in ratings and factor_id in factors:
                ids, terms = np.divmod(np.fromstring(packed, dtype=np.int64, sep=" "), PACK)
                rows = np.searchsorted(mode_ids, ids)
                known = mode_ids[rows] == ids
                ratings[response_id][rows[known], factors.index(factor_id)] = (
                    terms[known] + snapshot.CANNOT_JUDGE
                )
    return ratings
