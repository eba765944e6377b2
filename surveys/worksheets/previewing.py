"""Reads a worksheet as far as it can be read, with everything that a person might correct."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import PureWindowsPath
from typing import NamedTuple

import numpy as np

from surveys.domain import limits
from surveys.domain.snapshot import Snapshot
from surveys.errors import InputError
from surveys.worksheets.columns import Column
from surveys.worksheets.entries import TEAM, Entry
from surveys.worksheets.files.grid import Sheet, Tab, tidy
from surveys.worksheets.files.opening import open_workbook
from surveys.worksheets.findings import Findings, Question, Remark, quoted
from surveys.worksheets.header import NO_HEADER
from surveys.worksheets.headings import is_heading, meanings
from surveys.worksheets.layout import Layout, SheetColumn
from surveys.worksheets.legends import Legend, find_legends
from surveys.worksheets.odd_rows import question_top_row, question_weights_row
from surveys.worksheets.options import Options
from surveys.worksheets.panels.labels import is_weight, names_weights, weight_in
from surveys.worksheets.ratings import rating_texts, read_ratings
from surveys.worksheets.roles import FACTORS, rating_role
from surveys.worksheets.rpn_check import RpnCheck
from surveys.worksheets.scales import USUAL_TOP, Evidence, RatedRow, SheetScale, find_scales
from surveys.worksheets.skipped_rows import HELP, LEGEND
from surveys.worksheets.study_builder import Content, build_study, read_content
from surveys.worksheets.tables import Progress, Table, choose_table
from surveys.worksheets.transpose import TURNED
from surveys.worksheets.values import number_in

EXAMPLES = 3
GAPS_NAMED = 10
LEGEND_ROWS = 100
RPN_ROWS = 30


@dataclass(frozen=True)
class PreviewRow:
    number: int
    code: str  # Of its failure mode in the study
    ratings: dict[str, str]  # By factor, as typed, readable or not.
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
    check: RpnCheck | None = None  # None where the sheet states no RPN.

    @property
    def refusal(self) -> str:
        """Why the file itself must change, where no answer can help."""
        return next((question.text for question in self.questions if not question.flag), "")


def preview(
    content: bytes, filename: str, options: Options | None = None, *, progress: Progress = lambda _: None
) -> Preview:
    """Raises InputError only for a file that cannot be opened or is past a limit, or an invalid option."""
    options = options or Options()
    options.check()
    workbook = open_workbook(content, is_heading, options.encoding)
    progress(0.1)
    table = choose_table(workbook.tabs, options, lambda part: progress(0.1 + part / 2))
    progress(0.6)
    findings = table.findings
    if (decoded := workbook.decoded) and decoded.certainty == "unclear":
        findings.ask("encoding", decoded.doubt, "--encoding NAME")
    elif decoded and decoded.doubt:
        findings.notes.append(f"{decoded.doubt} If letters look wrong, set its encoding (--encoding).")
    read = _read(table, workbook.tabs, _title(filename), options, progress)
    return Preview(
        sheets=tuple(tab.name for tab in workbook.tabs if not workbook.decoded),
        sheet=table.tab.name,
        encoding=workbook.decoded.encoding if workbook.decoded else None,
        header_row=table.header.main_row if table.header else None,
        header_rows=read.layout.header_rows,
        columns=read.layout.columns,
        scales=tuple(scale for scale in read.layout.scales.values() if scale.factor in FACTORS),
        remarks=tuple(sorted(findings.remarks, key=lambda remark: remark.row)),
        notes=tuple(findings.notes),
        questions=tuple(findings.questions),
        **read._asdict(),
    )


class _Reading(NamedTuple):
    layout: Layout
    rows: tuple[PreviewRow, ...] = ()
    study: Snapshot | None = None
    check: RpnCheck | None = None


def _read(table: Table, tabs: list[Tab], title: str, options: Options, progress: Progress) -> _Reading:
    if any(not question.flag for question in table.findings.questions):
        table.findings.remarks.clear()  # They come from a reading that is known to be wrong.
        return _Reading(_layout(replace(table, entries=[]), {}, Content([], [], None)))
    if not table.entries:
        _ask_where(table)
        return _Reading(_layout(table, {}, Content([], [], None)))
    # Doubts about ratings do not stand in the way of someone who drops them.
    about_ratings = table.findings if options.keep_ratings else Findings()
    scales = _scales(table, find_legends(_beside_the_table(table, tabs)), options, about_ratings)
    ratings = read_ratings(table.entries, scales, about_ratings)
    check = _checked(table, options, about_ratings)
    progress(0.8)
    content = read_content(table, options.dates)
    study = build_study(title, table, content, ratings, scales, options)
    if table.is_panel and study.experts:
        _describe_panel(table, study)
    experts = list(dict.fromkeys(name for entry in table.entries for name in entry.answers))
    rows = tuple(
        PreviewRow(entry.row, mode.code, _shown(entry, scales, experts), rated.rpn)
        for entry, mode, rated in zip(table.entries, study.failure_modes, ratings, strict=True)
    )
    return _Reading(_layout(table, scales, content), rows, study, check)


def _describe_panel(table: Table, study: Snapshot) -> None:
    """A slip in one expert's spelling makes a failure mode that only that expert rates."""
    names = ", ".join(expert.name for expert in study.experts)
    count = len(study.experts)
    note = f"The ratings are those of {count} expert{'s' * (count != 1)}: {names}."
    given = np.array([response.ratings >= 0 for response in study.rounds[0].responses])
    if not given.all():
        gaps = np.argwhere(~given)
        listed = "; ".join(
            f"{study.experts[expert].name}'s {study.factors[factor].code} of {study.failure_modes[mode].code}"
            for expert, mode, factor in gaps[:GAPS_NAMED]
        )
        note += f" They gave {given.sum():,} of {given.size:,} possible ratings. Missing: {listed}"
        note += f"; and {len(gaps) - GAPS_NAMED:,} more." if len(gaps) > GAPS_NAMED else "."
    if study.settings.expert_weights == "given":
        note += " Each counts with the weight in brackets."
    elif _states_weights(table, study):
        note += " Weights in the sheet are not read. After the import, enter them under Set up → Weights."
    table.findings.notes.insert(0, note)
    for entry, raters in zip(table.entries, given.any(axis=2).sum(axis=0), strict=True):
        if raters == 1 < count:
            table.findings.doubt(entry.row, f"only one expert rates {quoted(entry.texts['failure_mode'])}")


