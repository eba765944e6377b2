"""The calculation behind the network: the values that the methods computed, step by step."""

from collections.abc import Iterator, Sequence

import numpy as np

from scoring.analysis import Analysis
from scoring.analysis.influences import GroupInfluence
from scoring.analysis.links import SOURCE_NAMES
from scoring.analysis.network import RiskNetwork
from scoring.common.tables import Cell, Column, DataTable
from scoring.methods.arrays import Floats
from scoring.methods.scored import CORNERS
from scoring.network.rounding import with_enough_decimals

LINK = (Column("Cause"), Column("Effect"))
# These have a column for each risk: too wide for paper past a dozen.
MATRICES = ("total", "chances", "reach")


def network_calculation(analysis: Analysis) -> dict[str, DataTable]:
    """Those tables that have rows, in the order of the calculation."""
    network = analysis.network
    if network is None:
        return {}
    tables = {"ratings": _ratings(analysis, network)}
    if network.influence:
        tables |= dict(_dematel(network.influence))
    tables |= {
        "comparisons": _comparisons(network),
        "neighbours": _neighbours(network),
        "strengths": _strengths(network),
        "inputs": _inputs(network),
        **dict(_propagation(network)),
    }
    return {key: with_enough_decimals(table) for key, table in tables.items() if table.rows}


def _ratings(analysis: Analysis, network: RiskNetwork) -> DataTable:
    weights = network.influence.expert_weights if network.influence else {}
    return DataTable(
        "The experts' influence ratings",
        [Column("Expert"), Column("Weight", 3), *LINK, Column("Influence")],
        [
            [response.expert, weights[response.expert], *influence]
            for response in analysis.panel.responses
            for influence in response.influences or ()
            if influence.cause in network.names and influence.effect in network.names
        ],
        "Every pair that is not listed counts as None.",
    )


def _dematel(influence: GroupInfluence) -> Iterator[tuple[str, DataTable]]:
    codes, result = influence.codes, influence.dematel
    yield "mean", _fuzzy("Group influence", codes, influence.mean, "The mean under the expert weights.")
    if result is None:
        return
    scaled = f"Divided by the largest row sum of d, {result.largest_row_sum:.4f}."
    yield "normalised", _fuzzy("Normalised influence, X", codes, result.normalised, scaled)
    yield (
        "fuzzy_total",
        _fuzzy("Fuzzy total influence", codes, result.fuzzy_total, "X(I − X)⁻¹ for each corner."),
    )
    note = (
        f"Centroids; their mean is {result.mean:.4f}. "
        f"Cells off the diagonal above the threshold, {influence.threshold:.4f}, are the links."
    )
    yield "total", _matrix("Total influence, T", codes, result.total, note)


def _comparisons(network: RiskNetwork) -> DataTable:
    rows: list[list[Cell]] = []
    for each in network.neighbours:
        if group := each.comparison:
            rows += [
                [each.risk, each.side, group.items[i], group.items[j], *group.matrix.fuzzy[i, j].tolist()]
                for i, j in np.argwhere(~np.eye(len(group.items), dtype=bool)).tolist()
            ]
    return DataTable(
        "The group's comparisons of causes and of effects",
        [
            *map(Column, ("Risk", "Among its", "This", "Over this")),
            *(Column(corner, 3) for corner in CORNERS),
        ],
        rows,
        "Pairs that an expert was not asked are filled in from their other answers, by least squares.",
    )


def _neighbours(network: RiskNetwork) -> DataTable:
    rows: list[list[Cell]] = []
    for each in network.neighbours:
        group = each.comparison
        basis = "Comparisons" if group else "Estimate" if len(each.influence) > 1 else "The only one"
        ratio = group.consistency.ratio if group else None
        rows += [
            [each.risk, each.side, code, each.influence[code], weight, basis, ratio]
            for code, weight in each.weights.items()
        ]
    return DataTable(
        "Weights among each risk's causes and effects",
        [
            *map(Column, ("Risk", "Among its", "Failure mode")),
            Column("T", 4),
            Column("Weight", 4),
            Column("From"),
            Column("Approximate consistency ratio", 3),
        ],
        rows,
        "Buckley's AHP, defuzzified by expected value. An estimate is T's cell as a share of its group.",
    )


def _strengths(network: RiskNetwork) -> DataTable:
    return DataTable(
        "Strength of each link",
        [*LINK, *(Column(heading, 4) for heading in ("c", "e", "Overridden", "Chance")), Column("From")],
        [
            [k.cause, k.effect, k.among_causes, k.among_effects, k.replaced, k.chance, SOURCE_NAMES[k.source]]
            for k in network.links
        ],
        "Chance = √(c·e), unless it was entered. c is the cause's weight among the effect's causes, "
        "and e is the effect's weight among the cause's effects.",
    )


def _inputs(network: RiskNetwork) -> DataTable:
    def source(value: float | None, entered: bool, factor: str) -> str:
        return "Entered directly" if entered else "Missing" if value is None else f"{factor} score"

    return DataTable(
        "Spontaneous probabilities and impacts",
        [
            Column("Code"),
            Column("Occurrence score", 3),
            Column("Spontaneous probability", 4),
            Column("Probability from"),
            Column("Impact", 3),
            Column("Impact from"),
        ],
        [
            [
                risk.code,
                risk.occurrence,
                risk.spontaneous,
                source(risk.spontaneous, risk.spontaneous_entered, "Occurrence"),
                risk.impact,
                source(risk.impact, risk.impact_entered, "Severity"),
            ]
            for risk in network.risks
        ],
        f"p = {network.plan.coefficient:g} · 10^(−{network.plan.exponent:g} / Occurrence score), at most 1.",
    )


def _propagation(network: RiskNetwork) -> Iterator[tuple[str, DataTable]]:
    model, figures = network.model, network.figures
    if model is None:
        return
    note = "A, with causes as rows." + (f" Its spectral radius is {figures.radius:.4f}." if figures else "")
    yield "chances", _matrix("Chance that the row triggers the column", model.codes, model.chances.T, note)
    if figures:
        note = (
            "(I − A)⁻¹, with causes as rows. A frequency is a column weighted by the spontaneous "
            "probabilities, and a consequence is a row weighted by the impacts."
        )
        title = "Occurrences of the column for one of the row"
        yield "reach", _matrix(title, model.codes, figures.reach.T, note)


def _matrix(title: str, codes: Sequence[str], values: Floats, note: str) -> DataTable:
    rows = [[code, *row] for code, row in zip(codes, values.tolist(), strict=True)]
    return DataTable(title, [Column("Cause"), *(Column(code, 4) for code in codes)], rows, note)


def _fuzzy(title: str, codes: Sequence[str], values: Floats, note: str) -> DataTable:
    rows = [
        [cause, effect, *corners]
        for cause, row in zip(codes, values.tolist(), strict=True)
        for effect, corners in zip(codes, row, strict=True)
    ]
    return DataTable(title, [*LINK, *(Column(corner, 4) for corner in CORNERS)], rows, note)
