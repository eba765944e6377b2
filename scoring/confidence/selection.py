"""The cells that a facilitator means to ask again.

The choice lives in the query string, so that Back undoes an edit and nothing is stored until the round
opens: the first `cells` of `ask_next`, `without` some and `with` others.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from django.http import QueryDict

from scoring.confidence import minutes_for
from surveys.models import Factor, FailureMode, Study

SEPARATOR = "."
LONGEST_COUNT = 9  # In digits.


class Cell(NamedTuple):
    mode: FailureMode
    factor: Factor

    @property
    def key(self) -> str:
        """Not codes, which may hold any character."""
        return f"{self.mode.pk}-{self.factor.pk}"

    @property
    def codes(self) -> tuple[str, str]:
        return self.mode.code, self.factor.code


def askable_cells(study: Study) -> list[Cell]:
    factors = list(study.factors.all())
    modes = study.failure_modes.filter(retired=False).only("study", "code", "cause")
    return [Cell(mode, factor) for mode in modes for factor in factors]


def keys_of(cells: Iterable[Cell]) -> str:
    return SEPARATOR.join(cell.key for cell in cells)


def cells_in(keys: str, known: Sequence[Cell]) -> list[Cell]:
    """Each once, in the order given. A key that names no cell, or none any more, is passed over."""
    by_key = {cell.key: cell for cell in known} if keys else {}
    return [by_key[key] for key in dict.fromkeys(keys.split(SEPARATOR)) if key in by_key]


def minutes_of(cells: Iterable[Cell]) -> int:
    return minutes_for(cell.codes for cell in cells)


@dataclass(frozen=True)
class Selection:
    ordered: Sequence[Cell]  # All that can be asked, the most useful first.
    count: int
    removed: Sequence[Cell]
    added: Sequence[Cell]

    @cached_property
    def cells(self) -> list[Cell]:
        removed = set(self.removed)
        return list(
            dict.fromkeys(
                [*(cell for cell in self.ordered[: self.count] if cell not in removed), *self.added]
            )
        )

    @property
    def minutes(self) -> int:
        return minutes_of(self.cells)

    @property
    def query(self) -> dict[str, str]:
        return {"cells": str(self.count), "without": keys_of(self.removed), "with": keys_of(self.added)}

    def including(self, cell: Cell) -> "Selection":
        return replace(self, removed=_except(self.removed, cell), added=[*_except(self.added, cell), cell])

    def excluding(self, cell: Cell) -> "Selection":
        return replace(self, removed=[*_except(self.removed, cell), cell], added=_except(self.added, cell))


def _except(cells: Sequence[Cell], unwanted: Cell) -> list[Cell]:
    return [cell for cell in cells if cell != unwanted]


def read_selection(query: QueryDict, study: Study, questions: dict) -> Selection:
    """`questions` is the value of `next_questions`."""
    by_codes = {cell.codes: cell for cell in askable_cells(study)}
    ordered = [by_codes[codes] for codes in map(tuple, questions["cells"]) if codes in by_codes]
    typed = query.get("cells", "")
    count = int(typed) if typed.isdecimal() and len(typed) <= LONGEST_COUNT else questions["advice"]["cells"]
    removed, added = (cells_in(query.get(name, ""), ordered) for name in ("without", "with"))
    return Selection(ordered, min(count, len(ordered)), removed, added)
