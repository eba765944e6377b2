"""Finds a sheet's header, which may lie under a title block and take several rows."""

from dataclasses import dataclass, field
from itertools import dropwhile, islice

from surveys.worksheets.files.grid import Cells, Sheet
from surveys.worksheets.headings import is_heading, is_only_heading, meanings, says_after_action
from surveys.worksheets.own_sheet import own_header_rows, own_roles
from surveys.worksheets.panels.labels import is_expert
from surveys.worksheets.roles import RATING_ROLES
from surveys.worksheets.values import folded, is_bare_number
from surveys.worksheets.words import are_ratings, is_rating_word

ROWS_SEARCHED = 150
MOST_HEADER_ROWS = 12  # “Occurrence”, a letter a row
ROWS_ABOVE = 3
CELLS_JUDGED = 24
OWN_START = ["Code", "Step", "Failure mode", "Effect"]
OWN_END = ["RPN", "Action priority", "Rank", "Recommended actions", "Owner", "Due", "Status"]
CORE_ROLES = {"failure_mode", "effect", "cause", *RATING_ROLES}


@dataclass(frozen=True)
class Header:
    rows: tuple[int, ...]
    main_row: int
    headings: dict[int, tuple[str, ...]]  # Each column's, from the top down.
    parts: dict[int, int] = field(default_factory=dict)  # An added column → the one that it was split from

    @property
    def is_own(self) -> bool:
        """Whether this is riskapp's report, in which each row is whole and a blank means nothing more."""
        return self._is_first_release or bool(own_roles(self.headings))

    @property
    def _is_first_release(self) -> bool:
        headings = [stack[-1] for stack in self.headings.values() if stack]
        return headings[: len(OWN_START)] == OWN_START and headings[-len(OWN_END) :] == OWN_END

    @property
    def further_factors(self) -> dict[int, str]:
        """The codes given to the columns in which riskapp's report has factors beyond S, O and D."""
        if not self._is_first_release:
            return {}
        columns = [column for column, stack in self.headings.items() if stack][: -len(OWN_END)]
        further = list(dropwhile(lambda column: self.headings[column][-1] != "Current controls", columns))[1:]
        if further and self.headings[further[0]][-1] == "Detection":
            del further[0]
        return {column: f"X{number}" for number, column in enumerate(further, start=1)}


NO_HEADER = Header((), 0, {})


def find_header(sheet: Sheet, row: int | None = None) -> Header | None:
    if row == 0:
        return NO_HEADER
    if (own := own_header_rows(sheet)) and row in (None, *own):
        return Header(own, own[-1], headings_of(sheet, own))
    main = row or _main_row(sheet)
    if main is None:
        return None
    top = bottom = main
    while bottom - main < MOST_HEADER_ROWS and _continues_below(sheet, main, bottom + 1):
        bottom += 1
    while main - top < ROWS_ABOVE and _continues_above(sheet, main, top - 1):
        top -= 1
    rows = tuple(range(top, bottom + 1))
    return Header(rows, main, headings_of(sheet, rows))


def first_cells(cells: Cells) -> Cells:
    """Enough of a row to tell what kind of row it is."""
    return dict(islice(cells.items(), CELLS_JUDGED))


def roles_named(cells: Cells) -> set[str]:
    """The roles that a row names, if it could be a row of headings."""
    if sum(map(is_bare_number, cells.values())) > len(cells) / 5:
        return set()
    found = [meanings(text) for text in cells.values()]
    return {candidates[0].role for candidates in found if candidates}


def _strength(cells: Cells) -> int:
    cells = first_cells(cells)
    roles = roles_named(cells)
    plain = {found[0].role for text in cells.values() if (found := meanings(text)) and found[0].plain}
    if not roles & CORE_ROLES or (len(roles) < 2 and not _is_list_heading(cells)):
        return 0
    short = sum(len(text) < 45 and is_heading(text) for text in cells.values())
    strength = len(roles) + 2 * len(plain & CORE_ROLES) + min(short, len(roles))
    return strength if any(map(is_only_heading, cells.values())) else strength // 3


def _is_list_heading(cells: Cells) -> bool:
    """“Failure mode” is enough, alone or among headings that are all unknown."""
    return any(
        len(text.split()) <= 3
        and meanings(text)[:1] == (("failure_mode", True),)
        and (len(cells) == 1 or is_only_heading(text))
        for text in cells.values()
    )


