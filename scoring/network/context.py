"""What the network's results pages show, worked out once for each state of a study and then stored."""

from dataclasses import asdict
from typing import Any

from scoring.analysis import Analysis
from scoring.analysis.influences import GroupInfluence
from scoring.analysis.network import RiskNetwork
from scoring.analysis.network_notes import influence_notes
from scoring.common.tables import Column, DataTable
from scoring.network import best_cuts, best_preventions
from scoring.network.charts import cause_and_effect_chart, influence_heat_map
from scoring.network.diagram import network_drawing
from scoring.network.shifts import biggest_climber
from scoring.network.tables import network_tables

OVERVIEW_TABLES = ("criticality", "shifts", "chains", "links")
MOST_NAMED = 3


def overview_board(analysis: Analysis) -> dict[str, Any]:
    network = analysis.network
    if network is None:
        return {"absent": True}
    tables = network_tables(analysis)
    climber = biggest_climber(analysis)
    return {
        **standing(network),
        "notes": [note for note in network.notes if note != network.problem],
        "firsts": [
            {"code": code, "name": network.names[code]} for code in network.most_critical[:MOST_NAMED]
        ],
        "climber": asdict(climber) if climber and climber.places_up > 0 else None,
        "drawing": network_drawing(network),
        "tables": {key: tables[key].as_json() for key in OVERVIEW_TABLES if key in tables},
        **_remedies(network),
    }


def standing(network: RiskNetwork | None) -> dict[str, Any]:
    """What `network/base.html` says on every page."""
    if network is None:
        return {"absent": True}
    return {"estimated": network.estimated, "problem": network.problem, "has_model": bool(network.model)}


def _remedies(network: RiskNetwork) -> dict[str, Any]:
    if network.model is None or network.figures is None:
        return {}
    names = network.names
    return {
        "cuts": [
            {
                "cause": names[each.cause],
                "effect": names[each.effect],
                "link": str(each),
                "share": each.share_saved,
            }
            for each in best_cuts(network.model, 1)
        ],
        "preventions": [
            {"code": each.code, "name": names[each.code], "share": each.share_saved}
            for each in best_preventions(network.model, 1)
        ],
    }


def influence_board(analysis: Analysis) -> dict[str, Any]:
    network = analysis.network
    board = standing(network)
    if network is None or (influence := network.influence) is None:
        return board
    board |= {"rated": True, "notes": list(influence_notes(influence, analysis.panel))}
    if (result := influence.dematel) is None:
        return board
    table = network_tables(analysis)["influence"]
    return board | {
        "diagram": cause_and_effect_chart(influence, result, network.names, table),
        "heat_map": influence_heat_map(influence, result),
        "links": _links_above_threshold(network, influence).as_json(),
    }


def _links_above_threshold(network: RiskNetwork, influence: GroupInfluence) -> DataTable:
    names = network.names
    usual = ", the mean influence" if network.plan.threshold is None else ""
    note = f"The threshold is {influence.threshold:.4g}{usual}."
    if network.plan.transitions is not None:
        note += " The network does not use these links, because the study file gave its own."
    return DataTable(
        "Links above the threshold",
        [Column("Cause"), Column("Effect"), Column("Total influence", 3)],
        [
            [f"{cause} {names[cause]}", f"{effect} {names[effect]}", cell]
            for (cause, effect), cell in sorted(influence.links.items(), key=lambda item: -item[1])
        ],
        note,
    )
