"""The worksheet's columns, in the two usual orders."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.utils.translation import gettext_lazy as _

from surveys.domain.limits import STRUCTURE_LEVELS
from surveys.domain.rows import SPANNING_COLUMNS
from surveys.models import Study

TITLES = {
    "code": _("No."),
    "step": _("Step"),
    "function": _("Function"),
    "requirement": _("Requirement"),
    "name": _("Failure mode"),
    "effect": _("Effect"),
    "special_class": _("Class"),
    "cause": _("Cause"),
    "controls": _("Current controls"),
    "prevention": _("Prevention"),
    "detection": _("Detection controls"),
    "rpn": _("RPN"),
    "priority": _("Action priority"),
    "action:description": _("Action"),
    "action:owner": _("Owner"),
    "action:due": _("Due"),
    "action:status": _("Status"),
    "action:evidence": _("Evidence"),
    "rpn_after": _("RPN after action"),
    "priority_after": _("Action priority after action"),
}
SHORT_TITLES = {"priority": _("AP"), "rpn_after": _("RPN after"), "priority_after": _("AP")}
SHORT = ("code", "special_class", "rating", "after", "due", "status", "rpn", "priority", *SHORT_TITLES)
WIDE = ("name", "effect", "cause", "description")
ACTIONS = "action:description action:owner action:due action:status action:evidence"
# By form: its name, and its groups of columns. “rating:*” stands for the factors besides S, O and D.
FORMS: dict[str, tuple[Any, dict[Any, str]]] = {
    "aiag": (
        _("AIAG 4th edition"),
        {
            _("Structure"): "structure:* step function requirement",
            _("Failure"): "name effect rating:S special_class code cause",
            _("Controls and risk"): "prevention rating:O detection controls rating:D rating:* rpn priority",
            _("Actions"): ACTIONS,
            _("After action"): "after:* rpn_after priority_after",
            _("Your columns"): "extra:*",
        },
    ),
    "vda": (
        _("AIAG-VDA"),
        {
            _("Structure analysis"): "structure:* step",
            _("Function analysis"): "function requirement",
            _("Failure analysis"): "effect rating:S name code cause",
            _("Risk analysis"): "prevention rating:O detection controls rating:D rating:* priority rpn "
            "special_class",
            _("Optimisation"): ACTIONS,
            _("After action"): "after:* priority_after rpn_after",
            _("Your columns"): "extra:*",
        },
    ),
}


@dataclass(frozen=True)
class Column:
    key: str
    title: str
    short_title: str
    group: str

    @cached_property
    def kind(self) -> str:
        return self.key.partition(":")[0]

    @cached_property
    def part(self) -> str:
        """The factor of a rating, the field of an action, or the heading of an own column."""
        return self.key.partition(":")[2]

    @property
    def spans(self) -> bool:
        return self.kind in ("structure", *SPANNING_COLUMNS)

    @cached_property
    def style(self) -> str:
        name = self.part if self.kind == "action" else self.kind
        return f"is-{name} {'short' if name in SHORT else 'wide' if name in WIDE else 'text'}"


def all_columns(study: Study, form: str, factors: dict[str, str]) -> Iterator[Column]:
    """`factors` holds names by code."""
    keys = {
        "structure:*": [f"structure:{level}" for level in range(STRUCTURE_LEVELS.most)],
        "rating:*": [f"rating:{code}" for code in factors if code not in ("S", "O", "D")],
        "after:*": [f"after:{code}" for code in factors],
        "extra:*": [f"extra:{heading}" for heading in study.own_columns],
        **{f"rating:{code}": [] for code in "SOD" if code not in factors},
    }
    for group, patterns in FORMS[form][1].items():
        for key in (key for pattern in patterns.split() for key in keys.get(pattern, [pattern])):
            kind, _colon, part = key.partition(":")
            title = _title(key, factors)
            yield Column(
                key, title, part if kind in ("rating", "after") else str(SHORT_TITLES.get(key, title)), group
            )


def title_of(study: Study, key: str) -> str:
    return _title(key, dict(study.factors.values_list("code", "name")))


def _title(key: str, factors: dict[str, str]) -> str:
    kind, _colon, part = key.partition(":")
    if kind == "structure" and part in map(str, range(STRUCTURE_LEVELS.most)):
        return _("Level %(number)d") % {"number": int(part) + 1}
    if kind == "after":
        return _("%(factor)s after action") % {"factor": factors.get(part, part)}
    return factors.get(part, part) if kind == "rating" else str(TITLES.get(key, part or key))
