"""One rated cause, and what its blank cells take from the row above."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import takewhile

from surveys.domain.text import fold
from surveys.errors import InputError
from surveys.worksheets.roles import RATING_ROLES
from surveys.worksheets.values import expert_key, number_in

EFFECT_ROLES = ("effect", "severity")
MOST_EFFECTS = 100
TEAM = "(agreed)"  # In place of an expert, for ratings that a panel's file gives as everyone's.

Texts = dict[str, str]  # By `Column.key`: the role, or “own” or “structure” and the column's name.


@dataclass
class Entry:
    row: int
    texts: Texts
    actions: list[tuple[int, Texts]] = field(default_factory=list)
    # What the rows that continue it add: more effects, causes or controls, and other effects' severities.
    additions: list[tuple[int, Texts]] = field(default_factory=list)
    continued: set[int] = field(default_factory=set)  # The rows of the additions that are its alone
    answers: dict[str, "Entry"] = field(default_factory=dict)  # By expert, in a panel's file.
    place: str = ""  # The sheet, expert or question, where the row's number is not enough to find it.
    unread: Texts = field(default_factory=dict)  # What its roles could not hold
    severity_cell: int = 0  # The row of a merged severity's first cell

    @property
    def rows(self) -> tuple[int, ...]:
        return (self.row, *(row for row, _ in self.additions if row in self.continued))

    @property
    def location(self) -> tuple[str, ...]:
        levels = sorted(key for key in self.texts if key.startswith("structure "))
        return tuple(fold(self.texts.get(key, "")) for key in (*levels, "step"))

    @property
    def effect(self) -> tuple[str, ...]:
        """Equal for the causes of one failure mode and effect."""
        return *self.location, fold(self.texts.get("failure_mode", "")), fold(self.text("effect"))

    @property
    def identity(self) -> tuple[str, ...]:
        return *self.effect, fold(self.texts.get("cause", ""))

    def text(self, key: str) -> str:
        if not self.additions:
            return self.texts.get(key, "")
        parts = (texts.get(key) for texts in (self.texts, *(added for _, added in self.additions)))
        return "\n".join(dict.fromkeys(filter(None, parts)))

    def placed(self, cause: str) -> str:
        return f"{cause} ({self.place[:60]})" if self.place else cause

    def further_effects(self) -> list[tuple[int, Texts]]:
        effects = [
            (row, {role: added[role] for role in EFFECT_ROLES if role in added})
            for row, added in self.additions
            if not added.keys().isdisjoint(EFFECT_ROLES)
        ]
        if len(effects) > MOST_EFFECTS:  # Each of its causes would carry them all.
            raise InputError(f"Row {self.row}: the limit is {MOST_EFFECTS} effects for a failure mode.")
        return effects


def carried(texts: Texts, above: Texts, context: Sequence[str]) -> Texts:
    """`context` holds the keys of the levels, step, function and requirement, from left to right."""

    def continues(role: str) -> bool:
        return texts.get(role, above.get(role)) == above.get(role)

    roles = ["expert", *takewhile(continues, context)]
    places = [key for key in context if key not in ("function", "requirement")]
    if all(map(continues, places)):
        roles += places
    if all(map(continues, places)) and continues("failure_mode"):
        roles.append("failure_mode")
        if "failure_mode" not in texts or ("effect" not in texts and "cause" in texts):
            roles += ["effect", "severity"]
        if "failure_mode" not in texts and "cause" not in texts:
            roles += ["cause", "occurrence"]
    return {role: above[role] for role in roles if role in above}


def is_other_expert(texts: Texts, above: Texts) -> bool:
    return "expert" in texts and expert_key(texts["expert"]) != expert_key(above.get("expert", ""))


def for_other_expert(above: Texts, latest: Texts) -> Texts:
    """The texts above without their ratings, but with the severity that this expert gave the same effect."""
    texts = {role: text for role, text in above.items() if role not in RATING_ROLES}
    is_rated = "severity" in latest and Entry(0, latest).effect == Entry(0, above).effect
    return texts | ({"severity": latest["severity"]} if is_rated else {})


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
