"""The screens of a questionnaire. Each kind has a template of the same name in questionnaire/steps/."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, ClassVar

from surveys.common.tokens import digest
from surveys.domain.limits import SUGGESTIONS_LENGTH
from surveys.domain.question_keys import UNSURE, Values, judged, key, neutral_term
from surveys.domain.snapshot import Scale
from surveys.models import Factor, FailureMode
from surveys.questionnaire.questions import AREA_OPTIONS, Option, Pair, Question, strength_options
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


@dataclass(frozen=True)
class RatingStep(Step):
    kind = "rating"
    mode: FailureMode
    factors: tuple[FactorQuestion, ...]
    own: tuple[str, ...]  # The keys of the ratings that no other row shares, or of all if there are none.
    shares_any: bool

    @property
    def questions(self) -> list[Question]:
        return [*(each.question for each in self.factors), self.comment]

    @property
    def side_questions(self) -> list[Question]:
        return [self.not_my_row, self.not_my_step, self.new_cause, self.new_mode]

    @property
    def comment(self) -> Question:
        return self._about_row("comment", "comment")

    @property
    def not_my_row(self) -> Question:
        return self._about_row("not-my-row", "row", options=AREA_OPTIONS)

    @property
    def not_my_step(self) -> Question:
        return self._about_row("not-my-step", "step", options=AREA_OPTIONS)

    @property
    def new_cause(self) -> Question:
        return self._about_row("new-cause", "suggested cause", longest=SUGGESTIONS_LENGTH)

    @property
    def new_mode(self) -> Question:
        return self._about_row("new-mode", "suggested failure mode", longest=SUGGESTIONS_LENGTH)

    @property
    def area(self) -> str:
        """Short, and the same for all the rows of a process step."""
        return digest(self.mode.step)[:8]

    def missing(self, values: Values) -> int:
        return sum(each.question.key not in values for each in self.factors)

    def is_declined(self, values: Values) -> bool:
        """Whether it is "not my area", which is "cannot judge" throughout."""
        return values.get(self.own[0]) == UNSURE and all(values.get(name) == UNSURE for name in self.own)

    def _about_row(self, topic: str, subject: str, **more: Any) -> Question:
        return Question(key(topic, self.mode.pk), f"{self.mode.code} {subject}", **more)


def ask_shared_once(rows: Iterable[RatingStep], declined: Collection[str] = ()) -> Iterator[RatingStep]:
    """A shared rating goes with the first row that has it. A row that is not their area passes it on."""
    asked: set[str] = set()
    for row in rows:
        if not row.shares_any:
            yield row
        elif factors := tuple(each for each in row.factors if each.question.key not in asked):
            asked.update(() if row.slug in declined else (each.question.key for each in factors))
            yield RatingStep(row.slug, row.mode, factors, row.own, shares_any=True)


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