def _main_row(sheet: Sheet) -> int | None:
    strengths = {row: _strength(sheet.own(row)) for row in islice(sorted(sheet.rows), ROWS_SEARCHED)}
    best = max(strengths.values(), default=0)
    # The first that comes close: a later row may be a repeat, help text, or prose full of such words.
    return next((row for row, strength in strengths.items() if strength > 0.75 * best), None)


def _continues_below(sheet: Sheet, main: int, row: int) -> bool:
    cells = sheet.own(row)
    if _numbers_experts(list(cells.values())):
        return not any(_heads_failure_modes(sheet.shown(main, column)) for column in cells)
    if any(map(is_bare_number, cells.values())) or _has_rating_words(cells):
        return False
    above = sheet.own(main)
    if any((merge := sheet.merge_at(main, column)) and merge.bottom >= row for column in above):
        return True
    # “Failure mode” may stand a row higher than S, O and D, beside the experts' names.
    headings = {column: text for column, text in sheet.own(main - 1).items() if is_only_heading(text)} | above
    under_modes = [text for column, text in cells.items() if _heads_failure_modes(headings.get(column, ""))]
    if not cells or not all(map(is_only_heading, under_modes)):
        return False
    if len(cells) == 1 and min(cells) <= min(above, default=0):
        return False  # A section's title
    if not under_modes and set(cells) - set(above) and all(len(text) < 30 for text in cells.values()):
        return len(cells) > 1  # The parts of a group: “Local” and “System” under “Effects”
    short = sum(len(text) <= 2 or (len(text) < 45 and is_heading(text)) for text in cells.values())
    return short > len(cells) / 2


def _numbers_experts(texts: list[str]) -> bool:
    """1, 2, 3 under each factor."""
    size = len(set(texts))
    return 1 < size < len(texts) and texts == [str(place % size + 1) for place in range(len(texts))]


def _has_rating_words(cells: Cells) -> bool:
    texts = cells.values()
    return are_ratings(texts) or any(len(text) > 2 and is_rating_word(text) for text in texts)


def _heads_failure_modes(heading: str) -> bool:
    return any(meaning.role == "failure_mode" for meaning in meanings(heading)[:1])


def _continues_above(sheet: Sheet, main: int, row: int) -> bool:
    cells, below = sheet.own(row), sheet.own(main)
    if any((merge := sheet.merge_at(row, column)) and merge.bottom >= main for column in cells):
        return True
    if len(set(below.values())) < len(below) and sum(map(is_expert, cells.values())) > max(1, len(cells) / 2):
        return True  # Each expert over the same factors
    if any(text.endswith(":") or ": " in text or is_bare_number(text) for text in cells.values()):
        return False  # The title block
    if sum(len(text) == 1 and len(below.get(column, "")) == 1 for column, text in cells.items()) > 1:
        return True  # Headings written a letter a row
    if len(cells) == 1 and min(cells) <= min(below, default=0):
        return False
    return any(
        says_after_action(text) or (column not in below and len(text) < 45 and is_heading(text))
        for column, text in cells.items()
    )


def headings_of(sheet: Sheet, rows: tuple[int, ...]) -> dict[int, tuple[str, ...]]:
    own = {row: sheet.own(row) for row in rows}
    columns = sorted({column for cells in own.values() for column in cells})
    stacks: dict[int, list[str]] = {column: [] for column in columns}
    has_merges = any(merge.top in rows and merge.right > merge.left for merge in sheet.merges)
    for row in rows:
        group = ""
        for column in columns:
            merge = sheet.merge_at(row, column)
            text = sheet.shown(row, column) if not merge or merge.top == row else ""
            # Text files have no merges: a group's heading stands over its first column alone.
            inherits = not has_merges and not text and row < rows[-1] and column in own[row + 1]
            group = group if inherits else text
            if group:
                stacks[column].append(group)
    return {column: _joined_letters(stack) for column, stack in stacks.items()}


def _joined_letters(stack: list[str]) -> tuple[str, ...]:
    """S, e and v in three rows are one heading."""
    first = len(stack)
    while first and len(folded(stack[first - 1])) == 1:
        first -= 1
    word = "".join(stack[first:])
    return (*stack[:first], word.capitalize()) if len(stack) - first > 1 else tuple(stack)
