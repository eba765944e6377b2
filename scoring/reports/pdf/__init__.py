from scoring.reports.pdf.chapters import pdf_brief, pdf_report

__all__ = ["pdf_brief", "pdf_report"]
