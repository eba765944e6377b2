"""The raw answers of every round, as they were given."""

from bisect import bisect_right
from functools import lru_cache
from itertools import accumulate, chain

import numpy as np

from scoring.analysis.scales import read_scale
from scoring.calculation.aggregation import MISSING
from scoring.calculation.statements import statements
from scoring.common.tables import MODE_COLUMNS, Cell, Column, DataTable, LazyRows, text_columns
from surveys.domain.shipped_scales import find_scale
from surveys.domain.snapshot import CANNOT_JUDGE, NO_ANSWER, Response, Snapshot, positions


def ratings_table(study: Snapshot, *, names: bool) -> DataTable:
    """A row for each failure mode that an expert rated or commented on in a round."""
    responses, listed_at = _responses(study, names), positions(study.failure_modes)
    answered = [_answered(response, listed_at) for _, response in responses]
    starts = [0, *accumulate(len(modes) for modes in answered)]
    readings = [_readings(study, factor.scale) for factor in study.factors]

    def rows_of(place: int) -> list[list[Cell]]:
        (who, response), rows = responses[place], answered[place]
        provenance, comments = _provenance(response), response.comments
        rated = [
            map(reading.__getitem__, terms)
            for reading, terms in zip(readings, response.ratings[rows].T.tolist(), strict=True)
        ]
        modes = (study.failure_modes[row] for row in rows.tolist())
        return [
            [*who, mode.code, mode.name, *chain(*ratings), comments.get(mode.code), *provenance]
            for mode, *ratings in zip(modes, *rated, strict=True)
        ]

    latest = lru_cache(maxsize=1)(rows_of)  # Rows are read in order, so one response is held at a time.

    def row(number: int) -> list[Cell]:
        place = bisect_right(starts, number) - 1
        return latest(place)[number - starts[place]]

    columns = [
        *_who_columns(names),
        *MODE_COLUMNS,
        *(
            each
            for factor in study.factors
            for each in (Column(factor.name), Column(f"{factor.name} rank", 2))
        ),
        *text_columns("Comment", "Submitted", "Entered by"),
    ]
    note = "Every round, as given. A response that is not submitted is listed, and marked so."
    return DataTable("Answers", columns, LazyRows(starts[-1], row), note)


def statements_table(study: Snapshot) -> DataTable:
    rows = [
        [*who, *statement, *_provenance(response)]
        for who, response in _responses(study, names=False)
        for statement in statements(response)
    ]
    columns = [
        *_who_columns(names=False),
        *text_columns("Question", "About", "Answer", "Submitted", "Entered by"),
    ]
    return DataTable("Other answers", columns, rows, "Comparisons, importance and influences, as given.")


def _who_columns(names: bool) -> list[Column]:
    return [Column("Round", 0), *text_columns("Purpose", "Expert", *(["Name"] if names else []))]


def _responses(study: Snapshot, names: bool) -> list[tuple[list[Cell], Response]]:
    named = {expert.code: [expert.name] if names else [] for expert in study.experts}
    return [
        ([number, round_.purpose, response.expert, *named[response.expert]], response)
        for number, round_ in enumerate(study.rounds, start=1)
        for response in round_.responses
    ]


def _provenance(response: Response) -> list[Cell]:
    return [
        "Yes" if response.submitted else "No",
        "Facilitator" if response.entered_by_facilitator else "Expert",
    ]


def _answered(response: Response, listed_at: dict[str, int]) -> np.ndarray:
    answered = (response.ratings != NO_ANSWER).any(axis=1)
    answered[[listed_at[code] for code, comment in response.comments.items() if comment]] = True
    return np.flatnonzero(answered)


def _readings(study: Snapshot, scale_name: str) -> dict[int, tuple[Cell, Cell]]:
    """The label and the rank of each value that a rating can have."""
    readings = read_scale(find_scale(study.scales, scale_name))
    terms = dict(enumerate(zip(readings.scale.labels, readings.ranks.tolist(), strict=True)))
    return {**terms, CANNOT_JUDGE: (MISSING[CANNOT_JUDGE], None), NO_ANSWER: (None, None)}
