"""The minutes as a PDF. As in the report, users' text reaches Typst as JSON strings, never as source."""

import json
from pathlib import Path
from typing import Any

import typst

from scoring.common import palette
from scoring.common.tables import DataTable
from scoring.common.wording import isolated, shortened
from scoring.meeting.minutes import Minutes
from scoring.reports.pdf.fonts import FAMILIES, font_book
from scoring.reports.pdf.text import typeset

TEMPLATE = Path(__file__).with_name("minutes.typ")
LINE = 52  # In ems.
WIDTHS = {"Rank": 1.2, "Factor": 2.2, "Agreed": 2, "Due": 2.2, "Owner": 3, "Change": 3, "Votes": 4}
USUAL_WIDTH = 5
MOST_ROWS = 200  # Only a list of accepted ratings gets so long.


def minutes_pdf(minutes: Minutes, plant: str, title: str) -> bytes:
    present = ", ".join(map(isolated, minutes.attendees))
    document = {
        "fonts": FAMILIES,
        "colours": {"accent": palette.ACCENT, "muted": palette.MUTED, "rule": palette.GRID},
        "plant": typeset(shortened(plant, 200), LINE),
        "title": typeset(shortened(title, 200), LINE / 2),
        "when": minutes.when,
        "paragraphs": [minutes.summary, *([typeset(f"Present: {present}", LINE)] if present else [])],
        "tables": [_table(table) for table in minutes.tables],
    }
    return typst.compile(
        TEMPLATE,
        root=TEMPLATE.parent,
        font_paths=font_book(),
        ignore_system_fonts=True,
        sys_inputs={"minutes": json.dumps(document)},
    )


def _table(table: DataTable) -> dict[str, Any]:
    widths = [WIDTHS.get(column.heading, USUAL_WIDTH) for column in table.columns]
    rooms = [LINE * width / sum(widths) - 1 for width in widths]
    more = f" These are the first {MOST_ROWS} of {len(table.rows):,}; the minutes’ page has them all."
    return {
        "title": table.title,
        "note": table.note + (more if len(table.rows) > MOST_ROWS else ""),
        "widths": widths,
        "header": [column.heading for column in table.columns],
        "cells": [
            typeset(column.show(cell), room)
            for row in table.rows[:MOST_ROWS]
            for column, cell, room in zip(table.columns, row, rooms, strict=True)
        ],
    }
