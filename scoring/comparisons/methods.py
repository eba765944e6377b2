"""How far the ranking methods agree."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from scoring.analysis import Analysis
from scoring.analysis.pipeline import Ranking
from scoring.common.tables import MODE_COLUMNS, Column, DataTable
from scoring.common.wording import by_name, counted, listed
from scoring.methods import rank_correlation

# By the lowest correlation between two methods.
CLOSENESS = (
    (0.9, "agree closely"),
    (0.7, "agree broadly"),
    (0.4, "agree only in part"),
    (-2, "differ widely"),
)


@dataclass(frozen=True)
class Agreement:
    ranks: DataTable
    correlations: DataTable
    differences: DataTable  # No rows where the methods agree.
    first_place: str  # Whether the methods put the same failure mode first.
    whole_order: str  # How alike their orders are. Empty where that cannot be measured.

    @property
    def sentence(self) -> str:
        return f"{self.first_place} {self.whole_order}".strip()


def agreement(analysis: Analysis) -> Agreement:
    """The merged rankings are shown, but have no vote: they only repeat the others."""
    rankings = list(analysis.rankings.values())
    voting = [ranking for ranking in rankings if not ranking.method.merge]
    correlations = {
        (first.method.name, second.method.name): rank_correlation(first.ranks, second.ranks)
        for first in rankings
        for second in rankings
    }
    between = [correlations[one.method.name, other.method.name] for one, other in combinations(voting, 2)]
    return Agreement(
        ranks=_ranks(analysis, rankings),
        correlations=DataTable(
            "How closely the methods agree",
            [Column("Method"), *(Column(ranking.method.title, 2) for ranking in rankings)],
            [
                [row.method.title, *(correlations[row.method.name, each.method.name] for each in rankings)]
                for row in rankings
            ],
            "Spearman's rank correlation: 1 is the same order, −1 the reverse. "
            "It is blank where a method ties every failure mode.",
        ),
        differences=_differences(analysis, voting),
        first_place=_first_place(analysis, voting),
        whole_order=_whole_order([value for value in between if value is not None]),
    )


def _ranks(analysis: Analysis, rankings: list[Ranking]) -> DataTable:
    modes, ranks = analysis.group.modes, [ranking.ranks.tolist() for ranking in rankings]
    rows = [
        [
            modes[mode].code,
            modes[mode].name,
            *(each[mode] for each in ranks),
            severe_flag(analysis) if analysis.severe[mode] else "",
        ]
        for mode in (analysis.headline.order if rankings else [])
    ]
    titles = [Column(ranking.method.title, 0) for ranking in rankings]
    columns = [*MODE_COLUMNS, *titles, Column("Flag")]
    return DataTable("Rank under each method", columns, rows, _ranks_note(analysis, rankings))


def _ranks_note(analysis: Analysis, rankings: list[Ranking]) -> str:
    methods = [ranking.method for ranking in rankings]
    note = "1 is the riskiest."
    if unweighted := [each.title for each in methods if each.ignores_factor_weights]:
        note += f" {listed(unweighted)} ignore the factor weights."
    if merged := [each.title for each in methods if each.merge]:
        sources = ", ".join(analysis.rankings[name].method.title for name in analysis.merged_from)
        note += f" {listed(merged)} merge these rankings: {sources}."
    return note


def _differences(analysis: Analysis, voting: list[Ranking]) -> DataTable:
    modes = analysis.group.modes
    wide = max(2, round(len(modes) / 4))
    columns = [
        *MODE_COLUMNS,
        *(Column("Highest rank", 0), Column("Highest under"), Column("Lowest rank", 0)),
        *(Column("Lowest under"), Column("On the shortlist")),
    ]
    note = (
        f"Those that only some methods put in the top {analysis.shortlist}, "
        f"then those whose rank moves by {wide} places or more."
    )
    title = "Where the methods differ"
    if not voting:
        return DataTable(title, columns, [], note)
    ranks = np.array([ranking.ranks for ranking in voting])
    best, worst, votes = ranks.min(axis=0), ranks.max(axis=0), (ranks <= analysis.shortlist).sum(axis=0)
    disputed = (votes > 0) & (votes < len(voting))

    def under(mode: int, rank: int) -> str:
        return ", ".join(ranking.method.title for ranking in voting if ranking.ranks[mode] == rank)

    rows = [
        [
            *(modes[mode].code, modes[mode].name),
            *(int(best[mode]), under(mode, best[mode]), int(worst[mode]), under(mode, worst[mode])),
            f"{votes[mode]} of {len(voting)} methods",
        ]
        for mode in np.lexsort((analysis.headline.ranks, best - worst, ~disputed)).tolist()
        if disputed[mode] or worst[mode] - best[mode] >= wide
    ]
    return DataTable(title, columns, rows, note)


def _first_place(analysis: Analysis, voting: list[Ranking]) -> str:
    modes = analysis.group.modes
    if len(modes) < 2:
        return "There is nothing to compare until two failure modes are ranked."
    if all((ranking.ranks == 1).all() for ranking in voting):
        return "Every method ties all the failure modes."
    firsts = np.sum([ranking.ranks == 1 for ranking in voting], axis=0)
    leaders = [mode for mode in np.lexsort((analysis.headline.ranks, -firsts)).tolist() if firsts[mode]]
    if unanimous := [modes[mode].name for mode in leaders if firsts[mode] == len(voting)]:
        return f"All {counted(len(voting), 'ranking method')} put {by_name(unanimous)} first."
    tally = listed(f"{firsts[mode]} for {by_name([modes[mode].name])}" for mode in leaders)
    return f"The {len(voting)} ranking methods are divided on first place: {tally}."


def _whole_order(correlations: list[float]) -> str:
    if not correlations:
        return ""
    lowest = min(correlations)
    closeness = next(words for least, words in CLOSENESS if lowest >= least)
    return f"Their whole orders {closeness}: the lowest correlation between two is {lowest:z.2f}."


def scores_table(analysis: Analysis) -> DataTable:
    rankings, modes = analysis.rankings.values(), analysis.group.modes
    scores = [ranking.scores.tolist() for ranking in rankings]
    rows = [
        [modes[at].code, modes[at].name, *(each[at] for each in scores)] for at in analysis.headline.order
    ]
    return DataTable(
        "Score under each method", [*MODE_COLUMNS, *(each.method.column for each in rankings)], rows
    )


def severe_flag(analysis: Analysis) -> str:
    """Only for a study that has a Severity."""
    return "Severity 9-10" if analysis.worksheet.today.scales["S"].has_nine_and_ten else "Severe"
