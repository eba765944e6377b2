"""Puts codes and names on the axes of a method's arrays."""

import math
from collections.abc import Sequence

import numpy as np

from scoring.analysis import Analysis
from scoring.analysis.registry import METHODS
from scoring.calculation.sections import number_columns
from scoring.common.tables import Cell, Column, DataTable, LazyRows, text_columns
from scoring.methods import Table
from scoring.methods.scored import Axis

HEADINGS: dict[Axis, str] = {"mode": "Code", "factor": "Factor", "expert": "Expert", "method": "Method"}


class Labeller:
    """Labels the values of one failure mode, given by its position, or else of all."""

    def __init__(self, analysis: Analysis, only: int | None = None) -> None:
        self.only = only
        self.modes = range(len(analysis.group.modes)) if only is None else range(only, only + 1)
        self.labels: dict[Axis, Sequence[str]] = {
            "mode": [mode.code for mode in analysis.group.modes],
            "factor": [factor.name for factor in analysis.study.factors],
            "expert": analysis.group.raters,
            "method": [METHODS[name].title for name in analysis.merged_from],
        }

    @property
    def code_column(self) -> list[Column]:
        """One failure mode's own page needs no column to say which it is."""
        return text_columns(HEADINGS["mode"]) if self.only is None else []

    def code(self, mode: int) -> list[str]:
        return [self.labels["mode"][mode]] if self.only is None else []

    def table(self, table: Table, note: str = "") -> DataTable:
        axes, values = list(table.axes), table.values
        if self.only is not None and "mode" in axes:
            values = np.take(values, self.only, axis=axes.index("mode"))
            axes.remove("mode")
        headings: Sequence[str] = table.columns
        if not headings and len(axes) > 1:
            headings = self.labels[axes.pop()]
        elif not headings:
            headings, values = ["Value"], np.asarray(values)[..., None]

        def row(number: int) -> list[Cell]:
            place = np.unravel_index(number, values.shape[:-1]) if axes else ()
            names = [self.labels[axis][int(index)] for axis, index in zip(axes, place, strict=True)]
            return [*names, *(None if math.isnan(value) else value for value in values[place].tolist())]

        columns = [*text_columns(*(HEADINGS[axis] for axis in axes)), *number_columns(headings)]
        return DataTable(table.title, columns, LazyRows(math.prod(values.shape[:-1]), row), note)
