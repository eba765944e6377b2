"""The answers that count in one revision and not in the other."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from scoring.calculation.aggregation import MISSING
from scoring.calculation.statements import statements
from scoring.common.tables import Cell, DataTable, text_columns
from surveys.domain.answers import count_answers
from surveys.domain.shipped_scales import find_scale
from surveys.domain.snapshot import CANNOT_JUDGE, NO_ANSWER, Response, Snapshot, positions

MOST_LISTED = 2_000
NO_LONGER_COUNTS = "No longer counts"


def answer_changes(older: Snapshot, newer: Snapshot) -> DataTable:
    changes = _changes(older, newer)
    rows = list(islice(changes, MOST_LISTED))
    more = sum(1 for _ in changes)
    note = f"The first {MOST_LISTED:,} of {MOST_LISTED + more:,} changes." if more else ""
    return DataTable("Answers", text_columns("Expert", "About", "Question", "Before", "After"), rows, note)


def _changes(older: Snapshot, newer: Snapshot) -> Iterator[list[Cell]]:
    before, after = _with_agreed(older), _with_agreed(newer)
    modes = list(positions(newer.failure_modes) | positions(older.failure_modes))
    factors = {factor.code: factor.name for factor in (*older.factors, *newer.factors)}
    names = list(factors.values())
    for expert in after | before:
        old = _labels(older, before.get(expert), modes, list(factors))
        new = _labels(newer, after.get(expert), modes, list(factors))
        new[(new == MISSING[NO_ANSWER]) & (old != new)] = NO_LONGER_COUNTS  # No answer is ever deleted.
        for mode, factor in np.argwhere(old != new).tolist():
            yield [expert, modes[mode], names[factor], old[mode, factor], new[mode, factor]]
        said, says = _statements(before.get(expert)), _statements(after.get(expert))
        for about, question in says | said:
            answers = [side.get((about, question), MISSING[NO_ANSWER]) for side in (said, says)]
            if answers[0] != answers[1]:
                yield [expert, about, question, *answers]


def _with_agreed(study: Snapshot) -> dict[str, Response]:
    """An answer that the team's rating replaced has not changed."""
    counted = count_answers(study)
    return {"Agreed": Response(expert="", ratings=counted.agreed)} | {
        code: replace(each, ratings=np.where(counted.agreed >= 0, counted.behind_agreed[code], each.ratings))
        for code, each in counted.responses.items()
    }


def _labels(study: Snapshot, response: Response | None, modes: list[str], factors: list[str]) -> np.ndarray:
    """(mode, factor) labels, matched by code, since rows and terms can move between revisions."""
    labels = np.full((len(modes), len(factors)), MISSING[NO_ANSWER], dtype=object)
    if response is not None:
        row_of = {code: row for row, code in enumerate(modes)}
        rows = [row_of[mode.code] for mode in study.failure_modes]
        for factor, chosen in zip(study.factors, response.ratings.T, strict=True):
            # The two kinds of missing answer are −2 and −1, so they index from the end.
            terms = [
                *find_scale(study.scales, factor.scale).labels,
                MISSING[CANNOT_JUDGE],
                MISSING[NO_ANSWER],
            ]
            labels[rows, factors.index(factor.code)] = np.array(terms, dtype=object)[chosen]
    return labels


def _statements(response: Response | None) -> dict[tuple[str, str], str]:
    return {(about, question): answer for question, about, answer in statements(response)} if response else {}
