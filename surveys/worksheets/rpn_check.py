"""Lets the sheet check the reading: the rating columns are those that multiply to its RPN."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise, permutations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from surveys.worksheets.columns import Column
from surveys.worksheets.rating_columns import HIGHEST_RANK, RATED_TEXTS
from surveys.worksheets.roles import RATING_ROLES

MOST_CANDIDATES = 16
MOST_FURTHER_FACTORS = 2
FEWEST_ROWS_OF_PROOF = 3  # For overruling a heading: one or two products can agree by chance.


@dataclass(frozen=True)
class RpnCheck:
    agreeing: int
    compared: int  # The ranked rows that state an RPN

    @property
    def fails(self) -> bool:
        """Most rows disagree. One alone is a slip."""
        return self.compared - self.agreeing > max(1, self.compared / 2)

    def __str__(self) -> str:
        return f"{self.agreeing:,} of {self.compared:,} RPNs agree."


def is_product(stated: Any, product: Any) -> Any:
    """Of numbers, or of arrays. Mean ranks are shown rounded, and their product with them."""
    error = abs(stated - product)
    return (error <= 0.01) | ((product % 1 != 0) & ((error <= 0.5) | (error <= product / 100)))


class Total:
    """A column that may be the RPN, and how well each choice of ratings reproduces it."""

    def __init__(self, column: Column) -> None:
        self.column = column
        self.rows = [row for row, stated in column.numbers.items() if stated]  # Unfilled rows give 0.
        self._stated = np.array([column.numbers[row] for row in self.rows])
        self._ranks: dict[Column, NDArray[np.float64]] = {}

    def agreement(self, ratings: Sequence[Column]) -> int:
        if len(ratings) < 2 or not self.rows:
            return 0
        return int(is_product(self._stated, np.prod([self._ranks_of(one) for one in ratings], axis=0)).sum())

    def is_given_by(self, ratings: Sequence[Column]) -> bool:
        return self.agreement(ratings) > len(self.rows) / 2

    def _ranks_of(self, column: Column) -> NDArray[np.float64]:
        """A blank stands for the rating above it, as under a merged cell."""
        if column not in self._ranks:
            ranks = np.array([math.nan, *(column.numbers.get(row, math.nan) for row in column.values)])
            self._ranks[column] = ranks[np.searchsorted(list(column.values), self.rows, side="right")]
        return self._ranks[column]


def reproduce(total: Total, headed: dict[str, Column], columns: list[Column]) -> dict[str, Column] | None:
    """By role, the columns that give most of the RPNs. Headings only choose between equal proofs."""
    usual = [column for column in headed.values() if column.values]
    if total.agreement(usual) == len(total.rows) > 0:
        return headed
    candidates = [one for one in columns if one is not total.column and _holds_ranks(one)]
    candidates.sort(key=lambda one: (one not in usual, not any(_fit(one, role) for role in RATING_ROLES)))
    choices = list(_choices(candidates[:MOST_CANDIDATES], usual))
    agreements = [total.agreement(choice) for choice in choices]
    most = max(agreements, default=0)
    if most <= len(total.rows) / 2:
        return None
    best = [choice for choice, agreement in zip(choices, agreements, strict=True) if agreement == most]
    chosen = max(best, key=lambda choice: _plausibility(choice, usual))
    drops_a_heading = len(set(usual) - set(chosen)) > sum(
        any(_fit(one, role) for role in RATING_ROLES) for one in chosen if one not in usual
    )
    if (drops_a_heading or len(chosen) > len(RATING_ROLES)) and most < FEWEST_ROWS_OF_PROOF:
        return None
    return _with_roles(chosen, headed, columns)


def _holds_ranks(column: Column) -> bool:
    ranks = sum(1 <= number <= HIGHEST_RANK for number in column.numbers.values() if number)
    return column.content == "numbers" and ranks > sum(map(bool, column.numbers.values())) / 2


def _choices(candidates: list[Column], usual: list[Column]) -> Iterator[Sequence[Column]]:
    yield from combinations(candidates, 3)
    yield from combinations(candidates, 2)
    others = [column for column in candidates if column not in usual]
    for count in range(1, MOST_FURTHER_FACTORS + 1) if len(usual) == len(RATING_ROLES) else ():
        yield from ((*usual, *further) for further in combinations(others, count))


def _plausibility(choice: Sequence[Column], usual: list[Column]) -> tuple[int, ...]:
    fits = [max(_fit(column, role) for role in RATING_ROLES) for column in choice]
    marked_after = sum(column.is_marked_after for column in choice)
    return sum(column in usual for column in choice), -fits.count(0), -marked_after, sum(fits)


def _fit(column: Column, role: str) -> int:
    return 4 * ((role, True) in column.meanings) + 2 * ((role, False) in column.meanings)


def _with_roles(
    chosen: Sequence[Column], headed: dict[str, Column], columns: list[Column]
) -> dict[str, Column]:
    """Each is the factor that its heading or the text before it suggests, or else the next in order."""
    if len(chosen) > len(RATING_ROLES):
        further = sorted(chosen[len(RATING_ROLES) :], key=lambda column: column.number)
        return headed | {f"factor X{number}": column for number, column in enumerate(further, start=1)}
    before = {column: left for left, column in pairwise(columns)}

    def fit(role: str, column: Column) -> int:
        follows_its_text = column in before and (RATED_TEXTS[role], True) in before[column].meanings
        return 8 * (headed.get(role) is column) + _fit(column, role) + follows_its_text

    ordered = sorted(chosen, key=lambda column: column.number)
    readings = (dict(zip(roles, ordered, strict=True)) for roles in permutations(RATING_ROLES, len(ordered)))
    return max(readings, key=lambda reading: sum(fit(*pair) for pair in reading.items()))
