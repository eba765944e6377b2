"""A response's answers other than ratings: as stored (question, value) rows, and as snapshot fields."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from surveys.domain.question_keys import EQUAL, REVIEWED_ALL, judged, key, neutral_term, pair_key
from surveys.domain.shipped_scales import INFLUENCE
from surveys.domain.snapshot import Influence, Judgment, Scale, Statements

SIDES = {"causes": "cause_comparisons", "effects": "effect_comparisons"}


@dataclass(frozen=True)
class StatementReader:
    modes: Mapping[int, str]  # Codes by primary key.
    factors: Mapping[int, str]
    importance_scale: Scale
    comparison_scale: Scale

    def read(self, values: dict[str, str]) -> dict[str, Any]:
        fields: dict[str, Any] = {"comments": {}, "factor_importance": {}, "factor_comparisons": ()}
        fields |= {name: {} for name in SIDES.values()}
        influences, reviewed = [], False
        for question, value in values.items():
            topic, *parts = question.split(":")
            ids = [int(part) for part in parts if part.isdecimal()]
            codes = self.factors if topic in ("factors", "importance") else self.modes
            if any(pk not in codes for pk in ids):
                continue
            reviewed |= topic in ("influence", "reviewed")
            if topic == "comment":
                fields["comments"][codes[ids[0]]] = value
            elif topic == "importance":
                fields["factor_importance"][codes[ids[0]]] = self.importance_scale.labels[int(value)]
            elif topic == "influence":
                influences.append(Influence(codes[ids[0]], codes[ids[1]], INFLUENCE.labels[int(value)]))
            elif parts[-1] == "which" and (judgment := self._judgment(question, values, codes)):
                if topic == "factors":
                    fields["factor_comparisons"] += (judgment,)
                else:
                    by_risk = fields[SIDES[topic]]
                    by_risk[codes[ids[0]]] = (*by_risk.get(codes[ids[0]], ()), judgment)
        return fields | {"influences": tuple(influences) if reviewed else None}

    def _judgment(self, question: str, values: dict[str, str], codes: Mapping[int, str]) -> Judgment | None:
        found = judged(question.removesuffix(":which"), values, self.comparison_scale)
        return Judgment(codes[found[0]], codes[found[1]], found[2]) if found else None


@dataclass(frozen=True)
class StatementWriter:
    modes: Mapping[str, int]  # Primary keys by code.
    factors: Mapping[str, int]
    importance_scale: Scale
    comparison_scale: Scale

    def rows(self, statements: Statements) -> Iterator[tuple[str, str]]:
        for mode, comment in statements.comments.items():
            yield key("comment", self.modes[mode]), comment
        for factor, label in statements.factor_importance.items():
            yield key("importance", self.factors[factor]), str(self.importance_scale.labels.index(label))
        yield from self._judgments("factors", statements.factor_comparisons, self.factors)
        if statements.influences is not None:
            yield REVIEWED_ALL, "1"
        for cause, effect, label in statements.influences or ():
            yield key("influence", self.modes[cause], self.modes[effect]), str(INFLUENCE.labels.index(label))
        for side, name in SIDES.items():
            for risk, judgments in getattr(statements, name).items():
                yield from self._judgments(key(side, self.modes[risk]), judgments, self.modes)

    def _judgments(
        self, topic: str, judgments: Iterable[Judgment], ids: Mapping[str, int]
    ) -> Iterator[tuple[str, str]]:
        for more, less, label in judgments:
            pair, term = pair_key(topic, ids[more], ids[less]), self.comparison_scale.labels.index(label)
            if term == neutral_term(self.comparison_scale):
                yield key(pair, "which"), EQUAL
            else:
                yield key(pair, "which"), str(ids[more])
                yield key(pair, "much"), str(term)
