"""Verdicts that stand beside the rankings: action priority, and the flag on extreme severity."""

from itertools import compress

import numpy as np

from scoring.analysis.group import GroupRatings
from scoring.analysis.panel import Panel
from scoring.analysis.scales import ScaleReadings, factor_scales
from scoring.methods import action_priority, aggregate
from scoring.methods.aggregation import Aggregate
from scoring.methods.arrays import Booleans
from surveys.domain.snapshot import FailureMode, Ratings, Snapshot, positions

PRIORITY_NAMES = {"H": "High", "M": "Medium", "L": "Low"}
SEVERE_FROM = 9


def action_priorities(study: Snapshot, group: GroupRatings) -> list[str] | None:
    """None unless the study has S, O and D, all on 1-10."""
    factors = positions(study.factors)
    columns = [factors[code] for code in "SOD" if code in factors]
    if len(columns) < 3 or not all(group.scales[column].runs_to_ten for column in columns):
        return None
    return action_priority(*group.mean_ranks[:, columns].T).tolist()


def severe_modes(study: Snapshot, group: GroupRatings) -> Booleans:
    column = positions(study.factors).get("S")
    if column is None:
        return np.zeros(len(group.modes), dtype=bool)
    scale = group.scales[column]  # Correcting for leniency can raise the flag, but never lowers it.
    return _severe(scale, group.aggregates[column]) | (
        scale.out_of_ten(group.mean_ranks[:, column]) >= SEVERE_FROM
    )


def severe_unranked(study: Snapshot, panel: Panel, group: GroupRatings) -> tuple[FailureMode, ...]:
    """A gap in another factor must not hide them."""
    column = positions(study.factors).get("S")
    if column is None or not group.unranked:
        return ()
    places, scale = positions(study.failure_modes), group.scales[column]
    rows = [places[mode.code] for mode in group.unranked]
    choices, weights = panel.choices()
    cells = aggregate(choices[:, rows, column], scale.fuzzy, weights)
    return tuple(compress(group.unranked, _severe(scale, cells)))


def severe_by_one(study: Snapshot, answers: Ratings) -> Booleans:
    """(failure mode, factor): severities of 9 or 10 that still lack a second opinion."""
    cells = np.zeros(answers.shape[1:], dtype=bool)
    if (column := positions(study.factors).get("S")) is not None:
        scale, given = factor_scales(study)[column], answers[..., column]
        severe = scale.out_of_ten(scale.ranks) >= SEVERE_FROM
        cells[:, column] = ((given >= 0).sum(axis=0) == 1) & severe[given.max(axis=0).clip(min=0)]
    return cells


def _severe(scale: ScaleReadings, cells: Aggregate) -> Booleans:
    """Severity 9 or 10, on average or in half of the answers; as near the top, on another range."""
    said_so = cells.counts[:, scale.out_of_ten(scale.ranks) >= SEVERE_FROM].sum(axis=1)
    on_average = scale.out_of_ten(cells.term_weights @ scale.ranks) >= SEVERE_FROM
    return on_average | ((said_so > 0) & (2 * said_so >= cells.counts.sum(axis=1)))
