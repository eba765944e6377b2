"""Finds each factor's scale: its range and direction, or its words.

The range comes from the heading, or from a legend on any sheet. Failing that it is 1-10, with two
exceptions that bring a warning: if no rating is above 5, the highest is the top (at least 3), and many
ratings that reach past 50 give 1-100. On a reversed scale, the rank is top + 1 − the number typed.

Usual words are ranked from 1 up. The person is asked about other words, and whether “High” detection is
best or worst, unless the RPNs show it. Fractions are rounded, with a warning, where a factor has over 25
different values.
"""

import math
import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import product

from surveys.domain import limits
from surveys.worksheets.files.grid import tidy
from surveys.worksheets.findings import Findings, quoted
from surveys.worksheets.options import Options
from surveys.worksheets.roles import FACTORS, rating_role
from surveys.worksheets.values import (
    folded,
    is_error,
    is_placeholder,
    labelled_number,
    number_in,
    western_digits,
)
from surveys.worksheets.words import (
    are_degrees,
    is_rating_word,
    lists_ratings,
    possible_orders,
    without_reason,
)

USUAL_TOP = 10
WIDE_TOP = 100
FEW_RATINGS = 10
SEVEN_WORDS = 7
SMALL_TOPS = range(3, 6)
_RANGE = re.compile(r"(?<![0-9./-])[01] ?(?:-|–|—|~|to|à|a|bis|تا|\.\.\.?|…) ?([0-9]{1,3})(?![0-9./-]*[0-9])")
_ENDS = re.compile(r"(?<![0-9.])1 ?[=:(].{1,40}?(?<![0-9.])([0-9]{1,2}) ?[=:(][^0-9]*$")
_WORST = "worst|most severe|catastroph|fatal"
_ONE_IS_WORST = {
    "S": re.compile(rf"\b1 (is )?(the )?(very )?({_WORST}|high|critical|severe)"),
    "O": re.compile(rf"\b1 (is )?(the )?(very )?({_WORST}|high|frequent|often|almost certain)"),
    "D": re.compile(
        rf"\b1 (is )?(the )?(very )?({_WORST}|undetect|impossible|hard|difficult|poor|never|cannot)"
    ),
}
_TOP_IS_DETECTED = re.compile(
    r"\b(5|10) ?(=|:|is) ?(very |almost )?(best|eas|certain|always|high\w* \w+ of detect)", re.IGNORECASE
)
RatedRow = tuple[dict[str, str], float]  # Each factor's rating as typed, and the sheet's RPN.


@dataclass(frozen=True)
class Evidence:
    """What a sheet shows of one factor."""

    column: str
    heading: str
    legend: str  # Text elsewhere on the sheet that names the factor.
    values: list[str]
    meanings: tuple[str, ...] = ()  # Of each rank from 1 up, where the workbook has a table of them.
    is_panels: bool = False

    @property
    def numbers(self) -> list[float]:
        return [number for text in self.values if (number := number_in(text)) is not None]

    @property
    def words(self) -> list[str]:
        """The distinct words, the commonest first."""
        typed = [text for text in self.values if number_in(text) is None and not is_placeholder(text)]
        typed = list(map(without_reason, typed))
        typed = [text for text in typed if not is_error(text) and len(text) <= limits.NAME_LENGTH]
        if len(typed) <= len(self.values) / 2 and self.numbers:
            return []
        spelling = {folded(text): text for text, _ in reversed(Counter(typed).most_common())}
        return [spelling[word] for word, _ in Counter(map(folded, typed)).most_common()]


@dataclass(frozen=True)
class SheetScale:
    factor: str
    top: int
    reverse: bool = False
    words: tuple[str, ...] = ()  # From least to most risk; none where the sheet rates in numbers.
    heading: str = ""  # Of a factor beyond S, O and D.
    meanings: tuple[str, ...] = field(default=(), compare=False)  # Of each number from 1 up.

    @property
    def name(self) -> str:
        return self.heading or rating_role(self.factor).capitalize()

    def typed(self, text: str) -> float | None:
        """The number that a cell stands for, before any reversal; None if it is not on the scale."""
        if self.words:
            levels = [folded(word) for word in self.words]
            readings = (folded(text), folded(without_reason(text)))
            return next((levels.index(word) + 1 for word in readings if word in levels), None)
        number = number_in(text)
        return number if number is not None and 1 <= number <= self.top else None

    def rank(self, typed: float) -> float:
        return self.top + 1 - typed if self.reverse else typed


