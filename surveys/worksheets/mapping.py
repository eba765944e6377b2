"""Gives each column its role, and asks where that is unclear."""

import math
import re
from itertools import product

from surveys.worksheets.columns import Column, read_columns
from surveys.worksheets.files.grid import Sheet, column_number
from surveys.worksheets.findings import Findings
from surveys.worksheets.header import Header
from surveys.worksheets.options import Options
from surveys.worksheets.rating_columns import hinting, plainly, rating_claims, rating_preference
from surveys.worksheets.roles import AFTER_ROLES, RATING_ROLES, ROLES, rating_role
from surveys.worksheets.values import folded, number_in, phrase_pattern

JOINED_ROLES = ("effect", "cause", "controls", "action", "action_taken")
_FUNCTION = phrase_pattern("function*, fonction*, funktion*, funcion, funcao, 功能")
_NO_RATING = phrase_pattern("priority, qty, quantity, class, sil, legend, version, revision")
MOST_RIVALS = 5
_AND = re.compile("[/&]| and ", re.IGNORECASE)
_RATINGS_TOGETHER = re.compile(r"[0-9]{1,2}( ?[/x×*] ?[0-9]{1,2}){2}")
_YES_OR_NO = {"y", "n", "yes", "no", "true", "false"}


def map_columns(sheet: Sheet, header: Header, options: Options, findings: Findings) -> list[Column]:
    given = {column: rating_role(code) for column, code in header.further_factors.items()}
    given |= {
        column_number(letter): role
        for role, letters in options.columns.items()
        for letter in filter(None, letters.split(","))
    }
    columns = read_columns(sheet, header, given)
    _Mapping(columns, options, findings).run()
    return columns


