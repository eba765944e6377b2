"""Gives each column its role, and asks where that is unclear."""

import re
from itertools import pairwise

from surveys.worksheets.columns import Column, read_columns
from surveys.worksheets.files.grid import Sheet, column_number
from surveys.worksheets.findings import Findings
from surveys.worksheets.header import Header
from surveys.worksheets.options import Options
from surveys.worksheets.panels.in_columns import assign_experts
from surveys.worksheets.rating_columns import hinting, plainly, rating_claims, rating_preference
from surveys.worksheets.roles import AFTER_ROLES, OWN, RATING_ROLES, rating_role
from surveys.worksheets.rpn_check import FEWEST_ROWS_OF_PROOF, Total, reproduce
from surveys.worksheets.text_columns import TextColumns
from surveys.worksheets.values import folded, number_in, phrase_pattern

MOST_TOTALS = 4
_NO_RATING = phrase_pattern("priority, qty, quantity, class, sil, legend, version, revision")
_RATINGS_TOGETHER = re.compile(r"[0-9]{1,2}( ?[/x×*] ?[0-9]{1,2}){2}")
_TWO_FACTORS = re.compile(r"so|sxo|\w+ x \w+")


def map_columns(sheet: Sheet, header: Header, options: Options, findings: Findings) -> list[Column]:
    given = {column: rating_role(code) for column, code in header.further_factors.items()}
    if header.is_own:
        given |= {column: "ignored" for column, stack in header.headings.items() if stack == ("Rank",)}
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
        self.given = {column for column in columns if column.role}

    def run(self) -> None:
        is_panel = assign_experts(self.columns, self.options, self.findings)
        rivals = self._ratings_by_heading(is_panel)
        if not is_panel and not self._ratings_by_rpn() and self.options.keep_ratings:
            for role, (best, rival, *_) in rivals.items():
                text = f"Columns {best} and {rival} could both be the {role}."
                self.findings.ask("columns", text, f"--column {role}={best.letter}, or {rival.letter}")
        TextColumns(self.columns, self.options.columns).assign()
        if not self._having("failure_mode"):
            text = "No column is headed as the failure mode."
            self.findings.ask("columns", text, "--column failure_mode=LETTER")
        elif "failure_mode" not in self.options.columns:
            self._ask_which_table()
        if self.options.keep_ratings and not is_panel:
            self._ask_for_ratings()
            self._ask_about_chances()
        for column in self.columns:
            column.role = None if column.role == OWN else column.role

    def _having(self, *roles: str) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    def _ratings(self) -> list[Column]:
        return [column for column in self.columns if column.is_rating and column.values]

    def _ratings_by_heading(self, is_panel: bool) -> dict[str, list[Column]]:
        """Returns the roles for which several columns are equally likely."""
        rivals = {}
        for role, claimed in rating_claims(self.columns).items():
            free = [column for column in claimed if not column.role]
            if is_panel and role not in RATING_ROLES:
                free = [column for column in free if column.is_marked_after]
            if free and role not in self.options.columns and not self._having(role):
                free[0].role = role
                if role in RATING_ROLES and len(alike := _equally_likely(free)) > 1:
                    rivals[role] = alike
        return rivals

    def _ratings_by_rpn(self) -> bool:
        """Finds the RPN, and says whether it proves the ratings, whatever their headings are."""
        totals = [Total(column) for column in self._headed_totals()[:MOST_TOTALS]]
        self._rpn_after_action(totals)
        totals = [total for total in totals if not total.column.role or total.column.role == "rpn"]
        totals = [one for one in totals if one.column.role or not one.column.is_marked_after]
        totals.sort(key=lambda total: -total.agreement(self._ratings()))
        unheaded = [Total(one) for one in self.columns if not one.role and one.content == "numbers"]
        unheaded = [total for total in unheaded if not any(plain for _, plain in total.column.meanings)]
        unheaded.sort(
            key=lambda total: (
                -total.agreement(self._ratings()),
                -max(total.column.numbers.values(), default=0),
            )
        )
        for total in totals + (unheaded[:MOST_TOTALS] if "rpn" not in self.options.columns else []):
            if (proven := self._proven_by(total)) and self._may_take(proven, total):
                self._take(proven, total.column)
                return True
        stated = [total.column for total in totals if self._is_rpn_unproven(total)]
        for column in stated[:1]:
            column.role = "rpn"
        return False

    def _headed_totals(self) -> list[Column]:
        if "rpn" in self.options.columns:
            return self._having("rpn")
        found = plainly("rpn", self.columns) + hinting("rpn", self.columns)
        return [column for column in dict.fromkeys(found) if column.content in ("numbers", "nothing")]

    def _rpn_after_action(self, totals: list[Total]) -> None:
        """An RPN that follows the actions and their ratings says nothing of the first ratings."""
        later = self._having(*AFTER_ROLES.values())
        if not later or "rpn_after" in self.options.columns:
            return
        first = min(column.number for column in later)
        follows_actions = any(column.number < first for column in plainly("action", self.columns))
        is_second_set = follows_actions or any(column.is_marked_after for column in later)
        for place, total in enumerate(totals):
            column = total.column
            is_only_rpn = place == 0 and (not is_second_set or total.is_given_by(self._ratings()))
            is_after = column.is_marked_after or (column.number > first and not is_only_rpn)
            if is_after and not column.role and (column.meanings[0].plain or total.is_given_by(later)):
                column.role = "rpn_after"
                return

    def _proven_by(self, total: Total) -> dict[str, Column] | None:
        headed = {role: column for role in RATING_ROLES for column in self._having(role)}
        if total.is_given_by(self._ratings()) and len(self._ratings()) > len(RATING_ROLES):
            return headed
        movable = [one for one in self.columns if one not in self.given or one.role in RATING_ROLES]
        # Ratings after action often repeat the first, so a typing slip must not hand them the proof.
        kept = AFTER_ROLES.values() if total.is_given_by(self._ratings()) else ()
        return reproduce(total, headed, [one for one in movable if one.role not in ("rpn_after", *kept)])

    def _may_take(self, proven: dict[str, Column], total: Total) -> bool:
        """A person's choice stands. Only a column that is headed as the RPN overrules other headings."""
        chosen = {role: self._having(role)[:1] for role in RATING_ROLES if role in self.options.columns}
        if any(given != [proven[role]] if role in proven else given for role, given in chosen.items()):
            return False
        if _is_whole_rpn(total.column) or total.column in self.given:
            return True
        known = self._ratings()
        is_proof = len(known) > 1 or (len(proven) > 2 and len(total.rows) >= FEWEST_ROWS_OF_PROOF)
        return is_proof and set(known) <= set(proven.values()) and len(proven) <= len(RATING_ROLES)

    def _take(self, proven: dict[str, Column], rpn: Column) -> None:
        for column in self._having(*RATING_ROLES):
            if column.values and column not in proven.values():
                self.findings.notes.append(f"Column {column} is no part of the RPN, so it is not a rating.")
                column.role = OWN
        for role, column in proven.items():
            if column.role != role:
                for other in self._having(role):
                    other.role = OWN
                column.role = role
                if role in RATING_ROLES:
                    self.findings.notes.append(f"Column {column} gives the RPN, so it is the {role}.")
        rpn.role = "rpn"

    def _is_rpn_unproven(self, total: Total) -> bool:
        """Whether it is the RPN all the same. The rows are then checked against it one by one."""
        ratings = self._having(*RATING_ROLES)
        if len(ratings) < 2 and total.rows:
            return False
        in_words = any(column.content in ("words", "labels") for column in ratings)
        is_whole = _is_whole_rpn(total.column) or (
            ("rpn", True) in total.column.meanings and len(ratings) == 2
        )
        return is_whole or bool(total.agreement(ratings)) or (in_words and bool(total.rows))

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

    def _unnamed_beside_ratings(self) -> list[str]:
        return [
            column.letter
            for rating, column in pairwise(self.columns)
            if rating.role in RATING_ROLES
            and rating not in self.given
            and not (column.role or column.headings)
            and column.content == rating.content != "nothing"
        ]

    def _ask_for_ratings(self) -> None:
        missing = [one for one in RATING_ROLES if one not in self.options.columns and not self._having(one)]
        spare = [column for column in self.columns if not column.role and _could_be_ranks(column)]
        if any(Total(rpn).agreement(self._ratings()) for rpn in self._having("rpn")):
            return
        if together := self._unconfirmed_together():
            text = f"Column {together} seems to hold three ratings in each cell, and no RPN confirms them."
            parts = self._having("severity")
            flags = f"--column severity={parts[0].letter}" if parts else "a column for each rating"
            self.findings.ask("columns", text, f"{flags}, or --drop-ratings")
        elif len(unnamed := self._unnamed_beside_ratings()) > 1:
            text = f"Columns {', '.join(unnamed)} have no heading, and may hold more experts' ratings."
            self.findings.ask(
                "columns", text, "--column for each rating, such as severity=C or severity=C,D,E"
            )
        elif missing and spare:
            listed = ", ".join(map(str, spare[:6]))
            text = f"No column is headed as the {' or '.join(missing)}, but there may be ratings in {listed}."
            flags = f"--column {missing[0]}={spare[0].letter} or --column {missing[0]}=none"
            self.findings.ask("columns", text, flags)


