"""The screens of a questionnaire. Each kind has a template of the same name in questionnaire/steps/."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

from surveys.domain.question_keys import Values, judged, neutral_term
from surveys.domain.snapshot import Scale
from surveys.models import Factor, FailureMode
from surveys.questionnaire.questions import Option, Pair, Question, strength_options
from surveys.questionnaire.wording import FactorWording


@dataclass(frozen=True)
class Step(ABC):
    kind: ClassVar[str]
    slug: str
    mode: FailureMode | None

    @property
    def template(self) -> str:
        return f"questionnaire/steps/{self.kind}.html"

    @property
    @abstractmethod
    def questions(self) -> list[Question]: ...

    @abstractmethod
    def missing(self, values: Values) -> int:
        """How many answers are still to be given."""


@dataclass(frozen=True)
class FactorQuestion:
    factor: Factor
    wording: FactorWording
    options: tuple[Option, ...]
    question: Question
    row_code: str = ""  # Of the row that stores the rating: another one, where it is shared.


@dataclass(frozen=True)
class RatingStep(Step):
    kind = "rating"
    factors: tuple[FactorQuestion, ...]
    comment: Question

    @property
    def questions(self) -> list[Question]:
        return [*(each.question for each in self.factors), self.comment]

    def missing(self, values: Values) -> int:
        return sum(each.question.key not in values for each in self.factors)


@dataclass(frozen=True)
class ImportanceStep(Step):
    kind = "importance"
    factors: tuple[FactorQuestion, ...]

    @property
    def questions(self) -> list[Question]:
        return [each.question for each in self.factors]

    def missing(self, values: Values) -> int:
        return sum(question.key not in values for question in self.questions)


@dataclass(frozen=True)
class PairsStep(Step):
    kind = "pairs"
    topic: str  # "factors", or the "causes" or "effects" of `mode`
    pairs: tuple[Pair, ...]
    scale: Scale

    @property
    def strengths(self) -> tuple[Option, ...]:
        return strength_options(self.scale)

    @property
    def questions(self) -> list[Question]:
        return [question for pair in self.pairs for question in (pair.which, pair.much)]

    def missing(self, values: Values) -> int:
        return len(self.pairs) - len(self.judgments(values))

    def judgments(self, values: Values) -> list[tuple[int, int, str]]:
        equally = neutral_term(self.scale)
        return [found for pair in self.pairs if (found := judged(pair.key, values, equally))]

    def statement(self, more: str, less: str, label: str) -> dict[str, str | None]:
        """For `questionnaire/statement.html`. The term that says "equally" has no `how`."""
        how = next((option.label for option in self.strengths if option.value == label), None)
        return {"more": more, "less": less, "how": how}

    def statements(self, values: Values) -> Iterator[dict[str, str | None]]:
        names = {item.pk: item.name for pair in self.pairs for item in (pair.first, pair.second)}
        return (
            self.statement(names[more], names[less], label) for more, less, label in self.judgments(values)
        )


@dataclass(frozen=True)
class InfluenceStep(Step):
    kind = "influence"
    effects: tuple[tuple[FailureMode, Question], ...]
    options: tuple[Option, ...]
    reviewed: Question

    @property
    def questions(self) -> list[Question]:
        return [*(question for _, question in self.effects), self.reviewed]

    def missing(self, values: Values) -> int:
        # An effect left alone means "none", so going through the screen is enough.
        return int(not any(question.key in values for question in self.questions))
