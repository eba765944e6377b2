"""The minutes as a PDF, made of the report's blocks."""

from scoring.common.wording import isolated, shortened
from scoring.meeting.minutes import Minutes
from scoring.reports.pdf.blocks import Chapter, heading, paragraph
from scoring.reports.pdf.compiling import compile_report
from scoring.reports.pdf.tables import abridged, titled

TITLE = "Minutes of the meeting"
MOST_ROWS = 200  # Only a list of accepted ratings gets so long.


def minutes_pdf(minutes: Minutes, plant: str, title: str) -> bytes:
    blocks = [
        heading(TITLE),
        paragraph(" · ".join(isolated(shortened(name, 200)) for name in (plant, title)), strong=True),
        paragraph(minutes.when),
        paragraph(minutes.summary),
    ]
    if minutes.attendees:
        blocks.append(paragraph(f"Present: {', '.join(map(isolated, minutes.attendees))}"))
    for table in minutes.tables:
        blocks += titled(abridged(table, MOST_ROWS, "minutes’ page"))
    return compile_report([Chapter(blocks)], plant, title, edition=TITLE)
