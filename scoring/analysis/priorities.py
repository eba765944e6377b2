"""Verdicts that stand beside the rankings: action priority, and the flag on extreme severity."""

from itertools import compress

import numpy as np

from scoring.analysis.group import GroupRatings
from scoring.analysis.panel import Panel
from scoring.analysis.scales import ScaleReadings
from scoring.methods import action_priority, aggregate
from scoring.methods.aggregation import Aggregate
from scoring.methods.arrays import Booleans
from surveys.domain.snapshot import FailureMode, Snapshot, positions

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
    return _severe(group.scales[column], group.aggregates[column])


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


def _severe(scale: ScaleReadings, cells: Aggregate) -> Booleans:
    """Severity 9 or 10, on average or in half of the answers; as near the top, on another range."""
    said_so = cells.counts[:, scale.out_of_ten(scale.ranks) >= SEVERE_FROM].sum(axis=1)
    on_average = scale.out_of_ten(cells.term_weights @ scale.ranks) >= SEVERE_FROM
    return on_average | ((said_so > 0) & (2 * said_so >= cells.counts.sum(axis=1)))
