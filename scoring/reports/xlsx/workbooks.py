"""Which sheets a workbook has."""

from collections.abc import Iterator, Sequence

from scoring.analysis import Analysis
from scoring.calculation import Section, whole_calculation
from scoring.common.tables import Cell, DataTable, text_columns
from scoring.comparisons import after_action
from scoring.network.tables import network_tables
from scoring.reports.anonymity import as_shown
from scoring.reports.contents.actions import actions_table
from scoring.reports.contents.answers import ratings_table, statements_table
from scoring.reports.contents.findings import Findings, find
from scoring.reports.contents.method import methods_table, settings_table
from scoring.reports.contents.panel import factors_table, panel_table
from scoring.reports.contents.ranking import results_table
from scoring.reports.options import DRAFT, ReportOptions
from scoring.reports.xlsx.fmea_sheet import add_fmea_sheet
from scoring.reports.xlsx.sheets import Book
from surveys.version import __version__

# Longer tables of working would make the report take minutes. `tables_xlsx` leaves nothing out.
LONGEST_WORKING = 100_000
CONTENTS = text_columns("Sheet", "Table", "How to read it")


def xlsx_report(analysis: Analysis, options: ReportOptions = DRAFT) -> bytes:
    analysis = as_shown(analysis, options)
    book = Book(analysis.study.title, options.issued)
    contents: list[list[Cell]] = [["Worksheet", "Worksheet", add_fmea_sheet(book, analysis)]]
    for name, table in _report_sheets(analysis, options):
        contents += [[sheet, table.title, table.note] for sheet in book.add(name, table)]
    contents_sheet = book.reserve("Contents")
    contents += _add_working(book, whole_calculation(analysis), LONGEST_WORKING)
    book.fill(contents_sheet, DataTable("Contents", CONTENTS, contents), contents)
    return book.finish()


def tables_xlsx(sections: Sequence[Section]) -> bytes:
    """A list of contents, then each table on a numbered sheet under its caption."""
    book = Book("The working")
    contents_sheet = book.reserve("Contents")
    contents = _add_working(book, sections)
    book.fill(contents_sheet, DataTable("Contents", CONTENTS, contents), contents)
    return book.finish()


def _report_sheets(analysis: Analysis, options: ReportOptions) -> Iterator[tuple[str, DataTable]]:
    study, findings = analysis.study, find(analysis, options)
    yield "Results", results_table(analysis)
    yield "Answers", ratings_table(study, names=options.names)
    yield "Actions", actions_table(analysis, options.issued)
    where_present = {
        "Other answers": statements_table(study, names=options.names),
        "Before and after": findings.reassessment,
        "After-action ratings": after_action(analysis),
        **_sureness(findings),
        "Method agreement": findings.methods.correlations,
        "Method differences": findings.methods.differences,
        **{
            f"Network {key.replace('_', ' ')}": table
            for key, table in network_tables(analysis, findings.simulation).items()
        },
        "Panel": panel_table(analysis, options),
        "Factors": factors_table(analysis),
        "Settings": settings_table(analysis),
        "Methods": methods_table(analysis),
        "About": _about(analysis, options, findings),
    }
    yield from ((name, table) for name, table in where_present.items() if table and table.rows)


def _sureness(findings: Findings) -> dict[str, DataTable]:
    tables = {
        "Confidence": findings.confidence.table(),
        "Sensitivity to experts": findings.sensitivity.table(),
        "Sensitivity to factors": findings.sensitivity.factor_table(),
    }
    if disagreement := findings.disagreement:
        tables |= {
            "Panel agreement": disagreement.agreement_table(),
            "Disagreement": disagreement.table(),
            "Split cells": disagreement.split_table(),
            "Camps": disagreement.camp_table(),
        }
    if moved := findings.last_round:
        tables |= {"Last round ranks": moved.table(), "Last round cells": moved.cell_table()}
    return tables


def _about(analysis: Analysis, options: ReportOptions, findings: Findings) -> DataTable:
    study = analysis.study
    counted = "Submitted and unfinished" if options.include_unfinished else "Submitted"
    facts = [
        *(["Plant", study.plant], ["Study", study.title], ["Edition", options.edition]),
        *(["Responses counted", counted], ["Source", study.source], ["Made with", f"riskapp {__version__}"]),
        *(["How sure", sentence] for sentence in findings.confidence.sentences),
        *(["Agreement", each] for each in (findings.disagreement.sentences if findings.disagreement else ())),
        *(["Note", note] for note in analysis.notes),
    ]
    return DataTable("About this report", text_columns("Item", "Text"), [fact for fact in facts if fact[1]])


def _add_working(book: Book, sections: Sequence[Section], longest: int | None = None) -> list[list[Cell]]:
    contents: list[list[Cell]] = []
    for number, section in enumerate(sections, start=1):
        contents.append([None, f"{number}. {section.title}", section.sentence])
        for place, table in enumerate(section.tables, start=1):
            label = f"{number}.{place}"
            if longest and len(table.rows) > longest:
                note = (
                    f"Left out for its length ({len(table.rows):,} rows). The working's own download has it."
                )
                contents.append([None, table.title, note])
                continue
            title = table.title if table.title == section.title else f"{section.title}. {table.title}"
            caption = [f"Table {label}. {title}", table.note or section.sentence]
            sheets = book.add(f"{label} {table.title}", table, caption)
            contents += [[sheet, table.title, table.note] for sheet in sheets]
    return contents
