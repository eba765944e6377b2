"""From chapters to a PDF. Users' text reaches Typst as JSON strings, never as source."""

import io
import json
from datetime import UTC, datetime, time
from pathlib import Path
from typing import Any

import typst
from pypdf import PdfWriter

from scoring.common import palette
from scoring.common.wording import shortened
from scoring.reports.options import DRAFT, ReportOptions
from scoring.reports.pdf.blocks import Chapter, paragraph
from scoring.reports.pdf.fonts import FAMILIES, font_book
from scoring.reports.pdf.pieces import pieces
from scoring.reports.pdf.text import MAY_BREAK, UNPRINTABLE, fitted

TEMPLATES = Path(__file__).with_name("templates")
# Typst keeps what it laid out until this many more documents have been compiled.
CACHE_AGE = 10
COLOURS = {
    "accent": palette.ACCENT,
    "light": palette.ACCENT_LIGHT,
    "ink": palette.INK,
    "muted": palette.MUTED,
    "grid": palette.GRID,
    "risk": palette.RISK,
    "priority": palette.PRIORITY,
}
UNPRINTABLE_NOTE = (
    "The report's fonts lack some characters of this study. Each is printed as its Unicode number, "
    "after “U+” in square brackets. The XLSX has the text as it was typed."
)


def compile_report(
    chapters: list[Chapter], plant: str, title: str, options: ReportOptions = DRAFT, *, edition: str = ""
) -> bytes:
    if any(_has_unprintable(chapter) for chapter in chapters):
        chapters = [*chapters, Chapter([paragraph(UNPRINTABLE_NOTE)])]
    parts = pieces(chapters)
    shared = {
        "fonts": FAMILIES,
        "colours": COLOURS,
        "title": shortened(title, 200),
        "footer": [fitted(plant, 18), fitted(title, 20), edition or options.edition],
        "whole": len(parts) == 1,
    }
    if len(parts) == 1:
        return _compile(shared | {"runs": parts[0], "first-page": 1}, options)
    writer = PdfWriter()
    for runs in parts:
        writer.append(
            io.BytesIO(_compile(shared | {"runs": runs, "first-page": len(writer.pages) + 1}, options))
        )
    writer.add_metadata({"/Title": shared["title"]})
    content = io.BytesIO()
    writer.write(content)
    return content.getvalue()


def _has_unprintable(chapter: Chapter) -> bool:
    return bool(UNPRINTABLE.search(json.dumps(chapter.blocks, ensure_ascii=False).replace(MAY_BREAK, "")))


def _compile(report: dict[str, Any], options: ReportOptions) -> bytes:
    """Most pieces of a long report are the same with names and by code."""
    data = json.dumps(report, allow_nan=False)
    return options.once(data, lambda: _run_typst(data, options, tagged=report["whole"]))


def _run_typst(data: str, options: ReportOptions, *, tagged: bool) -> bytes:
    content = typst.compile(
        TEMPLATES / "report.typ",
        root=TEMPLATES,
        font_paths=font_book(),
        ignore_system_fonts=True,
        sys_inputs={"report": data},
        timestamp=datetime.combine(options.issued, time(), UTC) if options.issued else None,
        pdf_tags=tagged,  # Joining pieces would break the tags.
    )
    for _ in range(CACHE_AGE + 1):
        typst.compile(b"", font_paths=font_book(), ignore_system_fonts=True)
    return content
