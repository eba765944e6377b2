"""What the PDF says, in order: the brief, the worksheet, the actions, then appendices."""

from collections.abc import Iterator
from dataclasses import replace

from scoring.analysis import Analysis
from scoring.calculation.aggregation import agreed_table
from scoring.calculation.pairwise import consistency_table
from scoring.calculation.weights import scales_section
from scoring.comparisons.methods import scores_table
from scoring.network import simulate
from scoring.ranking import figures
from scoring.ranking.risks import shown_rankings
from scoring.reports.anonymity import as_shown
from scoring.reports.contents.actions import actions_table
from scoring.reports.contents.findings import Findings, find
from scoring.reports.contents.method import methods_table, settings_table
from scoring.reports.contents.panel import factors_table, panel_table
from scoring.reports.options import DRAFT, ReportOptions
from scoring.reports.pdf.blocks import LANDSCAPE, Block, Chapter, as_typed, bullets, heading, note, paragraph
from scoring.reports.pdf.brief import brief, risks_table
from scoring.reports.pdf.charts import bars_figure, matrix_figure
from scoring.reports.pdf.compiling import compile_report
from scoring.reports.pdf.network import network_chapter
from scoring.reports.pdf.tables import abridged, noted, tidy, titled
from scoring.reports.pdf.worksheet import worksheet_chapter
from surveys.domain.rows import without_retired
from surveys.version import __version__

MOST_RANKED, MOST_ROWS = 30, 25  # Of the ranking, and of a table that only supports it.
MOST_RATINGS_FOR_SENSITIVITY = 60_000  # It scores the study again without each expert.


def pdf_brief(analysis: Analysis, options: ReportOptions = DRAFT) -> bytes:
    findings, analysis = find(analysis, options), as_shown(analysis, options)
    study = analysis.study
    return compile_report([Chapter([brief(analysis, options, findings)])], study.plant, study.title, options)


def pdf_report(analysis: Analysis, options: ReportOptions = DRAFT) -> bytes:
    findings, analysis = find(analysis, options), as_shown(analysis, options)
    study = analysis.study  # The editions' worksheets differ only where these mention an expert.
    withheld = study.header, study.actions, [mode.no_action_needed for mode in study.failure_modes]
    chapters = [
        Chapter([brief(analysis, options, findings)]),
        Chapter(
            options.once(f"worksheet {withheld}", lambda: list(worksheet_chapter(analysis))), landscape=True
        ),
        Chapter(list(_actions(analysis, options, findings)), landscape=True),
    ]
    appendices = (each for each in _appendices(analysis, options, findings) if each.blocks)
    for number, appendix in enumerate(appendices):
        title, *rest = appendix.blocks
        lettered = heading(f"Appendix {chr(ord('A') + number)}. {title['text']}")
        chapters.append(replace(appendix, blocks=[lettered, *rest]))
    return compile_report(chapters, study.plant, study.title, options)


def _actions(analysis: Analysis, options: ReportOptions, findings: Findings) -> Iterator[Block]:
    tables = (actions_table(analysis, options.issued), findings.reassessment)
    for place, table in enumerate(table for table in tables if table and table.rows):
        yield from titled(tidy(table), LANDSCAPE, level=2 if place else 1)


def _appendices(analysis: Analysis, options: ReportOptions, findings: Findings) -> Iterator[Chapter]:
    """Each starts with its heading."""
    if analysis.rankings:
        yield Chapter(list(_charts(analysis, findings)), new_page=True)
        ranking = risks_table(analysis, findings, findings.risks, options.issued)
        yield Chapter(titled(abridged(ranking, MOST_RANKED), level=1))
    in_use = {mode.code for mode in without_retired(analysis.study.failure_modes)}
    if (agreed := agreed_table(analysis, in_use)).rows:
        explained = sorted(agreed.rows, key=lambda row: not (row[3] or row[5]))
        cut = abridged(replace(agreed, rows=explained), MOST_RANKED, "calculation's download")
        yield Chapter(titled(tidy(cut), level=1))
    if findings.sureness.measured:
        yield Chapter(list(_sureness(analysis, findings)))
    yield Chapter(list(network_chapter(analysis, simulate(analysis))))
    yield Chapter(list(_panel(analysis, options)))
    yield Chapter(list(_method(analysis, findings)))
    if analysis.rankings:
        yield Chapter(list(_method_comparison(analysis, findings)), landscape=True)


def _charts(analysis: Analysis, findings: Findings) -> Iterator[Block]:
    methods, risks = [each.method for each in shown_rankings(analysis)], findings.risks
    yield heading("Charts")
    yield bars_figure(figures.ranking_bars(risks, methods, analysis.headline.method, findings.intervals))
    yield matrix_figure(figures.risk_matrix(analysis))
    others = figures.step_bars(analysis, risks), figures.before_after_bars(findings.reassessment)
    yield from map(bars_figure, filter(None, others))


def _sureness(analysis: Analysis, findings: Findings) -> Iterator[Block]:
    sentences, tables = list(findings.sureness.sentences), []
    if disagreement := findings.disagreement:
        sentences += disagreement.sentences
        tables += [tidy(disagreement.camp_table()), tidy(disagreement.split_table())]
    if analysis.group.choices.size <= MOST_RATINGS_FOR_SENSITIVITY:
        sentences += findings.sensitivity.sentences
        tables += [tidy(findings.sensitivity.table()), findings.sensitivity.factor_table()]
    else:
        sentences.append("What each expert and each weight changes is in the calculation's download.")
    if last_round := findings.last_round:
        sentences += last_round.sentences
        tables.append(tidy(last_round.table()))
    yield heading("How sure the ranking is")
    yield bullets(sentences)
    for table in (table for table in tables if table.rows):
        yield from titled(abridged(table, MOST_ROWS, "calculation's download"))


def _method_comparison(analysis: Analysis, findings: Findings) -> Iterator[Block]:
    yield heading("Other methods")
    yield paragraph(findings.methods.sentence, leads_on=True)
    for table in (scores_table(analysis), findings.methods.ranks):
        yield from titled(tidy(abridged(table, MOST_ROWS)), LANDSCAPE)


def _panel(analysis: Analysis, options: ReportOptions) -> Iterator[Block]:
    panel = panel_table(analysis, options)
    yield heading("Panel and weights")
    yield from noted(panel) if panel.rows else [paragraph("The study has no experts.")]
    if compared := analysis.panel.comparisons:
        yield from titled(tidy(consistency_table("Expert weights", compared)))
    yield from titled(factors_table(analysis))


def _method(analysis: Analysis, findings: Findings) -> Iterator[Block]:
    yield heading("Method")
    yield paragraph(f"Scored with riskapp {__version__}.", leads_on=True)
    if notes := [*analysis.notes, *findings.sureness.notes]:
        yield bullets(notes)
    yield from titled(settings_table(analysis))
    if analysis.rankings:
        yield from titled(methods_table(analysis))
    scales = scales_section(analysis)
    yield from (heading(scales.title, 2), note(scales.sentence))
    yield from (block for table in scales.tables for block in titled(table, level=3))
    if analysis.study.source:
        yield from (heading("Source", 2), paragraph("") | {"text": as_typed(analysis.study.source)})
