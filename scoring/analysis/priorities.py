"""Verdicts that stand beside the rankings: action priority, extreme severity, and what needs an action."""

from itertools import compress
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from scoring.analysis.group import GroupRatings
from scoring.analysis.panel import Panel
from scoring.analysis.scales import ScaleReadings, factor_scales
from scoring.methods import action_priority, aggregate
from scoring.methods.aggregation import Aggregate
from scoring.methods.arrays import Booleans
from surveys.domain.snapshot import FailureMode, Ratings, Snapshot, positions

if TYPE_CHECKING:
    from scoring.analysis.pipeline import Analysis

PRIORITY_NAMES = {"H": "High", "M": "Medium", "L": "Low"}
SEVERE_FROM = 9


class HighRisk(NamedTuple):
    """At least one of the three reasons holds."""

    mode: FailureMode
    rank: int | None  # None where a factor has no rating yet.
    shortlisted: bool
    high_priority: bool
    severe: bool


def needing_action(analysis: "Analysis") -> list[HighRisk]:
    """The high risks with neither an action nor a reason for having none. A dropped action is no action."""
    covered = {action.failure_mode for action in analysis.study.actions if action.status != "dropped"}
    return [
        risk
        for risk in high_risks(analysis)
        if risk.mode.code not in covered and not risk.mode.no_action_needed.strip()
    ]


def high_risks(analysis: "Analysis") -> list[HighRisk]:
    """The shortlist, every high action priority and every severity 9 or 10. By rank, the unranked last."""
    group, ranks, shortlisted = analysis.group, analysis.headline_ranks, set(analysis.shortlisted)
    high = {
        mode.code
        for mode, each in zip(group.modes, analysis.action_priority or (), strict=False)
        if each == "H"
    }
    if group.unranked and len(analysis.study.factors) > 3:  # The gap may be in none of S, O and D.
        priorities = analysis.worksheet.today.action_priorities()
        high |= {
            mode.code for mode in group.unranked if priorities[analysis.worksheet.rows[mode.code]] == "H"
        }
    severe = {mode.code for mode in (*compress(group.modes, analysis.severe), *analysis.severe_unranked)}
    risks = (
        HighRisk(mode, ranks.get(mode.code), row in shortlisted, mode.code in high, mode.code in severe)
        for row, mode in enumerate((*group.modes, *group.unranked))
    )
    found = (risk for risk in risks if risk.shortlisted or risk.high_priority or risk.severe)
    return sorted(found, key=lambda risk: risk.rank or len(ranks) + 1)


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
