"""Which rows of two worksheets are the same row: by code, then by text."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from rapidfuzz import fuzz

from surveys.domain.text import fold
from surveys.worksheets.lines import Cells, Line, is_spanning

ALIKE = 70  # Of 100.
LONGEST_COMPARED = 300
MOST_PAIRS = 40_000  # With more, a row is compared only with those near its place.
NEAR = 5


class _Row(NamedTuple):
    line: Line
    step: str
    name: str
    effect: str
    cause: str

    @property
    def text(self) -> tuple[str, ...]:
        return self.step, self.name, self.effect, self.cause


def match_lines(found: Sequence[Line], known: Sequence[Line]) -> dict[int, int]:
    """From a place in `found` to one in `known`. In doubt a row is new, since answers follow a match."""
    matcher = _Matcher(found, known)
    matcher.pair(lambda row: row.line.code and (row.line.code, row.text))
    matcher.pair(lambda row: frozenset(row.line.cells.items()))
    matcher.pair(lambda row: (row.text, row.line.span("effect")))
    matcher.pair(lambda row: row.text)
    # Where the code column only counts the rows, one inserted row gives all below it another's code.
    codes = {line.code for line in known if line.code}
    moved = [one for one, other in matcher.pairs.items() if found[one].code != known[other].code]
    if not any(found[one].code in codes for one in moved):
        matcher.pair(lambda row: row.line.code, only_if_clear=True)
    matcher.pair(lambda row: (row.step, row.name, row.cause), only_if_clear=True)
    matcher.pair(lambda row: (row.name, row.effect, row.cause), only_if_clear=True)
    matcher.pair(
        lambda row: row.cause and row.effect and (row.step, row.effect, row.cause), only_if_clear=True
    )
    matcher.pair_alike()
    return matcher.pairs


class _Matcher:
    def __init__(self, found: Sequence[Line], known: Sequence[Line]) -> None:
        folded = lru_cache(maxsize=None)(fold)
        fields = ("step", "failure_mode", "effect", "cause")
        self.found, self.known = (
            {
                place: _Row(line, *(folded(line.get(name)) for name in fields))
                for place, line in enumerate(lines)
            }
            for lines in (found, known)
        )
        self.pairs: dict[int, int] = {}

    def pair(self, key: Callable[[_Row], Hashable], *, only_if_clear: bool = False) -> None:
        """Rows with one key pair off in their order. That is clear if both sides have as many."""
        theirs = _grouped(self.known, key)
        for value, places in _grouped(self.found, key).items():
            others = sorted(theirs.get(value, ()), key=lambda place: self.known[place].line.retired)
            if value and (len(places) == len(others) or not only_if_clear):
                self._take(zip(places, others, strict=False))

    def _take(self, pairs: Iterable[tuple[int, int]]) -> None:
        for one, other in pairs:
            if one in self.found and other in self.known:
                self.pairs[one] = other
                del self.found[one], self.known[other]

    def pair_alike(self) -> None:
        neighbours = set(self._neighbours())
        is_few = len(self.found) * len(self.known) <= MOST_PAIRS
        scores = {
            (one, other): _likeness(self.found[one], self.known[other], (one, other) in neighbours)
            for one, other in (product(self.found, self.known) if is_few else neighbours)
        }
        self._take(sorted(filter(scores.get, scores), key=lambda pair: (-scores[pair], pair)))

    def _neighbours(self) -> Iterator[tuple[int, int]]:
        """Pairs of rows that follow the same matched row, at about the same distance."""
        theirs = _runs(self.known)
        for start, places in _runs(self.found).items():
            others = theirs.get(self.pairs.get(start, -1), [])
            for offset, place in enumerate(places):
                yield from ((place, other) for other in others[max(offset - NEAR, 0) : offset + NEAR + 1])


def _grouped(rows: dict[int, _Row], key: Callable[[_Row], Hashable]) -> dict[Hashable, list[int]]:
    groups = defaultdict(list)
    for place, row in rows.items():
        groups[key(row)].append(place)
    return groups


def _runs(rows: dict[int, _Row]) -> dict[int, list[int]]:
    """Unmatched rows, by the place before their run."""
    runs, start = defaultdict(list), -1
    for place in rows:
        start = start if place - 1 in rows else place - 1
        runs[start].append(place)
    return runs


def _likeness(one: _Row, other: _Row, are_neighbours: bool) -> float:
    """0 for rows that are not the same."""
    name, cause = similarity(one.name, other.name), similarity(one.cause, other.cause)
    if min(name, cause) >= ALIKE:
        step = similarity(one.step, other.step)
        if are_neighbours or step >= ALIKE or min(name, cause) == 100:
            return 2 * (name + cause) + step + similarity(one.effect, other.effect) + 20 * are_neighbours
    # One text was rewritten, in a row that kept its place and nearly all else.
    is_rewritten = are_neighbours and max(name, cause) == 100 and _has_the_same_rest(one.line, other.line)
    return name + cause if is_rewritten else 0


def _has_the_same_rest(one: Line, other: Line) -> bool:
    fields = [
        name for name in one.cells.keys() & other.cells.keys() if not is_spanning(name) and name != "cause"
    ]
    same = sum(one.cells[name] == other.cells[name] for name in fields)
    return same > 2 and same >= len(fields) - 1


def similarity(one: str, other: str) -> float:
    """Of folded texts, from 0 to 100. A text that was filled in or emptied may well be the same row's."""
    if one == other or not (one and other):
        return 100 if one == other else ALIKE
    one, other = one[:LONGEST_COMPARED], other[:LONGEST_COMPARED]
    return min(max(fuzz.ratio(one, other), 0.8 * fuzz.token_set_ratio(one, other)), 99)


def match_actions(found: Sequence[Cells], known: Sequence[Cells]) -> dict[int, int]:
    """Within one row, by description. Where as many are left on both sides, they were rewritten."""
    ours, theirs = ([fold(action.get("action", "")) for action in side] for side in (found, known))
    if ours == theirs:
        return {place: place for place in range(len(ours))}
    near = (
        (one, other)
        for one in range(len(ours))
        for other in range(max(one - 50, 0), min(one + 50, len(theirs)))
    )
    scores = {(one, other): similarity(ours[one], theirs[other]) for one, other in near}
    pairs: dict[int, int] = {}
    taken = set()
    for one, other in sorted(scores, key=lambda pair: -scores[pair]):
        if scores[one, other] >= ALIKE and one not in pairs and other not in taken:
            pairs[one] = other
            taken.add(other)
    left = [one for one in range(len(ours)) if one not in pairs]
    right = [other for other in range(len(theirs)) if other not in taken]
    return pairs | (dict(zip(left, right, strict=True)) if len(left) == len(right) else {})


def study_codes(found: Sequence[Line], known: Sequence[Line], settled: Sequence[str] = ()) -> list[str]:
    """For each line, the code of its row in `known`, or "". `settled` holds those that are known already."""
    codes = list(settled) if len(settled) == len(found) else [""] * len(found)
    taken = set(codes)
    places = [place for place, code in enumerate(codes) if not code]
    free = [line for line in known if line.code not in taken]
    if places and free:
        for one, other in match_lines([found[place] for place in places], free).items():
            codes[places[one]] = free[other].code
    return codes
