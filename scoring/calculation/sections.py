"""What the calculation is made of."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from scoring.common.tables import Column, DataTable

DECIMALS = 4


@dataclass(frozen=True)
class Section:
    title: str
    sentence: str
    tables: Sequence[DataTable]
    formulas: Sequence[str] = ()  # In LaTeX.


def number_columns(headings: Iterable[str], decimals: int = DECIMALS) -> list[Column]:
    return [Column(heading, decimals) for heading in headings]
