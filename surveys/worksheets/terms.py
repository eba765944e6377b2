"""From a sheet's scale, and the ratings typed on it, to a study's scale."""

import math
from collections.abc import Collection
from typing import NamedTuple

from surveys.domain import limits
from surveys.domain.shipped_scales import OCCURRENCE, PROCESS_DETECTION, PROCESS_SEVERITY, SHIPPED_SCALES
from surveys.domain.snapshot import Scale, Term
from surveys.worksheets.findings import Findings
from surveys.worksheets.roles import rating_role
from surveys.worksheets.scales import SheetScale

# A team's own 8 need not mean what ours does, so ours are described only where no rating is kept.
DESCRIBED = {"S": PROCESS_SEVERITY, "O": OCCURRENCE, "D": PROCESS_DETECTION}
PLAIN = SHIPPED_SCALES["Ranks 1-10"]
ROUNDING_STEPS = (0.01, 0.05, 0.1, 0.2, 0.25, 0.5, 1, 2, 5, 10, 25, 50)


class Terms(NamedTuple):
    scale: Scale
    positions: dict[float, int]  # Each number typed → its term

    def label(self, typed: float) -> str:
        return self.scale.terms[self.positions[typed]].label


def build_terms(sheet: SheetScale, used: Collection[float], described: bool, findings: Findings) -> Terms:
    title = rating_role(sheet.factor).capitalize()
    if sheet.words:
        terms = tuple(Term(word, rank=rank) for rank, word in enumerate(sheet.words, start=1))
        return Terms(Scale(f"{title} in words", terms, sheet.top), {n: int(n) - 1 for n in used})
    kept = _within_limit(sheet, used, findings)
    numbers = _with_whole_ranks(set(kept.values()), sheet.top)
    positions = {typed: numbers.index(number) for typed, number in kept.items()}
    meanings: dict[float, str] = dict(enumerate(sheet.meanings, start=1))
    is_usual = numbers == list(range(1, 11)) and sheet.top == PLAIN.top and not sheet.reverse
    if is_usual and not any(meanings.values()):
        return Terms(DESCRIBED.get(sheet.factor, PLAIN) if described else PLAIN, positions)
    labels = [f"{number:.3g}" if number < 10 else f"{number:g}" for number in numbers]
    if len(set(labels)) < len(labels):
        labels = [repr(number) for number in numbers]
    terms = tuple(
        Term(label, meanings.get(number, ""), sheet.rank(number))
        for label, number in zip(labels, numbers, strict=True)
    )
    name = f"{title} 1-{sheet.top}, {'1 is worst' if sheet.reverse else 'as in the worksheet'}"
    return Terms(Scale(name, terms, sheet.top), positions)


def _within_limit(sheet: SheetScale, used: Collection[float], findings: Findings) -> dict[float, float]:
    """Each number as typed, or rounded just enough for a scale to hold them all."""
    kept = {number: number for number in used}
    for step in ROUNDING_STEPS:
        if len(set(kept.values())) <= limits.TERMS.most:
            break
        kept = {n: min(max(round(math.floor(n / step + 0.5) * step, 2), 1), sheet.top) for n in used}
        rounded_to = step
    if any(abs(typed - number) > 1e-9 for typed, number in kept.items()):
        findings.notes.append(
            f"The {rating_role(sheet.factor)} has {len(kept):,} different values and a scale holds "
            f"{limits.TERMS.most}, so they are rounded to the nearest {rounded_to:g}. The ranking may differ "
            "from the sheet's."
        )
    return kept


def _with_whole_ranks(numbers: set[float], top: int) -> list[float]:
    for extra in (range(1, top + 1), (1, top)):
        if len(whole := numbers | set(map(float, extra))) <= limits.TERMS.most:
            return sorted(whole)
    return sorted(numbers)
