"""What the PDF says, in order."""

from collections.abc import Iterator

from scoring.analysis import Analysis
from scoring.calculation.pairwise import consistency_table
from scoring.calculation.weights import scales_section
from scoring.comparisons import Agreement, after_action
from scoring.ranking.figures import risk_matrix
from scoring.reports.anonymity import as_shown
from scoring.reports.contents.actions import actions_table
from scoring.reports.contents.findings import Findings, find
from scoring.reports.contents.method import methods_table, settings_table
from scoring.reports.contents.panel import factors_table, panel_table
from scoring.reports.contents.ranking import ranking_table
from scoring.reports.contents.worksheet import worksheet_table
from scoring.reports.options import DRAFT, ReportOptions
from scoring.reports.pdf.blocks import LANDSCAPE, Block, Chapter, bullets, heading, note, paragraph
from scoring.reports.pdf.charts import matrix_figure
from scoring.reports.pdf.compiling import compile_report
from scoring.reports.pdf.first_page import first_page
from scoring.reports.pdf.network import network_chapter
from scoring.reports.pdf.tables import abridged, noted, tidy, titled, without_empty_columns
from surveys.version import __version__

# Of a table that only supports the ranking.
MOST_ROWS = 25


def pdf_report(analysis: Analysis, options: ReportOptions = DRAFT) -> bytes:
    analysis = as_shown(analysis, options)
    return compile_report(list(_chapters(analysis, options)), analysis.study, options)


def _chapters(analysis: Analysis, options: ReportOptions) -> Iterator[Chapter]:
    findings = find(analysis, options)
    yield Chapter([first_page(analysis, options, findings)])
    if analysis.rankings:
        yield Chapter([heading("Charts"), matrix_figure(risk_matrix(analysis))], new_page=True)
        yield Chapter(list(_sureness(findings)))
        ranking = ranking_table(analysis, findings.confidence)
        yield Chapter(titled(tidy(ranking), LANDSCAPE, level=1), landscape=True)
    if len(analysis.group.modes) > 1:
        yield Chapter(list(_method_comparison(findings.methods)), landscape=True)
    yield Chapter(_worksheet(analysis), landscape=True)
    yield Chapter(list(_actions(analysis, options, findings)), landscape=True)
    yield Chapter(list(network_chapter(analysis, findings.simulation)))
    yield Chapter(_panel(analysis, options), new_page=True)
    if notes := [*analysis.notes, *findings.confidence.notes]:
        yield Chapter([heading("Notes"), bullets(notes)])
    yield Chapter(_method(analysis))
    if analysis.study.source:
        yield Chapter([heading("Source"), paragraph(analysis.study.source)])


def _sureness(findings: Findings) -> Iterator[Block]:
    sensitivity, disagreement, last_round = findings.sensitivity, findings.disagreement, findings.last_round
    yield heading("How sure the ranking is")
    yield bullets(
        [
            *findings.confidence.sentences,
            *(disagreement.sentences if disagreement else ()),
            *sensitivity.sentences,
            *(last_round.sentences if last_round else ()),
        ]
    )
    tables = [tidy(sensitivity.table()), sensitivity.factor_table()]
    if disagreement:
        tables += [tidy(disagreement.camp_table()), tidy(disagreement.split_table())]
    if last_round:
        tables.append(tidy(last_round.table()))
    for table in tables:
        if table.rows:
            yield from titled(abridged(table, MOST_ROWS))


def _method_comparison(methods: Agreement) -> Iterator[Block]:
    yield heading("Method comparison")
    yield paragraph(methods.sentence, leads_on=True)
    for table in (methods.ranks, abridged(methods.differences, MOST_ROWS), methods.correlations):
        if table.rows:
            yield from titled(tidy(table), LANDSCAPE)


def _worksheet(analysis: Analysis) -> list[Block]:
    table = worksheet_table(analysis, for_paper=True)
    if not table.rows:
        return []
    return [heading("FMEA worksheet"), *noted(without_empty_columns(table), LANDSCAPE)]


def _actions(analysis: Analysis, options: ReportOptions, findings: Findings) -> Iterator[Block]:
    tables = (actions_table(analysis, options.issued), findings.reassessment, after_action(analysis))
    for place, table in enumerate(table for table in tables if table and table.rows):
        yield from titled(tidy(table), LANDSCAPE, level=2 if place else 1)


def _panel(analysis: Analysis, options: ReportOptions) -> list[Block]:
    panel = panel_table(analysis, options)
    blocks = [heading("Panel and weights"), *(noted(panel) if panel.rows else [paragraph("No experts yet.")])]
    if compared := analysis.panel.comparisons:
        blocks += titled(tidy(consistency_table("Expert weights", compared)))
    return [*blocks, *titled(factors_table(analysis))]


def _method(analysis: Analysis) -> list[Block]:
    blocks = [
        heading("Method"),
        paragraph(f"Scored with riskapp {__version__}.", leads_on=True),
        *titled(settings_table(analysis)),
    ]
    if analysis.rankings:
        blocks += titled(methods_table(analysis))
    scales = scales_section(analysis)
    blocks += [heading(scales.title, 2), note(scales.sentence)]
    return [*blocks, *(block for table in scales.tables for block in titled(table, level=3))]
