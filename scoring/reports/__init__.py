"""The reports: PDF, XLSX and CSV. Each is a function of an analysis, and needs no Django set-up."""

from scoring.reports.csv_files import answers_csv, ranking_csv
from scoring.reports.options import ReportOptions
from scoring.reports.pdf import pdf_brief, pdf_report
from scoring.reports.xlsx import calculation_xlsx, tables_xlsx, xlsx_report

__all__ = [
    "ReportOptions",
    "answers_csv",
    "calculation_xlsx",
    "pdf_brief",
    "pdf_report",
    "ranking_csv",
    "tables_xlsx",
    "xlsx_report",
]
