"""A response's answers: as stored, by question key, and as a snapshot's fields."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from surveys.domain.question_keys import (
    EQUAL,
    REVIEWED_ALL,
    UNSURE,
    Values,
    judged,
    key,
    neutral_term,
    pair_key,
)
from surveys.domain.shipped_scales import find_scale
from surveys.domain.snapshot import CANNOT_JUDGE, NO_ANSWER, Influence, Judgment, Response, Setup, Statements

SIDES = {"causes": "cause_comparisons", "effects": "effect_comparisons"}


@dataclass(frozen=True)
class AnswerKeys:
    setup: Setup
    modes: Mapping[str, int]  # Primary keys by code, in the setup's order.
    factors: Mapping[str, int]

    @cached_property
    def terms(self) -> list[dict[int, str]]:
        """For each factor: what is stored for each value of a snapshot's ratings."""
        scales = (find_scale(self.setup.scales, factor.scale) for factor in self.setup.factors)
        return [{**dict(enumerate(scale.labels)), CANNOT_JUDGE: UNSURE} for scale in scales]

    def values(self, response: Response) -> Values:
        ratings = {key("rating", mode, factor): term for mode, factor, term in self.ratings(response)}
        return ratings | dict(self.other_answers(response))

    def ratings(self, response: Response) -> Iterator[tuple[int, int, str]]:
        """(failure mode, factor, term)"""
        modes = np.array(list(self.modes.values()), dtype=np.int64)
        for factor, terms, chosen in zip(self.factors.values(), self.terms, response.ratings.T, strict=True):
            answered = chosen != NO_ANSWER
            for mode, term in zip(modes[answered].tolist(), chosen[answered].tolist(), strict=True):
                yield mode, factor, terms[term]

    def other_answers(self, statements: Statements) -> Iterator[tuple[str, str]]:
        for mode, comment in statements.comments.items():
            yield key("comment", self.modes[mode]), comment
        for factor, label in statements.factor_importance.items():
            yield key("importance", self.factors[factor]), label
        yield from self._judgments("factors", statements.factor_comparisons, self.factors)
        if statements.influences is not None:
            yield REVIEWED_ALL, "1"
        for cause, effect, label in statements.influences or ():
            yield key("influence", self.modes[cause], self.modes[effect]), label
        for side, name in SIDES.items():
            for risk, judgments in getattr(statements, name).items():
                yield from self._judgments(key(side, self.modes[risk]), judgments, self.modes)

    def statements(self, values: Values) -> dict[str, Any]:
        """The reverse of `other_answers`: fields of `Statements`."""
        fields: dict[str, Any] = defaultdict(dict, factor_comparisons=())
        influences, reviewed = [], False
        for question, value in values.items():
            topic, *parts = question.split(":")
            codes = self._factor_codes if topic in ("factors", "importance") else self._mode_codes
            about = [codes.get(int(part), "") for part in parts if part.isdecimal()]
            if not all(about):
                continue
            reviewed |= topic in ("influence", "reviewed")
            if topic in ("comment", "importance"):
                fields["comments" if topic == "comment" else "factor_importance"][about[0]] = value
            elif topic == "influence":
                influences.append(Influence(about[0], about[1], value))
            elif parts[-1] == "which" and (
                found := judged(question.removesuffix(":which"), values, self._equally)
            ):
                judgment = Judgment(codes[found[0]], codes[found[1]], found[2])
                if topic == "factors":
                    fields["factor_comparisons"] += (judgment,)
                else:
                    fields[SIDES[topic]][about[0]] = (*fields[SIDES[topic]].get(about[0], ()), judgment)
        return {**fields, "influences": tuple(influences) if reviewed else None}

    def _judgments(
        self, topic: str, judgments: Iterable[Judgment], ids: Mapping[str, int]
    ) -> Iterator[tuple[str, str]]:
        for more, less, label in judgments:
            pair = pair_key(topic, ids[more], ids[less])
            yield key(pair, "which"), EQUAL if label == self._equally else str(ids[more])
            if label != self._equally:
                yield key(pair, "much"), label

    @cached_property
    def _equally(self) -> str | None:
        return neutral_term(find_scale(self.setup.scales, self.setup.settings.comparison_scale))

    @cached_property
    def _mode_codes(self) -> dict[int, str]:
        return {pk: code for code, pk in self.modes.items()}

    @cached_property
    def _factor_codes(self) -> dict[int, str]:
        return {pk: code for code, pk in self.factors.items()}
