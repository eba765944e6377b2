"""A panel's table with the factors down the side. It is reshaped to have a column for each expert and factor.

With experts across, a failure mode's rows are folded into its first. With failure modes across, the table
is turned on its side.
"""

from collections import Counter
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from surveys.worksheets.files.grid import MOST_COLUMNS, Cells, Sheet, column_letter
from surveys.worksheets.findings import Findings, quoted
from surveys.worksheets.header import ROWS_SEARCHED, Header, roles_named
from surveys.worksheets.headings import is_only_heading, meanings
from surveys.worksheets.options import Options
from surveys.worksheets.panels.labels import (
    MEAN,
    PERSON,
    could_be_expert,
    factor_named,
    is_expert,
    is_weight,
    names_weights,
)
from surveys.worksheets.transpose import turn
from surveys.worksheets.values import folded, is_bare_number, is_placeholder, labelled_number, phrase_pattern
from surveys.worksheets.words import is_rating_word

SIDE_COLUMNS = 8
HEADING_ROWS = 3
MOST_WORDS = 11
_LABELS = phrase_pattern("no, id, code, fm, fms, fm no, failure mode*, dm, dms, tm, tms, team member*")
Block = dict[str, int]  # A failure mode's row for each factor


class Reshaped(NamedTuple):
    sheet: Sheet
    header: Header


@dataclass
class FactorRows:
    sheet: Sheet
    column: int  # Of the factors
    top: int  # The row that names the experts, or the failure modes
    start: int  # The first column of ratings
    words: set[str]  # The table's own words for ratings
    roles: dict[int, str] = field(default_factory=dict)  # By row
    strays: list[int] = field(default_factory=list)  # Rated rows of no known factor

    def labels(self, row: int) -> Cells:
        return {c: text for c, text in self.sheet.own(row).items() if c < self.start and c != self.column}

    @property
    def has_experts_down(self) -> bool:
        """R1 and P1 may be either an expert or a failure mode, so the headings come first."""
        headings = [text for column, text in _headings(self).items() if column < self.start]
        if any(PERSON.search(folded(text)) and not names_weights(text) for text in headings):
            return True
        if any(role in ("failure_mode", "code") for text in headings for role, _ in meanings(text)):
            return False
        names = [text for row in self.roles for text in self.labels(row).values()]
        return any(map(is_expert, names)) and not any(map(is_expert, self.sheet.own(self.top).values()))


def find_factor_rows(sheet: Sheet) -> FactorRows | None:
    rows = {row: sheet.own(row) for row in islice(sorted(sheet.rows), ROWS_SEARCHED)}
    beside = [
        (row, column, role)
        for row, cells in rows.items()
        for column, text in islice(cells.items(), SIDE_COLUMNS)
        if (role := factor_named(text))
    ]
    words = _own_words([text for row, column, _ in beside for c, text in rows[row].items() if c > column])
    named: dict[int, dict[int, str]] = {}
    for row, column, role in beside:
        if _rated(rows[row], column, words):
            named.setdefault(column, {})[row] = role
    column = max(named, key=lambda column: len(named[column]), default=0)
    if not {"severity", "occurrence"} <= set(named.get(column, {}).values()):
        return None
    first = min(named[column])
    if any({"severity", "occurrence"} <= roles_named(rows[row]) for row in rows if row < first):
        return None  # The factors head columns, and this S or O is a class, or part of a legend.
    above = (rows[row].get(column, "") for row in rows if row < first)
    if any(is_only_heading(text) and meanings(text)[0].role == "failure_mode" for text in above):
        return None  # A whole worksheet on its side
    for top in range(first - 1, first - 1 - HEADING_ROWS, -1):
        across = [text for c, text in rows.get(top, {}).items() if c > column]
        across = [text for text in across if not (is_weight(text) or is_placeholder(text))]
        if len(across) > 1:
            break
    else:
        return None
    headings = rows.get(top - 1, {}) | rows[top]
    rated = {c for row in named[column] for c in _rated(rows[row], column, words)}
    starts = [c for c in sorted(rated) if not _heads_labels(headings.get(c, ""))]
    is_numbered = across[-2:] == [str(len(starts) - 1), str(len(starts))]
    if not starts or (sum(map(_is_plain_rating, across)) > 1 and not is_numbered):
        return None
    first = next(row for row in range(top + 1, first + 1) if factor_named(sheet.shown(row, column)))
    return _with_roles(FactorRows(sheet, column, top, starts[0], words), first)