def _equally_likely(claimed: list[Column]) -> list[Column]:
    best, *others = claimed
    alike = [other for other in others if rating_preference(other) == rating_preference(best)]
    return [best, *(other for other in alike if other.values != best.values)]


def _is_whole_rpn(column: Column) -> bool:
    """“Criticality” and “S × O” may leave out a factor that the team still rates."""
    is_plain = column.meanings[:1] == [("rpn", True)]
    return is_plain and not _TWO_FACTORS.fullmatch(folded(column.headings[-1]))


def _holds_several_ratings(column: Column) -> bool:
    is_headed = folded(column.heading).replace(" ", "") in ("sod", "osd", "sxoxd")
    return is_headed and any(map(_RATINGS_TOGETHER.match, column.values.values()))


def _could_be_ranks(column: Column) -> bool:
    ranks = [number_in(text) or 0 for text in column.values.values()]
    counts_rows = len(ranks) > 1 and ranks == list(range(1, len(ranks) + 1))
    counts_rows = counts_rows or folded(column.heading) in ("rank", "ranking")
    is_known = any(meaning.plain for meaning in column.meanings) or _NO_RATING.search(folded(column.heading))
    return sum(1 <= rank <= 10 for rank in ranks) > 0.8 * len(ranks) and not counts_rows and not is_known
