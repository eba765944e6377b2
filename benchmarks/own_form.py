"""Filling a form and importing it again, against a plain read of it: python -m benchmarks.own_form

The form has merged cells, a formula in each row and no codes. In every tenth row a rating and a text have
changed, and one row in a hundred is new. A plain read is `read_any`. Times are CPU seconds.
"""

import gc
import io
import time
from collections.abc import Callable
from dataclasses import replace

from xlsxwriter import Workbook

from benchmarks.measuring import verdict
from scoring.analysis.lines import fmea_of
from scoring.analysis.worksheet import rate_study
from scoring.exchange.filling import fill_form
from surveys.worksheets import Options, read_any
from surveys.worksheets.filling.differences import codes_since, compare
from surveys.worksheets.filling.exchanged import marks_of
from surveys.worksheets.filling.opening import read_again, read_form
from surveys.worksheets.lines import Fmea, Line

SMALL, LARGE = 500, 5_000
MOST_READS = 5
HEADINGS = "Step|Failure mode|Effect|Severity|Cause|Prevention|Occurrence|Controls|Detection|RPN|Action"


def form_of(rows: int) -> bytes:
    book = Workbook(content := io.BytesIO())
    sheet = book.add_worksheet("PFMEA")
    sheet.write_row(0, 0, HEADINGS.split("|"))
    for row in range(1, rows + 1):
        first = row - (row - 1) % 2
        ratings = first % 9 + 1, row % 7 + 1, row % 10 + 1
        if row == first:
            texts = f"Station {row // 20}", f"Seal of pump {row} leaks", f"Solvent collects in bund {row}"
            for column, value in enumerate((*texts, ratings[0])):
                sheet.merge_range(row, column, row + 1, column, "")
                sheet.write(row, column, value)
        cause = f"Shaft {row} runs out of true after a bearing change"
        sheet.write_row(row, 4, [cause, f"Alignment check {row}", ratings[1], "Level alarm", ratings[2]])
        rpn = ratings[0] * ratings[1] * ratings[2]
        sheet.write_formula(row, 9, f"=D{first + 1}*G{row + 1}*I{row + 1}", None, rpn)
        sheet.write(row, 10, f"Fit a double seal to pump {row}" if row % 10 == 0 else None)
    book.close()
    return content.getvalue()


def moved_on(fmea: Fmea) -> Fmea:
    lines: list[Line] = []
    for place, line in enumerate(fmea.lines):
        changes = {"rating O": "9", "cause": f"{line.get('cause')} or a crash"} if place % 10 == 0 else {}
        lines.append(replace(line, cells=line.cells | changes))
        if place % 100 == 1:
            lines.append(Line(f"N{place}", line.cells | {"cause": f"Gland {place} is too tight"}))
    return replace(fmea, lines=lines)


def tasks(rows: int) -> dict[str, Callable[[], object]]:
    form = form_of(rows * 99 // 200 * 2)  # With room for the new rows.
    study = read_any(form, "form.xlsx", warn=lambda warning: None)
    first = fmea_of(study, rate_study(study))
    later = moved_on(first)
    base = fill_form(form, read_form(form, "", first, Options())).exchanged

    def fill() -> bytes:
        filled = fill_form(form, read_form(form, "", later, Options()))
        assert not filled.unplaced and len(filled.new_rows) == len(later.lines) - len(first.lines)
        return filled.content

    edited = fill()

    def import_again() -> None:
        read = read_again(edited, "", first, [base.reading])
        codes = codes_since(read, base)
        marks_of(read.columns, read.lines, codes, read.header)
        assert codes.count("") == len(later.lines) - len(first.lines)
        assert {one.side for one in compare(read, codes, base)} == {"file"}

    return {
        "Plain read": lambda: read_any(form, "form.xlsx", warn=lambda warning: None),
        "Filling": fill,
        "Importing again": import_again,
    }


def cpu_seconds(task: Callable[[], object]) -> float:
    gc.collect()  # So that no task pays for the garbage of the one before.
    started = time.process_time()
    task()
    return time.process_time() - started


def main() -> None:
    timed = {(name, rows): task for rows in (SMALL, LARGE) for name, task in tasks(rows).items()}
    runs = [{key: cpu_seconds(task) for key, task in timed.items()} for _ in range(3)]
    seconds = {key: min(run[key] for run in runs) for key in timed}
    for name in dict.fromkeys(name for name, _ in timed):
        growth, reads = (
            seconds[name, LARGE] / seconds[name, SMALL],
            seconds[name, LARGE] / seconds["Plain read", LARGE],
        )
        print(
            f"{name}: {seconds[name, LARGE]:.2f} s at {LARGE:,} rows; "
            f"{growth:.1f}× for {LARGE // SMALL}× the rows: {verdict(growth <= LARGE / SMALL)}; "
            f"{reads:.1f}× a plain read: {verdict(reads < MOST_READS)}"
        )


if __name__ == "__main__":
    main()
