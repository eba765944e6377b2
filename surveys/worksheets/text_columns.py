"""The roles of the columns that hold text. Any that gets none is kept as one of the team's own."""

import re
from collections.abc import Collection
from itertools import pairwise

from surveys.domain import limits
from surveys.worksheets import vocabulary
from surveys.worksheets.columns import Column
from surveys.worksheets.rating_columns import hinting, plainly
from surveys.worksheets.roles import CONTROL_ROLES, RATING_ROLES
from surveys.worksheets.values import folded, phrase_pattern

_NAMES = {name: phrase_pattern(phrases) for name, phrases in vocabulary.QUALIFIERS.items()}
_PERSON = phrase_pattern(f"{vocabulary.EXPERTS}, your name, full name, author, timestamp")
_AND = re.compile("[/&]| and ", re.IGNORECASE)
_YES_OR_NO = {"y", "n", "yes", "no", "true", "false"}
_PRIORITIES = {"h", "m", "l", "high", "medium", "low"}


class TextColumns:
    """`settled` are the roles that a person has given or refused."""

    def __init__(self, columns: list[Column], settled: Collection[str]) -> None:
        self.columns, self.settled = columns, set(settled)
        if "controls" in self.settled:
            self.settled.update(CONTROL_ROLES)

    def assign(self) -> None:
        if not self._best("failure_mode"):
            self._give("failure_mode", self._failure_mode_with_more())
        named = [*plainly("failure_mode", self.columns), *self._hinted("failure_mode")]
        is_only_name = not self._having("failure_mode") and named == self._best("code")  # “FM” over FM1, FM2
        self._give("code", [] if is_only_name and "failure_mode" not in self.settled else self._best("code"))
        if not self._having("failure_mode"):
            self._give("failure_mode", self._best("failure_mode"))
        for role in ("effect", "cause"):
            self._give(role, plainly(role, self.columns) or self._hinted(role)[:1])
        self._give("effect", self._effects_between())
        self._context()
        self._controls_and_actions()
        self._give("action_taken", plainly("action_taken", self.columns) or self._hinted("action_taken")[:1])
        for role in ("owner", "due", "status"):
            self._give(role, self._best(role))
        self._give("class", [one for one in self._free() if _is_class(one)][:1])
        self._priorities()

    def _give(self, role: str, columns: list[Column]) -> None:
        for column in columns if role not in self.settled else ():
            column.role = role

    def _free(self) -> list[Column]:
        return [column for column in self.columns if not column.role]

    def _having(self, *roles: str) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    def _hinted(self, role: str) -> list[Column]:
        return [
            column
            for column in hinting(role, self.columns)
            if not column.meanings[0].plain or column.meanings[0].role in RATING_ROLES
        ]

    def _best(self, role: str) -> list[Column]:
        candidates = plainly(role, self.columns) + self._hinted(role)
        candidates = list(filter(_could_be_code, candidates)) if role == "code" else candidates
        return sorted(candidates, key=lambda column: _preference(column, role))[:1]

    def _failure_mode_with_more(self) -> list[Column]:
        """“Failure mode and effect” holds the failure mode, where nothing else does."""
        named = [one for one in self._free() if ("failure_mode", True) in one.meanings]
        return [one for one in named if one.content in ("labels", "text") and _AND.search(one.headings[-1])][
            :1
        ]

    def _context(self) -> None:
        """What stands before the failure mode says where it happens, from the outside in."""
        end = min((column.number for column in self._having("failure_mode")), default=0)
        parts = [
            one for one in self._free() if all(role == "step" for role, plain in one.meanings[:1] if plain)
        ]
        functions = [column for column in parts if _is_headed(column, "function", at_start=True)]
        needs = [one for one in parts if _is_headed(one, "requirement") and one not in functions]
        needs = [one for one in needs if ("step", True) not in one.meanings]
        others = [column for column in parts if column not in (*functions, *needs)]
        places = [
            one for one in others if "step" in dict(one.meanings) or (is_level(one) and one.number < end)
        ]
        unknown = [one for one in others if one.number < end and not one.meanings and one.holds_names]
        # Beside an expert's name, an unknown column is more likely to be about that expert.
        names_people = any(_PERSON.search(folded(one.heading)) for one in self.columns if one.number < end)
        unknown = [column for column in unknown if not (_is_class(column) or names_people)]
        unknown = [one for one in unknown if self._groups_modes(one) and not _holds_codes(one)]
        places = [
            one for one in places if ("step", True) in one.meanings or self._groups_modes(one)
        ] or places
        steps = sorted(places, key=lambda column: _step_preference(column, end))
        worded = [column for column in steps if column.holds_names or column.content == "nothing"]
        filled = [one for one in (*worded, *reversed(unknown), *functions) if one.values]
        self._give("step", (filled or steps or functions)[:1])
        for step in self._having("step")[:1]:
            outer = [one for one in places if one.number < step.number and one.holds_names and not one.role]
            self._give("structure", outer[-limits.STRUCTURE_LEVELS.most :])
        functions.sort(key=lambda column: (not column.values, ("step", True) not in column.meanings))
        self._give("function", [column for column in functions if not column.role][:1])
        self._give("requirement", [one for one in needs if ("code", True) not in one.meanings][:1])

    def _groups_modes(self, column: Column) -> bool:
        """A step never changes between two rated causes of one failure mode."""
        named = {row for mode in self._having("failure_mode") for row in mode.values}
        rated = {row for rating in self._having(*RATING_ROLES) for row in rating.values}
        changes = (row for (_, above), (row, text) in pairwise(column.values.items()) if text != above)
        return sum(row in rated and row not in named for row in changes) <= len(named) // 10

    def _effects_between(self) -> list[Column]:
        """“Next higher level”, between the local and the end effect, is an effect too."""
        return [
            column
            for before, column, after in zip(self.columns, self.columns[1:], self.columns[2:], strict=False)
            if before.role == after.role == "effect" and column.is_unknown_text
        ]

    def _controls_and_actions(self) -> None:
        """Controls are in place and are rated; actions are proposed, and follow the ratings."""
        hinted = [one for one in self._hinted("controls") if one.content != "numbers"]
        controls = plainly("controls", self.columns) + [
            one for one in hinted if not self._words_a_rating(one)
        ]
        controls = [column for column in controls if not _is_yes_or_no(column)]
        actions = plainly("action", self.columns) or self._hinted("action")[:1]
        ratings = self._having(*RATING_ROLES, "rpn")
        end = max((column.number for column in ratings), default=-1)
        has_later_action = any(column.number > end for column in actions)
        proposed = [one for one in controls if one.is_proposed]
        present = [
            one
            for one in actions
            if not one.is_proposed
            and (_is_headed(one, "present", at_start=True) or (one.number < end and has_later_action))
        ]
        if "controls" not in self.settled:
            for column in (*(one for one in controls if one not in proposed), *present):
                kind = _kind_of_control(column)
                column.role = "controls" if kind in self.settled else kind
        self._give("action", [column for column in (*actions, *proposed) if not column.role])

    def _words_a_rating(self, column: Column) -> bool:
        """As “Easily missed” does, after the number under “Detection”."""
        return any(
            column.number == rating.number + 1
            and (column.headings == rating.headings or bool(plainly("controls", self.columns)))
            and column.meanings[:1] != [("controls", True)]
            and _kind_of_control(column) != "prevention"
            for rating in self._having("detection")
        )

    def _priorities(self) -> None:
        """AIAG-VDA's action priority follows from the three ratings, as the RPN does."""
        if sum(column.content in ("numbers", "nothing") for column in self._having(*RATING_ROLES)) < 3:
            return
        named = [one for one in self._free() if _is_headed(one, "action_priority")]
        named = [one for one in named if {folded(text) for text in one.values.values()} <= _PRIORITIES]
        for role, column in zip(("priority", "priority_after"), named, strict=False):
            self._give(role, [column])


