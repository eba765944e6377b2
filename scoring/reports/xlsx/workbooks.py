"""Which sheets a workbook has."""

from collections.abc import Iterator, Sequence

from scoring.analysis import Analysis
from scoring.calculation import Section, whole_calculation
from scoring.common.tables import Cell, Column, DataTable, text_columns
from scoring.comparisons import after_action
from scoring.network import simulate
from scoring.network.tables import network_tables
from scoring.reports.anonymity import as_shown
from scoring.reports.contents.actions import actions_table, no_action_table
from scoring.reports.contents.answers import ratings_table, statements_table
from scoring.reports.contents.findings import Findings, find
from scoring.reports.contents.method import methods_table, settings_table
from scoring.reports.contents.panel import factors_table, panel_table
from scoring.reports.contents.ranking import Field, results_table
from scoring.reports.options import DRAFT, ReportOptions
from scoring.reports.xlsx.fmea_sheet import add_fmea_sheet
from scoring.reports.xlsx.sheets import Book
from surveys.version import __version__

MOST_ANSWER_ROWS = 10_000  # More would make the workbook slow to write and to open.


def xlsx_report(analysis: Analysis, options: ReportOptions = DRAFT) -> bytes:
    findings, analysis = find(analysis, options), as_shown(analysis, options)
    book = Book(analysis.study.title, options.issued)
    notes = [("Worksheet", add_fmea_sheet(book, analysis))]
    sheets = {
        "Results": results_table(analysis, list(_sureness(analysis, findings))),
        "Answers": ratings_table(analysis.study, names=options.names),
        "Actions": actions_table(analysis, options.issued),
        "No action needed": no_action_table(analysis),
        "Before and after": findings.reassessment,
        "Network criticality": network_tables(analysis).get("criticality"),
        "Panel": panel_table(analysis, options),
    }
    for name, table in sheets.items():
        if table and name == "Answers" and len(table.rows) > MOST_ANSWER_ROWS:
            notes.append(
                (name, f"Left out for its length: the answers' CSV has all {len(table.rows):,} rows.")
            )
        elif table and (table.rows or name == "Actions"):
            book.add(name, table)
            notes.append((name, table.note))
    book.add("About", _about(analysis, options, findings, notes))
    return book.finish()


def _sureness(analysis: Analysis, findings: Findings) -> Iterator[Field]:
    risks = {risk.code: risk for risk in findings.risks}
    yield Column("Rests on"), [risks[mode.code].basis for mode in analysis.group.modes]
    if findings.sureness.measured:
        chances = [findings.sureness.by_code[mode.code] for mode in analysis.group.modes]
        yield Column("Likely rank"), [each.interval for each in chances]
        yield Column("Chance of shortlist", 0, percent=True), [each.shortlisted for each in chances]


def _about(
    analysis: Analysis, options: ReportOptions, findings: Findings, notes: Sequence[tuple[str, str]]
) -> DataTable:
    study = analysis.study
    counted = "Submitted and unfinished" if options.include_unfinished else "Submitted"
    facts = [
        *(
            ("Plant", study.plant),
            ("Study", study.title),
            *study.header.items(),
            ("Edition", options.edition),
        ),
        *(("Responses counted", counted), ("Source", study.source), ("Made with", f"riskapp {__version__}")),
        *(("How sure", sentence) for sentence in findings.sureness.sentences),
        *(("Note", note) for note in analysis.notes),
        *((f"Sheet “{name}”", note) for name, note in notes),
        *((setting, f"{value}. {meaning}") for setting, value, meaning in settings_table(analysis).rows),
    ]
    return DataTable("About this report", text_columns("Item", "Text"), [fact for fact in facts if fact[1]])


def calculation_xlsx(analysis: Analysis, options: ReportOptions = DRAFT) -> bytes:
    """Every table behind the report, at full length, with experts by code."""
    findings = find(analysis, options)
    analysis, split, moved = findings.analysis, findings.disagreement, findings.last_round
    sureness = [findings.sureness.table(), findings.sensitivity.table(), findings.sensitivity.factor_table()]
    sureness += (
        [split.agreement_table(), split.table(), split.split_table(), split.camp_table()] if split else []
    )
    further: dict[str, list[DataTable | None]] = {
        "How sure the ranking is": [*sureness, *([moved.table(), moved.cell_table()] if moved else ())],
        "The methods": [methods_table(analysis), findings.methods.correlations, findings.methods.differences],
        "The network's results": [*network_tables(analysis, simulate(analysis)).values()],
        "Other inputs": [factors_table(analysis), statements_table(analysis.study), after_action(analysis)],
    }
    sections = [Section(title, "", [t for t in tables if t and t.rows]) for title, tables in further.items()]
    return tables_xlsx([*whole_calculation(analysis), *(each for each in sections if each.tables)])


def tables_xlsx(sections: Sequence[Section]) -> bytes:
    """A list of contents, then each table on a numbered sheet under its caption."""
    book = Book("The calculation")
    contents_sheet = book.reserve("Contents")
    contents: list[list[Cell]] = []
    for number, section in enumerate(sections, start=1):
        contents.append([None, f"{number}. {section.title}", section.sentence])
        for place, table in enumerate(section.tables, start=1):
            title = table.title if table.title == section.title else f"{section.title}. {table.title}"
            caption = [f"Table {number}.{place}. {title}", table.note or section.sentence]
            sheets = book.add(f"{number}.{place} {table.title}", table, caption)
            contents += [[sheet, table.title, table.note] for sheet in sheets]
    columns = text_columns("Sheet", "Table", "How to read it")
    book.fill(contents_sheet, DataTable("Contents", columns, contents), contents)
    return book.finish()