def _heads_labels(heading: str) -> bool:
    """Numbers under it are no ratings."""
    return bool(
        _LABELS.fullmatch(folded(heading)) or PERSON.fullmatch(folded(heading)) or names_weights(heading)
    )


def _is_plain_rating(text: str) -> bool:
    """Unlike “Expert A (0.15)”."""
    return is_bare_number(text) or is_rating_word(text) or is_rating_word(labelled_number(text)[1])


def _own_words(texts: list[str]) -> set[str]:
    """Unknown words, such as VP to VG, are ratings where a few of them fill most of the table."""
    counts = Counter(
        text for text in texts if not (is_expert(text) or factor_named(text) or is_placeholder(text))
    )
    common = counts.most_common(MOST_WORDS)
    fills_the_table = sum(count for _, count in common) > max(0.6 * len(texts), 2 * len(common))
    known = sum(count for text, count in counts.items() if _is_plain_rating(text))
    return {text for text, _ in common} if fills_the_table and known < 0.7 * counts.total() else set()


def _rated(cells: Cells, after: int, words: set[str]) -> list[int]:
    """The columns of a row's ratings, if it has several."""
    found = [
        column
        for column, text in cells.items()
        if column > after and (text in words or _is_plain_rating(text))
    ]
    return found if len(found) > 1 else []


def _with_roles(table: FactorRows, first: int) -> FactorRows:
    sheet, role = table.sheet, None
    # Before the other labels, a factor stands for the whole block of rows under it.
    heads_blocks = min(table.labels(first), default=0) > table.column
    for row in filter(first.__le__, sorted(sheet.rows)):
        cells, text = sheet.own(row), sheet.shown(row, table.column)
        is_in_table = row == first or row - 1 in table.roles or row - 1 in table.strays
        role = factor_named(text) if text or not heads_blocks else role
        is_rated = bool(_rated(cells, table.start - 1, table.words))
        given = [text for c, text in cells.items() if c >= table.start and not is_placeholder(text)]
        if role and (is_rated or (is_in_table and (text or (table.labels(row) and given)))):
            table.roles[row] = role
        elif is_rated and cells != sheet.own(table.top) and is_in_table:
            table.strays.append(row)
    return table


def reshape(table: FactorRows, options: Options, findings: Findings) -> Reshaped | None:
    """None where it is unclear what a row rates."""
    return _turned(table, findings) if table.has_experts_down else _folded(table, options, findings)


def _turned(table: FactorRows, findings: Findings) -> Reshaped | None:
    old, sheet = table.sheet, Sheet(table.sheet.name, notes=table.sheet.notes)
    labels = {c for row in table.roles for c, text in table.labels(row).items() if not is_weight(text)}
    experts = max(labels, key=lambda c: sum(is_expert(old.shown(row, c)) for row in table.roles), default=0)
    if not labels or len(table.roles) < 4 or max(table.roles) > MOST_COLUMNS:
        return None
    headings: dict[int, tuple[str, ...]] = {table.top - 1: ("Failure mode",)}
    name = ""
    for row, role in table.roles.items():
        if not (name := old.shown(row, experts) or (name if experts < table.column else "")):
            return None
        headings[row - 1] = (role.capitalize(), name)
    if len({stack[1] for stack in headings.values() if stack[1:] and _is_rater(stack[1])}) < 2:
        return None
    for row in (table.top, *table.roles):
        for column, text in old.own(row).items():
            if column >= table.start:
                sheet.put(row, column, text)
    if outside := sorted(old.rows.keys() - sheet.rows.keys()):
        findings.notes.append(f"These rows of the sheet are not read: {', '.join(map(str, outside[:20]))}.")
    _tell_of_strays(table, (), findings)
    findings.remarks.clear()  # Their numbers would be taken for columns.
    return Reshaped(turn(sheet), Header((table.start,), table.start, headings))


