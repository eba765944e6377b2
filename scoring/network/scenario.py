"""The changes that someone is trying out. They live in the page's address, never in the study."""

import json
from dataclasses import dataclass, field, replace

from scoring.analysis.risk_model import RiskModel
from scoring.network.what_if import WhatIf, what_if
from surveys.domain.json_values import from_json, to_json
from surveys.domain.limits import Limit
from surveys.domain.snapshot import Code, Fraction
from surveys.errors import InputError

CHANGES = Limit(30, "changes tried at once")


@dataclass(frozen=True)
class Scenario:
    cuts: tuple[tuple[Code, Code], ...] = ()
    spontaneous: dict[Code, Fraction] = field(default_factory=dict)

    @classmethod
    def read(cls, text: str) -> "Scenario":
        try:
            scenario = from_json(cls, json.loads(text or "{}"))
        except (ValueError, RecursionError):
            raise InputError("The changes in this address cannot be read.") from None
        return replace(scenario, cuts=tuple(dict.fromkeys(scenario.cuts)))

    def __str__(self) -> str:
        return json.dumps(to_json(self), separators=(",", ":"))

    def __len__(self) -> int:
        return len(self.cuts) + len(self.spontaneous)

    def cutting(self, cause: str, effect: str) -> "Scenario":
        return replace(self, cuts=(*self.cuts, (cause, effect)))

    def without_cut(self, cause: str, effect: str) -> "Scenario":
        return replace(self, cuts=tuple(cut for cut in self.cuts if cut != (cause, effect)))

    def starting(self, code: str, probability: float) -> "Scenario":
        return replace(self, spontaneous=self.spontaneous | {code: probability})

    def without_start(self, code: str) -> "Scenario":
        return replace(
            self, spontaneous={key: value for key, value in self.spontaneous.items() if key != code}
        )

    def tried_on(self, model: RiskModel) -> WhatIf:
        CHANGES.check(len(self))
        return what_if(model, spontaneous=self.spontaneous, cuts=self.cuts)
