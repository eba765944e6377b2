"""One rated cause, and what its blank cells take from the row above."""

import math
from dataclasses import dataclass, field

from surveys.errors import InputError
from surveys.worksheets.values import number_in

EFFECT_ROLES = ("effect", "severity")
MOST_EFFECTS = 100

Texts = dict[str, str]  # By role.


@dataclass
class Entry:
    row: int
    texts: Texts
    actions: list[tuple[int, Texts]] = field(default_factory=list)
    # What the rows that continue it add: more effects, causes or controls, and other effects' severities.
    additions: list[tuple[int, Texts]] = field(default_factory=list)
    continued: set[int] = field(default_factory=set)  # The rows of the additions that are its alone

    @property
    def rows(self) -> tuple[int, ...]:
        return (self.row, *(row for row, _ in self.additions if row in self.continued))

    def text(self, role: str) -> str:
        parts = (texts.get(role) for texts in (self.texts, *(added for _, added in self.additions)))
        return "\n".join(dict.fromkeys(filter(None, parts)))

    def further_effects(self) -> list[tuple[int, Texts]]:
        effects = [
            (row, {role: added[role] for role in EFFECT_ROLES if role in added})
            for row, added in self.additions
            if not added.keys().isdisjoint(EFFECT_ROLES)
        ]
        if len(effects) > MOST_EFFECTS:  # Each of its causes would carry them all.
            raise InputError(f"Row {self.row}: the limit is {MOST_EFFECTS} effects for a failure mode.")
        return effects


def carried(texts: Texts, above: Texts) -> Texts:
    def continues(role: str) -> bool:
        return texts.get(role, above.get(role)) == above.get(role)

    roles = ["step"]
    if continues("step") and continues("failure_mode"):
        roles.append("failure_mode")
        if "failure_mode" not in texts or ("effect" not in texts and "cause" in texts):
            roles += ["effect", "severity"]
        if "failure_mode" not in texts and "cause" not in texts:
            roles += ["cause", "occurrence"]
    return {role: above[role] for role in roles if role in above}


def shared_effect(texts: Texts, above: Texts) -> Texts:
    """The effect and severity above, for a rated failure mode of the same step that has neither."""
    lacks = "occurrence" in texts and all(role in above and role not in texts for role in EFFECT_ROLES)
    return (
        {role: above[role] for role in EFFECT_ROLES}
        if lacks and texts.get("step") == above.get("step")
        else {}
    )


def proven_by_rpn(texts: Texts, above: Texts, rated: list[str]) -> Texts:
    """Blank ratings that the row's RPN shows to be those above, as when merges are saved as text."""
    blank = {role: above.get(role, "") for role in rated if role not in texts}
    if not blank or "rpn" not in texts:
        return {}
    product = math.prod(number_in((blank | texts)[role]) or math.nan for role in rated)
    if product != number_in(texts["rpn"]):
        return {}
    return blank | ({"effect": above.get("effect", "")} if "severity" in blank else {})
