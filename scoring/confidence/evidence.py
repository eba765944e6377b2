"""What the answers say about each cell: its rating, as a place on the scale from 0 to 1, and its error."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from scoring.analysis import Analysis
from scoring.analysis.leniency import FactorFit, fit_factors
from scoring.analysis.scales import ScaleReadings
from scoring.confidence.copies import without_copies
from scoring.methods.arrays import Booleans, Floats, Integers, divide
from surveys.domain.rows import rated_rows
from surveys.domain.snapshot import positions

# The fewest and the most answers that the factor's usual noise counts as in a cell.
BORROWED_ANSWERS = 4, 100
SHARED_NOISE = 0.01  # The part of the noise that all experts have in common, which no panel averages out.


@dataclass(frozen=True)
class Evidence:
    """What the answers say about the ranked rows. Every axis is in the order of the codes."""

    rows: Integers  # (mode,): positions in `group.modes`
    columns: Integers  # (factor,): positions in `study.factors`
    ratings: Floats  # (mode, factor): the group's, without the raters' leniency
    errors: Floats  # (mode, factor): their standard errors
    second_opinions: Integers  # (factor,): the answers beyond each cell's first. Only they show the noise.
    correlation: Floats  # (factor, factor): of one expert's noise within a row
    leniency_errors: Floats  # (factor, expert, mode): how unit doubts about leniency move each cell
    sources: Integers  # (mode, factor): the row whose draws the cell takes

    @property
    def measured(self) -> bool:
        return bool(self.second_opinions.any())

    def in_study_order(self, cells: Floats) -> Floats:
        return cells[..., np.argsort(self.rows)[:, None], np.argsort(self.columns)]


def gather_evidence(analysis: Analysis) -> Evidence:
    study, group, panel = analysis.study, analysis.group, analysis.panel
    rows, experts = _by_code([mode.code for mode in group.modes]), _by_code(group.raters)
    columns, row_of = _by_code([factor.code for factor in study.factors]), positions(study.failure_modes)
    in_study = np.array([row_of[group.modes[row].code] for row in rows])
    answers = fitted_to = without_copies(panel.own_answers()[experts])
    as_given = panel.counted.agreed >= 0
    if panel.short_survey:  # As in the ranking, a rating after an action says nothing about leniency.
        fitted_to = without_copies(panel.answers_before_action(study)[experts])
        as_given |= panel.counted.reassessed_in > 0
    fits, by_factor = fit_factors(study, fitted_to), []
    for column in columns:
        scale, shares = group.scales[column], group.aggregates[column].shares[experts][:, rows]
        given = scale.places_of(answers[:, in_study, column])
        agreed = scale.places_of(panel.counted.agreed[in_study, column])
        fit, corrects = fits[column], ~as_given[in_study, column]
        by_factor.append(_of_factor(given, shares, agreed, corrects, fit, _rounding(scale, fit)))
    ratings, errors, residuals, leniency_errors = map(np.array, zip(*by_factor, strict=True))
    second_opinions = np.maximum((answers[:, in_study] >= 0).sum(axis=0) - 1, 0)
    return Evidence(
        rows=rows,
        columns=columns,
        ratings=ratings.T,
        errors=errors.T,
        second_opinions=second_opinions.sum(axis=0)[columns],
        correlation=_correlation(residuals.reshape(len(columns), -1)),
        leniency_errors=leniency_errors,
        sources=np.array([_first_of_equals(each) for each in rated_rows(study)[in_study].T[columns]]).T,
    )


def _of_factor(
    given: Floats, shares: Floats, agreed: Floats, corrects: Booleans, fit: FactorFit, rounding: float
) -> tuple[Floats, ...]:
    """From (expert, mode) answers. An agreed cell has the error of those behind it, or the usual one."""
    answered, is_open = ~np.isnan(given), np.isnan(agreed)
    counts = answered.sum(axis=0)
    shares = divide(shares * answered, (shares * answered).sum(axis=0))
    corrected = np.nan_to_num(given + fit.leniency[:, None])
    residuals = (corrected - divide(corrected.sum(axis=0), counts)) * answered
    concentration = np.square(shares).sum(axis=0)  # 1/n for n equal shares.
    concentration[counts == 0] = concentration[counts > 0].mean() if counts.any() else 1
    noise = _cell_noise(np.square(residuals).sum(axis=0), np.maximum(counts - 1, 0), fit.noise)
    # Only differences in leniency matter, so it is measured from the panel's mean.
    own_part = (shares - divide(shares.sum(axis=1, keepdims=True), shares.sum())) * corrects
    ratings = np.where(is_open, np.nansum(shares * given, axis=0), agreed) + fit.leniency @ own_part
    errors = np.sqrt(noise * (concentration + SHARED_NOISE) + rounding)
    return ratings, errors, residuals, np.linalg.cholesky(fit.covariance).T @ own_part


def _rounding(scale: ScaleReadings, fit: FactorFit) -> float:
    """A term stands for a stretch of the scale. That averages out, unless the experts all round alike."""
    step = 1 / max(len(np.unique(scale.places)) - 1, 1)
    return step**2 / 12 * float(np.exp(-16 * fit.noise / step**2))


def _cell_noise(squares: Floats, freedom: Integers, usual: float) -> Floats:
    """Each cell's variance. It stays near the usual one, unless cells differ by more than luck explains."""
    shown = freedom > 0
    if not squares.any():
        return np.full(len(squares), usual)
    ratios = squares / (squares.sum() / freedom.sum())  # Each is χ² where all cells are alike.
    excess = (np.square(ratios - freedom) - 2 * freedom)[shown].sum() / (freedom * (freedom + 2)).sum()
    fewest, most = BORROWED_ANSWERS
    borrowed = max(2 / max(excess, 2 / most), fewest)
    return usual * (borrowed + ratios) / (borrowed + freedom)


def _correlation(residuals: Floats) -> Floats:
    """From (factor, answer) residuals. Few answers leave it near none."""
    units = divide(residuals, np.linalg.norm(residuals, axis=1, keepdims=True).round(9))
    answers = (np.abs(residuals) > 1e-9).any(axis=0).sum()
    correlation = units @ units.T * answers / (answers + 10)
    np.fill_diagonal(correlation, 1)
    return correlation


def _by_code(codes: Sequence[str]) -> Integers:
    """Random numbers are dealt out in this order, so that the study's own order changes nothing."""
    return np.array(sorted(range(len(codes)), key=codes.__getitem__))


def _first_of_equals(values: Integers) -> Integers:
    _, first, which = np.unique(values, return_index=True, return_inverse=True)
    return first[which]