def _folded(table: FactorRows, options: Options, findings: Findings) -> Reshaped | None:
    """Further factors get columns at the right, so that no row's number or column's letter changes."""
    old, blocks, names = table.sheet, _blocks(table), _headings(table)
    if (
        not 1 < len(blocks) < len(table.roles) / 1.5
        or sum(c >= table.start and _is_rater(name) for c, name in names.items()) < 2
    ):
        return None
    gone = {*table.roles, *table.strays}
    sheet = Sheet(old.name, {r: cells for r, cells in old.rows.items() if r not in gone}, notes=old.notes)
    sheet.merges = [merge for merge in old.merges if merge.top not in gone]
    filled = Counter(column for row in table.roles for column in old.own(row) if column >= table.start)
    rated = [c for c in sorted(filled) if filled[c] > len(blocks) or _is_rater(names.get(c, ""))]
    roles = list(dict.fromkeys(table.roles.values()))
    end = 1 + max(max(cells) for cells in old.rows.values())
    if end + len(rated) * (len(roles) - 1) > MOST_COLUMNS or not names.keys() >= set(rated):
        return None
    columns = [*rated, *range(end, MOST_COLUMNS)]
    places = dict(zip(((role, c) for role in roles for c in rated), columns, strict=False))
    for block in blocks:
        texts: dict[int, dict[str, None]] = {}
        for role, row in block.items():
            if row in options.skip_rows and row != min(block.values()):
                findings.skip(row, "as you asked")
                continue
            for column in range(end):
                if column != table.column and (text := old.shown(row, column)):
                    texts.setdefault(places.get((role, column), column), {})[text] = None
        for column, parts in texts.items():
            sheet.put(min(block.values()), column, " ".join(parts))
    _tell_of_strays(table, options.skip_rows, findings)
    headings: dict[int, tuple[str, ...]] = {c: (name,) for c, name in names.items() if c != table.column}
    headings |= {new: (role.capitalize(), names[c]) for (role, c), new in places.items()}
    parts_of = {new: column for (_, column), new in places.items() if new != column}
    findings.notes.append(
        f"Each failure mode's rows are read as one, under the first row's number. Columns from "
        f"{column_letter(end)} on stand for its {' and '.join(roles[1:])}."
    )
    top = table.top - _has_upper_headings(table)
    header = Header(tuple(range(top, min(table.roles))), table.top, dict(sorted(headings.items())), parts_of)
    return Reshaped(sheet, header)


def _is_rater(name: str) -> bool:
    return name.isdecimal() or (could_be_expert(name, in_panel=True) and not MEAN.search(folded(name)))


def _has_upper_headings(table: FactorRows) -> bool:
    """As where “Team members” spans their names."""
    return any(column >= table.start for column in table.sheet.own(table.top - 1))


def _headings(table: FactorRows) -> Cells:
    sheet = table.sheet
    names = (sheet.own(table.top - 1) if _has_upper_headings(table) else {}) | sheet.own(table.top)
    for row in range(table.top + 1, min(table.roles)):
        for column, text in sheet.own(row).items():
            if column in names and column >= table.start and is_weight(text):
                names[column] += f" ({text})"
    return names


def _blocks(table: FactorRows) -> list[Block]:
    """By the failure modes' names, or else by the cycle of factors, as a name may be in any of its rows."""
    named: dict[tuple[str, ...], Block] = {}
    name: tuple[str, ...] = ()
    for row, role in table.roles.items():
        name = tuple(map(folded, table.labels(row).values())) or name
        named.setdefault(name, {})[role] = row
    size = len(set(table.roles.values()))
    rows = [(role, row) for row, role in table.roles.items()]
    cycles = [dict(rows[start : start + size]) for start in range(0, len(rows), size)]
    if all(len(block) == size and any(map(table.labels, block.values())) for block in cycles):
        return cycles
    is_whole = () not in named and sum(map(len, named.values())) == len(table.roles)
    return list(named.values()) if is_whole else []


def _tell_of_strays(table: FactorRows, skipped: tuple[int, ...], findings: Findings) -> None:
    for row in table.strays:
        labels = [text for column, text in table.sheet.own(row).items() if column < table.start]
        if row in skipped or any(map(_is_worked_out, labels)):
            findings.skip(row, "it holds no factor's ratings")
        elif not findings.questions:
            text = (
                f"Row {row} has ratings, but {quoted(table.sheet.shown(row, table.column))} in column "
                f"{column_letter(table.column)} is not S, O or D. Correct it or delete the row. "
                "Then import the file again."
            )
            findings.ask("keep_rows", text, flag="")


def _is_worked_out(label: str) -> bool:
    return names_weights(label) or bool(MEAN.match(folded(label))) or ("rpn", True) in meanings(label)
