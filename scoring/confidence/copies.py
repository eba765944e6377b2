"""Pairs of experts whose answers are nearly identical, as when two people fill in the survey together."""

import numpy as np

from scoring.methods.arrays import Booleans, Floats, divide
from surveys.domain.snapshot import NO_ANSWER, Ratings

MOST_DIFFERENT = 0.15  # The part of their answers in which such a pair may differ.
TIMES_CLOSER = 3.0  # They differ from the other experts at least this many times as often,
STANDARD_ERRORS = 4.0  # and that by too much to be luck.


def without_copies(answers: Ratings) -> Ratings:
    """From (expert, mode, factor) terms. Such a pair gives one opinion, so the second's is dropped."""
    kept = answers.copy()
    for first, second in np.argwhere(np.triu(stand_out(*differences(answers.reshape(len(answers), -1))))):
        kept[second][answers[first] >= 0] = NO_ANSWER
    return kept


def differences(answers: Ratings) -> tuple[Floats, Floats]:
    """From (expert, cell) terms: for each pair of experts, in how many cells they differ, and of how many."""

    def both(chosen: Booleans) -> Floats:
        ones = chosen.astype(np.float32)
        return (ones @ ones.T).astype(np.float64) * (1 - np.eye(len(ones)))

    shared = both(answers >= 0)
    return shared - sum(both(answers == term) for term in range(answers.max(initial=0) + 1)), shared


def stand_out(different: Floats, shared: Floats) -> Booleans:
    """(expert, expert): the pairs that are far more alike than either is to the rest of the panel."""

    def with_the_rest(counts: Floats) -> Floats:
        return counts.sum(axis=0) + counts.sum(axis=1, keepdims=True) - 2 * counts

    usual = divide(with_the_rest(different), with_the_rest(shared))
    luck = np.sqrt(shared * np.maximum(usual * (1 - usual), 0.15))
    few = different <= shared * np.minimum(MOST_DIFFERENT, usual / TIMES_CLOSER)
    return few & (usual * shared - different > STANDARD_ERRORS * luck)
