"""The minutes as a PDF, made of the report's blocks."""

from scoring.common.wording import isolated, shortened
from scoring.meeting.minutes import Minutes
from scoring.reports.options import ReportOptions
from scoring.reports.pdf.blocks import Chapter, heading, paragraph
from scoring.reports.pdf.compiling import compile_report
from scoring.reports.pdf.tables import abridged, titled
from surveys.domain.snapshot import Snapshot

TITLE = "Minutes of the meeting"
MOST_ROWS = 200  # Only a list of accepted ratings gets so long.


class _AsMinutes(ReportOptions):
    @property
    def edition(self) -> str:
        """For the footer: minutes are neither a draft nor a revision."""
        return TITLE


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
    study = Snapshot(plant=plant, title=title, scales=(), factors=(), failure_modes=())  # For the footer.
    return compile_report([Chapter(blocks)], study, _AsMinutes())
