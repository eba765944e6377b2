"""A worksheet as lines of plain text, so that a study and a sheet can be compared cell by cell.

A cell's field is a column's role, or one of: “structure 1”, “own NAME”, “rating S”, “after S”.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from surveys.domain.snapshot import Action, FailureMode
from surveys.worksheets.roles import OWN, ROLES
from surveys.worksheets.values import number_in

# Role → attribute of a `FailureMode`.
TEXT_FIELDS = {
    "step": "step",
    "function": "function",
    "requirement": "requirement",
    "failure_mode": "name",
    "effect": "effect",
    "class": "special_class",
    "cause": "cause",
    "prevention": "prevention",
    "detection_controls": "detection",
    "controls": "other_controls",
}
SPANNING_FIELDS = ("step", "function", "requirement", "failure_mode", "effect")
ACTION_FIELDS = ("action", "owner", "due", "status", "action_taken")
LEVEL, RATING, AFTER = "structure", "rating", "after"
STATUS_WORDS = {"open": "Open", "in-progress": "In progress", "done": "Done", "dropped": "Dropped"}

Cells = dict[str, str]  # By field. Blank cells are left out.


@dataclass(frozen=True)
class Line:
    code: str
    cells: Cells
    actions: Sequence[Cells] = ()
    retired: bool = False
    unagreed: Sequence[str] = ()  # The fields that hold the panel's rating.
    shares: Mapping[str, str] = field(default_factory=dict)

    def get(self, name: str) -> str:
        return self.cells.get(name, "")

    def span(self, name: str) -> tuple[str, ...]:
        """Equal for neighbours that can have one cell in this field."""
        kind, detail = split_field(name)
        levels = sorted((key, text) for key, text in self.cells.items() if key.startswith(f"{LEVEL} "))
        if kind == LEVEL:
            return tuple(f"{key} {text}" for key, text in levels if key <= name)
        inner = SPANNING_FIELDS[: SPANNING_FIELDS.index(name) + 1] if name in SPANNING_FIELDS else ()
        if not inner:
            return (self.shares.get(detail, self.code) if kind == RATING else self.code,)
        return (*(f"{key} {text}" for key, text in levels), *map(self.get, inner))

    @property
    def title(self) -> str:
        name, cause = self.get("failure_mode"), self.get("cause")
        return f"{name} ({cause})" if cause else name


class RatedFactor(NamedTuple):
    name: str
    ranks: dict[str, float]  # By label, in the scale's order.


@dataclass(frozen=True)
class Fmea:
    """All that a study has for a worksheet's cells."""

    header: Cells
    lines: Sequence[Line]
    factors: dict[str, RatedFactor] = field(default_factory=dict)
    priority: Callable[[float, float, float], str] | None = None  # H, M or L, from S, O and D.

    def field_title(self, name: str) -> str:
        kind, detail = split_field(name)
        if kind in (RATING, AFTER):
            factor = self.factors[detail].name if detail in self.factors else detail
            return factor if kind == RATING else f"{factor} after action"
        return {OWN: detail, LEVEL: f"Level {detail}"}.get(kind) or str(ROLES[name])

    def ranks(self, line: Line, kind: str) -> dict[str, float]:
        """By factor, of the ratings before or after action that the line has."""
        labels = {code: line.get(f"{kind} {code}") for code in self.factors}
        return {code: self.factors[code].ranks[label] for code, label in labels.items() if label}

    def only_agreed(self) -> "Fmea":
        def agreed(line: Line) -> Line:
            return replace(line, cells={k: v for k, v in line.cells.items() if k not in line.unagreed})

        return replace(self, lines=[agreed(line) if line.unagreed else line for line in self.lines])


def split_field(name: str) -> tuple[str, str]:
    kind, _, detail = name.partition(" ")
    return kind, detail


def is_spanning(name: str) -> bool:
    return name in SPANNING_FIELDS or name.startswith(f"{LEVEL} ")


def with_rank(label: str, rank: float) -> str | float:
    """A term in our own sheet. A word comes with its rank, which the RPN is made of."""
    rank = round(rank, 2)
    texts = (f"{rank:g} ({label})", f"{rank:g} (rated {label})") if label != f"{rank:g}" else ()
    return next((text for text in texts if number_in(text) == rank), rank)


def text_cells(mode: FailureMode) -> Cells:
    cells = {f"{LEVEL} {depth}": text for depth, text in enumerate(mode.structure, start=1)}
    cells |= {name: getattr(mode, attribute) for name, attribute in TEXT_FIELDS.items()}
    cells |= {f"{OWN} {heading}": text for heading, text in mode.extra.items()}
    return {name: text for name, text in cells.items() if text}


def action_cells(actions: Iterable[Action]) -> dict[str, list[Cells]]:
    """By the code of their row."""
    by_code: dict[str, list[Cells]] = {}
    for action in actions:
        due = action.due.isoformat() if action.due else ""
        texts = (action.description, action.owner, due, STATUS_WORDS[action.status], action.evidence)
        cells = {name: text for name, text in zip(ACTION_FIELDS, texts, strict=True) if text}
        by_code.setdefault(action.failure_mode, []).append(cells)
    return by_code
