"""How far each expert has come in a round."""

from collections import Counter
from dataclasses import dataclass

from django.db.models import Count, Q, QuerySet

from surveys.models import Answer, Expert, Rating, Response, Round, Study
from surveys.questionnaire.plan import Plan, current_plan
from surveys.questionnaire.steps import RatingStep, Values


@dataclass(frozen=True)
class Progress:
    expert: Expert
    response: Response | None
    answered: int  # In this round.
    asked: int
    unanswered: int  # In a round that asks everything, an answer that carries over is not missing.

    @property
    def state(self) -> str:
        if self.response is None:
            return "not-started"
        return "submitted" if self.response.submitted_at else "part-way"


def round_progress(plan: Plan) -> list[Progress]:
    round_, asked = plan.round, plan.answers_needed
    responses = {response.expert_id: response for response in round_.responses.all()}
    answered = standing = _answered(plan, round_.responses.all())
    if round_.purpose == Round.Purpose.RATING and round_.number > 1:
        earlier = Q(round__study=plan.study, round__number__lt=round_.number, submitted_at__isnull=False)
        standing = _answered(plan, Response.objects.filter(Q(round=round_) | earlier))
    return [
        Progress(each, responses.get(each.pk), answered[each.pk], asked, max(asked - standing[each.pk], 0))
        for each in plan.study.experts.all()
    ]


def _answered(plan: Plan, responses: QuerySet[Response]) -> Counter[int]:
    """By expert: how many of the plan's questions these responses answer between them."""
    counts: Counter[int] = Counter()
    ratings = Rating.objects.filter(response__in=responses, failure_mode__retired=False)
    by_factor = ratings.values_list("response__expert", "factor")
    for expert, _factor, count in by_factor.annotate(Count("failure_mode", distinct=True)):
        counts[expert] += count
    other_steps = [step for step in plan.steps if not isinstance(step, RatingStep)]
    for expert, values in _other_answers(responses).items():
        counts[expert] += sum(step.missing({}) - step.missing(values) for step in other_steps)
    return counts


def _other_answers(responses: QuerySet[Response]) -> dict[int, Values]:
    values: dict[int, Values] = {}
    answers = Answer.objects.filter(response__in=responses).exclude(question__startswith="comment:")
    in_order = answers.order_by("response__round__number")
    for expert, question, value in in_order.values_list("response__expert", "question", "value"):
        values.setdefault(expert, {})[question] = value
    return values


def not_finished(study: Study) -> list[Progress]:
    """The experts who have yet to submit in the round that a new one would end."""
    progress = round_progress(current_plan(study.pk, study.version))
    return [each for each in progress if each.state != "submitted"]