class _Mapping:
    def __init__(self, columns: list[Column], options: Options, findings: Findings) -> None:
        self.columns, self.options, self.findings = columns, options, findings

    def run(self) -> None:
        self._choose_ratings()
        self._failure_mode_with_more()
        for role in ROLES:
            if role not in (*RATING_ROLES, *AFTER_ROLES.values(), "priority", *self.options.columns):
                for column in self._chosen(role):
                    column.role = role
        self._rating_from_rpn()
        self._effects_between()
        if not self._having("failure_mode"):
            text = "No column is headed as the failure mode."
            self.findings.ask("columns", text, "--column failure_mode=LETTER")
        elif "failure_mode" not in self.options.columns:
            self._ask_which_table()
            self._note_unread_text()
        if self.options.keep_ratings:
            self._ask_for_ratings()
            self._ask_about_chances()

    def _having(self, *roles: str) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    def _missing_ratings(self) -> list[str]:
        return [role for role in RATING_ROLES if role not in self.options.columns and not self._having(role)]

    def _choose_ratings(self) -> None:
        candidates = {}
        for role, claimed in rating_claims(self.columns).items():
            if (
                free := [column for column in claimed if not column.role]
            ) and role not in self.options.columns:
                candidates[role] = _equally_likely(free)
                free[0].role = role
        unclear = {role: found for role, found in candidates.items() if role in RATING_ROLES and found[1:]}
        if unclear and self.options.keep_ratings and not self._settle_by_rpn(unclear):
            for role, (best, rival, *_) in unclear.items():
                text = f"Columns {best} and {rival} could both be the {role}."
                self.findings.ask("columns", text, f"--column {role}={best.letter}, or {rival.letter}")

    def _settle_by_rpn(self, unclear: dict[str, list[Column]]) -> bool:
        """Takes the one choice of columns, if there is only one, that multiplies to the sheet's RPN."""
        sure = [column for column in self._having(*RATING_ROLES) if column.role not in unclear]
        totals = self._having("rpn") or plainly("rpn", self.columns) or hinting("rpn", self.columns)
        proven = [
            choice
            for choice in product(*(found[:MOST_RIVALS] for found in unclear.values()))
            if any(_gives([*sure, *choice], rpn) for rpn in totals[:MOST_RIVALS])
        ]
        if len(proven) != 1:
            return False
        for (role, found), column in zip(unclear.items(), proven[0], strict=True):
            found[0].role = None
            self._take_for_rpn(column, role)
        return True

    def _take_for_rpn(self, column: Column, role: str) -> None:
        column.role = role
        self.findings.notes.append(f"Column {column} gives the RPN, so it is the {role}.")

    def _failure_mode_with_more(self) -> None:
        """“Failure mode and effect” holds the failure mode, where nothing else does."""
        if "failure_mode" in self.options.columns or self._chosen("failure_mode"):
            return
        for column in self.columns:
            named = ("failure_mode", True) in column.meanings and column.content in ("labels", "text")
            if named and not column.role and _AND.search(column.headings[-1]):
                column.role = "failure_mode"
                return

    def _effects_between(self) -> None:
        """“Next higher level”, between the local and the end effect, is an effect too."""
        for before, column, after in zip(self.columns, self.columns[1:], self.columns[2:], strict=False):
            between = before.role == after.role == "effect" and "effect" not in self.options.columns
            if between and _is_unknown_text(column):
                column.role = "effect"

    def _note_unread_text(self) -> None:
        """An effect or a cause under an unknown heading would be lost without a word."""
        missing = [role for role in ("effect", "cause") if not self._having(role)]
        unread = [column for column in self.columns if column.headings and _is_unknown_text(column)]
        if missing and unread and not self.options.columns:
            self.findings.notes.append(
                f"No column is headed as the {' or '.join(missing)}. "
                f"These hold text, and were not read: {', '.join(map(str, unread[:6]))}."
            )

    def _ask_which_table(self) -> None:
        """A second table beside the first would pass for the ratings after action."""
        first, later = self._having("failure_mode")[0], self._having(*AFTER_ROLES.values())
        for column in plainly("failure_mode", self.columns) if later else ():
            is_twin = column.headings == first.headings and column.values and column.values != first.values
            if is_twin and column.number < later[0].number:
                text = f"Two tables stand side by side, with failure modes in {first} and {column}."
                flags = "one table put under the other, or --column for the failure mode and each rating"
                self.findings.ask("columns", text, flags)
                return

    def _chosen(self, role: str) -> list[Column]:
        plain = plainly(role, self.columns)
        hinted = [
            column
            for column in hinting(role, self.columns)
            if not column.meanings[0].plain or column.meanings[0].role in RATING_ROLES
        ]
        if role == "controls":
            described = plain + [column for column in hinted if column.content != "numbers"]
            return [column for column in described if not _is_yes_or_no(column)]
        if role in JOINED_ROLES:
            return plain or hinted[:1]
        if role == "rpn":
            ratings = self._having(*RATING_ROLES)
            in_words = any(column.content == "words" for column in ratings)
            likely = [c for c in hinted if _agreement(ratings, c) or (in_words and c.content == "numbers")]
            found = plain + likely or self._products(ratings)
            before = [column for column in found if not column.is_marked_after]
            return sorted(before, key=lambda column: -_agreement(ratings, column))[:1]
        candidates = list(filter(_could_be_code, plain + hinted)) if role == "code" else plain + hinted
        return sorted(candidates, key=lambda column: _preference(column, role))[:1]

    def _products(self, ratings: list[Column]) -> list[Column]:
        """An RPN under an unknown heading shows itself as the product of the ratings."""
        return [
            column for column in self.columns if ratings[1:] and not column.role and _gives(ratings, column)
        ]

    def _spare_ranks(self) -> list[Column]:
        return [column for column in self.columns if not column.role and _could_be_ranks(column)]

    def _rating_from_rpn(self) -> None:
        """One rating under an unknown heading shows itself as the missing part of the RPN."""
        missing, known = self._missing_ratings(), self._having(*RATING_ROLES)
        free = [column for column in self.columns if not column.role and column.content == "numbers"]
        unknown = [c for c in free if _could_be_ranks(c) or c.meanings[:1] == [("other", True)]]
        for rpn in self._having("rpn") if len(missing) == 1 else ():
            for column in unknown:
                if _gives([*known, column], rpn) and _agreement([*known, column], rpn) > _agreement(
                    known, rpn
                ):
                    self._take_for_rpn(column, missing[0])
                    return

    def _unconfirmed_together(self) -> Column | None:
        """The column of several ratings, if the sheet has no others and nobody has chosen its parts."""
        together = next(filter(_holds_several_ratings, self.columns), None)
        if not together or "severity" in self.options.columns:
            return None
        is_only = all(column.headings[:-1] == together.headings for column in self._having(*RATING_ROLES))
        return together if is_only else None

    def _ask_about_chances(self) -> None:
        """Ranking only the few rows that reach 1 would hide the rest."""
        for column in self._having(*RATING_ROLES):
            chances = sum(0 < number < 1 for number in column.numbers.values())
            if chances > max(1, len(column.numbers) / 3) and column.role not in self.options.columns:
                text = f"Column {column} holds fractions below 1, which are not ranks."
                flags = f"--column {column.role}=LETTER, --column {column.role}=none or --drop-ratings"
                self.findings.ask("columns", text, flags)

    def _ask_for_ratings(self) -> None:
        missing, spare = self._missing_ratings(), self._spare_ranks()
        known = self._having(*RATING_ROLES)
        adds_up = len(known) > 1 and any(_agreement(known, rpn) for rpn in self._having("rpn"))
        listed = ", ".join(map(str, spare[:6]))
        if not adds_up and (together := self._unconfirmed_together()):
            text = f"Column {together} seems to hold three ratings in each cell, and no RPN confirms them."
            parts = self._having("severity")
            flags = f"--column severity={parts[0].letter}" if parts else "a column for each rating"
            self.findings.ask("columns", text, f"{flags}, or --drop-ratings")
        elif missing and spare and not adds_up:
            text = f"No column is headed as the {' or '.join(missing)}, but there may be ratings in {listed}."
            flags = f"--column {missing[0]}={spare[0].letter} or --column {missing[0]}=none"
            self.findings.ask("columns", text, flags)
        elif any(column.headings for column in spare):
            self.findings.notes.append(f"These columns may hold other ratings, and were not read: {listed}.")


