"""The worksheet ratings: one whole term for each cell, before and after the actions."""

from dataclasses import dataclass

import numpy as np

from scoring.analysis.leniency import leniency_correction
from scoring.analysis.panel import Panel, seat_panel
from scoring.analysis.scales import ScaleReadings, factor_scales
from scoring.methods import action_priority, aggregate
from scoring.methods.arrays import ABSOLUTE_NOISE, Booleans, Floats, Integers
from surveys.domain.rows import shared_cells
from surveys.domain.snapshot import NO_ANSWER, Snapshot, positions


@dataclass(frozen=True)
class WorksheetRatings:
    """Arrays are (failure mode, factor), over all of the study's rows: retired and unranked ones too."""

    scales: dict[str, ScaleReadings]  # By factor code, in the study's order.
    terms: Integers  # A position in the scale, or NO_ANSWER.
    mean_ranks: Floats  # NaN where there is no rating.
    corrections: Floats  # The part of the mean rank that corrects for leniency.
    agreed_in: Integers  # The round in which it was agreed. 0 for the panel's rating.
    raters: Integers  # How many experts rated it, also where the team then agreed.

    def labels(self, row: int) -> list[str | None]:
        chosen = zip(self.scales.values(), self.terms[row].tolist(), strict=True)
        return [None if term < 0 else each.scale.terms[term].label for each, term in chosen]

    def rpn(self) -> Floats:
        """(failure mode,): the product of the terms' ranks. NaN where a factor has no rating."""
        chosen = zip(self.scales.values(), self.terms.T, strict=True)
        return np.prod([np.append(scale.ranks, np.nan)[terms] for scale, terms in chosen], axis=0)

    def action_priorities(self) -> list[str | None]:
        """None where S, O or D has no rating, or does not run from 1 to 10."""
        if not all(code in self.scales and self.scales[code].runs_to_ten for code in "SOD"):
            return [None] * len(self.terms)
        ranks = self.mean_ranks[:, [list(self.scales).index(code) for code in "SOD"]]
        found = action_priority(*np.nan_to_num(ranks, nan=1).T).tolist()
        return [None if gap else each for each, gap in zip(found, np.isnan(ranks).sum(axis=1), strict=True)]

    def where(self, taken: Booleans, others: "WorksheetRatings") -> "WorksheetRatings":
        names = ("terms", "mean_ranks", "corrections", "agreed_in", "raters")
        arrays = {name: np.where(taken, getattr(self, name), getattr(others, name)) for name in names}
        return WorksheetRatings(self.scales, **arrays)


@dataclass(frozen=True)
class Worksheet:
    initial: WorksheetRatings  # Each cell as it stood before it was first reassessed.
    today: WorksheetRatings  # What is ranked. In a reassessed row, these are the ratings after action.
    reassessed: Booleans  # (failure mode, factor)
    reassessed_itself: Booleans  # (failure mode,): not only in a cell that it shares with other rows.
    rows: dict[str, int]  # Positions by code.


def rate_study(study: Snapshot) -> Worksheet:
    return rate_worksheet(study, seat_panel(study))


def rate_worksheet(study: Snapshot, panel: Panel) -> Worksheet:
    initial = today = worksheet_ratings(study, panel)
    first = panel.counted.reassessed_in
    for number in np.unique(first[first > 0]).tolist():
        initial = worksheet_ratings(study, panel.up_to(study, number - 1)).where(first == number, initial)
    itself = ((first > 0) & ~shared_cells(study)).sum(axis=1) > 0
    return Worksheet(initial, today, first > 0, itself, positions(study.failure_modes))


def worksheet_ratings(study: Snapshot, panel: Panel) -> WorksheetRatings:
    scales = dict(zip(positions(study.factors), factor_scales(study), strict=True))
    choices, weights = panel.choices()
    correction = leniency_correction(study, panel)
    terms, means, corrections = [], [], []
    for column, scale in enumerate(scales.values()):
        chosen = aggregate(choices[..., column], scale.fuzzy, weights).term_weights
        rated, given = chosen.any(axis=1), chosen @ scale.ranks
        mean = given
        if correction:
            place = chosen @ scale.places
            mean = scale.moved(mean, scale.ranks, place, place + correction.shifts[:, column])
        means.append(np.where(rated, mean, np.nan))
        corrections.append(np.where(rated, mean - given, 0))
        terms.append(np.where(rated, _nearest_terms(mean, chosen, scale.ranks), NO_ANSWER))
    counted, raters = panel.counted, (panel.own_answers() >= 0).sum(axis=0)
    return WorksheetRatings(
        scales,
        np.stack(terms, axis=1),
        np.stack(means, axis=1),
        np.stack(corrections, axis=1),
        counted.agreed_in,
        raters,
    )


def _nearest_terms(means: Floats, chosen: Floats, ranks: Floats) -> Integers:
    """From (failure mode, term) weights. Halves go up; among terms of one rank, the most chosen is taken."""
    distances = np.abs(means[:, None] - ranks)
    nearest = distances <= distances.min(axis=1, keepdims=True) + ABSOLUTE_NOISE * max(ranks.max(), 1)
    highest = np.where(nearest, ranks, -1).max(axis=1, keepdims=True)
    return np.where(ranks == highest, chosen, -1).argmax(axis=1)
