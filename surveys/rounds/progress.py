"""How far each expert has come in a round."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from surveys.domain.answers import count_answers
from surveys.domain.question_keys import Values
from surveys.domain.snapshot import NO_ANSWER, Ratings, blank_ratings, positions
from surveys.models import Answer, Expert, Response, Round, Study
from surveys.questionnaire.plan import Plan, current_plan
from surveys.questionnaire.saved_answers import earlier_rounds
from surveys.questionnaire.steps import RatingStep
from surveys.storage.loading import load


@dataclass(frozen=True)
class Progress:
    expert: Expert
    response: Response | None
    answered: int  # In this round.
    asked: int
    unanswered: int  # An earlier answer that still counts is not missing.

    @property
    def state(self) -> str:
        if self.response is None:
            return "not-started"
        return "submitted" if self.response.submitted_at else "part-way"


def round_progress(plan: Plan) -> list[Progress]:
    study, round_ = plan.study, plan.round
    responses = {response.expert_id: response for response in round_.responses.all()}
    now = load(study, study.rounds.filter(pk=round_.pk)).snapshot
    rated = {each.expert: each.ratings for loaded in now.rounds for each in loaded.responses}
    other_answers, blank = _other_answers(round_), blank_ratings(len(now.failure_modes), len(now.factors))
    before = earlier_rounds(plan) if round_.kind.keeps_earlier else None
    kept = count_answers(before.snapshot).responses if before else {}

    rows, columns = positions(now.failure_modes), positions(now.factors)
    asked = np.zeros(blank.shape, dtype=bool)
    for mode, factor in plan.cells:
        if mode in rows and factor in columns:
            asked[rows[mode], columns[factor]] = True
    other_steps = [step for step in plan.steps if not isinstance(step, RatingStep)]

    def missing(ratings: Ratings, values: Values) -> int:
        return int((asked & (ratings == NO_ANSWER)).sum()) + sum(step.missing(values) for step in other_steps)

    progress = []
    for expert in study.experts.all():
        ratings, values = rated.get(expert.code, blank), other_answers[expert.pk]
        answered = plan.answers_needed - missing(ratings, values)
        if before and (earlier := kept.get(expert.code)) and earlier.ratings.shape == blank.shape:
            ratings = np.where(ratings == NO_ANSWER, earlier.ratings, ratings)
            values = dict(before.keys.other_answers(earlier)) | values
        response = responses.get(expert.pk)
        progress.append(Progress(expert, response, answered, plan.answers_needed, missing(ratings, values)))
    return progress


def _other_answers(round_: Round) -> dict[int, Values]:
    values: dict[int, Values] = defaultdict(dict)
    answers = Answer.objects.filter(response__round=round_).exclude(question__startswith="comment:")
    for expert, question, value in answers.values_list("response__expert", "question", "value"):
        values[expert][question] = value
    return values


def not_finished(study: Study) -> list[Progress]:
    """The experts who have yet to submit in the round that a new one would end."""
    progress = round_progress(current_plan(study.pk, study.version))
    return [each for each in progress if each.state != "submitted"]
