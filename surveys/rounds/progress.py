"""How far each expert has come in a round."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from surveys.domain.answers import count_answers
from surveys.domain.effort import rows_in_share
from surveys.domain.question_keys import WRITTEN_TEXT, Values
from surveys.domain.rows import rated_rows
from surveys.domain.snapshot import CANNOT_JUDGE, NO_ANSWER, Ratings, Snapshot, blank_ratings, positions
from surveys.models import Answer, Expert, Response, Round, Study
from surveys.questionnaire.plan import Plan, current_plan
from surveys.questionnaire.saved_answers import earlier_rounds
from surveys.storage.loading import load


@dataclass(frozen=True)
class Progress:
    """A short survey counts rows, and any other round answers."""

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
    cells = _AskedCells(plan, now)

    progress = []
    for expert in study.experts.all():
        ratings, values = rated.get(expert.code, blank), other_answers[expert.pk]
        asked, missing = cells.asked_and_missing(expert, ratings, values)
        answered = asked - missing
        if before and (earlier := kept.get(expert.code)) and earlier.ratings.shape == blank.shape:
            ratings = np.where(ratings == NO_ANSWER, earlier.ratings, ratings)
            values = dict(before.keys.other_answers(earlier)) | values
            missing = cells.asked_and_missing(expert, ratings, values)[1]
        progress.append(Progress(expert, responses.get(expert.pk), answered, asked, missing))
    return progress


class _AskedCells:
    """What `surveys.questionnaire.route` counts for one expert, in arrays: fast enough for all of them."""

    def __init__(self, plan: Plan, study: Snapshot) -> None:
        self.plan, self.steps = plan, [mode.step for mode in study.failure_modes]
        width = len(study.factors)
        self.stored_in = rated_rows(study) * width + np.arange(width)  # As an index into flat ratings.
        self.asked, self.own = np.zeros((2, *self.stored_in.shape), dtype=bool)
        rows, columns = positions(study.failure_modes), positions(study.factors)
        for row in plan.rows:
            for each in row.factors:
                if row.mode.code in rows and each.factor.code in columns:
                    cell = rows[row.mode.code], columns[each.factor.code]
                    self.asked[cell], self.own[cell] = True, each.question.key in row.own

    def asked_and_missing(self, expert: Expert, ratings: Ratings, values: Values) -> tuple[int, int]:
        asked, flat = self.asked, ratings.ravel()
        if expert.steps is not None:
            own_steps = set(expert.steps)
            asked = asked & np.array([step in own_steps for step in self.steps], dtype=bool)[:, None]
        if (share := self.plan.round.share) is not None:
            theirs, given = asked.any(axis=1), flat[self.stored_in]
            possible = theirs & (self.own & (given != CANNOT_JUDGE)).any(axis=1)
            done = int((possible & ~(asked & (given == NO_ANSWER)).any(axis=1)).sum())
            rows = max(min(rows_in_share(int(theirs.sum()), share), int(possible.sum())), done)
            return rows, rows - done
        stored, others = flat[np.unique(self.stored_in[asked])], self.plan.other_steps
        missing = int((stored == NO_ANSWER).sum()) + sum(step.missing(values) for step in others)
        return len(stored) + sum(step.missing({}) for step in others), missing


def _other_answers(round_: Round) -> dict[int, Values]:
    values: dict[int, Values] = defaultdict(dict)
    answers = Answer.objects.filter(response__round=round_).exclude(question__regex=WRITTEN_TEXT)
    for expert, question, value in answers.values_list("response__expert", "question", "value"):
        values[expert][question] = value
    return values


def not_finished(study: Study) -> list[Progress]:
    """The experts who have yet to submit in the round that a new one would end."""
    progress = round_progress(current_plan(study.pk, study.version)) if study.current_round else []
    return [each for each in progress if each.state != "submitted"]
