"""A chart of labelled rows of bars, as plain values. Pages and the PDF draw the same one."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from scoring.common import palette
from scoring.common.tables import Column, DataTable

MOST_BARS = 10


class Bar(NamedTuple):
    parts: Sequence[tuple[float, str]]  # Lengths and colours, laid end to end.
    text: str

    @property
    def length(self) -> float:
        return sum(length for length, _ in self.parts)


class BarRow(NamedTuple):
    label: str
    bars: Sequence[Bar]
    only: str = ""  # What a click narrows the page's table to.
    ranks: tuple[int, int, int] | None = None  # The rank, and the ends of its interval.


@dataclass(frozen=True)
class Bars:
    title: str
    note: str
    rows: Sequence[BarRow]
    legend: Sequence[tuple[str, str]] = ()  # Names and colours.
    table: DataTable | None = None

    @property
    def longest(self) -> float:
        return max(bar.length for row in self.rows for bar in row.bars) or 1

    @property
    def rank_ticks(self) -> list[int]:
        """From first place to the end of the longest interval. Empty without intervals."""
        last = max((row.ranks[2] for row in self.rows if row.ranks), default=0)
        step = (last - 2) // 4 + 1 if last > 1 else 1
        return [*range(1, last - (step - 1) // 2, step), last] if last else []


def plain_rows(labels: Sequence[str], values: Sequence[float], column: Column) -> list[BarRow]:
    return [
        BarRow(label, [Bar([(value, palette.ACCENT)], column.show(value))])
        for label, value in zip(labels, values, strict=True)
    ]
