"""From a sheet's rows to one entry for each rated cause."""

import re

from surveys.domain import limits
from surveys.worksheets.columns import Column
from surveys.worksheets.entries import Entry, Texts, carried, proven_by_rpn, shared_effect
from surveys.worksheets.files.grid import Cells, Sheet
from surveys.worksheets.findings import Findings, quoted
from surveys.worksheets.header import Header, first_cells
from surveys.worksheets.roles import AFTER_ROLES, RATING_ROLES, SHARED_ROLES
from surveys.worksheets.skipped_rows import ABOVE_HEADER, RowFilter
from surveys.worksheets.values import folded, is_bare_number, is_placeholder

ACTION_ROLES = ("action", "owner", "due", "status", "action_taken")
PROSE_ROLES = ("step", "failure_mode", "effect", "cause")
DITTO_MARKS = ('"', "''", "〃", "”", "„", "↑", "^", "同上")
DITTO_WORDS = ("ditto", "idem", "same as above", "as above", "dito")
_SPREADSHEET_ERROR = re.compile(r"#[A-Z/0]{3,8}[!?]?")


def read_entries(sheet: Sheet, header: Header, columns: list[Column], findings: Findings) -> list[Entry]:
    reader = _Reader(sheet, header, columns, findings)
    for row in sorted(sheet.rows):
        if row < min(header.rows, default=0):
            findings.skip(row, ABOVE_HEADER)
        elif row not in header.rows:
            reader.read(row)
    limits.FAILURE_MODES.check(len(reader.entries))
    return reader.entries


class _Reader:
    def __init__(self, sheet: Sheet, header: Header, columns: list[Column], findings: Findings) -> None:
        self.sheet, self.findings = sheet, findings
        self.roles = {column.number: column.role for column in columns if column.role}
        self.rated = [c.role for c in columns if c.role in RATING_ROLES and c.values]
        self.filter = RowFilter(header, self.roles, self.rated)
        order = list(self.roles.values())
        # In the AIAG-VDA form, one effect stands beside the several failure modes that lead to it.
        self.effect_leads = {"effect", "failure_mode"} <= set(order) and (
            order.index("effect") < order.index("failure_mode")
        )
        self.is_own_report = header.is_own
        self.entries: list[Entry] = []
        self.above: Texts = {}  # What a blank cell may continue.

    def read(self, row: int) -> None:
        if not (cells := self.sheet.own(row)):
            return
        own = self._by_role(cells)
        if self.is_own_report and {"code", "failure_mode"} <= set(own):
            self.entries.append(Entry(row, own))
            self._take_action(row, own)
        elif cause := self.filter.cause_to_skip(first_cells(cells), own, is_first=not self.entries):
            self.findings.skip(row, cause)
        elif self._is_section(row, cells, own):
            self.findings.skip(row, "a section's title")
            self._start_section(cells, own)
        else:
            self._place(row, self._without_dittos(own), self._by_role(self._merged(row)))

    def _by_role(self, cells: Cells) -> Texts:
        texts: Texts = {}
        for column, text in cells.items():
            if (role := self.roles.get(column)) and text != texts.get(role):
                texts[role] = f"{texts[role]}\n{text}" if role in texts else text
        if (rpn := texts.get("rpn")) and (rpn == "0" or _SPREADSHEET_ERROR.fullmatch(rpn)):
            del texts["rpn"]  # A formula over blank cells
        return texts

    def _merged(self, row: int) -> Cells:
        """The cells that reach down into this row."""
        return {
            column: self.sheet.shown(row, column)
            for column in (self.roles if self.sheet.merges else ())
            if (merge := self.sheet.merge_at(row, column)) and merge.top < row and merge.left == column
        }

    def _without_dittos(self, own: Texts) -> Texts:
        dittos = [
            role
            for role, text in own.items()
            if len(text) < 20 and (text in DITTO_MARKS or folded(text) in DITTO_WORDS)
        ]
        return own | {role: self.above[role] for role in dittos if role in self.above}

    def _is_section(self, row: int, cells: Cells, own: Texts) -> bool:
        if len(cells) > 1:
            return set(own) - {"code"} == {"step"} and "failure_mode" not in self._by_role(self._merged(row))
        [(column, text)] = cells.items()
        if "failure_mode" in self._by_role(self._merged(row)) or is_bare_number(text):
            return False
        merge = self.sheet.merge_at(row, column)
        if merge and sum(merge.left <= other <= merge.right for other in self.roles) > 2:
            return True
        return "step" in own or "code" in own or (not own and column < min(self.roles, default=0))

    def _start_section(self, cells: Cells, own: Texts) -> None:
        titles_are_steps = "step" not in self.roles.values()
        step = own.get("step") or (next(iter(cells.values())) if titles_are_steps else "")
        self.above = {"step": step} if step else {}

    def _place(self, row: int, own: Texts, merged: Texts) -> None:
        if not merged and (cause := self._only_numbers(row, own)):
            self.findings.skip(row, cause)
        elif self._runs_on(row, own):
            self._finish_sentences(row, own)
        elif self._starts_entry(own, merged):
            self._add(row, own, merged)
        elif "failure_mode" in self.above and set(own) - {"code", "step", "rpn"}:
            self._continue(row, own)
        else:
            self.findings.skip(row, "the lower part of a merged row" if merged else "no failure mode")

    def _only_numbers(self, row: int, own: Texts) -> str | None:
        """Why ratings with no text beside them are not one more cause of the failure mode above."""
        if not self.rated or not set(self.rated) <= set(own) <= {
            "code",
            "rpn",
            *RATING_ROLES,
            *AFTER_ROLES.values(),
        }:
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
        if rated - {"severity"} or (rated and ("rpn" in own or "failure_mode" not in self.above)):
            return any(role in own or role in self.above for role in ("failure_mode", "cause", "effect"))
        shares_ratings = bool(self.rated) and not rated and all(role in merged for role in self.rated)
        return not is_placeholder(own.get("cause", "")) and not shares_ratings

    def _add(self, row: int, own: Texts, merged: Texts) -> None:
        texts = merged | own
        texts = carried(texts, self.above) | texts
        texts = proven_by_rpn(texts, self.above, self.rated) | texts
        if self.effect_leads and (shared := shared_effect(texts, self.above)):
            texts |= shared
            self.findings.doubt(row, "it has no effect or severity of its own, so it takes those above")
        if is_placeholder(texts.get("failure_mode", "")):
            if not (name := texts.get("cause") or texts.get("effect")):
                self.findings.skip(row, "no failure mode")
                return
            texts["failure_mode"] = name
            self.findings.doubt(row, f"it names no failure mode, so it is called {quoted(name)}")
        entry = Entry(row, texts)
        if "failure_mode" not in own and "failure_mode" in self.above:
            self._follow(self.entries[-1], entry, has_effect=bool({"effect", "severity"} & set(merged | own)))
        self.entries.append(entry)
        self._take_action(row, merged | own)
        self.above = dict(texts)

    def _follow(self, previous: Entry, entry: Entry, has_effect: bool) -> None:
        """Another cause of one failure mode has all its effects, and completes a row that only began it."""
        needed = ("cause", *self.rated)
        given = [role for role in needed if role in previous.texts]
        is_unfinished = any(role not in given for role in self.rated or needed)
        if is_unfinished and all(previous.texts[role] == entry.texts.get(role) for role in given):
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
