"""The network's results as tables."""

from scoring.analysis import Analysis
from scoring.analysis.links import SOURCE_NAMES
from scoring.analysis.network import RiskNetwork
from scoring.common.tables import MODE_COLUMNS, Cell, Column, DataTable
from scoring.network.calculation import network_calculation
from scoring.network.chains import strongest_chains
from scoring.network.cuts import Cut, best_cuts, best_preventions
from scoring.network.rounding import figure, with_enough_decimals
from scoring.network.shifts import rank_shifts, ranking_before
from scoring.network.simulation import Simulation
from scoring.network.simulation_tables import simulation_tables

__all__ = ["network_calculation", "network_tables", "simulation_tables"]

SAVING = (Column("Impact saved", 2), Column("Share of the total", 1, percent=True))


def network_tables(analysis: Analysis, simulation: Simulation | None = None) -> dict[str, DataTable]:
    """Those that have rows, in reading order."""
    network = analysis.network
    if network is None:
        return {}
    tables = {
        "criticality": _criticality(network),
        "shifts": _shifts(analysis),
        "influence": _influence(network),
        "links": _links(network),
        "chains": _chains(network),
        "cuts": _cuts(network),
        "preventions": _preventions(network),
    }
    if simulation:
        tables |= simulation_tables(network, simulation)
    return {key: with_enough_decimals(table) for key, table in tables.items() if table and table.rows}


def _criticality(network: RiskNetwork) -> DataTable | None:
    model, figures = network.model, network.figures
    if model is None or figures is None:
        return None
    columns = (model.spontaneous, figures.frequency, model.impacts, figures.consequence, figures.criticality)
    rows: list[list[Cell]] = [
        [network.ranks.get(code), code, network.names[code], *(float(column[row]) for column in columns)]
        for code, row in sorted(model.position.items(), key=lambda item: -figures.criticality[item[1]])
    ]
    return DataTable(
        "Criticality with interactions",
        [
            Column("Rank", 0),
            *MODE_COLUMNS,
            Column("Spontaneous probability", 3),
            Column("Frequency", 3),
            Column("Own impact", 2),
            Column("Consequence", 2),
            Column("Criticality", 2),
        ],
        rows,
        "Frequency is how often a risk happens, by itself or triggered by others. Consequence is its own "
        "impact and all that one occurrence triggers. Criticality is their product. "
        f"Total expected impact: {figure(figures.total_impact)}."
        + (" Some chances are estimates." if network.estimated else ""),
    )


def _shifts(analysis: Analysis) -> DataTable | None:
    if not (shifts := rank_shifts(analysis)):
        return None
    return DataTable(
        "Rank before and after interactions",
        [*MODE_COLUMNS, Column("Before", 0), Column("After", 0), Column("Places up", 0)],
        [[shift.code, shift.name, shift.before, shift.after, shift.places_up] for shift in shifts],
        f"Before: {ranking_before(analysis).method.title}. After: network criticality. "
        "Both ranks are among the failure modes in the network.",
    )


def _influence(network: RiskNetwork) -> DataTable | None:
    if network.influence is None or (result := network.influence.dematel) is None:
        return None
    figures = (each.tolist() for each in (result.given, result.received, result.prominence, result.relation))
    headings = ("Given", "Received", "Prominence", "Given − received")
    return DataTable(
        "Causes and effects",
        [*MODE_COLUMNS, *(Column(heading, 3) for heading in headings), Column("Mainly")],
        [
            [code, network.names[code], *values, _role(values[-1])]
            for code, *values in zip(network.influence.codes, *figures, strict=True)
        ],
        "The influence that each failure mode gives and receives, directly and through others. "
        "Prominence is their sum. One that gives more than it receives is mainly a cause.",
    )


def _role(relation: float) -> str:
    return "Cause" if relation > 0 else "Effect" if relation < 0 else "Neither"


def _links(network: RiskNetwork) -> DataTable:
    return DataTable(
        "Links",
        [Column("Cause"), Column("Effect"), Column("Chance", 3), Column("From")],
        [
            [link.cause, link.effect, link.chance, SOURCE_NAMES[link.source] if link.chance else "Cut"]
            for link in sorted(network.links, key=lambda link: -link.chance)
        ],
        "The chance that one occurrence of the cause triggers the effect.",
    )


def _chains(network: RiskNetwork) -> DataTable:
    chains = strongest_chains(network.model) if network.model else []
    return DataTable(
        "Strongest chains",
        [Column("Chain"), Column("Chance", 4), Column("Impact at its end", 2), Column("Expected impact", 3)],
        [[str(chain), chain.chance, chain.impact, chain.strength] for chain in chains],
        "The chance is that the first risk happens by itself and each then triggers the next.",
    )


def _cuts(network: RiskNetwork) -> DataTable:
    cuts = best_cuts(network.model) if network.model else []
    link = [Column("Cause"), Column("Effect"), Column("Chance", 3), Column("Total impact after", 2)]
    if network.figures:
        return DataTable(
            "Single cuts that help most",
            [*link, *SAVING],
            [[cut.cause, cut.effect, cut.chance, cut.after, cut.saved, cut.share_saved] for cut in cuts],
            "Each row cuts one link and leaves the rest. The savings of several cuts do not add up.",
        )
    return DataTable(
        "Single cuts that help most",
        [*link, Column("Result")],
        [[cut.cause, cut.effect, cut.chance, cut.after, cut_result(cut)] for cut in cuts],
        "The network does not die out. These cuts do most to change that.",
    )


def cut_result(cut: Cut) -> str:
    if cut.after is not None:
        return "The network dies out"
    return "Ends this loop, but more cuts are needed" if cut.ends_loop else "Not enough alone"


def _preventions(network: RiskNetwork) -> DataTable:
    preventions = best_preventions(network.model) if network.model else []
    return DataTable(
        "Risks most worth preventing",
        [*MODE_COLUMNS, Column("Spontaneous probability", 3), *SAVING],
        [
            [each.code, network.names[each.code], each.spontaneous, each.saved, each.share_saved]
            for each in preventions
        ],
        "The expected impact saved if the risk never started by itself. Halving its probability saves half.",
    )
