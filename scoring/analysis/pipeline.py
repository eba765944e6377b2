"""The analysis, step by step."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from scoring.analysis.factor_weights import weigh_factors
from scoring.analysis.group import GroupRatings, rate_as_group
from scoring.analysis.network import RiskNetwork, analyse_network
from scoring.analysis.notes import rating_notes
from scoring.analysis.panel import Panel, seat_panel
from scoring.analysis.priorities import action_priorities, severe_modes, severe_unranked
from scoring.analysis.registry import METHODS, Method
from scoring.analysis.worksheet import Worksheet, rate_worksheet
from scoring.common.wording import counted
from scoring.methods import Scored, Table, rank
from scoring.methods.arrays import Booleans, Floats, Integers
from surveys.domain.snapshot import FailureMode, Settings, Snapshot

USUAL_SHORTLIST = 10


@dataclass(frozen=True)
class Ranking:
    method: Method
    scores: Floats
    ranks: Integers
    tables: dict[str, Table]

    @property
    def order(self) -> list[int]:
        """Positions of the failure modes, riskiest first."""
        return np.argsort(self.ranks, kind="stable").tolist()


@dataclass(frozen=True)
class Analysis:
    """Arrays over failure modes follow `group.modes`, and those over experts `panel.experts`."""

    study: Snapshot
    panel: Panel
    group: GroupRatings
    rankings: dict[str, Ranking]  # Empty while no failure mode can be ranked.
    merged_from: tuple[str, ...]
    action_priority: list[str] | None
    severe: Booleans
    severe_unranked: tuple[FailureMode, ...]
    notes: tuple[str, ...]
    network: RiskNetwork | None = None  # None for a study without the stage on interacting risks.

    @cached_property
    def worksheet(self) -> Worksheet:
        return rate_worksheet(self.study, self.panel)

    @property
    def headline(self) -> Ranking:
        return self.rankings.get(self.study.settings.headline) or self.rankings[Settings.headline]

    @property
    def shortlist(self) -> int:
        """How many risks the team can act on."""
        return shortlist_length(self.study.settings, len(self.group.modes))

    @property
    def headline_ranks(self) -> dict[str, int]:
        """By code. Empty while nothing is ranked."""
        ranks = self.headline.ranks.tolist() if self.rankings else []
        return dict(zip((mode.code for mode in self.group.modes), ranks, strict=True))

    @property
    def shortlisted(self) -> list[int]:
        """Positions, riskiest first. A tie for the last place keeps all of those tied."""
        order, top = self.headline.order if self.rankings else [], self.shortlist
        return [row for row in order if self.headline.ranks[row] <= top]

    @property
    def headline_parts(self) -> list[Method]:
        """The methods that the headline merges, or the headline alone."""
        method = self.headline.method
        return [METHODS[name] for name in self.merged_from] if method.merge else [method]

    @property
    def counts_interactions(self) -> bool:
        """Whether the headline does."""
        return bool(self.rankings) and any(part.name == "network" for part in self.headline_parts)


def shortlist_length(settings: Settings, modes: int) -> int:
    usual = min(USUAL_SHORTLIST, max(1, round(modes / 3)))
    return min(settings.shortlist or usual, modes)


def analyse(study: Snapshot, *, include_unfinished: bool = False) -> Analysis:
    panel = seat_panel(study, include_unfinished=include_unfinished)
    factor_weights = weigh_factors(study, panel)
    group = rate_as_group(study, panel, factor_weights)
    rankings = _rank_ratings(group) if group.modes else {}
    network = analyse_network(study, panel, group)
    if network and rankings and len(network.scores) == len(group.modes):
        rankings["network"] = _rank_network(network, group)
    merged_from = tuple(name for name in dict.fromkeys(study.settings.merge) if name in rankings)
    if merged_from:
        rankings |= _merge([rankings[name] for name in merged_from])
    overlooked = severe_unranked(study, panel, group)
    return Analysis(
        study=study,
        panel=panel,
        group=group,
        rankings=rankings,
        merged_from=merged_from,
        action_priority=action_priorities(study, group),
        severe=severe_modes(study, group),
        severe_unranked=overlooked,
        notes=(
            *rating_notes(study, panel, group, overlooked),
            *panel.notes,
            *factor_weights.notes,
            *(network.notes if network else ()),
            *_unavailable_notes(study.settings, rankings, network, group),
        ),
        network=network,
    )


def _rank_ratings(group: GroupRatings) -> dict[str, Ranking]:
    return {name: _ranked(method, method.score(group)) for name, method in METHODS.items() if method.score}


def _rank_network(network: RiskNetwork, group: GroupRatings) -> Ranking:
    assert network.model and network.figures
    rows = [network.model.position[mode.code] for mode in group.modes]
    both = np.stack([network.figures.frequency, network.figures.consequence], axis=1)[rows]
    table = Table("Frequency and consequence", ("mode",), both, ("frequency", "consequence"))
    ranks = np.array([network.ranks[mode.code] for mode in group.modes])
    return Ranking(METHODS["network"], network.figures.criticality[rows], ranks, {"figures": table})


def _unavailable_notes(
    settings: Settings, rankings: dict[str, Ranking], network: RiskNetwork | None, group: GroupRatings
) -> Iterator[str]:
    if not rankings:
        return
    if "network" not in rankings:
        if network and network.scores:
            yield (
                f"Network criticality covers {len(network.scores):,} of "
                f"{counted(len(group.modes), 'ranked failure mode')}. Its ranks are among those alone, "
                "so it is not compared with the other methods."
            )
        if "network" in settings.merge:
            yield "The merged rankings leave out network criticality, which does not rank every failure mode."
    if settings.headline not in rankings:
        yield (
            f"{METHODS[settings.headline].title} is the chosen headline, but does not rank every failure "
            f"mode here, so {METHODS[Settings.headline].title} leads instead."
        )


def _merge(rankings: list[Ranking]) -> dict[str, Ranking]:
    ranks = np.array([ranking.ranks for ranking in rankings])
    return {name: _ranked(method, method.merge(ranks)) for name, method in METHODS.items() if method.merge}


def _ranked(method: Method, scored: Scored) -> Ranking:
    ranks = rank(scored.scores, higher_is_riskier=method.higher_is_riskier)
    return Ranking(method, scored.scores, ranks, scored.tables)
