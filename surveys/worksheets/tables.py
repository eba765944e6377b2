"""One sheet read as a worksheet, and the choice between a workbook's sheets."""

from dataclasses import dataclass, field

from surveys.errors import InputError
from surveys.worksheets import vocabulary
from surveys.worksheets.columns import Column
from surveys.worksheets.entries import Entry
from surveys.worksheets.files.grid import Sheet, Tab
from surveys.worksheets.findings import Findings, quoted
from surveys.worksheets.header import Header, find_header
from surveys.worksheets.joined_ratings import split_ratings
from surveys.worksheets.mapping import map_columns
from surveys.worksheets.options import Options
from surveys.worksheets.roles import RATING_ROLES
from surveys.worksheets.rows import read_entries
from surveys.worksheets.transpose import upright
from surveys.worksheets.values import folded, phrase_pattern

OWN_SHEET = "Worksheet"  # The first sheet of riskapp's XLSX report
_SIDE_SHEET = phrase_pattern(vocabulary.SIDE_SHEETS)


@dataclass(eq=False)
class Table:
    tab: Tab
    sheet: Sheet = field(default_factory=Sheet)
    header: Header | None = None
    columns: list[Column] = field(default_factory=list)
    entries: list[Entry] = field(default_factory=list)
    findings: Findings = field(default_factory=Findings)
    fault: InputError | None = None

    @property
    def roles(self) -> set[str]:
        return {column.role for column in self.columns if column.role}

    @property
    def standing(self) -> tuple[bool, ...]:
        """Sheets that tie on this are equally likely to be the worksheet."""
        rated = any(sum(role in entry.texts for role in RATING_ROLES) > 1 for entry in self.entries)
        named = "failure_mode" in self.roles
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
        table.sheet = upright(tab.load())
        table.findings.notes += table.sheet.notes
        table.header = find_header(table.sheet, options.header_row)
        header = split_ratings(table.sheet, table.header or Header((), 0, {}), table.findings)
        findings = table.findings if table.header or options.columns else Findings()
        table.columns = map_columns(table.sheet, header, options, findings)
        if table.roles:
            table.entries = read_entries(table.sheet, header, table.columns, table.findings)
    except InputError as fault:
        table.fault = fault
    return table


def choose_table(tabs: list[Tab], options: Options) -> Table:
    if not tabs:
        raise InputError("The workbook has no sheets.")
    if len(tabs) == 1 and not tabs[0].name:
        table = read_table(tabs[0], options)
    elif options.sheet is not None:
        table = read_table(_named(tabs, options.sheet), options)
    else:
        table = _likeliest(tabs, options)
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


def _likeliest(tabs: list[Tab], options: Options) -> Table:
    first = read_table(tabs[0], options)
    if first.tab.name == OWN_SHEET and first.header and first.header.is_own:
        return first
    tables = [first, *(read_table(tab, options) for tab in tabs[1:])]
    best = max(tables, key=lambda table: (table.standing, len(table.roles), len(table.entries)))
    others = [table for table in tables if table is not best]
    faulty = [table for table in others if table.fault]
    if faulty and not best.standing[0]:
        return faulty[0]
    filled = [table for table in others if table.standing[0]]
    rivals = [table for table in filled if table.standing == best.standing and not table.summarises(best)]
    # A sheet that could not be read may be the real one.
    rivals += [table for table in faulty if not table.tab.hidden]
    if rivals:
        listed = "; ".join(_described(table) for table in tables if table is best or table in rivals)
        best.findings.ask("sheet", f"Several sheets could be the worksheet: {listed}.", "--sheet NAME")
    elif filled:
        listed = "; ".join(map(_described, filled))
        best.findings.notes.append(f"The sheet {quoted(best.tab.name)} was read, and not {listed}.")
    return best


def _described(table: Table) -> str:
    count = len(table.entries)
    size = str(table.fault).rstrip(".") if table.fault else f"{count:,} row{'s' * (count != 1)}"
    return f"{quoted(table.tab.name)} ({size})"
