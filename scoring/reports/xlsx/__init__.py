from scoring.reports.xlsx.workbooks import calculation_xlsx, tables_xlsx, xlsx_report

__all__ = ["calculation_xlsx", "tables_xlsx", "xlsx_report"]
