"""Reads each entry's ratings on the sheet's scales, and checks them against its RPN."""

import math
import re
from dataclasses import dataclass

from surveys.worksheets.entries import Entry
from surveys.worksheets.files.grid import UNSAVED_FORMULA
from surveys.worksheets.findings import Findings, quoted
from surveys.worksheets.roles import AFTER_ROLES, rating_role
from surveys.worksheets.scales import SheetScale
from surveys.worksheets.values import is_placeholder, number_in, numbered_lines, western_digits

_DATE = re.compile(r"[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{1,4}( [0-9:]+)?")
_THOUSANDS = re.compile(r"[0-9]{1,3}[., ][0-9]{3}")


@dataclass(frozen=True)
class Rated:
    """An entry's ratings as typed, by factor. Those that cannot be read are absent."""

    before: dict[str, float]
    after: dict[str, float]
    rpn: float | None  # Recomputed


def read_ratings(entries: list[Entry], scales: dict[str, SheetScale], findings: Findings) -> list[Rated]:
    if not any(rating_role(factor) in entry.texts for entry in entries for factor in scales):
        return [Rated({}, {}, None) for _ in entries]
    return [_rated(entry, scales, findings) for entry in entries]


def _rated(entry: Entry, scales: dict[str, SheetScale], findings: Findings) -> Rated:
    before, after, blank = {}, {}, []
    for factor, scale in scales.items():
        role = rating_role(factor)
        texts = rating_texts(entry, role)
        if not texts:
            blank.append(role)
        elif faulty := [text for text in texts if scale.typed(text) is None]:
            findings.doubt(entry.row, f"the {role} {_fault(faulty[0], scale)}, so the row is not ranked")
        else:
            before[factor] = _worst(entry, texts, scale, findings)
        if not is_placeholder(text := entry.texts.get(AFTER_ROLES.get(role, ""), "")) and text != "0":
            if (typed := scale.typed(text)) is not None:
                after[factor] = typed
            else:
                findings.doubt(entry.row, f"the {role} after action {_fault(text, scale)}, and is left out")
    if blank:
        findings.doubt(entry.row, f"no {' or '.join(blank)} is given, so the row is not ranked")
    if len(before) < len(scales):
        return Rated(before, after, None)
    _check_rpn(entry, list(map(float, before.values())), findings)
    return Rated(before, after, math.prod(scales[factor].rank(typed) for factor, typed in before.items()))


def rating_texts(entry: Entry, role: str) -> list[str]:
    """One text at most, but for severity, where each effect may have its own."""
    texts = [entry.texts.get(role, "")]
    if role == "severity":
        texts = [*numbered_lines(texts[0]), *(added.get(role, "") for _, added in entry.additions)]
    return [text for text in texts if not is_placeholder(text)]


def _worst(entry: Entry, texts: list[str], scale: SheetScale, findings: Findings) -> float:
    typed = {number for text in texts if (number := scale.typed(text))}
    if len(typed) > 1:
        findings.doubt(entry.row, "its effects have different severities, and the worst is taken")
    return max(typed, key=scale.rank)


def _fault(text: str, scale: SheetScale) -> str:
    if text == UNSAVED_FORMULA:
        return "is a formula with no saved value (open the file in a spreadsheet and save it)"
    if _DATE.fullmatch(text):
        return f"is a date ({text})"
    if scale.words:
        return f"{quoted(text)} is not one of the scale's words"
    if number_in(text) is None:
        return f"{quoted(text)} is not a number"
    return f"{quoted(text)} is outside 1-{scale.top}"


def _check_rpn(entry: Entry, typed: list[float], findings: Findings) -> None:
    text = western_digits(entry.texts.get("rpn", ""))
    stated, product = number_in(text), math.prod(typed)
    if _THOUSANDS.fullmatch(text) and int(re.sub("[., ]", "", text)) == product:
        return
    # Mean ranks are shown rounded, and their product with them.
    slack = 0.01 if all(number.is_integer() for number in typed) else max(0.5, product / 100)
    if stated is not None and abs(stated - product) > slack:
        working = " × ".join(f"{number:g}" for number in typed)
        findings.doubt(entry.row, f"the sheet's RPN is {stated:g}, but {working} is {product:g}")
