"""How long answering takes. Assumed, not measured. The facilitator and the expert see the same figure."""

from math import ceil

SECONDS_FOR_A_STEP = 15
SECONDS_FOR_A_QUESTION = 10
SECONDS_FOR_A_GLANCE = 3  # At a row that is usually left alone.


def minutes_to_answer(steps: int, questions: int, glances: int = 0) -> int:
    seconds = steps * SECONDS_FOR_A_STEP + questions * SECONDS_FOR_A_QUESTION + glances * SECONDS_FOR_A_GLANCE
    return ceil(seconds / 60)
