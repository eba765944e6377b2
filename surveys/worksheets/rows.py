"""From a sheet's rows to one entry for each rated cause.

- A merged cell or a ditto mark has the same value in each row.
- A blank level, step or failure mode is the one above, with its effect and severity. Where the effect
  stands left of the failure mode, a blank effect and severity are those above in the same step, with a
  warning.
- Any other blank rating is the one above only if the row's RPN proves it. Without that proof, an expert
  never takes another expert's rating.
- A row with only another effect, control or action is more text for the row above. Of several severities,
  the worst counts.
- An unrated row whose failure mode or cause starts in lower case, under one with a capital, is the rest of
  the sentence above.
"""

import re
from itertools import pairwise

from surveys.domain import limits
from surveys.worksheets.columns import Column
from surveys.worksheets.entries import (
    Entry,
    Texts,
    carried,
    for_other_expert,
    is_other_expert,
    proven_by_rpn,
    shared_effect,
)
from surveys.worksheets.files.grid import Cells, Sheet
from surveys.worksheets.findings import Findings, quoted
from surveys.worksheets.header import Header, first_cells
from surveys.worksheets.odd_rows import Row, beside_a_panel, footer, odd_rows
from surveys.worksheets.options import Options
from surveys.worksheets.roles import (
    AFTER_ROLES,
    CONTEXT_ROLES,
    OWN,
    RATING_ROLES,
    SHARED_ROLES,
    UNSTORED_ROLES,
)
from surveys.worksheets.skipped_rows import RowFilter
from surveys.worksheets.values import expert_key, folded, is_bare_number, is_placeholder, says_none

ACTION_ROLES = ("action", "owner", "due", "status", "action_taken")
PROSE_ROLES = ("step", "failure_mode", "effect", "cause")
FORMULA_ROLES = ("rpn", *AFTER_ROLES.values())
DITTO_MARKS = ('"', "''", "〃", "”", "„", "↑", "^", "同上")
DITTO_WORDS = ("ditto", "idem", "same as above", "as above", "dito")
_SPREADSHEET_ERROR = re.compile(r"#[A-Z/0]{3,8}[!?]?")


def read_entries(
    sheet: Sheet, header: Header, columns: list[Column], options: Options, findings: Findings
) -> list[Entry]:
    reader = _Reader(sheet, header, columns, findings)
    first = max(header.rows, default=0)
    numbers = [row for row in sorted(sheet.rows) if row > first]
    for number in set(options.skip_rows).intersection(numbers):
        findings.skip(number, "as you asked")
    filled = ((row, sheet.own(row)) for row in numbers if row not in options.skip_rows)
    rows = [Row(row, cells, reader.by_key(cells)) for row, cells in filled if cells]
    under = {row: cause for row, cause in footer(rows, reader.rated) if not reader.merged(row)}
    odd = {} if header.is_own else under | odd_rows(rows, reader.rated)
    if any(column.expert or column.role == "expert" for column in columns):
        odd |= beside_a_panel(rows, {column.number for column in columns if column.is_rating})
    for row, following in pairwise([*rows, Row(0, {}, {})]):
        if row.number in options.keep_rows:
            reader.add(row.number, row.texts, reader.merged(row.number))
        else:
            reader.read(row, following.texts, odd.get(row.number))
    return reader.entries


def _known(texts: Texts) -> Texts:
    """The team's own columns may hold anything, so they say nothing of what kind of row this is."""
    return {key: text for key, text in texts.items() if not key.startswith(f"{OWN} ")}