def find_scales(
    evidence: dict[str, Evidence], rows: list[RatedRow], options: Options, findings: Findings
) -> dict[str, SheetScale]:
    worded = {factor for factor, shown in evidence.items() if options.words.get(factor) or shown.words}
    numbered = {factor: shown for factor, shown in evidence.items() if factor not in worded}
    tops = _tops(numbered, options, findings)
    orders = {factor: _orders(factor, evidence[factor], options) for factor in evidence if factor in worded}
    proven = _proven_orders(orders, rows) if options.reverse is None else {}
    longest = max((len(found[0]) for found in orders.values() if found), default=0)
    # Where one factor has an MH, the H of the others is the sixth of seven too.
    has_seven = any(
        len(found[0]) == SEVEN_WORDS and _are_initials(found[0]) for found in orders.values() if found
    )
    # A questionnaire offers its “very low” to “very high” for every factor, even if nobody chose them.
    is_shared = any(
        len(found[0]) == longest and are_degrees(found[0]) and evidence[factor].is_panels
        for factor, found in orders.items()
        if found
    )
    for found in orders.values():  # A sheet's scales are mostly of one length.
        if found and (is_shared or not are_degrees(found[0]) or (has_seven and _are_initials(found[0]))):
            found.sort(key=lambda order: len(order) != longest)
    return {
        factor: _word_scale(factor, shown, orders[factor], proven.get(factor), options, findings)
        if factor in worded
        else SheetScale(
            factor,
            tops[factor],
            _is_reversed(factor, shown, options, findings),
            meanings=shown.meanings if len(shown.meanings) == tops[factor] else (),
        )
        for factor, shown in evidence.items()
    }


def _are_initials(words: list[str]) -> bool:
    return all(len(word) <= 2 for word in words)


def _tops(evidence: dict[str, Evidence], options: Options, findings: Findings) -> dict[str, int]:
    if options.top:
        return dict.fromkeys(evidence, options.top)
    stated = {factor: _stated_top(shown) for factor, shown in evidence.items()}
    numbers = [number for factor, shown in evidence.items() if not stated[factor] for number in shown.numbers]
    shared = max(filter(None, stated.values()), default=0)
    if not shared or max(numbers, default=0) > shared:
        shared = _top_from_values(numbers, findings)
    return {factor: top or shared for factor, top in stated.items()}


def _stated_top(shown: Evidence) -> int | None:
    for text, is_heading in ((shown.heading, True), (shown.legend, False)):
        text = western_digits(text[:2000])
        if (found := _RANGE.search(text) or _ENDS.search(text)) and 3 <= (top := int(found[1])) <= 100:
            # A legend's “1-3: low” is a band of the scale, and a form's heading can be out of date.
            fits = sum(number > top for number in shown.numbers) <= len(shown.numbers) / 5
            if fits and (is_heading or top in (5, 10) or top == max(shown.numbers, default=0)):
                return top
    fits = max(shown.numbers, default=0) <= len(shown.meanings)
    return len(shown.meanings) if shown.meanings and fits else None


def _top_from_values(numbers: list[float], findings: Findings) -> int:
    beyond = [number for number in numbers if number > USUAL_TOP]
    if len(beyond) > max(FEW_RATINGS, len(numbers) / 2) and WIDE_TOP / 2 < max(beyond) <= WIDE_TOP:
        findings.notes.append(
            f"The ratings reach {max(beyond):g}, so the scale is taken as 1-{WIDE_TOP}. "
            "If not, set its top (--top)."
        )
        return WIDE_TOP
    if len(beyond) > max(1, len(numbers) / 5):
        text = f"The ratings reach {max(beyond):g}, and the sheet does not say where its scale ends."
        findings.ask("top", text, "--top N")
    highest = math.ceil(max((number for number in numbers if number <= USUAL_TOP), default=USUAL_TOP))
    if highest > SMALL_TOPS[-1]:
        return USUAL_TOP
    top = max(highest, SMALL_TOPS[0])
    findings.notes.append(
        f"No rating is above {top}, so the scale is taken as 1-{top}. If it goes higher, set its top (--top)."
    )
    return top


def _is_reversed(factor: str, shown: Evidence, options: Options, findings: Findings) -> bool:
    if options.reverse is not None:
        return factor in options.reverse
    if factor not in _ONE_IS_WORST:
        return False
    if (
        _ONE_IS_WORST[factor].search(f"{folded(shown.heading)} / {folded(shown.legend)}")
        or (factor == "D" and _TOP_IS_DETECTED.search(shown.heading))
        or _labels_fall(factor, shown)
    ):
        text = f"Column {shown.column} seems to use 1 for the worst {rating_role(factor)}."
        findings.ask("reverse", text, f"--reverse {factor} or --reverse none")
        return True
    return False


