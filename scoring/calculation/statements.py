"""A response's answers other than ratings, in words."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from surveys.domain.snapshot import Judgment, Statements


class Statement(NamedTuple):
    question: str
    about: str
    answer: str


def statements(response: Statements) -> Iterator[Statement]:
    yield from _judgments("Which factor matters more", response.factor_comparisons)
    for factor, label in response.factor_importance.items():
        yield Statement("Importance", factor, label)
    for cause, effect, label in response.influences or ():
        yield Statement("Influence", f"{cause} on {effect}", label)
    for risk, judgments in response.cause_comparisons.items():
        yield from _judgments(f"Stronger cause of {risk}", judgments)
    for risk, judgments in response.effect_comparisons.items():
        yield from _judgments(f"Stronger effect of {risk}", judgments)


def _judgments(question: str, judgments: Iterable[Judgment]) -> Iterator[Statement]:
    for more, less, label in judgments:
        yield Statement(question, " and ".join(sorted([more, less])), f"{more} over {less}: {label}")