class _Reader:
    def __init__(self, sheet: Sheet, header: Header, columns: list[Column], findings: Findings) -> None:
        self.sheet, self.findings = sheet, findings
        self.keys = {column.number: column.key for column in columns if column.role not in UNSTORED_ROLES}
        self.roles = {column.number: column.role for column in columns if column.role}
        self.rated = list(dict.fromkeys(c.key for c in columns if c.role in RATING_ROLES and c.values))
        self.context = list(dict.fromkeys(column.key for column in columns if column.role in CONTEXT_ROLES))
        self.levels = self.context if "step" in self.context else ["step", *self.context]  # From sections
        self.severity = next((column.number for column in columns if column.role == "severity"), None)
        self.filter = RowFilter(header, self.roles, self.rated)
        order = list(self.roles.values())
        # In the AIAG-VDA form, one effect stands beside the several failure modes that lead to it.
        self.effect_leads = {"effect", "failure_mode"} <= set(order) and (
            order.index("effect") < order.index("failure_mode")
        )
        self.is_own_report = header.is_own
        self.entries: list[Entry] = []
        self.above: Texts = {}  # What a blank cell may continue.
        self.latest: dict[str, Texts] = {}  # Each expert's last row, in a panel's file.
        self.section = ""  # The title across the table, under which the rows stand.
        self.waiting: Texts = {}  # The team's own texts in a section's row, for the next entry.

    def read(self, row: Row, following: Texts, oddity: str | None) -> None:
        known = _known(row.texts)
        if self.is_own_report and "code" in known and "failure_mode" in known | self.merged(row.number):
            self.above = {}
            self.add(row.number, row.texts, self.merged(row.number))
        elif cause := self.filter.cause_to_skip(first_cells(row.cells), known, not self.entries) or oddity:
            self.findings.skip(row.number, cause)
        elif self._is_section(row, known, following):
            self.findings.skip(row.number, "a section's title")
            self._start_section(row, known)
        else:
            self._place(row.number, self._without_dittos(row.texts), self.merged(row.number))

    def by_key(self, cells: Cells) -> Texts:
        texts: Texts = {}
        for column, text in cells.items():
            if (key := self.keys.get(column)) and texts.setdefault(key, text) != text and key in SHARED_ROLES:
                texts[key] += f"\n{text}"
        for role in FORMULA_ROLES:
            if (text := texts.get(role, "")) == "0" or _SPREADSHEET_ERROR.fullmatch(text):
                del texts[role]  # A formula over blank cells
        return texts

    def merged(self, row: int) -> Texts:
        """The cells that reach down into this row."""
        cells = {
            column: self.sheet.shown(row, column)
            for column in (self.keys if self.sheet.merges else ())
            if (merge := self.sheet.merge_at(row, column)) and merge.top < row and merge.left == column
        }
        return self.by_key(cells)

    def _without_dittos(self, own: Texts) -> Texts:
        dittos = [
            role
            for role, text in own.items()
            if len(text) < 20 and (text in DITTO_MARKS or folded(text) in DITTO_WORDS)
        ]
        return own | {role: self.above[role] for role in dittos if role in self.above}

    def _is_section(self, row: Row, known: Texts, following: Texts) -> bool:
        named = set(known) - {"code"}
        if (len(row.cells) > 1 and not named <= set(self.context)) or "failure_mode" in self.merged(
            row.number
        ):
            return False
        if named and named <= {"function", "requirement"} and not self._spans_the_table(row):
            return "failure_mode" in following and named.isdisjoint(following)  # Or it is a further line.
        if len(row.cells) > 1:
            return bool(named)
        [(column, text)] = row.cells.items()
        leads = known.keys() <= {"code", *self.context} and (known or column < min(self.roles, default=0))
        return not is_bare_number(text) and (bool(leads) or self._spans_the_table(row))

    def _spans_the_table(self, row: Row) -> bool:
        merge = self.sheet.merge_at(row.number, min(row.cells)) if len(row.cells) == 1 else None
        return bool(merge and sum(merge.left <= other <= merge.right for other in self.roles) > 2)

    def _start_section(self, row: Row, known: Texts) -> None:
        context = {key: text for key, text in known.items() if key in self.context}
        if context and not self._spans_the_table(row):
            self._move_to(context)
            self.waiting = {key: text for key, text in row.texts.items() if key not in known}
            return
        self.section = next(iter(row.cells.values()))
        self.above = {"step": self.section} if "step" in known or "step" not in self.context else {}

    def _move_to(self, context: Texts) -> None:
        above = carried(context, self.above, self.levels)
        self.above = {key: text for key, text in above.items() if key in (*self.levels, "expert")} | context

    def _place(self, row: int, own: Texts, merged: Texts) -> None:
        known = _known(own)
        if not merged and (cause := self._only_numbers(row, known)):
            self.findings.skip(row, cause)
        elif self._runs_on(row, known):
            self._finish_sentences(row, own)
        elif self._starts_entry(known, merged):
            self.add(row, own, merged)
        elif self._adds_text(row, own, merged):
            self._continue(row, own)
        else:
            self.findings.skip(row, "the lower part of a merged row" if merged else "no failure mode")
            if known.get("step", self.above.get("step")) != self.above.get("step"):
                self._move_to({key: text for key, text in known.items() if key in self.context})

    def _adds_text(self, row: int, own: Texts, merged: Texts) -> bool:
        """Whether the row belongs to the entry above, which one that names another step does not."""
        known = _known(own)
        is_elsewhere = known.get("step", self.above.get("step")) != self.above.get("step")
        if "failure_mode" not in self.above or (is_elsewhere and "failure_mode" not in merged):
            return False
        if set(known) - {"code", "step", "rpn"}:
            return True
        is_worded = any(any(map(str.isalpha, text)) for key, text in own.items() if key not in known)
        last = self.entries[-1].additions[-1][0] if self.entries[-1].additions else 0
        return is_worded and ("failure_mode" in merged or row - 1 in (self.entries[-1].row, last))

    def _only_numbers(self, row: int, own: Texts) -> str | None:
        """Why ratings with no text beside them are not one more cause of the failure mode above."""
        if not self.rated or not set(self.rated) <= set(own) <= {"code", *RATING_ROLES, *FORMULA_ROLES}:
            return None
        if all(own[role] in ("0", "1") or is_placeholder(own[role]) for role in self.rated):
            return "an unfilled row of the form"
        return None if row - 1 in self.sheet.rows else "numbers apart from the table, with no failure mode"

    def _runs_on(self, row: int, own: Texts) -> bool:
        """Whether the sentences of a rated row go on in this one, as on a form with one line to a row."""
        parts = [role for role in ("failure_mode", "cause") if role in own]
        is_rated = bool(self.rated) and all(role in self.above for role in self.rated)
        if not (parts and is_rated and row - 1 in self.sheet.rows and set(own) <= set(SHARED_ROLES)):
            return False
        return all(
            own[role].split()[0].islower() and self.above.get(role, " ")[0].isupper() for role in parts
        )

    def _finish_sentences(self, row: int, own: Texts) -> None:
        entry = self.entries[-1]
        begun = {role: text for role, text in own.items() if role in entry.texts and role in PROSE_ROLES}
        for role, text in begun.items():
            self.above[role] = entry.texts[role] = f"{entry.texts[role]} {text}"[: limits.TEXT_LENGTH + 1]
        self._continue(row, {role: text for role, text in own.items() if role not in begun})

    def _starts_entry(self, own: Texts, merged: Texts) -> bool:
        if not is_placeholder(own.get("failure_mode", "")):
            return True
        rated = {role for role in RATING_ROLES if not is_placeholder(own.get(role, ""))}
        stands_alone = "rpn" in own or "failure_mode" not in self.above or is_other_expert(own, self.above)
        if rated - {"severity"} or (rated and stands_alone):
            return any(role in own or role in self.above for role in ("failure_mode", "cause", "effect"))
        shares_ratings = bool(self.rated) and not rated and all(role in merged for role in self.rated)
        return not is_placeholder(own.get("cause", "")) and not shares_ratings

    def add(self, row: int, own: Texts, merged: Texts) -> None:
        texts = self.waiting | merged | own
        above = self.above
        if is_other_expert(texts, above):
            above = for_other_expert(above, self.latest.get(expert_key(texts["expert"]), {}))
        texts = carried(texts, above, self.levels) | texts
        texts = proven_by_rpn(texts, self.above, self.rated) | texts
        if self.effect_leads and (shared := shared_effect(texts, above)):
            texts |= shared
            self.findings.doubt(row, "it has no effect or severity of its own, so it takes those above")
        if is_placeholder(texts.get("failure_mode", "")):
            if not (name := _stand_in(texts)):
                self.findings.skip(row, "no failure mode")
                return
            texts["failure_mode"] = name
            self.findings.doubt(row, f"it names no failure mode, so it is called {quoted(name)}")
        if self.section and self.section != texts.get("step"):
            has_levels = "structure" in self.roles.values()
            texts[f"{OWN} Section" if has_levels else "structure Section"] = self.section
        merge = self.sheet.merge_at(row, self.severity) if self.severity is not None else None
        entry = Entry(row, texts, severity_cell=merge.top if merge else 0)
        if "failure_mode" not in own and "failure_mode" in self.above:
            self._follow(self.entries[-1], entry, has_effect=bool({"effect", "severity"} & set(merged | own)))
        self.entries.append(entry)
        self._take_action(row, merged | own)
        self.above, self.waiting = dict(texts), {}
        self.latest[expert_key(texts.get("expert", ""))] = self.above

    def _follow(self, previous: Entry, entry: Entry, has_effect: bool) -> None:
        """Another cause of one failure mode has all its effects, and completes a row that only began it."""
        needed = ("cause", *self.rated)
        given = [role for role in needed if role in previous.texts]
        is_unfinished = any(role not in given for role in self.rated or needed)
        is_repeated = all(previous.texts[role] == entry.texts.get(role) for role in given)
        if is_unfinished and is_repeated and not is_other_expert(entry.texts, previous.texts):
            self.entries.pop()
            entry.texts = previous.texts | entry.texts
            entry.additions = [(previous.row, previous.texts), *previous.additions]
            entry.actions, entry.continued = previous.actions, {previous.row, *previous.continued}
            self.findings.skip(
                previous.row, f"it is completed by row {entry.row}, and its text was added there"
            )
        elif not has_effect:
            entry.additions = previous.further_effects()

    def _continue(self, row: int, own: Texts) -> None:
        entry = self.entries[-1]
        entry.additions.append((row, own))
        entry.continued.add(row)
        self._take_action(row, own)
        for role in AFTER_ROLES.values():
            if role in own:
                entry.texts.setdefault(role, own[role])
        self.findings.skip(row, f"it continues row {entry.row}, and its text was added there")

    def _take_action(self, row: int, texts: Texts) -> None:
        if action := {role: texts[role] for role in ACTION_ROLES if role in texts}:
            self.entries[-1].actions.append((row, action))


def _stand_in(texts: Texts) -> str:
    """A name for a rated row whose failure mode is blank or “n/a”."""
    names = (texts.get(role, "") for role in ("cause", "effect"))
    return next((name for name in names if not says_none(name)), texts.get("failure_mode", ""))
