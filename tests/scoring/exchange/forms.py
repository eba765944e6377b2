"""Forms to fill, and studies that have moved on since they were imported."""

import io
from dataclasses import replace

import openpyxl

from scoring.analysis.lines import fmea_of
from scoring.analysis.worksheet import rate_study
from scoring.exchange.filling import fill_form
from surveys.worksheets import Options, preview
from surveys.worksheets.filling.opening import read_form
from surveys.worksheets.lines import Line
from tests.surveys.worksheets.sheets import SAMPLES, saved

COMPANY = (SAMPLES / "hard/company_form.xlsx").read_bytes()
PLAIN = """
Step    | Failure mode | Effect | Severity | Cause       | Occurrence | Detection | RPN
Filling | Overfill     | Spill  | 8        | Stuck valve | 3          | 4         | 96
        |              |        |          | Meter drift | 2          | 5         | 80
Capping | Loose cap    | Leak   | 6        | Worn chuck  | 5          | 7         | 210
"""
SHEET = "xl/worksheets/sheet1.xml"
NEW = {"step": "Packing", "failure_mode": "Box crushed", "effect": "Dents", "cause": "Stacked high"}
RATED = {"rating_S": "4", "rating_O": "2", "rating_D": "3"}
CHOSEN = {"columns": {"severity": "D", "occurrence": "F", "detection": "G", "rpn": "H"}}


def imported(content, **options):
    study = preview(content, "form.xlsx", Options(**options)).study
    return fmea_of(study, rate_study(study))


def changed(fmea, place, **cells):
    """`rating_S` stands for the field “rating S”."""
    about = {name: cells.pop(name) for name in ("actions", "retired", "unagreed") if name in cells}
    lines = list(fmea.lines)
    texts = lines[place].cells | {field(name): text for name, text in cells.items()}
    lines[place] = replace(lines[place], cells={name: text for name, text in texts.items() if text}, **about)
    return replace(fmea, lines=lines)


def added(fmea, place, like=None, **cells):
    shared = fmea.lines[like].cells if like is not None else {}
    line = Line(f"FM{len(fmea.lines) + 1}", {k: v for k, v in shared.items() if not k.startswith("after")})
    return changed(replace(fmea, lines=[*fmea.lines[:place], line, *fmea.lines[place:]]), place, **cells)


def field(name):
    return name.replace("_", " ", 1) if name.startswith(("rating_", "after_", "own_")) else name


def fill(content, fmea, codes=(), **options):
    return fill_form(content, read_form(content, "form.xlsx", fmea, Options(**options)), codes)


def opened(content, *, values=False):
    return openpyxl.load_workbook(io.BytesIO(content), data_only=values)


def edited(content, **cells):
    """As someone would in a spreadsheet, on the first sheet."""
    book = opened(content)
    for address, value in cells.items():
        book.worksheets[0][address] = value
    return saved(book)


def action(text, **more):
    return {"action": text, "status": "Open", **more}


def rows(content, first=2):
    return [
        list(row) for row in opened(content, values=True).worksheets[0].iter_rows(first, values_only=True)
    ]
