"""The calculation of the ranking, for one failure mode or for all."""

from dataclasses import replace

from scoring.analysis import Analysis
from scoring.analysis.pipeline import Ranking
from scoring.calculation.aggregation import answers_section, group_section, shares_section
from scoring.calculation.formulas import GROUP, SCORES, SHARES
from scoring.calculation.labels import Labeller
from scoring.calculation.sections import DECIMALS, Section
from scoring.calculation.weights import weights_calculation
from scoring.common.tables import Column, DataTable
from scoring.network.calculation import network_calculation
from surveys.domain.snapshot import positions


def mode_calculation(analysis: Analysis, code: str) -> list[Section]:
    """Raises KeyError for a code that the study does not have."""
    position = positions(analysis.group.modes).get(code)
    if position is not None:
        return _ranking_calculation(analysis, Labeller(analysis, position))
    mode = analysis.study.failure_modes[positions(analysis.study.failure_modes)[code]]
    reason = "it is retired" if mode.retired else "at least one of its factors has no rating that counts"
    return [Section("Not ranked", f"This failure mode is left out of every method, because {reason}.", [])]


def whole_calculation(analysis: Analysis) -> list[Section]:
    """The weights, then every ranked failure mode, then the network if there is one."""
    ranking = _ranking_calculation(analysis, Labeller(analysis)) if analysis.rankings else []
    sections = [*weights_calculation(analysis), *ranking]
    if tables := network_calculation(analysis):
        sentence = "From the experts' influence ratings to the chance of each link, and what follows from it."
        sections.append(Section("Interacting risks", sentence, list(tables.values())))
    return sections


def _ranking_calculation(analysis: Analysis, labeller: Labeller) -> list[Section]:
    return [
        answers_section(analysis, labeller),
        replace(shares_section(analysis, labeller), formulas=SHARES[analysis.study.settings.aggregation]),
        replace(group_section(analysis, labeller), formulas=GROUP),
        *(_method_section(ranking, labeller) for ranking in analysis.rankings.values()),
    ]


def _method_section(ranking: Ranking, labeller: Labeller) -> Section:
    method = ranking.method
    scores, ranks = ranking.scores.tolist(), ranking.ranks.tolist()
    result = DataTable(
        "Score and rank",
        [*labeller.code_column, Column("Score", DECIMALS if method.decimals else 0), Column("Rank", 0)],
        [[*labeller.code(mode), scores[mode], ranks[mode]] for mode in labeller.modes],
    )
    steps = [labeller.table(table) for table in ranking.tables.values()]
    return Section(
        method.title, f"{method.explanation} {method.formula}", [*steps, result], SCORES[method.name]
    )
