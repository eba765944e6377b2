"""Which numbers a scale may hold. The study file's reader and the scale editor both ask here."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from surveys.domain.snapshot import Scale, Term

Use = Literal["rating", "comparison", "unused"]
ROUNDING = 1e-9
COMPARISON_RANGE = (0.001, 1000)


class Problem(NamedTuple):
    term: int | None  # None: the scale as a whole
    field: str
    message: str


def scale_problems(scale: Scale, use: Use = "rating") -> Iterator[Problem]:
    if scale.top < 0.001:
        yield Problem(None, "top", "The top of the scale must be above 0.")
        return
    if not scale.terms:
        yield Problem(None, "terms", "A scale needs at least one term.")
    seen: set[str] = set()
    for position, term in enumerate(scale.terms):
        if term.label in seen:
            yield Problem(position, "label", f"Two terms are called “{term.label}”.")
        seen.add(term.label)
        for field, message in _term_problems(term, scale.top, use):
            yield Problem(position, field, message)


def _term_problems(term: Term, top: float, use: Use) -> Iterator[tuple[str, str]]:
    if term.rank is None and term.fuzzy is None and term.intuitionistic is None:
        yield "rank", "Give a rank, a fuzzy number or an intuitionistic pair."
    elif term.fuzzy is not None and len(term.fuzzy) not in (3, 4):
        yield "fuzzy", f"A fuzzy number has 3 or 4 corners, not {len(term.fuzzy)}."
    elif term.fuzzy is not None and list(term.fuzzy) != sorted(term.fuzzy):
        yield "fuzzy", "The corners must run from the lowest to the highest."
    elif term.intuitionistic and (sum(term.intuitionistic) > 1 + ROUNDING or max(term.intuitionistic) > 1):
        yield "intuitionistic", f"μ + ν is {sum(term.intuitionistic):g}, and can be at most 1."
    elif use == "rating":
        yield from _rating_problems(term, top)
    elif use == "comparison":
        yield from _comparison_problems(term)


def _rating_problems(term: Term, top: float) -> Iterator[tuple[str, str]]:
    if term.fuzzy is not None:
        if term.fuzzy[-1] > top:
            yield "fuzzy", f"{term.fuzzy[-1]:g} is above the top of the scale, {top:g}."
    elif term.intuitionistic is None and term.rank is not None and term.rank > top:
        yield "rank", f"{term.rank:g} is above the top of the scale, {top:g}."


def _comparison_problems(term: Term) -> Iterator[tuple[str, str]]:
    lowest, highest = COMPARISON_RANGE
    if term.fuzzy is not None:
        if term.fuzzy[0] < lowest or term.fuzzy[-1] > highest:
            yield "fuzzy", f"A comparison is a ratio: its corners must lie from {lowest} to {highest}."
    elif term.rank is None or not 1 <= term.rank <= highest:
        yield "rank", f"A comparison needs a fuzzy number, or a rank from 1 to {highest}."
