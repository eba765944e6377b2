"""Tables as CSV that Excel opens correctly."""

import re
from codecs import BOM_UTF8
from functools import lru_cache
from itertools import chain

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
    field = lru_cache(maxsize=100_000, typed=True)(_field)  # Most cells repeat, so each is quoted once.
    rows = chain([[column.heading for column in table.columns]], table.rows)
    # Without the byte order mark, Excel reads UTF-8 as the local code page.
    return BOM_UTF8 + b"".join(b",".join(map(field, row)) + b"\r\n" for row in rows)


def _field(cell: Cell) -> bytes:
    if isinstance(cell, str):
        text = _FORMULA_START.sub("'", cell)
        quoted = '"' + text.replace('"', '""') + '"' if re.search('[",\r\n]', text) else text
        return quoted.encode(errors="replace")
    return b"" if cell is None else format(cell, "z.12g" if isinstance(cell, float) else "").encode()
