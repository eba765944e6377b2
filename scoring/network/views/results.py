"""The network's results: the overview, the experts' influence ratings, and the calculation."""

from dataclasses import replace
from typing import Any

from django.core.paginator import Page, Paginator
from django.http import HttpResponse

from scoring.analysis.network import RiskNetwork
from scoring.common.results_pages import results_page, results_view
from scoring.common.store import Pending, StudyResults
from scoring.common.tables import DataTable
from scoring.network import simulate
from scoring.network.calculation import MATRICES, network_calculation
from scoring.network.charts import at_least_once_chart, total_impact_chart
from scoring.network.context import influence_board, overview_board, standing
from scoring.network.rounding import with_enough_decimals
from scoring.network.simulation import Simulation
from scoring.network.simulation_tables import simulation_tables
from surveys.common.access import MemberRequest
from surveys.common.jobs.queue import background_job
from surveys.models import Job

COLUMNS_AT_ONCE = 15

NAME, TITLE = "network-simulation", "Simulating the network"


@results_view()
def overview(request: MemberRequest, results: StudyResults) -> HttpResponse:
    board = results.stored("network", overview_board)
    return results_page(request, results, "network/overview.html", board=board)


@results_view()
def influence(request: MemberRequest, results: StudyResults) -> HttpResponse:
    board = results.stored("network-influence", influence_board)
    return results_page(request, results, "network/influence.html", board=board)


@results_view()
def calculation(request: MemberRequest, results: StudyResults) -> HttpResponse:
    """One step at a time: at 200 risks, a single one has 40,000 numbers."""
    tables = network_calculation(results.analysis)
    step = request.GET.get("step", "")
    if step not in tables:
        step = next(iter(tables), "")
    table, columns = tables.get(step), None
    if table and step in MATRICES:
        columns = Paginator(range(1, len(table.columns)), COLUMNS_AT_ONCE).get_page(
            request.GET.get("columns")
        )
        table = _narrowed(table, columns)
    return results_page(
        request,
        results,
        "network/calculation.html",
        board=standing(results.analysis.network),
        steps={key: each.title for key, each in tables.items()},
        step=step,
        table=table,
        columns=columns,
    )


def _narrowed(matrix: DataTable, columns: Page) -> DataTable:
    kept = [0, *columns]
    return replace(
        matrix,
        columns=[matrix.columns[at] for at in kept],
        rows=[[row[at] for at in kept] for row in matrix.rows],
    )


@results_view()
def simulation(request: MemberRequest, results: StudyResults) -> HttpResponse:
    board, pending = results.stored("network", overview_board), Pending()
    if board.get("has_model"):
        pending = results.in_background(NAME, simulate_network, TITLE, request.user)
    return results_page(
        request, results, "network/simulation.html", board=board, job=pending.job, simulated=pending.value
    )


@background_job
def simulate_network(results: StudyResults, job: Job) -> None:
    analysis = results.analysis
    simulated = simulate(analysis, job.report_progress)
    results.save(NAME, _shown(analysis.network, simulated) if analysis.network and simulated else {})


def _shown(network: RiskNetwork, simulated: Simulation) -> dict[str, Any]:
    tables = {
        key: with_enough_decimals(table) for key, table in simulation_tables(network, simulated).items()
    }
    shown = {
        "note": simulated["note"],
        "at_least_once": at_least_once_chart(simulated, network.names, tables["at_least_once"]),
    }
    if network.figures is None or not simulated["runs"]:
        return shown
    return shown | {
        "mean": network.figures.total_impact,
        "bad_case": simulated["percentiles"]["95"],
        "distribution": total_impact_chart(simulated, tables["impact_distribution"]),
        "percentiles": tables["impact_percentiles"].as_json(),
        "check": tables["simulation_check"].as_json(),
    }
