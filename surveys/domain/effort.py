"""How long answering takes: assumed at first, then from the expert's own pace."""

from collections.abc import Iterable
from itertools import pairwise
from math import ceil

SECONDS_FOR_A_STEP = 15
SECONDS_FOR_A_QUESTION = 10
SECONDS_FOR_A_GLANCE = 3  # At a row that is usually left alone.

# The pace is the seconds for a question, with the reading. questionnaire.js carries it on in the same way.
FIRST_PACE = SECONDS_FOR_A_QUESTION + SECONDS_FOR_A_STEP / 3
LONGEST_GAP = 120  # A longer one was a break.
PACE_MEMORY = 8  # Answers.


def minutes_to_answer(steps: int, questions: int, glances: int = 0) -> int:
    seconds = steps * SECONDS_FOR_A_STEP + questions * SECONDS_FOR_A_QUESTION + glances * SECONDS_FOR_A_GLANCE
    return ceil(seconds / 60)


def pace_of(milliseconds: Iterable[int]) -> float:
    """From the times at which ratings were given. The latest count most."""
    pace = FIRST_PACE
    for earlier, later in pairwise(sorted(milliseconds)[-10 * PACE_MEMORY :]):
        if (gap := (later - earlier) / 1000) < LONGEST_GAP:
            pace += (gap - pace) / PACE_MEMORY
    return pace


def rows_in_share(rows: int, share: float | None) -> int:
    """How many of their rows an expert is asked."""
    return rows if share is None else min(rows, max(1, ceil(round(rows * share, 6))))