def _is_headed(column: Column, name: str, *, at_start: bool = False) -> bool:
    heading = folded(column.headings[-1]).lstrip("0123456789 ") if column.headings else ""
    return bool((_NAMES[name].match if at_start else _NAMES[name].search)(heading))


def is_level(column: Column) -> bool:
    return _is_headed(column, "level")


def _holds_codes(column: Column) -> bool:
    return all(" " not in text and any(map(str.isdigit, text)) for text in column.values.values())


def _is_class(column: Column) -> bool:
    is_short = all(len(text) <= 25 for text in column.values.values())
    return is_short and _is_headed(column, "class", at_start=True)


def _kind_of_control(column: Column) -> str:
    for heading in map(folded, reversed(column.headings)):
        if kinds := [kind for kind in ("prevention", "detection_controls") if _NAMES[kind].search(heading)]:
            return kinds[0] if len(kinds) == 1 else "controls"
    return "controls"


def _could_be_code(column: Column) -> bool:
    """A step's number, or an action's, is not the failure mode's."""
    roles = {meaning.role for meaning in column.meanings}
    if not column.meanings[0].plain and "step" in roles:
        return column.content == "numbers"
    if _is_headed(column, "requirement"):
        return False
    return roles <= {"code", "failure_mode"} or ("step" in roles and ("step", True) not in column.meanings)


def _is_yes_or_no(column: Column) -> bool:
    return bool(column.values) and {folded(text) for text in column.values.values()} <= _YES_OR_NO


def _step_preference(column: Column, end: int) -> tuple[int, ...]:
    """The one that is headed so, or else the innermost before the failure mode."""
    is_late = column.number > end
    is_plain = ("step", True) in column.meanings
    return not column.values, not is_plain, is_late, column.number * (1 if is_late or is_plain else -1)


def _preference(column: Column, role: str) -> tuple[bool, ...]:
    return (
        not column.values,
        role == "failure_mode" and column.content == "numbers" and not column.is_prose,
        role == "code" and len(set(column.values.values())) < len(column.values),
        (role, True) not in column.meanings,
        role == "failure_mode" and "mod" not in folded(column.headings[-1]),  # Rather than its type
    )
