"""Single questions, and the options that they offer."""

from dataclasses import dataclass
from functools import lru_cache
from statistics import fmean

from surveys.common.tokens import digest
from surveys.domain.limits import TEXT_LENGTH
from surveys.domain.question_keys import EQUAL, UNSURE, key, neutral_term
from surveys.domain.snapshot import CANNOT_JUDGE, Scale, Term
from surveys.models import Factor, FailureMode

RISK_LEVELS = 5
EQUALLY = "equally"
Item = Factor | FailureMode  # One of two things compared.


@dataclass(frozen=True)
class Option:
    value: str  # What is stored. For a term, its label.
    sent: str  # What a page sends. For a term, it changes with the term's words or numbers.
    label: str
    description: str = ""
    shortcut: str = ""
    level: int | None = None  # 0 to 4, from the least to the most risky
    end: str = ""  # "best" or "worst" at the two ends of a scale


CANNOT_JUDGE_OPTION = Option(UNSURE, str(CANNOT_JUDGE), "cannot judge")
AREA_OPTIONS = (Option("1", "1", "not my area"), Option("0", "0", "undone"))


@dataclass(frozen=True)
class Question:
    key: str
    subject: str  # How the history names it.
    options: tuple[Option, ...] = ()  # Empty for free text.
    scale: Scale | None = None  # The one whose terms it offers.
    longest: int = TEXT_LENGTH  # Of free text.

    @property
    def is_text(self) -> bool:
        return not self.options

    @property
    def labels(self) -> dict[str, str]:
        return {option.value: option.label for option in self.options}

    def chosen(self, sent: str) -> str | None:
        return next((option.value for option in self.options if option.sent == sent), None)

    def as_sent(self, value: str) -> str:
        return next((option.sent for option in self.options if option.value == value), value)

    def describe(self, value: str) -> str:
        return self.labels.get(value, value)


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
            value=term.label,
            sent=_fingerprint(term, scale),
            label=term.label,
            description=term.description,
            shortcut=shortcut,
            level=min(int((size - lowest) / (highest - lowest or 1) * RISK_LEVELS), RISK_LEVELS - 1),
            end=ends.get(size, ""),
        )
        for term, size, shortcut in zip(scale.terms, sizes, _shortcuts(scale), strict=True)
    )


def _fingerprint(term: Term, scale: Scale) -> str:
    """So that an answer from a page that showed another scale is refused, and never read as another term."""
    numbers = [scale.top, term.rank or 0, *(term.fuzzy or ()), *(term.intuitionistic or ())]
    return f"t{digest(ascii([term.label, term.description, *map(float, numbers)]))[:8]}"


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


@lru_cache(maxsize=16)
def strength_options(scale: Scale) -> tuple[Option, ...]:
    """The answers to "by how much?", in words where the scale has them."""
    return tuple(
        Option(
            term.label, _fingerprint(term, scale), (term.label.isdecimal() and term.description) or term.label
        )
        for term in scale.terms
        if term.label != neutral_term(scale)
    )


def pair_questions(pair: str, first: Item, second: Item, scale: Scale) -> Pair:
    subject = f"{first.code} against {second.code}"
    sides = [Option(str(item.pk), str(item.pk), item.code) for item in (first, second)]
    if neutral_term(scale) is not None:
        sides.append(Option(EQUAL, EQUAL, EQUALLY))
    which = Question(key(pair, "which"), f"{subject}, which", tuple(sides))
    much = Question(key(pair, "much"), f"{subject}, how much", strength_options(scale), scale)
    return Pair(pair, first, second, which, much)
