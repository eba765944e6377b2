"""The chapter on interacting risks."""

from collections.abc import Iterator

from scoring.analysis import Analysis
from scoring.network.simulation import Simulation
from scoring.network.tables import network_calculation, network_tables
from scoring.reports.pdf.blocks import Block, bullets, heading, paragraph
from scoring.reports.pdf.network_charts import cause_and_effect, impact_histogram, network_diagram
from scoring.reports.pdf.tables import abridged, tidy, titled

MOST_LINKS = 60
# Larger tables of calculation are for a spreadsheet.
MOST_ROWS, MOST_COLUMNS = 80, 14


def network_chapter(analysis: Analysis, simulation: Simulation | None) -> Iterator[Block]:
    network = analysis.network
    if network is None:
        return
    yield heading("Interacting risks")
    yield paragraph(
        "One failure can trigger another. These figures count what each risk triggers.", leads_on=True
    )
    if network.problem:
        yield paragraph(network.problem, strong=True)
    if network.links:
        yield network_diagram(network)
    for key, table in network_tables(analysis, simulation).items():
        if key == "influence" and network.influence and network.influence.dematel:
            yield cause_and_effect(network.influence.codes, network.influence.dematel)
        if key == "impact_distribution" and simulation:
            yield impact_histogram(simulation)
        else:
            yield from titled(
                tidy(abridged(table, MOST_LINKS, "calculation's download") if key == "links" else table)
            )
    yield from _calculation(analysis)


def _calculation(analysis: Analysis) -> Iterator[Block]:
    too_large = []
    tables = network_calculation(analysis)
    if analysis.network and not analysis.network.neighbours:
        tables.pop("strengths", None)  # Every chance was entered, so this would repeat the links.
    if tables:
        yield heading("The network's calculation", 2)
    for table in tables.values():
        if len(table.rows) > MOST_ROWS or len(table.columns) > MOST_COLUMNS:
            too_large.append(table.title)
        else:
            yield from titled(tidy(table), level=3)
    if too_large:
        yield heading("Too large for paper, and in the calculation's download", 3)
        yield bullets(too_large)
