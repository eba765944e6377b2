"""Reads a worksheet as far as it can be read, with everything that a person might correct."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from pathlib import PureWindowsPath

from surveys.domain import limits
from surveys.domain.snapshot import Snapshot
from surveys.worksheets.actions import read_actions
from surveys.worksheets.columns import Column
from surveys.worksheets.files.grid import tidy
from surveys.worksheets.files.opening import open_workbook
from surveys.worksheets.findings import Findings, Question, Remark
from surveys.worksheets.header import Header
from surveys.worksheets.headings import is_heading, meanings
from surveys.worksheets.layout import Layout, SheetColumn
from surveys.worksheets.options import Options
from surveys.worksheets.ratings import rating_texts, read_ratings
from surveys.worksheets.roles import FACTORS, rating_role
from surveys.worksheets.scales import USUAL_TOP, Evidence, RatedRow, SheetScale, find_scales
from surveys.worksheets.skipped_rows import ABOVE_HEADER, HELP, LEGEND
from surveys.worksheets.study_builder import build_study
from surveys.worksheets.tables import Table, choose_table
from surveys.worksheets.title_block import read_title_block
from surveys.worksheets.transpose import TURNED
from surveys.worksheets.values import distinct_names, number_in

EXAMPLES = 3
LEGEND_ROWS = 100
RPN_ROWS = 30


@dataclass(frozen=True)
class PreviewRow:
    number: int
    code: str  # Of its failure mode in the study
    ratings: dict[str, str]  # By factor, as typed, readable or not.
    stated_rpn: str
    rpn: float | None  # Recomputed; None where the row is not ranked.


@dataclass(frozen=True)
class Preview:
    sheets: tuple[str, ...]  # Empty for a text file.
    sheet: str
    encoding: str | None  # None for a workbook.
    header_row: int | None  # What Options.header_row corrects.
    header_rows: tuple[int, ...]
    columns: tuple[SheetColumn, ...]
    scales: tuple[SheetScale, ...]  # Of S, O and D, which can be corrected.
    rows: tuple[PreviewRow, ...]
    remarks: tuple[Remark, ...]
    notes: tuple[str, ...]
    questions: tuple[Question, ...]  # While there is any, the study is only the best guess.
    study: Snapshot | None  # None where no failure mode was found; a question then says why.
    layout: Layout


def preview(content: bytes, filename: str, options: Options | None = None) -> Preview:
    """Raises InputError only for a file that cannot be opened or is past a limit, or an invalid option."""
    options = options or Options()
    options.check()
    workbook = open_workbook(content, is_heading, options.encoding)
    table = choose_table(workbook.tabs, options)
    findings = table.findings
    if (decoded := workbook.decoded) and decoded.certainty == "unclear":
        findings.ask("encoding", decoded.doubt, "--encoding NAME")
    elif decoded and decoded.doubt:
        findings.notes.append(f"{decoded.doubt} If letters look wrong, set its encoding (--encoding).")
    scales, rows, study = _read(table, _title(filename), options)
    layout = _layout(table, scales, study)
    return Preview(
        sheets=tuple(tab.name for tab in workbook.tabs if not workbook.decoded),
        sheet=table.tab.name,
        encoding=workbook.decoded.encoding if workbook.decoded else None,
        header_row=table.header.main_row if table.header else None,
        header_rows=table.header.rows if table.header else (),
        columns=layout.columns,
        scales=scales,
        rows=rows,
        remarks=tuple(sorted(findings.remarks, key=lambda remark: remark.row)),
        notes=tuple(findings.notes),
        questions=tuple(findings.questions),
        study=study,
        layout=layout,
    )


def _read(
    table: Table, title: str, options: Options
) -> tuple[tuple[SheetScale, ...], tuple[PreviewRow, ...], Snapshot | None]:
    if not table.entries:
        _ask_where(table)
        return (), (), None
    # Doubts about ratings do not stand in the way of someone who drops them.
    about_ratings = table.findings if options.keep_ratings else Findings()
    scales = _scales(table, options, about_ratings)
    ratings = read_ratings(table.entries, scales, about_ratings)
    study = build_study(title, table.entries, ratings, scales, options, table.findings)
    rows = tuple(
        PreviewRow(
            entry.row,
            mode.code,
            {factor: entry.texts.get(rating_role(factor), "") for factor in scales},
            entry.texts.get("rpn", ""),
            rated.rpn,
        )
        for entry, mode, rated in zip(table.entries, study.failure_modes, ratings, strict=True)
    )
    return tuple(scale for scale in scales.values() if scale.factor in FACTORS), rows, study


def _ask_where(table: Table) -> None:
    place = f"The sheet “{table.tab.name}”" if table.tab.name else "The file"
    if table.header is None:
        text = f"{place} has no row of FMEA headings, such as Failure mode, Severity and Occurrence."
        table.findings.ask("header_row", " ".join([*table.sheet.notes, text]), "--header-row and --column")
    elif not table.findings.questions:
        text = f"{place} has no failure modes under its header in row {table.header.main_row}."
        table.findings.ask("header_row", text, "--sheet, --header-row or --column")


def _scales(table: Table, options: Options, findings: Findings) -> dict[str, SheetScale]:
    columns = {column.role: column for column in table.columns}
    further = table.header.further_factors.values() if table.header else ()
    roles = {factor: role for factor in (*FACTORS, *further) if (role := rating_role(factor)) in columns}
    limits.FACTORS.check(len(roles))
    evidence = {factor: _evidence(table, columns[role], role) for factor, role in roles.items()}
    rated = {factor: shown for factor, shown in evidence.items() if shown.values}
    if len(rated) >= limits.FEWEST_FACTORS:
        size = "two" if len(rated) == 2 else len(rated)
        for factor in sorted(evidence.keys() - rated.keys()):
            findings.notes.append(f"The {roles[factor]} column is empty, so the study has {size} factors.")
        evidence = rated
    scales = find_scales(evidence, _rated_rows(table, evidence), options, findings)
    for factor in filter(scales.__contains__, further):
        column = columns[roles[factor]]
        scales[factor] = replace(scales[factor], heading=column.headings[-1][: limits.NAME_LENGTH])
        table.findings.notes.append(f"Column {column} is read as a further factor, {factor}.")
    if len(scales) >= limits.FEWEST_FACTORS:
        return scales
    if rated:
        findings.notes.append("The sheet rates only one factor, and a ranking needs two.")
    factors = FACTORS if not scales or "D" in scales else ("S", "O")
    return {factor: scales.get(factor, SheetScale(factor, options.top or USUAL_TOP)) for factor in factors}


def _rated_rows(table: Table, factors: Collection[str]) -> list[RatedRow]:
    return [
        ({factor: entry.texts.get(rating_role(factor), "") for factor in factors}, rpn)
        for entry in table.entries[:RPN_ROWS]
        if (rpn := number_in(entry.texts.get("rpn", "")))
    ]


def _evidence(table: Table, column: Column, role: str) -> Evidence:
    values = [text for entry in table.entries for text in rating_texts(entry, role)]
    skipped = [
        remark.row for remark in table.findings.remarks if remark.cause in (ABOVE_HEADER, HELP, LEGEND)
    ]
    legend = [
        text
        for row in skipped[:LEGEND_ROWS]
        for number, text in table.sheet.rows[row].items()
        if (number == column.number and len(text) > 3) or (role, True) in meanings(text)
    ]
    return Evidence(str(column), column.heading, " / ".join(legend), values)


def _layout(table: Table, scales: tuple[SheetScale, ...], study: Snapshot | None) -> Layout:
    header = table.header or Header((), 0, {})
    names = distinct_names(column.heading or f"Column {column.letter}" for column in table.columns)
    columns = tuple(
        SheetColumn(
            column.number,
            column.heading,
            column.role,
            name,
            part_of=header.parts.get(column.number),
            examples=tuple(dict.fromkeys(column.values.values()))[:EXAMPLES],
        )
        for column, name in zip(table.columns, names, strict=True)
    )
    coded = (
        dict(zip((mode.code for mode in study.failure_modes), table.entries, strict=True)) if study else {}
    )
    typed = [" ".join(entry.texts.get("code", "").split()) for entry in table.entries]
    prefix = next(
        (one for one in ("", "FM") if typed and [one + code for code in typed] == list(coded)), None
    )
    above = [row for row in sorted(table.sheet.rows) if row < min(header.rows, default=0)]
    return Layout(
        sheet=table.tab.name,
        header_rows=header.rows,
        columns=columns,
        rows={code: entry.rows for code, entry in coded.items()},
        action_rows=tuple(row for row, _ in read_actions(coded, None, Findings())),
        has_codes=prefix is not None,
        code_prefix=prefix or "",
        title_block=read_title_block(table.sheet, above),
        scales={scale.factor: scale for scale in scales},
        transposed=TURNED in table.sheet.notes,
    )


def _title(filename: str) -> str:
    return tidy(PureWindowsPath(filename).stem)[: limits.NAME_LENGTH] or "Worksheet"