def _states_weights(table: Table, study: Snapshot) -> bool:
    """Beside the experts' names, under a label, or as a row of fractions above the ratings."""
    sheets = [one.as_typed for one in (table, *table.others)]
    texts = (text for sheet in sheets for cells in sheet.rows.values() for text in cells.values())
    above = (cells.values() for row, cells in table.sheet.rows.items() if row <= table.entries[0].row)
    asides = (aside for column in table.columns for aside in column.heading.split())
    return (
        any(weight_in(expert.name) is not None for expert in study.experts)
        or any(map(is_weight, asides))
        or any(sum(map(is_weight, row)) >= len(study.experts) for row in above)
        or any(names_weights(text[:100].partition(":")[0]) for text in set(texts))
    )


def _shown(entry: Entry, scales: dict[str, SheetScale], experts: list[str]) -> dict[str, str]:
    """A panel's ratings are in the experts' order, with a dash for each that is missing."""
    answers = [entry.answers.get(name, Entry(0, {})) for name in experts] if entry.answers else [entry]
    shown = {}
    for factor in scales:
        texts = [answer.texts.get(rating_role(factor)) for answer in answers]
        shown[factor] = " · ".join(text or "—" for text in texts) if any(texts) else ""
    return shown


def _checked(table: Table, options: Options, findings: Findings) -> RpnCheck | None:
    """Asks where the sheet contradicts the reading, unless a person has chosen the columns."""
    rated = [column for column in table.columns if column.is_rating and column.values]
    if table.is_panel:
        question_weights_row(table.entries, options.keep_rows, findings)
    else:
        question_top_row(table.entries, [column.key for column in rated], options.keep_rows, findings)
    if not findings.rpns:
        return None
    check = RpnCheck(sum(findings.rpns), len(findings.rpns))
    is_chosen = "rpn" in options.columns or all(column.role in options.columns for column in rated)
    if check.fails and not is_chosen and not findings.questions:
        rpn = next((column for column in table.columns if column.role == "rpn"), "RPN")
        text = (
            f"Only {check.agreeing:,} of the {check.compared:,} RPNs in column {rpn} are the product of "
            f"{', '.join(map(str, rated))}, and no other columns give them. Are these the ratings?"
        )
        findings.ask("columns", text, "--column rpn=none if they are, or --column for each rating")
    return check


def _beside_the_table(table: Table, tabs: list[Tab]) -> Iterator[tuple[Sheet, list[int]]]:
    """Where a rating scale may be spelt out: around the table, and on the other sheets."""
    used = {row for entry in table.entries for row in entry.rows}
    yield table.sheet, [row for row in sorted(table.sheet.rows) if row not in used]
    if table.others:
        sheets = [other.sheet for other in table.others]
    else:
        sheets = []
        for tab in filter(lambda tab: tab is not table.tab, tabs):
            with suppress(InputError):  # A sheet that nobody asked for must not refuse the file.
                sheets.append(tab.load())
    yield from ((sheet, sorted(sheet.rows)) for sheet in sheets)


