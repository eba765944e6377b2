"""Reading back what experts have answered."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from django.db.models import Q, QuerySet

from surveys.domain.question_keys import key
from surveys.domain.snapshot import CANNOT_JUDGE
from surveys.models import Answer, Rating, Response, Round, Study
from surveys.questionnaire.saving import now_in_milliseconds
from surveys.questionnaire.steps import Values
from surveys.questionnaire.visit import Visit


@dataclass
class Stored:
    values: Values = field(default_factory=dict)
    latest: int = 0


@dataclass(frozen=True)
class Recalled:
    given: Values  # In this round.
    earlier: Values  # Submitted in the rounds before.
    shown: Values
    submitted: bool
    now: int  # Later than every stored answer, whatever the clock of the device that gave it.


def stored_answers(responses: Iterable[Response]) -> dict[int, Stored]:
    ids = [response.pk for response in responses]
    stored: dict[int, Stored] = defaultdict(Stored)
    ratings = Rating.objects.filter(response__in=ids).values_list(
        "response_id", "failure_mode_id", "factor_id", "term", "given_at"
    )
    answers = Answer.objects.filter(response__in=ids).values_list(
        "response_id", "question", "value", "given_at"
    )
    rows = [(pk, key("rating", mode, factor), str(term), at) for pk, mode, factor, term, at in ratings]
    for response_id, question, value, at in (*rows, *answers):
        stored[response_id].values[question] = value
        stored[response_id].latest = max(stored[response_id].latest, at)
    return stored


def anyone_answered(study: Study, pattern: str) -> bool:
    """Ratings aside. `surveys.domain.question_keys` has the patterns."""
    return Answer.objects.filter(response__round__study=study, question__regex=pattern).exists()


def recall(visit: Visit) -> Recalled:
    now, round_ = now_in_milliseconds(), visit.plan.round
    if visit.preview:
        return Recalled({}, {}, {}, False, now)
    relevant = Q(round=round_) | Q(submitted_at__isnull=False)
    responses = _in_order(Response.objects.filter(relevant, expert=visit.expert_id))
    stored = stored_answers(responses)
    current = next((response for response in responses if response.round_id == round_.pk), None)
    earlier = _standing((each for each in responses if each is not current), stored)
    own = stored[current.pk] if current else Stored()
    # After an action the old rating no longer holds, so a reassessment starts blank.
    shown = own.values if round_.purpose == Round.Purpose.REASSESSMENT else earlier | own.values
    return Recalled(
        own.values, earlier, shown, bool(current and current.submitted_at), max(now, own.latest + 1)
    )


def answered_before(response: Response) -> Values:
    """What its expert submitted in the rounds before it."""
    theirs = Response.objects.filter(expert=response.expert_id, round__number__lt=response.round.number)
    responses = _in_order(theirs.exclude(submitted_at=None))
    return _standing(responses, stored_answers(responses))


def _in_order(responses: QuerySet[Response]) -> list[Response]:
    with_purpose = responses.select_related("round").defer("round__cells", "round__pairs")
    return list(with_purpose.order_by("round__number"))


def _standing(responses: Iterable[Response], stored: dict[int, Stored]) -> Values:
    """The latest answers, as they are scored: in a reassessment, "cannot judge" replaces nothing."""
    standing: Values = {}
    for response in responses:
        is_reassessment = response.round.purpose == Round.Purpose.REASSESSMENT
        for question, value in stored[response.pk].values.items():
            if not (is_reassessment and value == str(CANNOT_JUDGE) and question in standing):
                standing[question] = value
    return standing
