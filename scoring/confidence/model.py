"""What the true ratings could be, given the answers: a hierarchical normal model.

A row's true ratings, one for each factor, scatter around the study's mean. The group's ratings are those
plus the experts' leniency and noise. Both the true ratings and the noise may be correlated between factors.
All ratings here are places on their scale, from 0 to 1.
"""

from collections.abc import Iterator
from itertools import cycle

import numpy as np

from scoring.confidence.evidence import Evidence
from scoring.methods.arrays import Floats, Integers

SEED = 20_190_601
WARM_UP_STEPS = 10
DRAWS_A_STEP = 20
LEAST_ROW_EFFECT = 0.02  # Keeps the sampler from sticking where all rows seem equal.


def true_ratings(evidence: Evidence, count: int) -> Iterator[Floats]:
    """Draws from the posterior, as (draw, mode, factor) batches in the study's order."""
    # The second chain mirrors the first one's random numbers, which cancels most of a short chain's luck.
    chains = [_Sampler(evidence, sign) for sign in (1, -1)]
    for sampler in chains * WARM_UP_STEPS:
        sampler.step(1)
    for done, sampler in zip(range(0, count, DRAWS_A_STEP), cycle(chains)):
        drawn = sampler.step(min(DRAWS_A_STEP, count - done)).clip(0, 1)
        yield evidence.in_study_order(drawn[:, evidence.sources, np.arange(len(evidence.columns))])


class _Sampler:
    """Gibbs sampling of: true ratings = mean + loadings × the row's standard normal effects.

    Each step draws the effects, the mean, the loadings and the noise anew. So the draws also carry the doubt
    about how much the rows really differ, which is most of the doubt where experts agree little.
    """

    def __init__(self, evidence: Evidence, sign: int) -> None:
        self.evidence, self.sign, self.random = evidence, sign, np.random.default_rng(SEED)
        ratings, errors = evidence.ratings, evidence.errors
        self._take_errors(errors)
        self.mean, self.identity = ratings.mean(axis=0), np.eye(ratings.shape[1])
        scatter = (ratings - self.mean).T @ (ratings - self.mean) - errors.T @ errors * evidence.correlation
        variances, axes = np.linalg.eigh(scatter / len(ratings))
        self.loadings = axes * np.sqrt(np.maximum(variances, LEAST_ROW_EFFECT**2)) @ axes.T

    def step(self, draws: int) -> Floats:
        doubts = self.evidence.leniency_errors
        leniency = self._normal((len(doubts), draws, doubts.shape[1])) @ doubts
        ratings = self.evidence.ratings[..., None] + leniency.transpose(2, 0, 1)  # (mode, factor, draw)
        effects = self._effects(ratings - self.mean[:, None])
        drawn = self.mean[:, None] + self.loadings @ effects
        self._redraw_study(ratings[..., 0], effects[..., 0])
        self._redraw_noise(ratings[..., 0] - self.mean - effects[..., 0] @ self.loadings.T)
        return drawn.transpose(2, 0, 1)

    def _effects(self, deviations: Floats) -> Floats:
        weighted = self.loadings.T @ self.precision
        covariance = np.linalg.inv(weighted @ self.loadings + self.identity)
        luck = np.linalg.cholesky(covariance) @ self._normal(deviations.shape)
        return covariance @ weighted @ deviations + luck

    def _redraw_study(self, ratings: Floats, effects: Floats) -> None:
        """A regression of the ratings on the effects. The loadings share a prior of unknown width."""
        modes, factors = ratings.shape
        width = (np.square(self.loadings).sum() + LEAST_ROW_EFFECT**2) / self._chi_square(factors**2)
        prior = np.tile([0, *[1 / min(float(width), 1)] * factors], factors)
        design = np.column_stack([np.ones(modes), effects])
        products = design[:, :, None] * design[:, None]
        information = np.tensordot(self.precision, products, (0, 0)).swapaxes(1, 2).reshape(len(prior), -1)
        covariance = np.linalg.inv(information + np.diag(prior))
        centre = covariance @ ((self.precision @ ratings[..., None])[..., 0].T @ design).ravel()
        drawn = centre + np.linalg.cholesky(covariance) @ self._normal(len(prior))
        self.mean, self.loadings = drawn.reshape(factors, -1)[:, 0], drawn.reshape(factors, -1)[:, 1:]

    def _redraw_noise(self, residuals: Floats) -> None:
        errors, freedom = self.evidence.errors, self.evidence.second_opinions + 1
        squares = freedom + np.square(residuals / errors).sum(axis=0)
        self._take_errors(errors * np.sqrt(squares / self._chi_square(freedom + len(residuals))))

    def _take_errors(self, errors: Floats) -> None:
        self.precision = np.linalg.inv(self.evidence.correlation) / (errors[:, :, None] * errors[:, None])

    def _normal(self, shape: int | tuple[int, ...]) -> Floats:
        return self.sign * self.random.standard_normal(shape)

    def _chi_square(self, freedom: int | Integers) -> Floats:
        """Wilson and Hilferty's approximation, which can be mirrored."""
        spread = 2 / (9 * np.asarray(freedom))
        return freedom * np.maximum(1 - spread + np.sqrt(spread) * self._normal(spread.shape), 0.1) ** 3
