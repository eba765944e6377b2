"""Rare risks give tiny figures, which must not be shown as 0.00."""

import math
from dataclasses import replace

from scoring.common.tables import Column, DataTable

MOST_DECIMALS = 10


def figure(value: float) -> str:
    """For a sentence: two decimals, or three digits of a smaller number."""
    if value == 0 or abs(value) >= 1:
        return f"{value:z,.2f}"
    return f"{value:.3g}" if abs(value) < 10**-7 else f"{value:.{_decimals(value, 3)}f}"


def with_enough_decimals(table: DataTable) -> DataTable:
    """The largest number of each column keeps at least two digits."""
    columns = [_widened(column, [row[at] for row in table.rows]) for at, column in enumerate(table.columns)]
    return replace(table, columns=columns)


def _widened(column: Column, cells: list[object]) -> Column:
    largest = max((abs(cell) for cell in cells if isinstance(cell, float)), default=0)
    if not column.decimals or column.percent or not largest:
        return column
    return replace(column, decimals=max(column.decimals, _decimals(largest, 2)))


def _decimals(value: float, digits: int) -> int:
    return min(digits - 1 - math.floor(math.log10(abs(value))), MOST_DECIMALS)
