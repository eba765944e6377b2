"""How sure the headline ranking is."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from scoring.analysis import Analysis
from scoring.common.progress import Progress, ignore, reporting
from scoring.common.tables import MODE_COLUMNS, Column, DataTable
from scoring.confidence import verdict
from scoring.confidence.chances import Chances, chances_of
from scoring.confidence.draws import Draws
from scoring.confidence.places import places_of
from scoring.confidence.questions import Question, minutes_for, order_questions

DRAWS = 1000


@dataclass(frozen=True)
class Confidence:
    method: str  # The headline's title.
    shortlist: int
    experts: int
    draws: int
    modes: tuple[Chances, ...]  # Riskiest first. Empty while nothing is ranked.
    ask_next: tuple[Question, ...]
    sentences: tuple[str, ...]  # First place, the shortlist, then what cannot be known.
    notes: tuple[str, ...]  # What cannot be known, alone.

    @cached_property
    def by_code(self) -> dict[str, Chances]:
        return {each.code: each for each in self.modes}

    def document(self) -> dict[str, Any]:
        """The keys that `--confidence` adds to the results. Its `notes` go after the analysis's own."""
        return {
            "confidence": {
                each.code: {
                    "low": each.low,
                    "high": each.high,
                    "first": each.first,
                    "shortlisted": each.shortlisted,
                }
                for each in self.modes
            },
            "ask_next": [list(question.cell) for question in self.ask_next],
            "notes": list(self.notes),
        }

    def table(self) -> DataTable:
        return DataTable(
            "How sure the ranking is",
            [
                Column("Rank", 0),
                *MODE_COLUMNS,
                Column("Could be as high as", 0),
                Column("Could be as low as", 0),
                Column("Chance of being first", 0, percent=True),
                Column(f"Chance of being in the top {self.shortlist:,}", 0, percent=True),
            ],
            [
                (each.rank, each.code, each.name, each.low, each.high, each.first, each.shortlisted)
                for each in self.modes
            ],
            f"{self.method}, worked out again for {self.draws:,} panels like this one. "
            "The rank fell in the range shown for at least 8 in 10 of them.",
        )

    def minutes(self, count: int) -> int:
        """What the first `count` cells of `ask_next` cost each expert."""
        return minutes_for(question.cell for question in self.ask_next[:count])


def assess(analysis: Analysis, *, draws: int = DRAWS, progress: Progress = ignore) -> Confidence:
    if not analysis.rankings:
        questions = order_questions(analysis, (), np.zeros((0, len(analysis.study.factors))))
        return Confidence("", 0, len(analysis.panel.raters), 0, (), questions, (), ())
    drawn = Draws(analysis)
    batches = reporting(drawn.scores(draws), drawn.batch_count(draws), progress)
    chances = chances_of(analysis, places_of(batches))
    return Confidence(
        method=analysis.headline.method.title,
        shortlist=analysis.shortlist,
        experts=len(analysis.panel.raters),
        draws=draws,
        modes=chances,
        ask_next=order_questions(analysis, chances, drawn.effects()),
        sentences=tuple(verdict.summary(analysis, chances)),
        notes=tuple(verdict.limits(analysis)),
    )
