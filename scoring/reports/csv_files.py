"""Tables as CSV that Excel opens correctly."""

import csv
import io
import re
from functools import lru_cache

from scoring.analysis import Analysis
from scoring.common.tables import Cell, DataTable
from scoring.reports.anonymity import as_shown
from scoring.reports.contents.answers import ratings_table
from scoring.reports.contents.ranking import results_table
from scoring.reports.options import DRAFT, ReportOptions

# Where a formula could begin: at the start, or after a semicolon, at which much of Europe's Excel splits.
_FORMULA_START = re.compile(r"^(?=[\t\r]|\s*[-=+@＝＋－＠])|(?<=;)(?=[-=+@])")


def ranking_csv(analysis: Analysis) -> bytes:
    return table_csv(results_table(analysis))


def answers_csv(analysis: Analysis, options: ReportOptions = DRAFT) -> bytes:
    return table_csv(ratings_table(as_shown(analysis, options).study, names=options.names))


def table_csv(table: DataTable) -> bytes:
    content = io.BytesIO()
    # Without the byte order mark, Excel reads UTF-8 as the local code page.
    with io.TextIOWrapper(content, encoding="utf-8-sig", errors="replace", newline="") as text:
        writer = csv.writer(text)
        writer.writerow(_field(column.heading) for column in table.columns)
        field = lru_cache(maxsize=100_000, typed=True)(_field)  # Most cells repeat.
        writer.writerows(map(field, row) for row in table.rows)
        text.flush()
        return content.getvalue()


def _field(cell: Cell) -> Cell:
    if isinstance(cell, str):
        return _FORMULA_START.sub("'", cell)
    return f"{cell:z.12g}" if isinstance(cell, float) else cell
