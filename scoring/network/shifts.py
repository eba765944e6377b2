"""Rank before and after interactions."""

from dataclasses import dataclass

from scoring.analysis import Analysis
from scoring.analysis.pipeline import Ranking
from scoring.methods import rank
from surveys.domain.snapshot import Settings, positions


@dataclass(frozen=True)
class Shift:
    """Both ranks are among the failure modes that the network covers, so that they compare."""

    code: str
    name: str
    before: int
    after: int

    @property
    def places_up(self) -> int:
        return self.before - self.after


def ranking_before(analysis: Analysis) -> Ranking:
    """The headline, unless that already counts interactions."""
    if analysis.counts_interactions:
        return analysis.rankings[Settings.headline]
    return analysis.headline


def rank_shifts(analysis: Analysis) -> list[Shift]:
    """The most critical first. Empty where the network has no figures."""
    if analysis.network is None or not analysis.network.ranks:
        return []
    after, modes = analysis.network.ranks, analysis.group.modes
    rows = [row for code, row in positions(modes).items() if code in after]
    before = rank(ranking_before(analysis).ranks[rows], higher_is_riskier=False).tolist()
    shifts = [
        Shift(modes[row].code, modes[row].name, place, after[modes[row].code])
        for row, place in zip(rows, before, strict=True)
    ]
    return sorted(shifts, key=lambda shift: shift.after)


def biggest_climber(analysis: Analysis) -> Shift | None:
    return max(rank_shifts(analysis), key=lambda shift: shift.places_up, default=None)
