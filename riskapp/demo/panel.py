"""The simulated experts. They answer and vote through the same code as people do, and alike in every run."""

import random
from collections.abc import Mapping
from typing import Any

from django.db.models import QuerySet

from riskapp.demo import story
from riskapp.demo.worksheet import true_ranks
from surveys.domain.question_keys import key
from surveys.meeting.cells import question_about, rated_row
from surveys.meeting.votes import cast_vote
from surveys.models import Expert, Meeting, Study
from surveys.questionnaire.plan import current_plan
from surveys.questionnaire.saving import Given, now_in_milliseconds, save_answers, submit
from surveys.questionnaire.steps import FactorQuestion
from surveys.questionnaire.visit import Visit

Ranks = Mapping[tuple[str, str], int]  # By row and factor.

SCATTER = {"S": 0.5, "O": 0.8, "D": 1.0}  # Standard deviations, in points.


def answer_round(study: Study, ranks: Ranks, comments: Mapping[str, Mapping[str, str]]) -> None:
    plan, now = current_plan(study.pk, study.version), now_in_milliseconds()
    for expert in _simulated(study):
        remarks, answers = comments.get(expert.code, {}), {}
        for row in plan.rows:
            for asked in row.factors:
                cell = row.mode.shares.get(asked.factor.code, row.mode.code), asked.factor.code
                answers[asked.question.key] = _opinion(expert, asked, cell, ranks, plan.round.number)
            if row.mode.code in remarks:
                answers[key("comment", row.mode.pk)] = remarks[row.mode.code]
        visit = Visit(plan, "", expert.language, expert.pk, expert.code, expert.name)
        save_answers(visit, [Given(question, value, now) for question, value in answers.items()])
        submit(visit)


def vote_when_asked(instance: Meeting, **signal: Any) -> None:
    """Runs whenever a meeting is saved, so that the presenter of the demo never faces an empty room."""
    meeting = instance
    if meeting.state != Meeting.State.VOTING or not meeting.study.is_demo or not (ballot := meeting.ballot):
        return
    asked = question_about(ballot.failure_mode, ballot.factor)
    cell = rated_row(ballot.failure_mode, ballot.factor).code, ballot.factor.code
    reassessed = meeting.study.rounds.filter(purpose="reassessment").exists()
    ranks = true_ranks() | (story.AFTER_ACTION if reassessed else {})
    for expert in _simulated(meeting.study).exclude(votes__ballot=ballot):
        sent = _opinion(expert, asked, cell, ranks, meeting.round.number, ballot.number)
        cast_vote(meeting.pk, ballot.pk, expert.pk, sent)


def _simulated(study: Study) -> QuerySet[Expert]:
    """Never a person whom the visitor has added."""
    return study.experts.filter(name__in=story.PANEL)


def _opinion(
    expert: Expert,
    asked: FactorQuestion,
    cell: tuple[str, str],
    ranks: Ranks,
    round_number: int,
    vote: int = 1,
) -> str:
    """As a page would send it. With each further vote on a cell, the experts come closer together."""
    dice, terms = random.Random(f"{expert.code} {cell} {round_number}"), len(asked.options)
    error = dice.gauss(story.PANEL[expert.name], SCATTER.get(cell[1], 1)) / vote
    rank = round(ranks.get(cell, terms / 2) + error)
    return asked.options[min(max(rank, 1), terms) - 1].sent
