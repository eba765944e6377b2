"""When everything is asked again, someone who was part-way goes on from there."""

from collections.abc import Sequence
from itertools import groupby
from operator import attrgetter
from typing import Any

from surveys.domain.snapshot import ASK_FOR_RATINGS, CANNOT_JUDGE
from surveys.models import Answer, Rating, Response, Round
from surveys.storage.bulk import insert_rows

# The columns that name the question, and the one that holds its answer.
COLUMNS: dict[type[Rating | Answer], tuple[list[str], str]] = {
    Rating: (["factor_id", "failure_mode_id"], "term"),
    Answer: (["question"], "value"),
}


def carry_unfinished(opened: Round) -> None:
    """From the last round that asked everything, and the rounds of ratings since."""
    earlier = opened.study.rounds.filter(purpose__in=ASK_FOR_RATINGS, number__lt=opened.number)
    last_full = earlier.filter(purpose=Round.Purpose.RATING).last()
    # The locks make an answer that is on its way either part of the copy, or a late answer.
    locked = earlier.filter(number__gte=last_full.number if last_full else 0).select_for_update()
    rounds = {round_.pk: round_ for round_ in locked}
    responses = list(Response.objects.filter(round__in=rounds).select_for_update())
    for response in responses:
        response.round = rounds[response.round_id]
    responses.sort(key=attrgetter("expert_id", "round.number"))
    for expert_id, group in groupby(responses, attrgetter("expert_id")):
        theirs = list(group)
        if all(response.submitted_at for response in theirs):
            continue
        unsubmitted = {model: _unsubmitted(model, theirs) for model in COLUMNS}
        if any(unsubmitted.values()):
            carried = opened.responses.create(expert_id=expert_id)
            for model, (question, answer) in COLUMNS.items():
                rows = [(carried.pk, *row) for row in unsubmitted[model]]
                insert_rows(model, ["response_id", *question, answer, "given_at"], rows)


def _unsubmitted(model: type[Rating | Answer], responses: Sequence[Response]) -> list[tuple[Any, ...]]:
    """The rows in which an expert's last word on a question is one that they did not submit."""
    question, answer = COLUMNS[model]
    last_words = {}
    for response in responses:
        rows = model.objects.filter(response=response).order_by("pk")
        for row in rows.values_list(*question, answer, "given_at"):
            if not (response.round.purpose == Round.Purpose.REASSESSMENT and row[-2] == CANNOT_JUDGE):
                last_words[row[:-2]] = None if response.submitted_at else row
    return list(filter(None, last_words.values()))
