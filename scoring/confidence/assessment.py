"""How sure the headline ranking is."""

from dataclasses import dataclass
from functools import cached_property
from math import ceil
from typing import Any

import numpy as np

from scoring.analysis import Analysis
from scoring.common.progress import Progress, ignore, reporting
from scoring.common.tables import MODE_COLUMNS, Cell, Column, DataTable
from scoring.confidence import verdict
from scoring.confidence.chances import Chances, chances_of, places_of
from scoring.confidence.draws import cell_effects, drawn_scores
from scoring.confidence.evidence import gather_evidence
from scoring.confidence.model import DRAWS_A_STEP, true_ratings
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
    sentences: tuple[str, ...]  # The first can stand alone. Then the shortlist, and what cannot be known.
    notes: tuple[str, ...]  # What cannot be known, alone.
    # False unless two people rated the same cell. The figures then rest on an assumed noise: show none.
    measured: bool = False
    reliability: float = 0.0  # How much of the order is more than luck, from 0 to 1.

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
        title = "How sure the ranking is"
        if not self.measured:
            rows: list[list[Cell]] = [[each.rank, each.code, each.name] for each in self.modes]
            return DataTable(title, [Column("Rank", 0), *MODE_COLUMNS], rows, " ".join(self.notes))
        return DataTable(
            title,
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
            f"{self.method}, worked out again for {self.draws:,} sets of ratings that fit the answers. "
            "The rank fell in the range shown for about 8 in 10 of them.",
        )

    def minutes(self, count: int) -> int:
        """What the first `count` cells of `ask_next` cost each expert."""
        return minutes_for(question.cell for question in self.ask_next[:count])


def assess(analysis: Analysis, *, draws: int = DRAWS, progress: Progress = ignore) -> Confidence:
    if not analysis.rankings:
        questions = order_questions(analysis, (), np.zeros((0, len(analysis.study.factors))))
        return Confidence("", 0, len(analysis.panel.raters), 0, (), questions, (), ())
    evidence = gather_evidence(analysis)
    batches = reporting(true_ratings(evidence, draws), ceil(draws / DRAWS_A_STEP), progress)
    places = places_of(drawn_scores(analysis, batch) for batch in batches)
    chances, reliability = chances_of(analysis, evidence, places), places.reliability()
    notes = tuple(verdict.limits(analysis) if evidence.measured else verdict.not_measured(analysis))
    summary = verdict.summary(analysis, chances, reliability) if evidence.measured else ()
    return Confidence(
        method=analysis.headline.method.title,
        shortlist=analysis.shortlist,
        experts=int((analysis.panel.own_answers() >= 0).any(axis=(1, 2)).sum()),
        draws=draws,
        modes=chances,
        ask_next=order_questions(analysis, chances, cell_effects(analysis, evidence)),
        sentences=(*summary, *notes),
        notes=notes,
        measured=evidence.measured,
        reliability=reliability,
    )
