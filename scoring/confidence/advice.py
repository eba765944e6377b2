"""Whether another round is worth the experts' time, and what to ask in it.

Unrated cells are always worth asking. Otherwise a round is advised, unless:

- no place on the shortlist is in doubt, or under a tenth of it is expected to be wrong;
- more than half the panel answered the last round, which covered at least half the remaining worth, changed
  at most a tenth of their ratings and left the shortlist as it was; or
- there is only one expert, every rating is agreed, or every row is on the shortlist.

While a later round is open, the advice waits until more than half the panel has submitted.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

from scoring.common.wording import counted
from scoring.confidence.assessment import Confidence
from scoring.confidence.movement import Movement
from scoring.confidence.questions import Question
from scoring.confidence.verdict import in_doubt

SETTLED = 0.1  # The part of the shortlist that may be expected not to belong on it.
FEW_CHANGES = 0.1
ENOUGH_RESPONDED = 0.5
WORTH_TO_COVER = 0.9


@dataclass(frozen=True)
class Advice:
    worthwhile: bool
    cells: int  # How many of `ask_next` to offer first. 0 where no round is advised.
    minutes: int  # For each expert.
    sentence: str


def advise_round(confidence: Confidence, last: Movement | None = None) -> Advice:
    """`last` is what moved in the latest round, where there has been more than one."""
    if not confidence.modes:
        return Advice(False, 0, 0, "There is no ranking yet to take a second look at.")
    unrated = sum(question.unrated for question in confidence.ask_next)
    if reason := _reason_to_stop(confidence, last):
        if not unrated:
            return Advice(False, 0, 0, f"Another round is not worth the experts' time: {reason}.")
        return _ask(confidence, unrated, "some failure modes cannot be ranked until someone rates them")
    doubtful = _enough(confidence.ask_next[unrated:])
    return _ask(confidence, unrated + doubtful, "it could change which risks are on the shortlist")


def expected_misplaced(confidence: Confidence) -> float:
    """How many of the likeliest shortlist another panel would be expected to leave off."""
    chances = sorted((each.shortlisted for each in confidence.modes), reverse=True)
    return sum(chances[confidence.shortlist :])


def _reason_to_stop(confidence: Confidence, last: Movement | None) -> str:
    if confidence.shortlist == len(confidence.modes):
        return "every ranked failure mode is on the shortlist"
    if not any(question.worth for question in confidence.ask_next if not question.unrated):
        return "the team has agreed the ratings"
    if confidence.experts == 1:
        return "a second expert would tell more than a second look by the only one"
    few_misplaced = expected_misplaced(confidence) < SETTLED * confidence.shortlist
    if few_misplaced or not in_doubt(confidence.modes, confidence.shortlist):
        return "it would change little or nothing on the shortlist"
    if last and _held_their_ground(last) and _covered_the_doubt(confidence, last):
        return "they kept nearly all their answers last time, so the doubt left needs data or a discussion"
    return ""


def heard_enough(last: Movement) -> bool:
    return last.responded > ENOUGH_RESPONDED * last.panel


def _held_their_ground(last: Movement) -> bool:
    few_changes = last.changed <= FEW_CHANGES * last.answered
    return heard_enough(last) and few_changes and not last.change.shortlist_changes


def _covered_the_doubt(confidence: Confidence, last: Movement) -> bool:
    """Answers kept on cells that hardly matter say nothing about those that do."""
    asked = {(cell.failure_mode, cell.factor) for cell in last.cells}
    rated = [question for question in confidence.ask_next if not question.unrated]
    return sum(each.worth for each in rated if each.cell in asked) >= sum(each.worth for each in rated) / 2


def _enough(questions: Sequence[Question]) -> int:
    running = list(accumulate(question.worth for question in questions))
    return 1 + sum(total < WORTH_TO_COVER * running[-1] for total in running)


def _ask(confidence: Confidence, cells: int, reason: str) -> Advice:
    minutes = confidence.minutes(cells)
    cost = f"Asking {counted(cells, 'cell')} again takes each expert about {counted(minutes, 'minute')}."
    return Advice(True, cells, minutes, f"Another round is worth it: {reason}. {cost}")
