"""What a form's RPN and action priority should be, and whether a team works them out in its own way."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from surveys.worksheets.filling.form import Form
from surveys.worksheets.lines import AFTER, RATING, Line, split_field
from surveys.worksheets.rpn_check import is_product
from surveys.worksheets.values import number_in, western_digits

TOTALS = {RATING: ("rpn", "priority"), AFTER: ("rpn_after", "priority_after")}
KINDS = {name: kind for kind, names in TOTALS.items() for name in names}
PRIORITY_WORDS = {"H": "High", "M": "Medium", "L": "Low"}
_THOUSANDS = re.compile(r"(?<=^[1-9])[., ](?=[0-9]{3}$)")

Total = float | str  # Empty where there is none.


class Stated(NamedTuple):
    """A row as the team left it."""

    code: str
    line: Line
    totals: dict[str, Total]  # By field


def total_in(name: str, text: str) -> Total:
    """Empty for “n/a” or a word of the team's own."""
    if name.startswith("priority"):
        return next((key for key, word in PRIORITY_WORDS.items() if text.title() in (key, word)), "")
    number = number_in(_THOUSANDS.sub("", western_digits(text)))
    return "" if number is None else number


def agrees(stated: Total, total: Total) -> bool:
    return stated == total if str in (type(stated), type(total)) else bool(is_product(stated, total))


class TotalRules:
    def __init__(self, form: Form, rows: Sequence[Stated]) -> None:
        self.form, self.rows = form, rows
        self.ratings = {kind: [one for one in form.columns if one.startswith(f"{kind} ")] for kind in TOTALS}
        self.by_rank = False  # A reversed scale may enter the RPN as it is typed, or as its rank.
        if any(one.scale and one.scale.reverse for one in form.scales.values()):
            as_typed, self.by_rank = len(self._differing("rpn")), True
            self.by_rank = len(self._differing("rpn")) < as_typed
        self.own: set[str] = set()  # The fields for which the team has a rule of its own.
        for before, after in zip(*TOTALS.values(), strict=True):
            if self._is_own(before):
                self.own.add(before)
            # Few rows have results, so these may be too few to show the rule.
            if self._is_own(after) or (before in self.own and self._fits_none(after)):
                self.own.add(after)

    def total(self, name: str, line: Line) -> Total:
        """Blank where a rating is missing."""
        labels, fmea = self._labels(name, line), self.form.fmea
        if name.startswith("rpn"):
            return (labels and round(math.prod(self._number(*one) for one in labels.items()), 2)) or ""
        ranks = [fmea.factors[code].ranks.get(labels[code], 0) if code in labels else 0 for code in "SOD"]
        return fmea.priority(*ranks) if fmea.priority and all(ranks) else ""

    def is_slip(self, name: str, row: Stated) -> bool:
        return name not in self.own and bool(row.totals.get(name)) and self._differs(name, row)

    def was(self, name: str, code: str, stated: Total) -> bool:
        """Whether it is the total of the row's ratings in an earlier copy."""
        return any(agrees(stated, self.total(name, line)) for line in self._earlier[code])

    @cached_property
    def _earlier(self) -> dict[str, list[Line]]:
        found: dict[str, list[Line]] = defaultdict(list)
        for code, line in self.form.earlier():
            if code and all(one.cells != line.cells for one in found[code]):
                found[code].append(line)
        return found

    def _labels(self, name: str, line: Line) -> dict[str, str]:
        """By factor. After action, a form may rate only what the action changes."""
        kind = KINDS[name]
        if not any(map(line.get, self.ratings[kind])):
            return {}
        rated = [split_field(field)[1] for field in (*self.ratings[RATING], *self.ratings[kind])]
        return {code: line.get(f"{kind} {code}") or line.get(f"{RATING} {code}") for code in rated}

    def _number(self, code: str, label: str) -> float:
        scale = self.form.scales[code]
        return (scale.factor.ranks.get(label) if self.by_rank else scale.number(label)) or 0

    def _compared(self, name: str) -> list[Stated]:
        return [row for row in self.rows if row.totals.get(name) and self.total(name, row.line)]

    def _differs(self, name: str, row: Stated) -> bool:
        return not agrees(row.totals[name], self.total(name, row.line))

    def _differing(self, name: str) -> list[Stated]:
        return [row for row in self._compared(name) if self._differs(name, row)]

    def _fits_none(self, name: str) -> bool:
        return all(self._differs(name, row) for row in self._compared(name))

    def _is_own(self, name: str) -> bool:
        """Stale totals are no sign of it, however many: one merged cell can outdate them all."""
        compared, differing = self._compared(name), self._differing(name)
        # One alone is a slip.
        enough = 2 if self._goes_by_rpn(name, compared) else max(2, len(compared) // 2 + 1)
        if len(differing) < enough:
            return False
        odd = [one for one in differing if not self._is_stale(name, one)]
        return len(odd) >= enough and not set.intersection(*(self._suspects(name, one) for one in odd))

    def _goes_by_rpn(self, name: str, rows: Sequence[Stated]) -> bool:
        """Priorities that are set by limits on the RPN often happen to be those of the table."""
        rpn = TOTALS[KINDS[name]][0]
        if name == rpn:
            return False
        pairs = sorted((self.total(rpn, row.line) or 0, "LMH".index(str(row.totals[name]))) for row in rows)
        levels = [level for _, level in pairs]
        return levels == sorted(levels)

    def _is_stale(self, name: str, row: Stated) -> bool:
        rpn = TOTALS[KINDS[name]][0]
        if name != rpn and self.is_slip(rpn, row):
            return True  # The priority was forgotten with the RPN.
        return self.was(name, row.code, row.totals[name])

    def _suspects(self, name: str, row: Stated) -> set[str]:
        """The factors of which another rating gives the stated RPN. Not a 1: a rule may leave one out."""
        numbers = {code: self._number(code, label) for code, label in self._labels(name, row.line).items()}
        product = math.prod(numbers.values())
        return {
            code
            for code, number in (numbers.items() if product else ())
            for label in self.form.scales[code].factor.ranks
            if (other := self._number(code, label)) > 1 and row.totals[name] == product * other / number
        }