def _equally_likely(claimed: list[Column]) -> list[Column]:
    best, *others = claimed
    alike = [other for other in others if rating_preference(other) == rating_preference(best)]
    return [best, *(other for other in alike if other.values != best.values)]


def _agreement(ratings: list[Column], rpn: Column) -> int:
    """In how many rows these ratings multiply to the RPN."""
    return sum(
        math.prod(one.numbers.get(row, math.nan) for one in ratings) == stated
        for row, stated in rpn.numbers.items()
        if stated  # A form's unfilled rows give 0.
    )


def _gives(ratings: list[Column], rpn: Column) -> bool:
    return _agreement(ratings, rpn) > sum(map(bool, rpn.numbers.values())) / 2


def _holds_several_ratings(column: Column) -> bool:
    is_headed = folded(column.heading).replace(" ", "") in ("sod", "osd", "sxoxd")
    return is_headed and any(map(_RATINGS_TOGETHER.match, column.values.values()))


def _could_be_code(column: Column) -> bool:
    """A step's number, or an action's, is not the failure mode's."""
    roles = {meaning.role for meaning in column.meanings}
    if not column.meanings[0].plain and "step" in roles:
        return column.content == "numbers"
    return roles <= {"code", "failure_mode"} or ("step" in roles and ("step", True) not in column.meanings)


def _is_unknown_text(column: Column) -> bool:
    is_free = not column.role and not any(meaning.plain for meaning in column.meanings)
    return is_free and column.is_prose and any(" " in text for text in column.values.values())


def _is_yes_or_no(column: Column) -> bool:
    return bool(column.values) and {folded(text) for text in column.values.values()} <= _YES_OR_NO


def _could_be_ranks(column: Column) -> bool:
    ranks = [number_in(text) or 0 for text in column.values.values()]
    counts_rows = len(ranks) > 1 and ranks == list(range(1, len(ranks) + 1))
    counts_rows = counts_rows or folded(column.heading) in ("rank", "ranking")
    is_known = any(meaning.plain for meaning in column.meanings) or _NO_RATING.search(folded(column.heading))
    return sum(1 <= rank <= 10 for rank in ranks) > 0.8 * len(ranks) and not counts_rows and not is_known


def _preference(column: Column, role: str) -> tuple[bool, ...]:
    heading = folded(column.headings[-1])
    return (
        not column.values,
        role in ("step", "failure_mode") and column.content == "numbers" and not column.is_prose,
        role == "code" and len(set(column.values.values())) < len(column.values),
        (role, True) not in column.meanings,
        role == "failure_mode" and "mod" not in heading,  # Rather than its type or its description
        role == "step" and bool(_FUNCTION.match(heading.lstrip("0123456789 "))),
    )
