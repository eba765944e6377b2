"""A simulation's figures as tables, beside the exact ones."""

from scoring.analysis.network import RiskNetwork
from scoring.common.tables import MODE_COLUMNS, Cell, Column, DataTable
from scoring.common.wording import percentage
from scoring.network.simulation import Simulation
from scoring.network.tally import Estimate


def simulation_tables(network: RiskNetwork, simulation: Simulation) -> dict[str, DataTable]:
    tables = {"at_least_once": _at_least_once(network, simulation)}
    if not simulation["runs"]:
        return tables
    return tables | {
        "impact_percentiles": DataTable(
            "How large total impact can get",
            [Column("Share of runs", 0, percent=True), Column("Total impact is at most", 1)],
            [[int(percent) / 100, impact] for percent, impact in simulation["percentiles"].items()],
        ),
        "impact_distribution": DataTable(
            "Distribution of total impact",
            [Column("From", 2), Column("To below", 2), Column("Share of runs", 1, percent=True)],
            [[bar["low"], bar["high"], bar["share"]] for bar in simulation["histogram"]],
        ),
        "simulation_check": _check(network, simulation),
    }


def _at_least_once(network: RiskNetwork, simulation: Simulation) -> DataTable:
    chances = {code: risk["at_least_once"] for code, risk in simulation["risks"].items()}
    return DataTable(
        "Chance of happening at least once",
        [
            *MODE_COLUMNS,
            *(Column(heading, 1, percent=True) for heading in ("Chance", "Low", "High")),
        ],
        [
            [code, network.names.get(code), *_cells(chances[code])]
            for code in sorted(chances, key=lambda code: -chances[code]["mean"])
        ],
        simulation["note"],
    )


def _check(network: RiskNetwork, simulation: Simulation) -> DataTable:
    rows: list[list[Cell]] = []
    if network.model and network.figures and simulation["total_impact"]:
        for code, exact in zip(network.model.codes, network.figures.frequency.tolist(), strict=True):
            if (risk := simulation["risks"].get(code)) and risk["frequency"]:
                rows.append([f"Frequency of {code}", exact, *_cells(risk["frequency"])])
        rows.append(["Total impact", network.figures.total_impact, *_cells(simulation["total_impact"])])
    return DataTable(
        "Simulation against the formulas",
        [Column("Figure"), *(Column(heading, 3) for heading in ("Exact", "Simulated", "Low", "High"))],
        rows,
        f"{simulation['runs']:,} runs from seed {simulation['seed']}. The intervals are at "
        f"{percentage(simulation['confidence'])}, "
        "so about one exact figure in twenty falls just outside its own.",
    )


def _cells(estimate: Estimate) -> list[Cell]:
    return [estimate["mean"], estimate["low"], estimate["high"]]
