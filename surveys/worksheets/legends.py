"""Rating scales that a workbook spells out, on any sheet: each rank with what it means."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice, pairwise

from surveys.domain import limits
from surveys.worksheets.files.grid import Sheet
from surveys.worksheets.headings import meanings
from surveys.worksheets.roles import FACTORS
from surveys.worksheets.values import is_bare_number, western_digits

ROWS_SEARCHED = 200
TITLE_ROWS = 4
FEWEST_RANKS = 3
_RANKS = re.compile(r"([0-9]{1,2})(?: ?(?:-|–|to|,) ?([0-9]{1,2}))?")
_CODES = {role: code for code, role in FACTORS.items()}

Legend = tuple[str, ...]  # What each rank means, from 1 up.
Run = dict[int, range]  # The ranks that each row describes


def find_legends(places: Iterable[tuple[Sheet, Iterable[int]]]) -> dict[str, Legend]:
    """By factor, from these rows of these sheets. Two that end at different ranks settle nothing."""
    found: dict[str, list[Legend]] = {}
    for sheet, rows in places:
        runs = list(_runs(sheet, list(islice(rows, ROWS_SEARCHED))))
        for column, run in runs:
            beside = [other for other, ranks in runs if other != column and ranks.keys() & run.keys()]
            for factor, legend in _described(sheet, column, run, beside):
                found.setdefault(factor, []).append(legend)
    return {
        factor: legends[0] if len(set(legends)) == 1 else ("",) * len(legends[0])
        for factor, legends in found.items()
        if len(set(map(len, legends))) == 1
    }


def _runs(sheet: Sheet, rows: list[int]) -> Iterator[tuple[int, Run]]:
    """Stretches of a column that count from 1 to the top, or down from it."""
    for column in sorted({column for row in rows for column in sheet.rows[row]}):
        run: Run = {}
        for row in (*rows, 0):
            text = sheet.rows.get(row, {}).get(column, "")
            found = _RANKS.fullmatch(western_digits(text[:12]))
            ends = sorted(map(int, filter(None, found.groups()))) if found else []
            if ends and row - 1 in run:
                run[row] = range(ends[0], ends[-1] + 1)
                continue
            if _counts_from_one(run):
                yield column, run
            run = {row: range(ends[0], ends[-1] + 1)} if ends else {}


def _counts_from_one(run: Run) -> bool:
    bands = list(run.values())
    if len(bands) < FEWEST_RANKS:
        return False
    bands = bands if bands[0].start == 1 else bands[::-1]
    is_unbroken = all(lower.stop == higher.start for lower, higher in pairwise(bands))
    return bands[0].start == 1 and is_unbroken and bands[-1][-1] <= limits.TERMS.most


def _described(sheet: Sheet, column: int, run: Run, beside: list[int]) -> Iterator[tuple[str, Legend]]:
    top = min(run)
    filled = sorted({other for row in run for other in sheet.rows[row]} - {column, *beside})
    leads = not filled or min((column, *beside)) < filled[0]  # The rank stands before its words.
    mine = [one for one in filled if _rank_column(one, [column, *beside], leads) == column]
    if any(is_bare_number(sheet.shown(row, other)) for other in mine[:4] for row in run):
        return  # A matrix, or a worksheet with numbered rows
    if any(meanings(sheet.shown(top - 1, other))[:1] == (("failure_mode", True),) for other in mine):
        return
    headed = {other: factor for other in mine if (factor := _factor(sheet.shown(top - 1, other)))}
    if len(set(headed.values())) > 1:
        yield from ((factor, _legend(sheet, run, [other])) for other, factor in headed.items())
        return
    titles = (
        sheet.shown(top - up, one) for up in range(1, TITLE_ROWS + 1) for one in sorted((column, *mine))
    )
    named = next(filter(None, map(_factor, (sheet.shown(top - 1, column), *titles, sheet.name))), None)
    if named and mine:
        yield named, _legend(sheet, run, mine[:3])


def _rank_column(text_column: int, ranks: list[int], leads: bool) -> int | None:
    if leads:
        return max((column for column in ranks if column < text_column), default=None)
    return min((column for column in ranks if column > text_column), default=max(ranks))


def _factor(heading: str) -> str | None:
    found = meanings(heading)[:1] if len(heading) < 80 else ()
    return next((_CODES.get(role) for role, plain in found if plain), None)


def _legend(sheet: Sheet, run: Run, columns: list[int]) -> Legend:
    meaning = {
        rank: ": ".join(dict.fromkeys(filter(None, (sheet.shown(row, column) for column in columns))))
        for row, ranks in run.items()
        for rank in ranks
    }
    return tuple(meaning[rank][: limits.TEXT_LENGTH] for rank in sorted(meaning))
