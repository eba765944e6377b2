"""One sheet read as a worksheet, and the choice between a workbook's sheets.

A filled sheet is preferred to a blank form, a visible one to a hidden one, and any to one named as an
example or a template. If two remain, the person is asked. Sheets with the same failure modes are one
expert's each, but those named like lines, years or revisions are asked about.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from surveys.domain import limits
from surveys.errors import InputError
from surveys.worksheets import vocabulary
from surveys.worksheets.columns import Column
from surveys.worksheets.entries import Entry
from surveys.worksheets.files.grid import Sheet, Tab
from surveys.worksheets.findings import Findings, quoted
from surveys.worksheets.header import NO_HEADER, Header, find_header
from surveys.worksheets.joined_ratings import split_ratings
from surveys.worksheets.layout import TitleCell
from surveys.worksheets.mapping import map_columns
from surveys.worksheets.options import Options
from surveys.worksheets.own_sheet import own_roles, own_title_block, with_own_columns
from surveys.worksheets.panels import by_factor, in_sheets
from surveys.worksheets.panels.form_export import find_form_export, read_form_export
from surveys.worksheets.panels.in_columns import add_answers
from surveys.worksheets.panels.in_rows import find_expert_column, join_experts
from surveys.worksheets.panels.unread import refuse_unread_panel
from surveys.worksheets.roles import RATING_ROLES
from surveys.worksheets.rows import read_entries
from surveys.worksheets.skipped_rows import SIGN_OFF
from surveys.worksheets.title_block import read_title_block
from surveys.worksheets.transpose import upright
from surveys.worksheets.values import distinct_names, folded, phrase_pattern

TITLE_ROWS = 150
Progress = Callable[[float], None]
OWN_SHEET = "Worksheet"  # The first sheet of riskapp's XLSX report
_SIDE_SHEET = phrase_pattern(vocabulary.SIDE_SHEETS)


@dataclass(eq=False)
class Table:
    tab: Tab
    sheet: Sheet = field(default_factory=Sheet)
    as_typed: Sheet = field(default_factory=Sheet)  # Before it was turned or reshaped
    header: Header | None = None
    columns: list[Column] = field(default_factory=list)
    entries: list[Entry] = field(default_factory=list)
    findings: Findings = field(default_factory=Findings)
    title_block: tuple[TitleCell, ...] = ()
    is_form_export: bool = False
    fault: InputError | None = None
    others: list["Table"] = field(default_factory=list)  # The workbook's other sheets, where they were read.

    @property
    def roles(self) -> set[str]:
        return {column.role for column in self.columns if column.role}

    @property
    def is_panel(self) -> bool:
        return any(entry.answers for entry in self.entries)

    @property
    def standing(self) -> tuple[bool, ...]:
        """Sheets that tie on this are equally likely to be the worksheet."""
        rated = any(sum(role in entry.texts for role in RATING_ROLES) > 1 for entry in self.entries)
        rated = rated or self.is_panel
        named = "failure_mode" in self.roles or self.is_form_export
        return (
            bool(self.entries) and named,
            not self.tab.hidden,
            not _SIDE_SHEET.search(folded(self.tab.name)),
            rated,
            bool(self.entries),
            self.header is not None,
            bool(self.sheet.rows),
        )

    def summarises(self, other: "Table") -> bool:
        names = {entry.texts["failure_mode"] for entry in other.entries}
        return self.roles < other.roles and all(
            entry.texts["failure_mode"] in names for entry in self.entries
        )


def read_table(tab: Tab, options: Options) -> Table:
    table = Table(tab)
    try:
        table.sheet = table.as_typed = tab.load()
        may_be_form = options.panel is not False and options.header_row is None and not options.columns
        if may_be_form and (form := find_form_export(table.sheet)):
            table.header, table.columns, table.is_form_export = form.header, form.columns, True
            table.entries = join_experts(read_form_export(table.sheet, form, table.findings), table.findings)
        else:
            found = by_factor.find_factor_rows(table.sheet) if options.panel is not False else None
            if not (found and _read_factor_rows(table, found, options)):
                if not found or len(found.roles) <= 2 * len(RATING_ROLES):  # Before and after action
                    table.sheet = upright(table.sheet)
                _read_worksheet(table, options)
            refuse_unread_panel(table.as_typed, table.columns, table.entries, options, table.findings)
        table.findings.notes[:0] = table.sheet.notes
        limits.FAILURE_MODES.check(len(table.entries))
        table.title_block = _title_block(table)
    except InputError as fault:
        table.fault = fault
    return table


def _read_factor_rows(table: Table, found: by_factor.FactorRows, options: Options) -> bool:
    notes = Findings()
    reshaped = by_factor.reshape(found, options, notes)
    if not reshaped or options.header_row not in (None, reshaped.header.main_row):
        return False
    table.sheet, table.header = reshaped
    options = replace(options, panel=True)
    _read_rows(table, table.header, options)
    if any(column.expert for column in table.columns):
        add_answers(table.entries, table.sheet, table.columns)
    table.findings.notes += notes.notes
    table.findings.remarks += notes.remarks
    table.findings.questions = notes.questions or table.findings.questions
    return True


def _read_worksheet(table: Table, options: Options) -> None:
    sheet, notes = table.sheet, Findings()
    table.header = find_header(sheet, options.header_row)
    header = split_ratings(sheet, table.header or NO_HEADER, notes)
    table.header = table.header and header
    options = with_own_columns(options, header.headings)
    _read_rows(table, header, options)
    if column := find_expert_column(table.entries, table.columns, options, table.findings):
        _read_rows(table, header, replace(options, columns=options.columns | {"expert": column.letter}))
    table.findings.notes[:0] = notes.notes
    if any(column.expert for column in table.columns):
        add_answers(table.entries, sheet, table.columns)
    elif "expert" in table.roles:
        table.entries = join_experts(table.entries, table.findings)


def _read_rows(table: Table, header: Header, options: Options) -> None:
    table.findings = Findings()
    findings = table.findings if table.header or options.columns else Findings()
    table.columns = map_columns(table.sheet, header, options, findings)
    if not table.header and not options.columns:
        for column in table.columns:
            column.role = None
    if table.roles:
        table.entries = read_entries(table.sheet, header, table.columns, options, table.findings)


def _title_block(table: Table) -> tuple[TitleCell, ...]:
    """What stands above the header, and sign-offs such as “Approved by: …” anywhere."""
    top = min(table.header.rows, default=0) if table.header else 0
    if table.header and own_roles(table.header.headings):
        return own_title_block(table.sheet, top)
    above = [row for row in sorted(table.sheet.rows) if row < top]
    for row in above[TITLE_ROWS:]:
        table.findings.skip(row, "far above the header")
    signed = [remark.row for remark in table.findings.remarks if remark.cause == SIGN_OFF]
    signed = [row for row in signed if any(":" in text for text in table.sheet.rows[row].values())]
    fields = read_title_block(table.sheet, [*above[:TITLE_ROWS], *signed[:TITLE_ROWS]])
    for row in dict.fromkeys(one.row for one in fields[limits.HEADER.most :]):
        table.findings.skip(row, f"the title block is full, with {limits.HEADER.most} entries")
    return fields[: limits.HEADER.most]


def choose_table(tabs: list[Tab], options: Options, progress: Progress = lambda _: None) -> Table:
    if not tabs:
        raise InputError("The workbook has no sheets.")
    if len(tabs) == 1 and not tabs[0].name:
        table = read_table(tabs[0], options)
    elif options.sheet is not None:
        table = read_table(_named(tabs, options.sheet), options)
    else:
        table = _likeliest(tabs, options, progress)
    if table.fault:
        raise table.fault
    return table


def _named(tabs: list[Tab], name: str) -> Tab:
    exact = [tab for tab in tabs if tab.name == name]
    close = [tab for tab in tabs if tab.name.strip().casefold() == name.strip().casefold()]
    if not close:
        names = ", ".join(quoted(tab.name) for tab in tabs)
        raise InputError(f"The workbook has no sheet called {quoted(name)}. Its sheets are {names}.")
    return (exact or close)[0]


def _likeliest(tabs: list[Tab], options: Options, progress: Progress) -> Table:
    first = read_table(tabs[0], options)
    if first.tab.name == OWN_SHEET and first.header and first.header.is_own:
        return first
    tables = [first]
    for tab in tabs[1:]:
        progress(len(tables) / len(tabs))
        tables.append(read_table(tab, options))
    best = max(tables, key=lambda table: (table.standing, len(table.roles), len(table.entries)))
    best.others = others = [table for table in tables if table is not best]
    faulty = [table for table in others if table.fault]
    if faulty and not best.standing[0]:
        return faulty[0]
    filled = [table for table in others if table.standing[0]]
    alike = [table for table in tables if table.standing == best.standing and not table.is_panel]
    if panel := _as_panel(alike, options):
        panel.others = [table for table in tables if table is not panel]
        return panel
    rivals = [table for table in filled if table.standing == best.standing and not table.summarises(best)]
    # A sheet that could not be read may be the real one.
    rivals += [table for table in faulty if not table.tab.hidden]
    if rivals:
        listed = "; ".join(_described(table) for table in tables if table is best or table in rivals)
        flags = "--sheet NAME"
        if in_sheets.rate_the_same_rows({table.tab.name: table.entries for table in alike}):
            flags += ", or --panel yes if each is one expert's"
        best.findings.ask("sheet", f"Several sheets could be the worksheet: {listed}.", flags)
    elif filled:
        listed = "; ".join(map(_described, filled))
        best.findings.notes.append(f"The sheet {quoted(best.tab.name)} was read, and not {listed}.")
    return best


def _as_panel(tables: list[Table], options: Options) -> Table | None:
    """One table from a sheet for each expert."""
    summaries = [table for table in tables if in_sheets.is_summary(table.tab.name)]
    tables = [table for table in tables if table not in summaries]
    names = distinct_names(in_sheets.expert_of(table.tab.name, table.title_block) for table in tables)
    sheets = {name: table.entries for name, table in zip(names, tables, strict=True)}
    is_panel = in_sheets.rate_the_same_rows(sheets) and in_sheets.are_experts(sheets)
    if len(tables) < 2 or not (is_panel if options.panel is None else options.panel):
        return None
    panel = max(tables, key=lambda table: len(table.roles.intersection(RATING_ROLES)))
    findings = panel.findings
    for table in filter(lambda table: table is not panel, tables):
        where = f"sheet {quoted(table.tab.name)}"
        findings.remarks += [replace(one, cause=f"{one.cause} ({where})") for one in table.findings.remarks]
        findings.questions += [
            replace(one, text=f"On {where}: {one.text}") for one in table.findings.questions
        ]
    panel.entries = join_experts(in_sheets.as_rows(sheets), findings)
    panel.title_block = tuple(one for one in panel.title_block if one.text not in names)
    findings.notes.append(
        "Each sheet is one expert's. If they are versions of one worksheet, choose one (--sheet)."
    )
    if summaries:
        findings.notes.append(f"Not read: {'; '.join(map(_described, summaries))}.")
    return panel


def _described(table: Table) -> str:
    count = len(table.entries)
    size = str(table.fault).rstrip(".") if table.fault else f"{count:,} row{'s' * (count != 1)}"
    return f"{quoted(table.tab.name)} ({size})"
