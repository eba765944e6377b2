"""What later rounds show beside a failure mode: the group's earlier answers, and the actions done.

Nothing in a `Feedback` can be traced to an expert: no names, no codes, and no order that stays the same.

The distribution counts each expert's latest submitted answer once, whatever their weight, even 0. It needs
three answers, and “cannot judge” is not one. Only an expert's latest comment on a row can be shown.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import chain

from django.utils.translation import gettext as _

from surveys.common.tokens import keyed_hash
from surveys.domain.answers import Counted, count_answers
from surveys.domain.question_keys import key
from surveys.domain.snapshot import positions
from surveys.domain.text import mentions_of
from surveys.models import Action, FailureMode
from surveys.questionnaire.saved_answers import earlier_rounds
from surveys.questionnaire.visit import Visit
from surveys.storage.answers import AnswerKeys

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


def feedback_on(visit: Visit, modes: Sequence[FailureMode]) -> Feedback:
    shown = visit.plan.round.kind.feedback
    if shown == "actions":
        return Feedback(actions=_without_names(visit, _actions_done(modes)))
    if shown == "answers" and (before := earlier_rounds(visit.plan)):
        counted = count_answers(before.snapshot)
        comments = _without_names(visit, _shared_comments(visit, counted, modes))
        return Feedback(spreads=_spreads(before.keys, counted, modes), comments=comments)
    return Feedback()


def _without_names(visit: Visit, texts: dict[int, list[str]]) -> dict[int, list[str]]:
    """The other experts' full names and addresses, where someone has typed them."""
    others = visit.plan.study.experts.exclude(code=visit.expert_code)
    mention = mentions_of(chain.from_iterable(others.values_list("name", "email")))
    return {mode: [mention.sub(_("(name withheld)"), text) for text in each] for mode, each in texts.items()}


def _spreads(keys: AnswerKeys, counted: Counted, modes: Sequence[FailureMode]) -> dict[str, Spread]:
    rows, spreads = positions(keys.setup.failure_modes), {}
    for mode in (mode for mode in modes if mode.code in rows):
        for column, (code, factor) in enumerate(keys.factors.items()):
            terms = (response.ratings.item(rows[mode.code], column) for response in counted.panel)
            counts = Counter(keys.terms[column][term] for term in terms if term >= 0)
            if counts.total() >= FEWEST_FOR_A_DISTRIBUTION:
                question = key("rating", keys.modes[mode.shares.get(code, mode.code)], factor)
                spreads[question] = Spread(dict(counts), counts.total())
    return spreads


def _shared_comments(visit: Visit, counted: Counted, modes: Sequence[FailureMode]) -> dict[int, list[str]]:
    texts = defaultdict(set)
    for expert, response in counted.responses.items():
        for mode in modes if expert != visit.expert_code else ():
            if mode.code in response.shared_comments and response.comments.get(mode.code, "").strip():
                texts[mode.pk].add(response.comments[mode.code])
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
