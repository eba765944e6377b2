"""What the true ratings could be, given the answers: a hierarchical normal model.

A row's true ratings, one for each factor, scatter around the study's mean. The group's ratings are those
plus the experts' leniency and noise. Both the true ratings and the noise may be correlated between factors.
All ratings here are places on their scale, from 0 to 1.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from scoring.analysis import Analysis
from scoring.analysis.leniency import FactorFit, fit_factors
from scoring.methods.arrays import Floats, Integers, divide
from surveys.domain.rows import rated_rows
from surveys.domain.snapshot import positions

SEED = 20_190_601
WARM_UP_STEPS = 20
DRAWS_A_STEP = 20
BORROWED_ANSWERS = (
    4,
    100,
)  # The fewest and the most answers that the factor's usual noise counts as in a cell.
LEAST_ROW_EFFECT = 0.02  # Keeps the sampler from sticking where all rows seem equal.


@dataclass(frozen=True)
class Evidence:
    """What the answers say about the ranked rows. Every axis is in the order of the codes."""

    rows: Integers  # (mode,): positions in `group.modes`
    columns: Integers  # (factor,): positions in `study.factors`
    ratings: Floats  # (mode, factor): the group's, without the raters' leniency
    errors: Floats  # (mode, factor): their standard errors
    correlation: Floats  # (factor, factor): of one expert's noise within a row
    leniency_errors: Floats  # (factor, expert, mode): how unit doubts about leniency move each cell
    sources: Integers  # (mode, factor): the row whose draws the cell takes
    measured: bool  # Whether any cell has two answers, so that the noise shows.

    def in_study_order(self, cells: Floats) -> Floats:
        return cells[..., np.argsort(self.rows)[:, None], np.argsort(self.columns)]


def gather_evidence(analysis: Analysis) -> Evidence:
    study, group = analysis.study, analysis.group
    rows, experts = _by_code([mode.code for mode in group.modes]), _by_code(group.raters)
    columns = _by_code([factor.code for factor in study.factors])
    in_study = np.array([*map(positions(study.failure_modes).get, (group.modes[row].code for row in rows))])
    answers = analysis.panel.own_answers()[experts]
    fits = fit_factors(study, answers)
    by_factor = []
    for column in columns:
        scale, shares = group.scales[column], group.aggregates[column].shares[experts][:, rows]
        given = scale.places_of(answers[:, in_study, column])
        rating = np.nansum(shares * scale.places_of(group.choices[experts][:, rows, column]), axis=0)
        by_factor.append(_of_factor(rating, given, shares, group.agreed[rows, column], fits[column]))
    ratings, errors, residuals, leniency_errors = map(np.array, zip(*by_factor, strict=True))
    return Evidence(
        rows=rows,
        columns=columns,
        ratings=ratings.T,
        errors=errors.T,
        correlation=_correlation(residuals.reshape(len(columns), -1)),
        leniency_errors=leniency_errors,
        sources=np.array([_first_of_equals(each) for each in rated_rows(study)[in_study].T[columns]]).T,
        measured=bool(((answers[:, in_study] >= 0).sum(axis=0) > 1).any()),
    )


def _of_factor(
    rating: Floats, given: Floats, shares: Floats, agreed: Floats, fit: FactorFit
) -> tuple[Floats, ...]:
    """From (expert, mode) answers. An agreed cell has the error of those behind it, or the usual one."""
    answered = ~np.isnan(given)
    counts = answered.sum(axis=0)
    shares = divide(shares * answered, (shares * answered).sum(axis=0))
    corrected = np.nan_to_num(given + fit.leniency[:, None])
    residuals = (corrected - divide(corrected.sum(axis=0), counts)) * answered
    concentration = np.square(shares).sum(axis=0)  # 1/n for n equal shares.
    concentration[counts == 0] = concentration[counts > 0].mean() if counts.any() else 1
    variances = _cell_noise(np.square(residuals).sum(axis=0), np.maximum(counts - 1, 0), fit.noise)
    # Only differences in leniency matter, so it is measured from the panel's mean.
    own_part = (shares - divide(shares.sum(axis=1, keepdims=True), shares.sum())) * ~agreed
    leniency_errors = np.linalg.cholesky(fit.covariance).T @ own_part
    return rating + fit.leniency @ own_part, np.sqrt(variances * concentration), residuals, leniency_errors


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


def true_ratings(evidence: Evidence, count: int) -> Iterator[Floats]:
    """Draws from the posterior, as (draw, mode, factor) batches in the study's order."""
    sampler = _Sampler(evidence)
    for _ in range(WARM_UP_STEPS):
        sampler.step(1)
    for done in range(0, count, DRAWS_A_STEP):
        drawn = sampler.step(min(DRAWS_A_STEP, count - done)).clip(0, 1)
        yield evidence.in_study_order(drawn[:, evidence.sources, np.arange(len(evidence.columns))])


