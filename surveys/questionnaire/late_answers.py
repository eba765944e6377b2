"""Answers that were given offline, and arrive after their round has ended."""

from collections.abc import Sequence
from dataclasses import replace

from django.db import connection

from surveys.domain.snapshot import ASK_FOR_RATINGS, CANNOT_JUDGE
from surveys.models import Response, Round
from surveys.questionnaire.plan import plan_for
from surveys.questionnaire.saved_answers import recall
from surveys.questionnaire.saving import AlreadySubmittedError, Given, Outcome, save_answers
from surveys.questionnaire.steps import Values
from surveys.questionnaire.visit import Visit


def round_ended_meanwhile(visit: Visit) -> bool:
    """Plain SQL, because it is asked after every answer."""
    with connection.cursor() as cursor:
        later = "SELECT 1 FROM surveys_round WHERE study_id = %s AND number > %s"
        cursor.execute(later, [visit.plan.study.pk, visit.plan.round.number])
        return bool(cursor.fetchall())


def save_late_answers(visit: Visit, round_id: int, answers: Sequence[Given]) -> Outcome:
    """They join the round now open if it asks everything again, or else their own round's response.

    They never move forward past ratings that the expert has submitted, which are their newer word.
    A round that was taken back is gone, and its scales may have changed since, so its answers are refused.
    """
    study, lost = visit.plan.study, Outcome(refused=[given.question for given in answers])
    ended = next((each for each in study.rounds.all() if each.pk == round_id), None)
    if ended is None:
        return lost
    submitted_since = Response.objects.filter(
        expert=visit.expert_id,
        round__number__gte=ended.number,
        round__purpose__in=ASK_FOR_RATINGS,
        submitted_at__isnull=False,
    )
    asked_again = ended.purpose in ASK_FOR_RATINGS and visit.plan.round.purpose == Round.Purpose.RATING
    repeats_it = asked_again and not submitted_since.exists()
    if repeats_it and ended.purpose == Round.Purpose.REASSESSMENT:
        earlier = recall(visit).earlier
        answers = [_as_in_a_reassessment(given, earlier) for given in answers]
    try:
        return save_answers(visit if repeats_it else replace(visit, plan=plan_for(study, ended)), answers)
    except AlreadySubmittedError:
        return lost


def _as_in_a_reassessment(given: Given, earlier: Values) -> Given:
    """There, "cannot judge" leaves the earlier rating standing. In any other round it would withdraw it."""
    if given.question.startswith("rating:") and given.value == str(CANNOT_JUDGE):
        return given._replace(value=earlier.get(given.question, given.value))
    return given
