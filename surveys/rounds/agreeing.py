"""Ratings that the team agrees on. Call these inside `editing`."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING, NamedTuple

from django.db.models import Max, Q
from django.utils.translation import gettext as _

from surveys.domain.answers import count_answers
from surveys.domain.question_keys import UNSURE
from surveys.domain.snapshot import Agreed, positions
from surveys.errors import InputError
from surveys.models import Agreement, Factor, FailureMode, Rating, Round, Study
from surveys.rounds.workflow import next_round
from surveys.storage.loading import load_some_rows

if TYPE_CHECKING:
    from riskapp.accounts.models import User

Cell = tuple[FailureMode, Factor]


class _Place(NamedTuple):
    """Where a cell's agreed rating is stored."""

    row_id: int  # Of the row whose rating the cell takes.
    before_action: list[Round]
    after_action: list[Round]  # From the cell's first reassessment on.


def agree(
    study: Study,
    user: "User | None",
    ratings: Mapping[Cell, Agreed],
    *,
    after_action: bool = False,
    in_round: Round | None = None,
) -> None:
    """Without `in_round`, each goes into the latest round on its side of the cell's first reassessment."""
    labels = {factor: factor.scale.frozen().labels for factor in {factor for _row, factor in ratings}}
    for (row, factor), agreed in ratings.items():
        if agreed.label not in labels[factor]:
            message = _(
                "%(code)s, %(factor)s: “%(label)s” is not on the scale. The choices are: %(choices)s."
            )
            facts = {"code": row.code, "factor": factor.name, "label": agreed.label}
            raise InputError(message % (facts | {"choices": ", ".join(labels[factor])}))
    if ratings and not study.rounds.exists():
        next_round(study, "rating", survey=False).save()

    rounds, agreements = list(study.rounds.all()), {}
    for cell, place in _places(study, rounds, ratings).items():
        round_ = in_round or (
            _round_after_action(study, rounds, place) if after_action else _round_before_action(cell, place)
        )
        agreements[round_.pk, place.row_id, cell[1].pk] = Agreement(
            round=round_,
            failure_mode_id=place.row_id,
            factor=cell[1],
            term=ratings[cell].label,
            reason=ratings[cell].reason,
            user=user,
        )
    Agreement.objects.bulk_create(
        agreements.values(),
        update_conflicts=True,
        unique_fields=["round", "failure_mode", "factor"],
        update_fields=["term", "reason", "user", "at"],
    )


def withdraw_agreement(study: Study, cells: Collection[Cell], *, after_action: bool = False) -> None:
    """The answers that the agreed rating replaced count again. What was agreed before them stays."""
    left_out = count_answers(load_some_rows(study, ())).left_out
    counting = Rating.objects.filter(response__submitted_at__isnull=False).exclude(
        Q(term=UNSURE) | Q(response__expert__code__in=left_out)
    )
    for (_row, factor), place in _places(study, list(study.rounds.all()), cells).items():
        rounds = place.after_action if after_action else place.before_action
        cell = Q(failure_mode=place.row_id, factor=factor)
        answers = counting.filter(cell, response__round__in=rounds)
        since = answers.aggregate(last=Max("response__round__number", default=0))["last"]
        Agreement.objects.filter(cell, round__in=rounds, round__number__gte=since).delete()
    drop_empty_rounds(study)


def drop_empty_rounds(study: Study) -> None:
    while (last := study.rounds.last()) and not last.survey and not last.agreements.exists():
        last.delete()


def _places(study: Study, rounds: list[Round], cells: Collection[Cell]) -> dict[Cell, _Place]:
    first: dict[tuple[str, str], int] = defaultdict(int)
    if any(round_.kind.after_action for round_ in rounds):
        part = load_some_rows(study, {row.pk for row, _factor in cells})
        numbers = count_answers(part).reassessed_in
        rows, columns = positions(part.failure_modes), positions(part.factors)
        for row, factor in cells:
            first[row.code, factor.code] = numbers.item(rows[row.code], columns[factor.code])
    shared = {code for row, _factor in cells for code in row.shares.values()}
    ids = dict(study.failure_modes.filter(code__in=shared).values_list("code", "pk"))
    places = {}
    for row, factor in cells:
        split = (first[row.code, factor.code] or len(rounds) + 1) - 1
        places[row, factor] = _Place(
            ids.get(row.shares.get(factor.code), row.pk), rounds[:split], rounds[split:]
        )
    return places


def _round_before_action(cell: Cell, place: _Place) -> Round:
    if earlier := [round_ for round_ in place.before_action if not round_.kind.after_action]:
        return earlier[-1]
    message = _(
        "%(code)s, %(factor)s: this study began with a reassessment, so it has only ratings after action."
    )
    raise InputError(message % {"code": cell[0].code, "factor": cell[1].name})


def _round_after_action(study: Study, rounds: list[Round], place: _Place) -> Round:
    if not (place.after_action or rounds[-1].kind.after_action):
        rounds.append(next_round(study, "reassessment", survey=False))
        rounds[-1].save()
    return rounds[-1]
