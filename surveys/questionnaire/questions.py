"""Single questions, and the options that they offer."""

from dataclasses import dataclass
from statistics import fmean

from surveys.domain.question_keys import EQUAL, key, neutral_term
from surveys.domain.snapshot import Scale, Term
from surveys.models import Factor, FailureMode

RISK_LEVELS = 5
EQUALLY = "equally"
Item = Factor | FailureMode  # One of two things compared.


@dataclass(frozen=True)
class Option:
    value: str
    label: str
    description: str = ""
    shortcut: str = ""
    level: int | None = None  # 0 to 4, from the least to the most risky
    end: str = ""  # "best" or "worst" at the two ends of a scale


@dataclass(frozen=True)
class Question:
    key: str
    subject: str  # How the history names it.
    labels: dict[str, str] | None  # What each possible value means; None for free text.

    def describe(self, value: str) -> str:
        return value if self.labels is None else self.labels.get(value, value)


@dataclass(frozen=True)
class Pair:
    key: str
    first: Item
    second: Item
    which: Question
    much: Question


def scale_options(scale: Scale) -> tuple[Option, ...]:
    sizes = [_size(term, scale) for term in scale.terms]
    lowest, highest = min(sizes), max(sizes)
    ends = {lowest: "best", highest: "worst"} if highest > lowest else {}
    return tuple(
        Option(
            value=str(position),
            label=term.label,
            description=term.description,
            shortcut=shortcut,
            level=min(int((size - lowest) / (highest - lowest or 1) * RISK_LEVELS), RISK_LEVELS - 1),
            end=ends.get(size, ""),
        )
        for position, (term, size, shortcut) in enumerate(
            zip(scale.terms, sizes, _shortcuts(scale), strict=True)
        )
    )


def _size(term: Term, scale: Scale) -> float:
    """Enough to tell which terms are riskier than which."""
    if term.rank is not None and all(other.rank is not None for other in scale.terms):
        return term.rank
    if term.fuzzy is not None:
        return fmean(term.fuzzy) / scale.top
    if term.intuitionistic is not None:
        return (term.intuitionistic[0] + 1 - term.intuitionistic[1]) / 2
    return (term.rank or 0) / scale.top


def _shortcuts(scale: Scale) -> list[str]:
    """A numbered term answers to its own number, a worded one to its place. The key 0 is 10."""
    keys = {str(number): str(number % 10) for number in range(1, 11)}
    if any(label.isdecimal() for label in scale.labels):
        return [keys.get(label, "") for label in scale.labels]
    return [keys.get(str(place), "") for place in range(1, len(scale.terms) + 1)]


def labels_of(options: tuple[Option, ...]) -> dict[str, str]:
    return {option.value: option.label for option in options}


def strength_options(scale: Scale) -> tuple[Option, ...]:
    """The answers to "by how much?", in words where the scale has them."""
    return tuple(
        Option(str(position), term.description if term.label.isdecimal() and term.description else term.label)
        for position, term in enumerate(scale.terms)
        if position != neutral_term(scale)
    )


def pair_questions(pair: str, first: Item, second: Item, scale: Scale) -> Pair:
    subject = f"{first.code} against {second.code}"
    sides = {str(first.pk): first.code, str(second.pk): second.code}
    if neutral_term(scale) is not None:
        sides[EQUAL] = EQUALLY
    which = Question(key(pair, "which"), f"{subject}, which", sides)
    much = Question(key(pair, "much"), f"{subject}, how much", labels_of(strength_options(scale)))
    return Pair(pair, first, second, which, much)
