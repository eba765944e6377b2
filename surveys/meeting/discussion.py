"""What the room is shown about the cell in view. Nothing here can be traced to an expert."""

from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import chain

from django.utils.translation import gettext as _

from surveys.common.tokens import keyed_hash
from surveys.domain.answers import count_answers
from surveys.domain.snapshot import positions
from surveys.domain.text import mentions_of
from surveys.meeting.cells import question_about
from surveys.meeting.votes import tallies
from surveys.models import Action, Ballot, CellDecision, Meeting
from surveys.questionnaire.feedback import FEWEST_FOR_A_DISTRIBUTION
from surveys.questionnaire.steps import FactorQuestion
from surveys.storage.loading import load_some_rows


@dataclass(frozen=True)
class Earlier:
    """The cell as it stood before the meeting."""

    answers: Counter[str] = field(default_factory=Counter)  # By term. Empty where too few answered.
    agreed: str = ""
    comments: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Discussion:
    ballot: Ballot
    asked: FactorQuestion
    actions_done: list[str]  # The row is rated as it is now, after these.
    votes: dict[int, Counter[str]]  # By ballot number. Empty while a vote is open.
    decision: CellDecision | None

    @property
    def last_votes(self) -> Counter[str]:
        return self.votes[max(self.votes)] if self.votes else Counter()


def discussion_in(meeting: Meeting) -> Discussion | None:
    ballot = meeting.ballots.select_related("factor__scale").filter(pk=meeting.ballot_id or 0).first()
    if ballot is None or not meeting.is_running:
        return None
    mode, cell = ballot.failure_mode, {"failure_mode": ballot.failure_mode_id, "factor": ballot.factor_id}
    done = list(mode.actions.filter(status=Action.Status.DONE).values_list("description", flat=True))
    is_open, is_decided = meeting.state == Meeting.State.VOTING, meeting.state == Meeting.State.DECIDED
    return Discussion(
        ballot=ballot,
        asked=question_about(mode, ballot.factor),
        actions_done=_without_names(meeting, done),
        votes={} if is_open else {each.number: tally for each, tally in tallies(meeting, **cell).items()},
        decision=meeting.decisions.filter(**cell).first() if is_decided else None,
    )


def before_the_meeting(meeting: Meeting, ballot: Ballot) -> Earlier:
    part = load_some_rows(meeting.study, [ballot.failure_mode_id])
    counted = count_answers(replace(part, rounds=part.rounds[: meeting.round.number - 1]))
    mode, factor = ballot.codes
    cell = positions(part.failure_modes)[mode], positions(part.factors)[factor]
    labels, agreed = ballot.factor.scale.frozen().labels, counted.agreed.item(cell)
    terms = (
        (counted.behind_agreed[each.expert] if agreed >= 0 else each.ratings).item(cell)
        for each in counted.panel
    )
    answers = Counter(labels[term] for term in terms if term >= 0)
    comments = {
        each.comments.get(mode, "") for each in counted.responses.values() if mode in each.shared_comments
    }
    shuffled = sorted(filter(str.strip, comments), key=lambda text: keyed_hash(meeting.salt, text))
    return Earlier(
        answers=answers if answers.total() >= FEWEST_FOR_A_DISTRIBUTION else Counter(),
        agreed=labels[agreed] if agreed >= 0 else "",
        comments=_without_names(meeting, shuffled),
    )


def _without_names(meeting: Meeting, texts: list[str]) -> list[str]:
    if not texts:
        return []
    mention = mentions_of(chain.from_iterable(meeting.study.experts.values_list("name", "email")))
    return [mention.sub(_("(name withheld)"), text) for text in texts]
