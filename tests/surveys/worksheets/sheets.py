"""Made-up worksheets, written as lines of cells with | between them."""

import csv
import io
import zipfile
from pathlib import Path
from xml.sax.saxutils import escape

import openpyxl
from openpyxl.utils import range_boundaries

from surveys.domain.shipped_scales import find_scale
from surveys.studyfile import parse_study, write_study
from surveys.worksheets import Options, preview

SAMPLES = Path(__file__).parent / "samples"


def grid(lines):
    rows = lines.strip("\n").rstrip().split("\n")
    return [[cell.strip().replace("¶", "\n") for cell in row.split("|")] for row in rows]


def as_text(lines, separator=",", encoding="utf-8"):
    output = io.StringIO()
    csv.writer(output, delimiter=separator).writerows(grid(lines))
    return output.getvalue().encode(encoding)


def as_workbook(sheets, merges=(), hidden=()):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for name, lines in sheets.items():
        sheet = workbook.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in grid(lines):
            sheet.append([int(cell) if cell.isdecimal() else cell or None for cell in row])
        for merge in merges:
            sheet.merge_cells(merge)
    return saved(workbook)


def saved(workbook):
    workbook.save(output := io.BytesIO())
    return output.getvalue()


def as_xlsx(lines, merges=()):
    return as_workbook({"FMEA": lines}, merges)


def as_ods(lines, merges=()):
    spans = {
        (
            top,
            left,
        ): f' t:number-rows-spanned="{bottom - top + 1}" t:number-columns-spanned="{right - left + 1}"'
        for left, top, right, bottom in map(range_boundaries, merges)
    }
    rows = (
        "".join(ods_cell(cell, spans.get((row, column), "")) for column, cell in enumerate(cells, 1))
        for row, cells in enumerate(grid(lines), 1)
    )
    return ods_of("".join(f"<t:table-row>{row}</t:table-row>" for row in rows))


def ods_cell(text, attributes=""):
    paragraphs = "".join(f"<x:p>{escape(line)}</x:p>" for line in text.split("\n"))
    return f"<t:table-cell{attributes}>{paragraphs}</t:table-cell>"


def ods_of(rows):
    table = f'<o:spreadsheet><t:table t:name="FMEA">{rows}</t:table></o:spreadsheet>'
    return zipped({"content.xml": f'<o:document xmlns:o="o" xmlns:t="t" xmlns:x="x">{table}</o:document>'})


def zipped(parts):
    with zipfile.ZipFile(output := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return output.getvalue()


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def read(content, **options):
    """A preview, whose study has been shown to survive a study file."""
    result = preview(
        as_text(content) if isinstance(content, str) else content, "line.xlsx", Options(**options)
    )
    if result.study:
        assert parse_study(write_study(result.study)) == result.study
    return result


def ranks(result):
    """The study's own ranks, row by row, of a preview with nothing left to ask."""
    assert not result.questions
    study = result.study
    scales = [find_scale(study.scales, factor.scale) for factor in study.factors]
    return [
        tuple(scale.terms[term].rank if term >= 0 else None for scale, term in zip(scales, row, strict=True))
        for row in study.rounds[0].responses[0].ratings
    ]


def roles(result):
    return " ".join(column.role or "-" for column in result.columns)


def remarks(result):
    return {remark.row: remark.cause for remark in result.remarks}


def texts(result, *fields):
    return [tuple(getattr(mode, field) for field in fields) for mode in result.study.failure_modes]
