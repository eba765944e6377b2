"""From the database to a snapshot, in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import fields, replace
from typing import Any, NamedTuple

import numpy as np
from django.db import connection
from django.db.models import Aggregate, OuterRef, Q, QuerySet, Subquery, TextField

from surveys.domain import snapshot
from surveys.domain.json_values import from_json
from surveys.domain.shipped_scales import IMPORTANCE, USUAL_IMPORTANCE
from surveys.domain.snapshot import shared_fields
from surveys.models import Action, Agreement, Answer, FailureMode, Rating, Response, Round, Study
from surveys.storage.answers import AnswerKeys
from surveys.storage.rows import read_rows


class Loaded(NamedTuple):
    snapshot: snapshot.Snapshot
    keys: AnswerKeys


def load_snapshot(study: Study) -> snapshot.Snapshot:
    return load(study, study.rounds.all()).snapshot


def load_setup(study: Study) -> snapshot.Snapshot:
    """The study without its rounds and answers."""
    return load(study, study.rounds.none()).snapshot


def load_some_rows(study: Study, ids: Collection[int]) -> snapshot.Snapshot:
    """Enough to count and weigh the ratings of these rows, at a cost that the other rows do not raise.

    It also holds the rows whose ratings they share, and one row of each response, so the panel is whole.
    """
    shared = [
        code
        for shares in study.failure_modes.filter(pk__in=ids).values_list("shares", flat=True)
        for code in shares.values()
    ]
    one_rated = Subquery(Rating.objects.filter(response=OuterRef("pk")).values("failure_mode")[:1])
    rated = Response.objects.filter(round__study=study).annotate(row=one_rated).values_list("row", flat=True)
    sources = study.failure_modes.filter(code__in=shared).values_list("pk", flat=True)
    rows = FailureMode.objects.filter(pk__in={*ids, *sources, *filter(None, rated)}, study=study)
    found = load(study, study.rounds.all(), rows).snapshot
    codes = snapshot.positions(found.failure_modes)
    modes = (
        replace(mode, shares={factor: code for factor, code in mode.shares.items() if code in codes})
        for mode in found.failure_modes
    )
    return replace(found, failure_modes=tuple(modes), network=None)


def load(study: Study, rounds: QuerySet[Round], rows: QuerySet[FailureMode] | None = None) -> Loaded:
    modes, factors = read_rows(study, rows), _factors(study)
    about_rows = Q() if rows is None else Q(failure_mode__in=list(modes))
    actions = Action.objects.filter(about_rows, failure_mode__study=study)
    keys = AnswerKeys(
        _setup(study, tuple(modes.values()), tuple(factors.values()), _actions(actions, modes)),
        {mode.code: pk for pk, mode in modes.items()},
        {factor.code: pk for pk, factor in factors.items()},
    )
    listed = list(rounds)
    responses, agreed = _responses(listed, keys, about_rows), _agreed(listed, modes, factors, about_rows)
    loaded = tuple(_round(each, responses[each.pk], agreed[each.pk]) for each in listed)
    return Loaded(snapshot.Snapshot(**shared_fields(keys.setup, snapshot.Setup), rounds=loaded), keys)


def _setup(
    study: Study,
    modes: tuple[snapshot.FailureMode, ...],
    factors: tuple[snapshot.Factor, ...],
    actions: tuple[snapshot.Action, ...],
) -> snapshot.Setup:
    return snapshot.Setup(
        plant=study.plant.name,
        title=study.title,
        source=study.source,
        introduction=study.introduction,
        closed=study.closed,
        review_due=study.review_due,
        header=dict(study.header),
        scales=tuple(scale.frozen() for scale in study.scales.all()),
        factors=factors,
        failure_modes=modes,
        experts=_experts(study, study.options.expert_weights),
        traits=None if study.traits is None else from_json(tuple[snapshot.Trait, ...], study.traits),
        expert_comparisons=from_json(snapshot.ExpertComparisons, study.expert_comparisons),
        settings=study.options,
        network=None if study.network is None else from_json(snapshot.Network, study.network),
        actions=actions,
        removed_codes={kind: tuple(codes) for kind, codes in sorted(study.removed_codes.items())},
    )


def _factors(study: Study) -> dict[int, snapshot.Factor]:
    source = study.options.factor_weights
    return {
        each.pk: snapshot.Factor(
            each.code, each.name, each.scale.name, _weight(each.weight, source), each.question
        )
        for each in study.factors.select_related("scale")
    }


def _actions(
    actions: QuerySet[Action], modes: dict[int, snapshot.FailureMode]
) -> tuple[snapshot.Action, ...]:
    rows = actions.values_list(*(field.name for field in fields(snapshot.Action)))
    return tuple(snapshot.Action(modes[mode].code, *rest) for mode, *rest in rows if mode in modes)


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
            steps=None if expert.steps is None else tuple(expert.steps),
        )
        for expert in study.experts.all()
    )


def _importance(label: str, source: str) -> str | None:
    return USUAL_IMPORTANCE if source == "importance" and label not in IMPORTANCE.labels else label or None


def _weight(weight: float | None, source: str) -> float | None:
    """Where weights are given, the pages show 1 until someone types another."""
    return 1.0 if weight is None and source == "given" else weight


def _round(row: Round, responses: list[snapshot.Response], agreed: dict[str, Any]) -> snapshot.Round:
    round_ = snapshot.Round(
        purpose=row.purpose,  # type: ignore[arg-type]
        deadline=row.deadline,
        cells=tuple(map(tuple, row.cells)),
        pairs=tuple(map(tuple, row.pairs)),
        agreed=agreed,
        share=row.share,
        responses=tuple(responses),
    )
    return round_ if round_.is_survey == row.survey else replace(round_, survey=row.survey)


# Below, what was added since the rows and experts were read is skipped. It waits for the next snapshot.


def _agreed(
    rounds: list[Round], modes: dict[int, Any], factors: dict[int, Any], about_rows: Q
) -> dict[int, dict[str, dict[str, snapshot.Agreed]]]:
    agreed: dict[int, dict[str, dict[str, snapshot.Agreed]]] = defaultdict(dict)
    rows = Agreement.objects.filter(about_rows, round__in=rounds).order_by("failure_mode_id", "factor_id")
    for round_, mode, factor, *said in rows.values_list("round", "failure_mode", "factor", "term", "reason"):
        if mode in modes and factor in factors:
            agreed[round_].setdefault(modes[mode].code, {})[factors[factor].code] = snapshot.Agreed(*said)
    return agreed


def _responses(rounds: list[Round], keys: AnswerKeys, about_rows: Q) -> dict[int, list[snapshot.Response]]:
    # Responses are read before their answers, so one that counts as submitted is always complete.
    rows = list(Response.objects.filter(round__in=rounds).select_related("expert"))
    ratings = load_ratings([row.pk for row in rows], keys, about_rows)
    values: dict[int, dict[str, str]] = defaultdict(dict)
    answers = Answer.objects.filter(response__round__in=rounds).order_by("pk")
    for response_id, question, value in answers.values_list("response_id", "question", "value"):
        values[response_id][question] = value

    by_round, experts = defaultdict(list), snapshot.positions(keys.setup.experts)
    for row in rows:
        if row.expert.code in experts:
            by_round[row.round_id].append(
                snapshot.Response(
                    expert=row.expert.code,
                    submitted=row.submitted_at is not None,
                    entered_by_facilitator=row.entered_by_facilitator,
                    shared_comments=tuple(row.shared_comments),
                    ratings=ratings[row.pk],
                    **keys.statements(values[row.pk]),
                )
            )
    return by_round


def load_ratings(responses: Sequence[int], keys: AnswerKeys, about_rows: Q) -> dict[int, snapshot.Ratings]:
    """The rows that got one term travel as one string: several times faster than a tuple for each."""
    ratings = {pk: snapshot.blank_ratings(len(keys.modes), len(keys.factors)) for pk in responses}
    columns = {pk: column for column, pk in enumerate(keys.factors.values())}
    terms = [{label: term for term, label in each.items()} for each in keys.terms]
    mode_ids = np.array([*keys.modes.values(), np.iinfo(np.int64).max])
    by_id = np.argsort(mode_ids)
    sorted_ids = mode_ids[by_id]
    joined = Aggregate(
        "failure_mode_id",
        function="string_agg" if connection.vendor == "postgresql" else "group_concat",
        template="%(function)s(CAST(%(expressions)s AS TEXT), ' ')",
        output_field=TextField(),
    )
    groups = Rating.objects.filter(about_rows, response__in=responses).values_list(
        "response", "factor", "term"
    )
    for response, factor, label, modes in groups.annotate(modes=joined):
        if factor in columns and label in terms[columns[factor]]:
            ids = np.fromstring(modes, dtype=np.int64, sep=" ")
            found = np.searchsorted(sorted_ids, ids)
            rows = by_id[found[sorted_ids[found] == ids]]
            ratings[response][rows, columns[factor]] = terms[columns[factor]][label]
    return ratings