def _labels_fall(factor: str, shown: Evidence) -> bool:
    """Whether cells such as “1 - Catastrophic” and “4 - Minor” run against the usual direction."""
    listed = enumerate((meaning.partition(":")[0] for meaning in shown.meanings), start=1)
    pairs = (*listed, *map(labelled_number, set(shown.values)))
    numbers = {label.strip(" )"): number for number, label in pairs if number and is_rating_word(label)}
    order = next(iter(possible_orders(factor, numbers)), None)
    if not order or len(numbers) < 2 or (factor == "D" and are_degrees(numbers)):
        return False
    ranks = [numbers[word] for word in order if word in numbers]
    return ranks[0] > ranks[-1]


def _orders(factor: str, shown: Evidence, options: Options) -> list[list[str]]:
    if given := options.words.get(factor):
        return [list(given)]
    known = [word for word in shown.words[: limits.TERMS.most] if is_rating_word(word)]
    typed = map(without_reason, shown.values)
    strays = sum(not is_rating_word(text) and not is_placeholder(text) for text in typed)
    return possible_orders(factor, known) if known and strays <= len(shown.values) / 10 else []


def _proven_orders(orders: dict[str, list[list[str]]], rows: list[RatedRow]) -> dict[str, list[str]]:
    """The orders of words under which most rows multiply to the sheet's RPN."""
    choices = [
        [SheetScale(factor, len(order), words=tuple(order)) for order in found]
        + [SheetScale(factor, len(order), words=tuple(order[::-1])) for order in found if factor == "D"]
        for factor, found in orders.items()
        if factor in FACTORS
    ]

    def agreeing(choice: tuple[SheetScale, ...]) -> int:
        read = {scale.factor: scale.typed for scale in choice}
        return sum(
            math.prod(read.get(factor, number_in)(text) or 0 for factor, text in texts.items()) == rpn
            for texts, rpn in rows
        )

    best = max(product(*choices), key=agreeing, default=())
    is_proven = agreeing(best) > max(1, 0.8 * len(rows))
    return {scale.factor: list(scale.words) for scale in best} if is_proven else {}


def _word_scale(
    factor: str,
    shown: Evidence,
    orders: list[list[str]],
    proven: list[str] | None,
    options: Options,
    findings: Findings,
) -> SheetScale:
    words = shown.words[: limits.TERMS.most]
    lists = list(filter(lists_ratings, shown.values))
    if len(lists) > len(shown.values) / 2:  # No order of such cells gives a true ranking.
        text = (
            f"Column {shown.column} has several ratings in one cell, such as {quoted(lists[0])}. "
            "Give each expert's rating a cell of its own, under headings such as "
            f"“E1 {factor}” and “E2 {factor}”. Then import the file again."
        )
        findings.ask("words", text, flag="")
        return _scale_of(factor, words)
    if given := options.words.get(factor):
        return _scale_of(factor, list(given))
    order = proven or next(iter(orders), None)
    if order is None:
        listed = ", ".join(map(quoted, words))
        role = rating_role(factor)
        text = f"Column {shown.column} rates the {role} in words whose order is unclear: {listed}."
        findings.ask("words", text, f"--words {factor}=LEAST,…,MOST, from least to most risk")
        return _scale_of(factor, words)
    known = [word for word in words if is_rating_word(word)]
    is_unclear = not proven and options.reverse is None and factor == "D" and are_degrees(known)
    if is_unclear and shown.is_panels and _are_initials(order):
        # A questionnaire's VL to VH are levels of the rating, where “High” may describe the detection.
        findings.notes.append(
            f"A detection of {order[-1]} is taken as the worst, as for the other factors. "
            "If it is the best, put the words in the other order (--words)."
        )
    elif is_unclear:
        text = f"Column {shown.column}: is {quoted(order[-1])} detection the best, or the worst?"
        best, worst = ",".join(reversed(order)), ",".join(order)
        findings.ask("words", text, f'--words "D={best}" if it is the best, or --words "D={worst}"')
        order.reverse()
    elif factor in (options.reverse or ()):
        order.reverse()
    ranks = ", ".join(f"{word} = {rank}" for rank, word in enumerate(order, start=1))
    findings.notes.append(f"The {rating_role(factor)} is rated in words, which are ranked as {ranks}.")
    return _scale_of(factor, order)


def _scale_of(factor: str, words: list[str]) -> SheetScale:
    distinct = {folded(word): tidy(word)[: limits.NAME_LENGTH] for word in words if folded(word)}
    return SheetScale(factor, max(len(distinct), 2), words=tuple(distinct.values()))
