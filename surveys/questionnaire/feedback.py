"""What later rounds show beside a failure mode: the group's earlier answers, and the actions done.

Nothing in a `Feedback` can be traced to an expert: no names, no codes, and no order that stays the same.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import chain

from django.utils.translation import gettext as _

from surveys.common.tokens import keyed_hash
from surveys.domain.question_keys import key
from surveys.domain.snapshot import CANNOT_JUDGE
from surveys.domain.text import mentions_of
from surveys.models import Action, Answer, FailureMode, Rating, Response, Round
from surveys.questionnaire.visit import Visit

FEWEST_FOR_A_DISTRIBUTION = 3  # With two, an expert could work out the other's answer.


@dataclass(frozen=True)
class Spread:
    counts: dict[str, int]  # By option value.
    total: int


@dataclass(frozen=True)
class Feedback:
    spreads: dict[str, Spread] = field(default_factory=dict)  # By question key.
    comments: dict[int, list[str]] = field(default_factory=dict)  # By failure mode.
    actions: dict[int, list[str]] = field(default_factory=dict)


@dataclass(frozen=True)
class Comment:
    mode: FailureMode
    response: Response
    text: str

    @property
    def shared(self) -> bool:
        return self.mode.code in self.response.shared_comments


def feedback_on(visit: Visit, modes: Sequence[FailureMode]) -> Feedback:
    round_ = visit.plan.round
    if round_.purpose == Round.Purpose.REASSESSMENT:
        return Feedback(actions=_without_names(visit, _actions_done(modes)))
    if round_.purpose == Round.Purpose.SECOND_LOOK:
        comments = _without_names(visit, _shared_comments(visit, modes))
        return Feedback(spreads=_spreads(round_, modes), comments=comments)
    return Feedback()


def _without_names(visit: Visit, texts: dict[int, list[str]]) -> dict[int, list[str]]:
    """The other experts' full names and addresses, where someone has typed them."""
    others = visit.plan.study.experts.exclude(code=visit.expert_code)
    mention = mentions_of(chain.from_iterable(others.values_list("name", "email")))
    return {mode: [mention.sub(_("(name withheld)"), text) for text in each] for mode, each in texts.items()}


def _before(round_: Round) -> dict[str, object]:
    return {
        "response__round__study": round_.study_id,
        "response__round__number__lt": round_.number,
        "response__submitted_at__isnull": False,
    }


def _spreads(round_: Round, modes: Sequence[FailureMode]) -> dict[str, Spread]:
    ratings = (
        Rating.objects.filter(failure_mode__in=modes, **_before(round_))
        .exclude(term=CANNOT_JUDGE, response__round__purpose=Round.Purpose.REASSESSMENT)
        .order_by("response__round__number")
    )
    standing: dict[str, dict[int, int]] = defaultdict(dict)
    for mode, factor, expert, term in ratings.values_list(
        "failure_mode", "factor", "response__expert", "term"
    ):
        standing[key("rating", mode, factor)][expert] = term
    counted = {
        question: Counter(str(term) for term in terms.values() if term >= 0)
        for question, terms in standing.items()
    }
    return {
        question: Spread(dict(counts), counts.total())
        for question, counts in counted.items()
        if counts.total() >= FEWEST_FOR_A_DISTRIBUTION
    }


def standing_comments(round_: Round, modes: Sequence[FailureMode]) -> list[Comment]:
    """Each expert's last word on these failure modes before this round. Not for experts: it says who."""
    by_question = {key("comment", mode.pk): mode for mode in modes}
    answers = Answer.objects.filter(question__in=by_question, **_before(round_))
    standing = {
        (answer.question, answer.response.expert_id): Comment(
            by_question[answer.question], answer.response, answer.value
        )
        for answer in answers.select_related("response").order_by(
            "response__round__number", "response__expert"
        )
    }
    return [comment for comment in standing.values() if comment.text.strip()]


def _shared_comments(visit: Visit, modes: Sequence[FailureMode]) -> dict[int, list[str]]:
    texts = defaultdict(set)
    for comment in standing_comments(visit.plan.round, modes):
        if comment.shared and comment.response.expert_id != visit.expert_id:
            texts[comment.mode.pk].add(comment.text)
    return {mode: _shuffled(found, visit, mode) for mode, found in texts.items()}


def _shuffled(texts: set[str], visit: Visit, mode: int) -> list[str]:
    """Differs by reader, round and failure mode, owes nothing to the authors, and survives a reload."""
    salt = key("comment-order", visit.expert_id, visit.plan.round.pk, mode)
    return sorted(texts, key=lambda text: keyed_hash(salt, text))


def _actions_done(modes: Sequence[FailureMode]) -> dict[int, list[str]]:
    done = defaultdict(list)
    for action in Action.objects.filter(failure_mode__in=modes, status=Action.Status.DONE):
        done[action.failure_mode_id].append(action.description)
    return dict(done)
