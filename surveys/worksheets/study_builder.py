"""From a sheet's entries to a study.

Codes are kept if every row has its own, and a bare 12 becomes FM12. Otherwise they are FM1, FM2 and so on.
Equal severities are shared by the causes of one failure mode and effect, and by neighbouring rows that
merge the cell or repeat the effect. A sheet without ratings takes the shipped 1-10 process scales.
"""

import re
from dataclasses import replace
from typing import NamedTuple

from surveys.domain import limits
from surveys.domain.snapshot import Action, Factor, FailureMode, Settings, Snapshot
from surveys.worksheets.actions import read_actions
from surveys.worksheets.entries import Entry
from surveys.worksheets.options import DateOrder, Options
from surveys.worksheets.ratings import Rated
from surveys.worksheets.responses import personal_columns, rating_round
from surveys.worksheets.roles import OWN, ROLES
from surveys.worksheets.scales import SheetScale
from surveys.worksheets.tables import Table
from surveys.worksheets.terms import build_terms

PLANT = "Imported worksheet"


class Content(NamedTuple):
    """All that a table's rows hold, but their ratings."""

    modes: list[FailureMode]
    actions: list[tuple[int, Action]]  # Each with its row.
    code_prefix: str | None  # None where the codes are made up.


def read_content(table: Table, dates: DateOrder | None) -> Content:
    codes, prefix = _codes(table)
    coded = dict(zip(codes, table.entries, strict=True))
    actions = read_actions(coded, dates, table.findings)
    texts = _Texts(table)
    return Content([texts.failure_mode(code, entry) for code, entry in coded.items()], actions, prefix)


def build_study(
    title: str,
    table: Table,
    content: Content,
    ratings: list[Rated],
    scales: dict[str, SheetScale],
    options: Options,
) -> Snapshot:
    keep = options.keep_ratings and any(rated.before for rated in ratings)
    terms = {
        factor: build_terms(scale, _used(factor, ratings, keep), not keep, table.findings)
        for factor, scale in scales.items()
    }
    modes = tuple(
        replace(
            mode,
            after_action={factor: terms[factor].label(typed) for factor, typed in rated.after.items()},
            shares={"S": content.modes[first].code} if first is not None and "S" in terms else {},
        )
        for mode, rated, first in zip(content.modes, ratings, _shared_severities(table, ratings), strict=True)
    )
    experts, round_ = rating_round(table.entries, modes, ratings if keep else [], terms)
    return Snapshot(
        plant=PLANT,
        title=title,
        header={field.heading: field.text[: limits.TEXT_LENGTH] for field in table.title_block if field.text},
        scales=tuple({one.scale.name: one.scale for one in terms.values()}.values()),
        factors=tuple(Factor(code, scales[code].name, one.scale.name) for code, one in terms.items()),
        failure_modes=modes,
        experts=experts,
        settings=Settings(expert_weights="given" if any(one.weight for one in experts) else "equal"),
        actions=tuple(action for _, action in content.actions),
        rounds=(round_,) if keep else (),
    )


def _codes(table: Table) -> tuple[list[str], str | None]:
    codes = [" ".join(entry.texts.get("code", "").split()) for entry in table.entries]
    if len(set(codes)) == len(codes) and all(0 < len(code) <= limits.CODE_LENGTH for code in codes):
        # A bare number would read as a count in sentences such as "5 could drop off the shortlist".
        prefixed = [
            f"FM{code}" if code[0].isdecimal() and not re.search(r"[^\W\d]", code) else code for code in codes
        ]
        fits = len(set(prefixed)) == len(codes) and max(map(len, prefixed), default=0) <= limits.CODE_LENGTH
        return (prefixed, "FM") if fits and prefixed != codes else (codes, "")
    if any(codes):
        table.findings.notes.append(
            "Not every row has a code of its own, so the rows are coded FM1, FM2 and so on. "
            "The sheet's codes are kept in a column."
        )
    for entry, code in zip(table.entries, codes, strict=True):
        entry.unread["code"] = code
    return [f"FM{number}" for number in range(1, len(codes) + 1)], None


class _Texts:
    def __init__(self, table: Table) -> None:
        self.findings = table.findings
        self.names = {column.key: column.name for column in reversed(table.columns)}
        used = (key for entry in table.entries for key in entry.texts)
        keys = dict.fromkeys((*(column.key for column in table.columns), *used))
        personal = personal_columns(table.entries)
        self.levels = [key for key in keys if key.startswith("structure ")]
        limits.STRUCTURE_LEVELS.check(len(self.levels))
        limits.OWN_COLUMNS.check(sum(key.startswith(f"{OWN} ") for key in keys))
        self.kept = {
            key: self.names.get(key) or key.removeprefix(f"{OWN} ") for key in keys if key not in personal
        }

    def failure_mode(self, code: str, entry: Entry) -> FailureMode:
        def text(key: str) -> str:
            is_repeated = key in ("step", "failure_mode", *self.levels)
            return self._cut(entry.row, key, entry.texts.get(key, "") if is_repeated else entry.text(key))

        own = {key for texts in (entry.texts, *(added for _, added in entry.additions)) for key in texts}
        extra = {
            name: text(key) if key.startswith(f"{OWN} ") else self._cut(entry.row, key, entry.unread[key])
            for key, name in self.kept.items()
            if (key in own and key.startswith(f"{OWN} ")) or entry.unread.get(key)
        }
        levels = list(map(text, self.levels))
        while levels and not levels[-1]:
            levels.pop()
        return FailureMode(
            code,
            text("failure_mode"),
            structure=tuple(levels),
            step=text("step"),
            function=text("function"),
            requirement=text("requirement"),
            effect=text("effect"),
            special_class=text("class"),
            cause=text("cause"),
            prevention=text("prevention"),
            detection=text("detection_controls"),
            controls=text("controls"),
            extra=extra,
        )

    def _cut(self, row: int, key: str, text: str) -> str:
        if len(text) > limits.TEXT_LENGTH:
            name = ROLES[key].lower() if key in ROLES else self.kept[key]
            self.findings.doubt(row, f"the {name} is cut to {limits.TEXT_LENGTH:,} characters")
        return text[: limits.TEXT_LENGTH]


def _shared_severities(table: Table, ratings: list[Rated]) -> list[int | None]:
    """For each row, the earlier one whose severity it takes. Only rows with equal severities share one."""
    firsts: dict[object, int] = {}
    sources: list[int] = []
    above = None
    by_text = not (table.header and table.header.is_own)  # Our own report merges exactly what is shared.
    for place, (entry, rated) in enumerate(zip(table.entries, ratings, strict=True)):
        severity = rated.before.get("S"), tuple((name, one.get("S")) for name, one in rated.by_expert.items())
        *location, _, effect = whole = entry.effect
        is_rated = severity[0] is not None
        # Other failure modes share it only as neighbours: in one merged cell, or with the effect repeated.
        run = (entry.severity_cell, severity) if entry.severity_cell else (location, effect, severity)
        joins_above = run == above and bool(entry.severity_cell or (effect and is_rated and by_text))
        is_one_effect = by_text and (is_rated or (bool(effect) and "severity" not in entry.unread))
        source = sources[-1] if joins_above else place
        sources.append(firsts.setdefault((whole, severity), source) if is_one_effect else source)
        above = run
    return [None if source == place else source for place, source in enumerate(sources)]


def _used(factor: str, ratings: list[Rated], keep: bool) -> set[float]:
    sets = [rated.after for rated in ratings]
    sets += [typed for rated in ratings if keep for typed in rated.by_expert.values() or [rated.before]]
    return {typed[factor] for typed in sets if factor in typed}