def _ask_where(table: Table) -> None:
    place = f"The sheet “{table.tab.name}”" if table.tab.name else "The file"
    if table.header is None:
        text = f"{place} has no row of FMEA headings, such as Failure mode, Severity and Occurrence."
        table.findings.ask("header_row", " ".join([*table.sheet.notes, text]), "--header-row and --column")
    elif not table.findings.questions:
        text = f"{place} has no failure modes under its header in row {table.header.main_row}."
        table.findings.ask("header_row", text, "--sheet, --header-row or --column")


def _scales(
    table: Table, legends: dict[str, Legend], options: Options, findings: Findings
) -> dict[str, SheetScale]:
    columns = {column.role: column for column in reversed(table.columns)}
    further = sorted(role.split()[1] for role in columns if role and role.startswith("factor "))
    roles = {factor: role for factor in (*FACTORS, *further) if (role := rating_role(factor)) in columns}
    limits.FACTORS.check(len(roles))
    evidence = {
        factor: _evidence(table, columns[role], legends.get(factor, ())) for factor, role in roles.items()
    }
    rated = {factor: shown for factor, shown in evidence.items() if shown.values}
    if len(rated) >= limits.FEWEST_FACTORS:
        size = "two" if len(rated) == 2 else len(rated)
        for factor in sorted(evidence.keys() - rated.keys()):
            findings.notes.append(f"The {roles[factor]} column is empty, so the study has {size} factors.")
        evidence = rated
    scales = find_scales(evidence, _rated_rows(table, evidence), options, findings)
    for factor in filter(scales.__contains__, further):
        column = columns[roles[factor]]
        scales[factor] = replace(scales[factor], heading=column.name)
        table.findings.notes.append(f"Column {column} is read as a further factor, {factor}.")
    if len(scales) >= limits.FEWEST_FACTORS:
        return scales
    if rated:
        findings.notes.append("The sheet rates only one factor, and a ranking needs two.")
    factors = FACTORS if not scales or "D" in scales else ("S", "O")
    return {factor: scales.get(factor, SheetScale(factor, options.top or USUAL_TOP)) for factor in factors}


def _answers(table: Table) -> Iterator[Entry]:
    return (answer for entry in table.entries for answer in entry.answers.values() or [entry])


def _rated_rows(table: Table, factors: Collection[str]) -> list[RatedRow]:
    return [
        ({factor: entry.texts.get(rating_role(factor), "") for factor in factors}, rpn)
        for entry in islice(_answers(table), RPN_ROWS)
        if (rpn := number_in(entry.texts.get("rpn", "")))
    ]


def _evidence(table: Table, column: Column, legend: Legend) -> Evidence:
    values = [text for entry in _answers(table) for text in rating_texts(entry, column.key)]
    top = min((table.header or NO_HEADER).rows, default=0)
    skipped = [row for row in sorted(table.sheet.rows) if row < top]
    skipped += [one.row for one in table.findings.remarks if one.cause in (HELP, LEGEND)]
    mentions = [
        text
        for row in skipped[:LEGEND_ROWS]
        for number, text in table.sheet.rows[row].items()
        if (number == column.number and len(text) > 3) or (column.role, True) in meanings(text)
    ]
    heading = column.heading.rpartition("[")[2] if table.is_form_export else column.heading
    return Evidence(str(column), heading, " / ".join(mentions), values, legend, table.is_panel)


def _layout(table: Table, scales: dict[str, SheetScale], content: Content) -> Layout:
    header = table.header or NO_HEADER
    columns = tuple(
        SheetColumn(
            column.number,
            column.heading,
            column.role,
            column.name,
            "" if column.expert == TEAM else column.expert,
            header.parts.get(column.number),
            tuple(dict.fromkeys(column.values.values()))[:EXAMPLES],
        )
        for column in table.columns
    )
    return Layout(
        sheet=table.tab.name,
        header_rows=header.rows,
        columns=columns,
        rows={mode.code: entry.rows for mode, entry in zip(content.modes, table.entries, strict=True)},
        action_rows=tuple(row for row, _ in content.actions),
        has_codes=content.code_prefix is not None,
        code_prefix=content.code_prefix or "",
        title_block=table.title_block,
        scales=scales,
        transposed=TURNED in table.sheet.notes,
        is_panel=table.is_panel,
        is_form_export=table.is_form_export,
    )


def _title(filename: str) -> str:
    return tidy(PureWindowsPath(filename).stem)[: limits.NAME_LENGTH] or "Worksheet"
