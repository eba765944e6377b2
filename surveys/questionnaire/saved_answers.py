"""Reading back what experts have answered."""

from dataclasses import dataclass, field, replace
from functools import lru_cache

from surveys.domain.answers import count_answers
from surveys.domain.effort import FIRST_PACE, pace_of
from surveys.domain.question_keys import UNSURE, Values, key
from surveys.models import Answer, Response, Study
from surveys.questionnaire.plan import Plan
from surveys.questionnaire.saving import now_in_milliseconds, resumed_responses
from surveys.questionnaire.visit import Visit
from surveys.storage.loading import Loaded, load


@dataclass(frozen=True)
class Stored:
    values: Values = field(default_factory=dict)
    latest: int = 0
    pace: float = FIRST_PACE

    @property
    def now(self) -> int:
        """Later than every stored answer, whatever the clock of the device that gave it."""
        return max(now_in_milliseconds(), self.latest + 1)


@dataclass(frozen=True)
class SavedAnswers:
    given: Values  # In this round.
    earlier: Values  # From the rounds before, where they still count.
    shown: Values
    submitted: bool
    now: int
    pace: float = FIRST_PACE


def stored_answers(response: Response | None) -> Stored:
    if response is None:
        return Stored()
    ratings = response.ratings.values_list("failure_mode_id", "factor_id", "term", "given_at")
    rows = [(key("rating", mode, factor), term, at) for mode, factor, term, at in ratings]
    pace = pace_of(at for _, term, at in rows if term != UNSURE)
    rows += response.answers.values_list("question", "value", "given_at")
    return Stored(
        {question: value for question, value, _ in rows}, max((at for *_, at in rows), default=0), pace
    )


def anyone_answered(study: Study, pattern: str) -> bool:
    """Ratings aside. `surveys.domain.question_keys` has the patterns."""
    return Answer.objects.filter(response__round__study=study, question__regex=pattern).exists()


def saved_answers(visit: Visit) -> SavedAnswers:
    if visit.expert_id is None:
        return SavedAnswers({}, {}, {}, False, now_in_milliseconds())
    response = visit.plan.round.responses.filter(expert=visit.expert_id).first()
    own, earlier = stored_answers(response), earlier_answers(visit.plan, visit.expert_id, visit.expert_code)
    shown = earlier | own.values if visit.plan.round.kind.keeps_earlier else own.values
    return SavedAnswers(
        own.values, earlier, shown, bool(response and response.submitted_at), own.now, own.pace
    )


def earlier_answers(plan: Plan, expert_id: int, code: str) -> Values:
    """What will count of the expert's earlier answers once they submit this round, unless given again."""
    if (before := earlier_rounds(plan)) is None:
        return {}
    rounds = list(before.snapshot.rounds)
    for resumed in resumed_responses(plan.round, expert_id):
        round_ = rounds[resumed.round.number - 1]
        finished = (
            replace(each, submitted=each.submitted or each.expert == code) for each in round_.responses
        )
        rounds[resumed.round.number - 1] = replace(round_, responses=tuple(finished))
    counted = count_answers(replace(before.snapshot, rounds=tuple(rounds))).responses.get(code)
    return before.keys.values(counted) if counted else {}


def earlier_rounds(plan: Plan) -> Loaded | None:
    """The study as it stood before the plan's round. None for the first."""
    if plan.round.number == 1:
        return None
    responses = Response.objects.filter(round__study=plan.study, round__number__lt=plan.round.number)
    versions = (plan.study.version, *responses.values_list("pk", "version"))
    return _earlier_rounds(plan.study, plan.round.number, versions)


@lru_cache(maxsize=4)
def _earlier_rounds(study: Study, number: int, versions: tuple[object, ...]) -> Loaded:
    return load(study, study.rounds.filter(number__lt=number))
