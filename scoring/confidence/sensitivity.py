"""Whether the top of the ranking survives other choices of experts and weights."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from scoring.analysis import Analysis
from scoring.common.progress import Progress, ignore, reporting
from scoring.common.tables import Cell, Column, DataTable
from scoring.common.wording import listed, percentage
from scoring.comparisons.top import TopChange, change_between, within
from scoring.confidence.tipping import FactorTips, Tip, factor_tips, weighted_method
from scoring.confidence.variants import ranks_if

BETAS = (0.0, 0.25, 0.5, 0.75, 1.0)


@dataclass(frozen=True)
class Trial:
    key: str  # The expert's code, or the value of β.
    label: str
    change: TopChange


@dataclass(frozen=True)
class Sensitivity:
    without_expert: tuple[Trial, ...] = ()  # Empty with one expert.
    equal_weights: Trial | None = None  # None where they are equal already.
    betas: tuple[Trial, ...] = ()  # Empty with one expert, or under the plain mean.
    factor_method: str = ""  # The title of the method that `factors` answers for.
    factor_note: str = ""  # Says so where that is not the headline.
    factors: tuple[FactorTips, ...] = ()

    @property
    def trials(self) -> list[Trial]:
        return [*self.without_expert, *filter(None, [self.equal_weights]), *self.betas]

    @property
    def sentences(self) -> list[str]:
        return list(filter(None, [*self._about_the_panel(), self.factor_note, self._about_factors()]))

    def _about_the_panel(self) -> Iterator[str]:
        if self.without_expert:
            yield _outcome(self.without_expert, "without any one expert", "without {}")
        if self.equal_weights:
            yield _outcome([self.equal_weights], "with equal expert weights", "with equal expert weights")
        if self.betas:
            yield _outcome(self.betas, "for β from 0 to 1", "at β = {}")

    def _about_factors(self) -> str:
        tips = [(each, tip) for each in self.factors for tip in (each.first.below, each.first.above) if tip]
        if not tips:
            return "No change in one factor's weight changes first place." if self.factors else ""
        factor, tip = min(
            tips, key=lambda pair: (round(abs(pair[1].weight - pair[0].weight), 9), pair[0].code)
        )
        return (
            f"The smallest change in a factor's weight that changes first place is {factor.name} going from "
            f"{percentage(factor.weight)} to {percentage(tip.weight)}, "
            f"which puts {listed(tip.change.first)} first."
        )

    def table(self) -> DataTable:
        headings = ("What if", "First", "First place changes", "Joins the shortlist", "Leaves the shortlist")
        return DataTable(
            "What if the experts counted differently",
            [Column(heading) for heading in headings],
            [_trial_row(trial) for trial in self.trials],
            "At β = 1 an answer counts by its expert's weight; at β = 0, by how far others agree with it.",
        )

    def factor_table(self) -> DataTable:
        headings = (
            "Weight now",
            "First place changes going down to",
            "First place changes going up to",
            "Shortlist changes going down to",
            "Shortlist changes going up to",
        )
        return DataTable(
            f"How far each factor's weight must move, under {self.factor_method}",
            [Column("Factor"), *(Column(heading, 0, percent=True) for heading in headings)],
            [_factor_row(factor) for factor in self.factors],
            "One weight moves, and the others keep their proportions. Blank means that no weight changes it.",
        )


def _outcome(trials: Sequence[Trial], always: str, some: str) -> str:
    def where(keys: list[str]) -> str:
        return some.format(" or ".join(listed(keys).rsplit(" and ", 1)))

    first = [trial.key for trial in trials if trial.change.first_changes]
    shortlist = [trial.key for trial in trials if trial.change.shortlist_changes]
    if first == shortlist:
        return f"First place and the shortlist {f'change {where(first)}' if first else f'hold {always}'}."
    start = f"changes {where(first)}" if first else f"holds {always}"
    return f"First place {start}; the shortlist {f'changes {where(shortlist)}' if shortlist else 'holds'}."


def _trial_row(trial: Trial) -> list[Cell]:
    change = trial.change
    first = listed(change.first) or "Nothing can be ranked"
    return [
        trial.label,
        first,
        "Yes" if change.first_changes else "No",
        listed(change.joined),
        listed(change.left),
    ]


def _factor_row(factor: FactorTips) -> list[Cell]:
    tips: list[Tip | None] = [
        factor.first.below,
        factor.first.above,
        factor.shortlist.below,
        factor.shortlist.above,
    ]
    return [factor.name, factor.weight, *(tip.weight if tip else None for tip in tips)]


def assess_sensitivity(analysis: Analysis, *, progress: Progress = ignore) -> Sensitivity:
    if not analysis.rankings:
        return Sensitivity()
    before, panel = analysis.headline_ranks, analysis.panel

    def trial(key: str, label: str, **changes: Any) -> Trial:
        return Trial(key, label, change_between(before, ranks_if(analysis, **changes), analysis.shortlist))

    experts = panel.experts if len(panel.experts) > 1 else ()
    betas = BETAS if experts and analysis.study.settings.aggregation == "similarity" else ()
    unequal = bool(experts) and np.ptp(panel.weights) > 1e-9
    columns = range(len(analysis.study.factors))
    left_out = reporting(experts, len(experts), lambda done: progress(done / 2))
    moved = reporting(columns, len(columns), lambda done: progress((1 + done) / 2))
    return Sensitivity(
        without_expert=tuple(
            trial(each.code, f"Without {each.code}", without=[each.code]) for each in left_out
        ),
        equal_weights=trial("equal", "Equal expert weights", expert_weights="equal") if unequal else None,
        betas=tuple(trial(f"{beta:g}", f"β = {beta:g}", beta=beta) for beta in betas),
        factor_method=weighted_method(analysis).title,
        factor_note=_stand_in_note(analysis),
        factors=tuple(factor_tips(analysis, column) for column in moved),
    )


def _stand_in_note(analysis: Analysis) -> str:
    headline, used = analysis.headline.method, weighted_method(analysis)
    if used is headline:
        return ""
    ranks = zip(analysis.group.modes, analysis.rankings[used.name].ranks.tolist(), strict=True)
    first = listed(within({mode.code: rank for mode, rank in ranks}, 1))
    return f"{headline.title} ignores factor weights, so they are tested on {used.title}, led by {first}."
