"""What the ranking's charts say, on the page and in the PDF alike."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from hashlib import sha256
from typing import Any

import numpy as np

from scoring.analysis import Analysis
from scoring.analysis.priorities import PRIORITY_NAMES
from scoring.analysis.registry import Method
from scoring.common import palette
from scoring.common.bars import MOST_BARS, Bar, BarRow, Bars
from scoring.common.charts import named
from scoring.common.tables import Column, DataTable
from scoring.common.wording import counted, short_name, shortened
from scoring.ranking.risks import LONGEST_TEXT, Risk, shown_rankings
from surveys.domain.names import APART
from surveys.domain.snapshot import Factor, positions

LONGEST_LABEL = 50  # About what fits over a bar on a phone, or beside one on paper.
BANDS = ("1-2", "3-4", "5-6", "7-8", "9-10")
PRIORITY_LEGEND = [(f"{PRIORITY_NAMES[key]} priority", colour) for key, colour in palette.PRIORITY.items()]


@dataclass(frozen=True)
class RiskMatrix:
    up: Factor
    across: Factor
    cells: list[list[list[str]]]  # Codes, by band of `up` and then of `across`, lowest band first.
    note = "How many rows have each pair of ratings. A scale with another range is stretched to 1-10."

    @property
    def title(self) -> str:
        return f"Risk matrix: {self.up.name} by {self.across.name}"

    @staticmethod
    def level(up: int, across: int) -> int:
        """Which of the palette's risk colours a cell has."""
        return sum((up + 1) * (across + 1) > bound for bound in (2, 4, 9, 15))


def _label(risk: Risk) -> str:
    """A chart cuts a label at its end, where a look-alike row has what tells it apart."""
    name = short_name(risk.name, LONGEST_LABEL) if APART in risk.name else risk.name
    return f"{name} ({risk.cause})" if risk.cause else name


def _colour(priority: str) -> str:
    return palette.PRIORITY.get(priority, palette.ACCENT)


def ranking_bars(
    risks: Sequence[Risk], methods: Sequence[Method], headline: Method, intervals: Mapping[str, Sequence]
) -> Bars:
    """`intervals` start with the low and the high rank. They are empty where none was measured."""
    top = [risk for risk in risks[:MOST_BARS] if risk.rank]
    # A longer bar must be a greater risk, which it is not under the merged rankings.
    place = 0 if headline.merge else methods.index(headline)
    score = methods[place].column
    rows = [
        BarRow(
            named(f"{risk.rank}.", _label(risk)),
            [Bar([(risk.scores[place] or 0, _colour(risk.priority))], score.show(risk.scores[place]))],
            f"code:{risk.code}",
            (risk.rank or 0, intervals[risk.code][0], intervals[risk.code][1]) if intervals else None,
        )
        for risk in top
    ]
    note = f"A bar is the {score.heading}."
    if intervals:
        note += " The dot is the rank, and its band is where the rank lies 8 times in 10."
    title = f"The top {len(top)}" if risks[MOST_BARS:] else "The ranking"
    return Bars(f"{title}, by {headline.title}", note, rows, PRIORITY_LEGEND if top[0].priority else ())


def steps_of(analysis: Analysis) -> dict[str, tuple[str, list[str]]]:
    """By a key that outlasts changes to other steps: each step's name, and its ranked rows' codes."""
    steps = defaultdict(list)
    for mode in analysis.group.modes:
        steps[tuple(filter(None, [*mode.structure, mode.step])) or ("No step",)].append(mode.code)
    uses = Counter(path[-1] for path in steps)
    return {
        f"step:{sha256(repr(path).encode()).hexdigest()[:8]}": (
            shortened(" › ".join(path if uses[path[-1]] > 1 else path[-1:]), LONGEST_TEXT),
            codes,
        )
        for path, codes in steps.items()
    }


def step_bars(analysis: Analysis, risks: Sequence[Risk]) -> Bars | None:
    """None where there are no steps to compare."""
    if len(steps := steps_of(analysis)) < 2:
        return None
    by_code, column = {risk.code: risk for risk in risks}, shown_rankings(analysis)[0].method.column
    rows = []
    for key, (name, codes) in steps.items():
        sums: dict[str, float] = defaultdict(float)
        for risk in sorted((by_code[code] for code in codes), key=lambda risk: "HML".find(risk.priority)):
            sums[risk.priority] += risk.scores[0] or 0
        parts = [(total, _colour(priority)) for priority, total in sums.items()]
        rows.append(
            BarRow(name, [Bar(parts, f"{sum(sums.values()):,.0f} in {counted(len(codes), 'row')}")], key)
        )
    rows.sort(key=lambda row: -row.bars[0].length)
    note = f"The {column.heading} of each step's rows, added up."
    if rows[MOST_BARS:]:
        note += f" These are the riskiest {MOST_BARS} of {len(rows):,} steps."
    numbers = [(row.label, len(steps[row.only][1]), row.bars[0].length) for row in rows]
    table = DataTable("Risk by step", [Column("Step"), Column("Rows", 0), column], numbers)
    return Bars(table.title, note, rows[:MOST_BARS], PRIORITY_LEGEND if risks[0].priority else (), table)


def before_after_bars(table: DataTable | None) -> Bars | None:
    """From the table of `before_after`. None until some row has both sides."""
    lines: Sequence[Sequence[Any]] = table.rows if table else ()
    done = sorted((row for row in lines if row[4] is not None), key=lambda row: -row[2])
    if not (table and done):
        return None
    score, change = table.columns[2], table.columns[4]
    keys = {name: key for key, name in PRIORITY_NAMES.items()}
    after_at = [column.heading for column in table.columns].index("Priority after")
    rows = [
        BarRow(
            row[1],
            [
                Bar([(row[2], palette.GRID)], f"{score.show(row[2])} before"),
                Bar(
                    [(row[3], _colour(keys.get(row[after_at], "")))],
                    f"{score.show(row[3])} after ({'+' * (row[4] > 0)}{change.show(row[4])})",
                ),
            ],
            f"code:{row[0]}",
        )
        for row in done[:MOST_BARS]
    ]
    note = f"{score.heading.removesuffix(' before')}. {table.note.partition('. ')[0]}."
    if done[MOST_BARS:]:
        note += f" These {MOST_BARS} of {len(done):,} were the riskiest before."
    legend = [("Before", palette.GRID), *PRIORITY_LEGEND] if done[0][after_at] else []
    return Bars(table.title, note, rows, legend, table)


def risk_matrix(analysis: Analysis) -> RiskMatrix:
    """Severity by Occurrence, or else the first two factors."""
    factors, modes, sheet = analysis.study.factors, analysis.group.modes, analysis.worksheet
    listed_at = positions(factors)
    up, across = (listed_at["S"], listed_at["O"]) if {"S", "O"} <= listed_at.keys() else (0, 1)
    bands = [
        ((np.clip(scale.out_of_ten(scale.ranks), 1, 10) - 1) // 2)[terms].tolist()
        for scale, terms in zip(analysis.group.scales, sheet.today.terms.T, strict=True)
    ]
    cells: list[list[list[str]]] = [[[] for _ in BANDS] for _ in BANDS]
    for mode in modes:
        row = sheet.rows[mode.code]
        cells[bands[up][row]][bands[across][row]].append(mode.code)
    return RiskMatrix(factors[up], factors[across], cells)
