"""Each expert's leniency: how much lower than the others they rate the same cells.

The model, for one factor: answer = the step's mean + the row's own effect − leniency + noise.
Answers are places on the scale, from 0 to 1. docs/methods.md gives it in words.
"""

from dataclasses import dataclass

import numpy as np

from scoring.analysis.panel import Panel
from scoring.analysis.scales import factor_scales
from scoring.methods.arrays import Booleans, Floats, Integers, divide
from surveys.domain.rows import rated_rows
from surveys.domain.snapshot import Ratings, Snapshot

# Standard deviations to start from. Each counts as one observation, so real answers soon outweigh it.
USUAL_NOISE, USUAL_LENIENCY, USUAL_ROW_EFFECT = 0.17, 0.08, 0.2
PASSES = 3


@dataclass(frozen=True)
class FactorFit:
    leniency: Floats  # (expert,)
    covariance: Floats  # (expert, expert): how far those estimates may be off
    noise: float  # The variance of one answer.
    between_rows: float  # The variance of the rows' true ratings.


@dataclass(frozen=True)
class Correction:
    """What a short survey's ratings are corrected by."""

    leniency: Floats  # (expert, factor), against the panel's weighted mean
    shifts: Floats  # (failure mode, factor): the weighted mean leniency of those who rated the cell

    def of_rows(self, rows: Booleans) -> "Correction":
        return Correction(self.leniency, self.shifts[rows])


def leniency_correction(study: Snapshot, panel: Panel) -> Correction | None:
    """None unless the survey was short. A cell that the whole panel rated, or agreed, is not moved.

    A low rating after an action shows that it worked. So it is no sign of leniency, and is not corrected.
    """
    if not panel.short_survey:
        return None
    answers, counted = panel.answers_before_action(study), panel.counted
    weights = panel.weights[:, None, None] * (answers >= 0)
    raters = weights.max(axis=1, initial=0)
    fitted = np.array([fit.leniency for fit in fit_factors(study, answers)]).T
    leniency = (fitted - divide((raters * fitted).sum(axis=0), raters.sum(axis=0))) * (raters > 0)
    shifts = divide((weights * leniency[:, None]).sum(axis=0), weights.sum(axis=0))
    return Correction(leniency, shifts.round(12) * ((counted.agreed < 0) & (counted.reassessed_in == 0)))


def fit_factors(study: Snapshot, answers: Ratings) -> list[FactorFit]:
    """From (expert, failure mode, factor) terms. A shared cell counts once, and a retired row not at all."""
    active = np.array([not mode.retired for mode in study.failure_modes], dtype=bool)
    steps, sources = step_numbers(study), rated_rows(study)
    fits = []
    for column, scale in enumerate(factor_scales(study)):
        rows = np.unique(sources[active, column])
        rows = rows[(answers[:, rows, column] >= 0).any(axis=0)]
        fits.append(_fit(scale.places_of(answers[:, rows, column]), steps[rows]))
    return fits


def step_numbers(study: Snapshot) -> Integers:
    """(failure mode,): steps are numbered as they first appear."""
    numbers: dict[str, int] = {}
    return np.array([numbers.setdefault(mode.step, len(numbers)) for mode in study.failure_modes], dtype=int)


def _fit(places: Floats, steps: Integers) -> FactorFit:
    """Estimates the leniencies from the three variances, and those from the leniencies, in turn."""
    answered, values = ~np.isnan(places) * 1.0, np.nan_to_num(places)
    experts, counts = len(places), answered.sum(axis=0)
    noise, between_experts, between_rows = USUAL_NOISE**2, USUAL_LENIENCY**2, USUAL_ROW_EFFECT**2
    leniency: Floats = np.zeros(experts)
    covariance: Floats = between_experts * np.eye(experts)
    for _ in range(PASSES if places.size else 0):
        information, harshness = _compared_with_others(answered, values, steps, noise / between_rows)
        covariance = np.linalg.inv(information / noise + np.eye(experts) / between_experts).astype(np.float64)
        leniency = -covariance @ harshness / noise
        corrected = values + answered * leniency[:, None]
        means = corrected.sum(axis=0) / counts
        squares = np.square(corrected).sum() - counts @ np.square(means)
        fitted = experts - np.trace(covariance) / between_experts  # Degrees of freedom spent on leniency.
        noise = (squares + USUAL_NOISE**2) / (max(counts.sum() - len(counts) - fitted, 0) + 1)
        between_experts = (leniency @ leniency + np.trace(covariance) + USUAL_LENIENCY**2) / (experts + 1)
        beyond_noise = max(len(means) * means.var() - noise * (1 / counts).sum(), 0)
        between_rows = (beyond_noise + USUAL_ROW_EFFECT**2) / (len(means) + 1)
    return FactorFit(leniency, covariance, noise, between_rows)


def _compared_with_others(
    answered: Floats, values: Floats, steps: Integers, shrinkage: float
) -> tuple[Floats, Floats]:
    """The experts' normal equations, once the rows' effects and the steps' means are solved out.

    Each step has its own mean, so that an expert who alone rates a dangerous step is not taken to be harsh.
    """
    counts, totals = answered.sum(axis=0), values.sum(axis=0)
    per_row = answered / (counts + shrinkage)
    left = shrinkage / (counts + shrinkage)  # The part of a row's answers that its own effect leaves over.
    in_step = np.array([np.bincount(steps, each) for each in answered * left])
    per_step = divide(in_step, in_step.sum(axis=0))
    information = np.diag(answered.sum(axis=1)) - per_row @ answered.T - per_step @ in_step.T
    return information, values.sum(axis=1) - per_row @ totals - per_step @ np.bincount(steps, totals * left)