class _Sampler:
    """Gibbs sampling of: true ratings = mean + loadings × the row's standard normal effects.

    Each step draws the effects, then the mean and the loadings anew. So the draws also carry the doubt
    about how much the rows really differ, which is most of the doubt where experts agree little.
    """

    def __init__(self, evidence: Evidence) -> None:
        self.evidence, self.random = evidence, np.random.default_rng(SEED)
        ratings, errors = evidence.ratings, evidence.errors
        self.precision = np.linalg.inv(evidence.correlation) / (errors[:, :, None] * errors[:, None])
        self.mean, self.identity = ratings.mean(axis=0), np.eye(ratings.shape[1])
        scatter = (ratings - self.mean).T @ (ratings - self.mean) - errors.T @ errors * evidence.correlation
        variances, axes = np.linalg.eigh(scatter / len(ratings))
        self.loadings = axes * np.sqrt(np.maximum(variances, LEAST_ROW_EFFECT**2)) @ axes.T

    def step(self, draws: int) -> Floats:
        doubts = self.evidence.leniency_errors
        leniency = self.random.standard_normal((len(doubts), draws, doubts.shape[1])) @ doubts
        ratings = self.evidence.ratings[..., None] + leniency.transpose(2, 0, 1)  # (mode, factor, draw)
        effects = self._effects(ratings - self.mean[:, None])
        drawn = self.mean[:, None] + self.loadings @ effects
        self._redraw_study(ratings[..., 0], effects[..., 0])
        return drawn.transpose(2, 0, 1)

    def _effects(self, deviations: Floats) -> Floats:
        weighted = self.loadings.T @ self.precision
        covariance = np.linalg.inv(weighted @ self.loadings + self.identity)
        luck = np.linalg.cholesky(covariance) @ self.random.standard_normal(deviations.shape)
        return covariance @ weighted @ deviations + luck

    def _redraw_study(self, ratings: Floats, effects: Floats) -> None:
        """A regression of the ratings on the effects. The loadings share a prior of unknown width."""
        modes, factors = ratings.shape
        width = (np.square(self.loadings).sum() + LEAST_ROW_EFFECT**2) / self.random.chisquare(factors**2)
        prior = np.tile([0, *[1 / min(width, 1)] * factors], factors)
        design = np.column_stack([np.ones(modes), effects])
        products = design[:, :, None] * design[:, None]
        information = np.tensordot(self.precision, products, (0, 0)).swapaxes(1, 2).reshape(len(prior), -1)
        covariance = np.linalg.inv(information + np.diag(prior))
        centre = covariance @ ((self.precision @ ratings[..., None])[..., 0].T @ design).ravel()
        drawn = centre + np.linalg.cholesky(covariance) @ self.random.standard_normal(len(prior))
        self.mean, self.loadings = drawn.reshape(factors, -1)[:, 0], drawn.reshape(factors, -1)[:, 1:]


def _by_code(codes: Sequence[str]) -> Integers:
    """Random numbers are dealt out in this order, so that the study's own order changes nothing."""
    return np.array(sorted(range(len(codes)), key=codes.__getitem__))


def _first_of_equals(values: Integers) -> Integers:
    _, first, which = np.unique(values, return_index=True, return_inverse=True)
    return first[which]
