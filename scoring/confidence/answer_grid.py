"""The panel's answers as places on their scales, for every failure mode that is not retired."""

from dataclasses import dataclass

import numpy as np

from scoring.analysis import Analysis
from scoring.analysis.group import told_apart
from scoring.analysis.scales import ScaleReadings
from scoring.methods import defuzzify
from scoring.methods.arrays import Floats, scale_to_unit
from surveys.domain.snapshot import Expert, Factor, FailureMode, Ratings


@dataclass(frozen=True)
class FactorAnswers:
    factor: Factor
    labels: tuple[str, ...]  # (term,), least risky first
    steps: Floats  # (term,): 0 for the least risky term, 1 for the riskiest
    choices: Ratings  # (expert, mode): a position in `labels`, or negative

    @property
    def places(self) -> Floats:
        """(expert, mode), NaN for a gap."""
        return np.append(self.steps, [np.nan] * 2)[self.choices]

    @property
    def counts(self) -> Floats:
        """(mode, term)"""
        return np.stack([(self.choices == term).sum(axis=0) for term in range(len(self.steps))], axis=1) * 1.0


@dataclass(frozen=True)
class AnswerGrid:
    experts: tuple[Expert, ...]  # In the order of their codes, so that the study's own order decides nothing.
    modes: tuple[FailureMode, ...]
    factors: tuple[FactorAnswers, ...]


def answer_grid(analysis: Analysis, only: str | None = None) -> AnswerGrid:
    """`only` is the code of the one failure mode that is wanted."""
    study, panel = analysis.study, analysis.panel
    seats = sorted(zip(panel.experts, panel.responses, strict=True), key=lambda seat: seat[0].code)
    rows = [
        row for row, mode in enumerate(study.failure_modes) if not mode.retired and only in (None, mode.code)
    ]
    answers = np.array([response.ratings[rows] for _, response in seats], dtype=np.int8)
    by_factor = np.moveaxis(answers.reshape(len(seats), len(rows), len(study.factors)), 2, 0)
    named = told_apart(study.failure_modes)
    return AnswerGrid(
        experts=tuple(expert for expert, _ in seats),
        modes=tuple(named[row] for row in rows),
        factors=tuple(map(_in_order_of_risk, study.factors, analysis.group.scales, by_factor)),
    )


def _in_order_of_risk(factor: Factor, scale: ScaleReadings, choices: Ratings) -> FactorAnswers:
    steps = scale_to_unit(defuzzify(scale.fuzzy))
    order = np.argsort(steps, kind="stable")
    # The two kinds of missing answer are −2 and −1, which index themselves from the end.
    renumbered = np.append(np.argsort(order), [-2, -1]).astype(np.int8)
    labels = tuple(scale.scale.labels[term] for term in order.tolist())
    return FactorAnswers(factor, labels, steps[order], renumbered[choices])
