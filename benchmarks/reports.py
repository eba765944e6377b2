"""How the PDF and the worksheet import grow from 500 rows to 5,000.

Run as `python -m benchmarks.reports`; `--largest` adds the XLSX and CSV of 1,000,000 ratings.
Typst and the spreadsheet reader allocate outside Python, so each task has a process of its own, and its
memory is that process's peak resident size.
"""

import argparse
import resource
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import get_context
from typing import NamedTuple, TypeVar

from benchmarks.measuring import best_seconds, synthetic_study, verdict
from scoring.analysis import Analysis, analyse
from scoring.reports import answers_csv, pdf_report, xlsx_report
from scoring.reports.xlsx.fmea_sheet import add_fmea_sheet
from scoring.reports.xlsx.sheets import Book
from surveys.domain.limits import MEGABYTE
from surveys.domain.snapshot import Action
from surveys.worksheets import read_any

SMALL, LARGE = 500, 5_000
EXPERTS = 6
MOST_PDF_MEGABYTES = 600
Result = TypeVar("Result")


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def described(rows: int, experts: int = EXPERTS) -> Analysis:
    """With a sentence in each text column, and an action on every tenth row."""
    study = synthetic_study(rows, experts)
    modes = tuple(
        replace(
            mode,
            name=f"The seal of transfer pump {row} leaks under load",
            effect=f"Solvent collects in bund {row} and the line stops",
            cause=f"Shaft {row} runs out of true after a bearing change",
            controls=f"Weekly inspection round {row}, and a level alarm",
        )
        for row, mode in enumerate(study.failure_modes)
    )
    actions = tuple(
        Action(mode.code, "Fit a double seal with a leak switch", "Shift lead") for mode in modes[::10]
    )
    return analyse(replace(study, failure_modes=modes, actions=actions))


def cost_of(task: Callable[[], object], repeats: int) -> Cost:
    (seconds,) = best_seconds(task, repeats=repeats)
    unit = 1 if sys.platform == "darwin" else 1024
    return Cost(seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / MEGABYTE)


def reporting(report: Callable[[Analysis], bytes], rows: int, experts: int, repeats: int) -> Cost:
    analysis = described(rows, experts)
    return cost_of(lambda: report(analysis), repeats)


def worksheet(rows: int) -> bytes:
    book = Book("Benchmark")
    add_fmea_sheet(book, described(rows))
    return book.finish()


def importing(content: bytes, rows: int) -> Cost:
    def read() -> None:
        study = read_any(content, "worksheet.xlsx", warn=lambda warning: None)
        assert len(study.failure_modes) == rows

    return cost_of(read, repeats=3)


def alone(task: Callable[..., Result], *arguments: object) -> Result:
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        return process.submit(task, *arguments).result()


def show_growth(name: str, small: Cost, large: Cost) -> None:
    for what, unit, before, after in zip(("time", "memory"), ("s", "MB"), small, large, strict=True):
        growth = after / before
        print(
            f"{name} {what}: {before:.2f} {unit} at {SMALL:,} rows, {after:.2f} {unit} at {LARGE:,}; "
            f"{growth:.1f}× for {LARGE // SMALL}× the rows: {verdict(growth <= LARGE / SMALL)}"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--largest", action="store_true")
    largest = parser.parse_args().largest
    small, large = (alone(reporting, pdf_report, rows, EXPERTS, 2) for rows in (SMALL, LARGE))
    show_growth("PDF", small, large)
    print(f"PDF under {MOST_PDF_MEGABYTES} MB: {verdict(large.megabytes < MOST_PDF_MEGABYTES)}")
    show_growth("Import", *(alone(importing, alone(worksheet, rows), rows) for rows in (SMALL, LARGE)))
    for report in (xlsx_report, answers_csv) if largest else ():
        cost = alone(reporting, report, LARGE, 66, 1)
        print(f"{report.__name__} of 990,000 ratings: {cost.seconds:.1f} s, {cost.megabytes:.0f} MB")


if __name__ == "__main__":
    main()
