"""Reads each entry's ratings on the sheet's scales, and checks them against its RPN."""

import math
import re
from dataclasses import dataclass, field
from statistics import fmean

from surveys.worksheets.entries import TEAM, Entry
from surveys.worksheets.files.grid import UNSAVED_FORMULA
from surveys.worksheets.findings import Findings, quoted
from surveys.worksheets.roles import AFTER_ROLES, rating_role
from surveys.worksheets.rpn_check import is_product
from surveys.worksheets.scales import SheetScale
from surveys.worksheets.values import (
    is_date,
    is_placeholder,
    labelled_number,
    number_in,
    numbered_lines,
    western_digits,
)
from surveys.worksheets.words import is_rating_word, without_reason

_THOUSANDS = re.compile(r"[0-9]{1,3}[., ][0-9]{3}")

Typed = dict[str, float]  # By factor, as typed. Those that cannot be read are absent.


@dataclass(frozen=True)
class Rated:
    before: Typed  # For a panel, the agreed rating or else the mean.
    after: Typed
    rpn: float | None  # Recomputed
    by_expert: dict[str, Typed] = field(default_factory=dict)  # Empty unless the file holds a panel.


def read_ratings(entries: list[Entry], scales: dict[str, SheetScale], findings: Findings) -> list[Rated]:
    answers = (answer for entry in entries for answer in entry.answers.values() or [entry])
    if not any(rating_role(factor) in answer.texts for answer in answers for factor in scales):
        return [Rated({}, _after(entry, scales, findings), None) for entry in entries]
    return [_rated(entry, scales, findings) for entry in entries]


def _rated(entry: Entry, scales: dict[str, SheetScale], findings: Findings) -> Rated:
    by_expert = {
        name: _before(one, scales, "it is left out", findings) for name, one in entry.answers.items()
    }
    before = _pooled(by_expert) if by_expert else _before(entry, scales, "the row is not ranked", findings)
    missing = [rating_role(factor) for factor in scales if factor not in before]
    if blank := [role for role in missing if role not in entry.unread]:
        findings.doubt(entry.row, f"no {' or '.join(blank)} is given, so the row is not ranked")
    rpn = None if missing else math.prod(scales[factor].rank(typed) for factor, typed in before.items())
    return Rated(before, _after(entry, scales, findings), rpn, by_expert)


def _before(entry: Entry, scales: dict[str, SheetScale], outcome: str, findings: Findings) -> Typed:
    before = {}
    for factor, scale in scales.items():
        texts = rating_texts(entry, role := rating_role(factor))
        if faulty := [text for text in texts if scale.typed(text) is None]:
            findings.doubt(entry.row, entry.placed(f"the {role} {_fault(faulty[0], scale)}, so {outcome}"))
            entry.unread[role] = entry.text(role)
        elif texts:
            before[factor] = _worst(entry, texts, scale, findings)
            if not entry.place and "expert" not in entry.texts and any(map(_has_reason, texts)):
                entry.unread[role] = entry.text(role)
    if len(before) == len(scales):
        _check_rpn(entry, before, scales, findings)
    elif "rpn" in entry.texts and not entry.unread:
        entry.unread["rpn"] = entry.texts["rpn"]
    return before


def _has_reason(text: str) -> bool:
    """As “8 (stops the line)” has, and “8 - High” has not."""
    number, label = labelled_number(text)
    if number is None:
        return without_reason(text) != text
    return len(label) > 1 and not is_rating_word(label)


def _after(entry: Entry, scales: dict[str, SheetScale], findings: Findings) -> Typed:
    after = {}
    for factor, scale in scales.items():
        role = rating_role(factor)
        if is_placeholder(text := entry.texts.get(AFTER_ROLES.get(role, ""), "")):
            continue
        if (typed := scale.typed(text)) is not None:
            after[factor] = typed
        else:
            findings.doubt(entry.row, f"the {role} after action {_fault(text, scale)}, so it is kept as text")
            entry.unread[AFTER_ROLES[role]] = text
    return after


def _pooled(by_expert: dict[str, Typed]) -> Typed:
    given: dict[str, list[float]] = {}
    for typed in by_expert.values():
        for factor, number in typed.items():
            given.setdefault(factor, []).append(number)
    return {factor: fmean(numbers) for factor, numbers in given.items()} | by_expert.get(TEAM, {})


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
    if is_date(text):
        return f"is a date ({text})"
    if scale.words:
        return f"{quoted(text)} is not one of the scale's words"
    if number_in(text) is None:
        return f"{quoted(text)} is not a number"
    return f"{quoted(text)} is outside 1-{scale.top}"


def _check_rpn(entry: Entry, before: Typed, scales: dict[str, SheetScale], findings: Findings) -> None:
    """A reversed scale may enter the sheet's RPN as it is typed, or as its rank."""
    text = western_digits(entry.texts.get("rpn", ""))
    if (stated := number_in(text)) is None and not _THOUSANDS.fullmatch(text):
        if not is_placeholder(text):
            entry.unread["rpn"] = text
        return
    grouped = [int(re.sub("[., ]", "", text))] if _THOUSANDS.fullmatch(text) else []
    typed = math.prod(before.values())
    ranked = math.prod(scales[factor].rank(number) for factor, number in before.items())
    agrees = any(is_product(one, product) for one in (stated or 0, *grouped) for product in (typed, ranked))
    findings.rpns.append(agrees)
    if not agrees:
        working = " × ".join(f"{number:g}" for number in before.values())
        shown = text if stated is None else f"{stated:g}"
        findings.doubt(entry.row, entry.placed(f"the sheet's RPN is {shown}, but {working} is {typed:g}"))
