"""Makes the study say what the file says, where that was accepted. Call it inside `editing`."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from django.utils.translation import gettext as _

from scoring.exchange.exchanges import Returned
from surveys.domain import snapshot
from surveys.editor import changes
from surveys.editor.changes import Edit
from surveys.editor.changes.correcting import Reach
from surveys.editor.changes.sharing import set_sources
from surveys.editor.ratings import Ratings
from surveys.models import Action, FailureMode, Study
from surveys.storage.rows import read_rows, regroup
from surveys.worksheets.filling.differences import HEADER, ROW, Difference
from surveys.worksheets.lines import (
    ACTION_FIELDS,
    AFTER,
    LEVEL,
    RATING,
    STATUS_WORDS,
    TEXT_FIELDS,
    Cells,
    split_field,
)
from surveys.worksheets.roles import OWN

if TYPE_CHECKING:
    from riskapp.accounts.models import User

ACTION_COLUMNS = dict(zip(ACTION_FIELDS, ("description", "owner", "due", "status", "evidence"), strict=True))
STATUSES = {word: status for status, word in STATUS_WORDS.items()}


def accept(
    study: Study, user: "User | None", returned: Returned, accepted: Sequence[Difference]
) -> tuple[list[str], Reach]:
    """Returns the study's code for each of the file's lines, and what else its ratings have reached."""
    by_kind = defaultdict(list)
    for one in accepted:
        kind = split_field(one.field)[0]
        by_kind[
            kind if kind in (HEADER, ROW, RATING, AFTER) else "action" if kind in ACTION_FIELDS else "text"
        ].append(one)
    importer = _Importer(study, user, returned)
    importer.set_header(by_kind[HEADER])
    importer.set_texts(by_kind["text"])
    reach = importer.set_ratings(by_kind[RATING])
    importer.set_ratings_after(by_kind[AFTER], reach.following)
    if any(by_kind[kind] for kind in ("text", RATING, AFTER)):
        importer.keep_imported_results()
    importer.set_actions(by_kind["action"])
    # A row that left the file is retired and not deleted, so its answers are kept.
    changes.retire_rows(study, [one.codes[0] for one in by_kind[ROW] if not one.theirs])
    changes.restore_rows(study, [one.codes[0] for one in by_kind[ROW] if one.theirs and one.codes])
    importer.add_rows(sorted(one.line for one in by_kind[ROW] if one.line is not None and not one.codes))
    given = {one.codes[0] for one in by_kind[AFTER] if one.field == f"{AFTER} S"}
    return importer.codes, reach._replace(following=[code for code in reach.following if code not in given])


def _column(field: str) -> str:
    """As the editor names it."""
    kind, detail = split_field(field)
    if kind == LEVEL:
        return f"structure:{int(detail) - 1}"
    return f"extra:{detail}" if kind == OWN else field if field == "controls" else TEXT_FIELDS[field]


def _is_reassessed(ratings: Ratings, code: str, field: str) -> bool:
    return bool(ratings.get(code, split_field(field)[1], after_action=True).label)


class _Importer:
    def __init__(self, study: Study, user: "User | None", returned: Returned) -> None:
        self.study, self.user, self.form, self.codes = study, user, returned.form, list(returned.codes)
        self.ours = {line.code: line for line in self.form.study.lines}
        self.before = Ratings.of(study)
        self.reason = _("Changed in the team's worksheet.")

    def set_header(self, accepted: Sequence[Difference]) -> None:
        if accepted:
            header = dict(self.study.header) | {split_field(one.field)[1]: one.theirs for one in accepted}
            changes.set_header(self.study, header.items())

    def set_texts(self, accepted: Sequence[Difference]) -> None:
        texts: dict[str, dict[str, str]] = defaultdict(dict)
        for one in accepted:
            kind, heading = split_field(one.field)
            if kind == OWN and heading not in self.study.own_columns:
                changes.add_own_column(self.study, heading)
            for code in one.codes:
                texts[code][_column(one.field)] = one.theirs
        modes = read_rows(self.study, self.study.failure_modes.filter(code__in=texts)) if texts else {}
        rewritten = {
            pk: changes.with_texts(mode, self._divided(mode, texts[mode.code])) for pk, mode in modes.items()
        }
        if rewritten:
            changes.reword(self.study, self.user, rewritten)

    def _divided(self, mode: snapshot.FailureMode, texts: dict[str, str]) -> dict[str, str]:
        """The form has one column for all controls. Those that are still in it stay of their kind."""
        if not (self.form.joins_controls and "controls" in texts):
            return texts
        rest, kinds = f"\n{texts['controls']}\n", {"prevention": mode.prevention, "detection": mode.detection}
        for kind, text in kinds.items():
            kinds[kind] = text if f"\n{text}\n" in rest else ""
            rest = rest.replace(f"\n{text}\n", "\n", 1) if text else rest
        return texts | kinds | {"controls": rest.strip()}

    def set_ratings(self, accepted: Sequence[Difference]) -> Reach:
        wanted = {(code, one.field): one.theirs for one in accepted for code in one.codes}
        self._part(wanted)
        return self._agree(wanted)

    def _part(self, wanted: dict[tuple[str, str], str]) -> None:
        """A row that now differs from those that it shared a rating with gets its own."""

        def cell(code: str, field: str) -> tuple[str, str]:
            return field, shares[code].get(split_field(field)[1], code)

        if not wanted:
            return
        shares, labels = dict(self.study.failure_modes.values_list("code", "shares")), defaultdict(set)
        for field in {field for _code, field in wanted}:
            for line in filter(None, map(self.ours.get, self.codes)):
                if (label := wanted.get((line.code, field), line.get(field))) or field.startswith(RATING):
                    labels[cell(line.code, field)].add(label)
        for code, field in wanted:
            if len(labels[cell(code, field)]) > 1:
                changes.unshare(self.study, self.user, code, split_field(field)[1], keep=True)

    def _agree(self, labels: dict[tuple[str, str], str]) -> Reach:
        edits = [
            Edit(code, field.replace(" ", ":", 1), label, reason=self.reason)
            for (code, field), label in labels.items()
        ]
        return changes.correct_cells(self.study, self.user, edits) if edits else Reach([], [], [])

    def set_ratings_after(self, accepted: Sequence[Difference], following: Sequence[str]) -> None:
        """They stay unranked like any imported ones, unless the row has been reassessed already."""
        if not accepted:
            return
        wanted, now = {(one.codes[0], one.field): one.theirs for one in accepted}, Ratings.of(self.study)
        self._part({key: label for key, label in wanted.items() if label and _is_reassessed(now, *key)})
        rows = changes.find_rows(self.study, {code for code, _field in wanted})
        now, agreed = Ratings.of(self.study), {}
        shares = {mode.code: mode.shares for mode in now.snapshot.failure_modes}
        claims: dict[tuple[str, str], list[bool]] = defaultdict(list)
        for code, line in zip(self.codes, self.form.lines, strict=True):
            for field in line.cells if code in shares else ():
                claims[field, shares[code].get(split_field(field)[1], code)].append(now.is_reassessed(code))
        for (code, field), label in wanted.items():
            # A shared one stays while a row with as good a claim to it keeps it in the file.
            others = claims[field, shares[code].get(split_field(field)[1], code)]
            is_needed = not label and any(claim >= now.is_reassessed(code) for claim in others)
            if (now.is_reassessed(code) or _is_reassessed(now, code, field)) and not is_needed:
                agreed[code, field] = label
        corrected = {(code, f"{AFTER} S"): now.get(code, "S").label for code in following} | wanted
        for code, row in rows.items():
            # With those that the row showed besides, which would otherwise give way to these.
            fields = {factor: f"{AFTER} {factor}" for factor in now.columns}
            labels = {
                factor: corrected.get((code, field), self.ours[code].get(field))
                for factor, field in fields.items()
            }
            row.after_action = (
                {} if self.before.is_reassessed(code) else {k: v for k, v in labels.items() if v}
            )
        FailureMode.objects.bulk_update(rows.values(), ["after_action"], batch_size=500)
        self._agree(agreed)

    def keep_imported_results(self) -> None:
        """A row that stops sharing a result is reassessed itself, which would hide its imported results."""
        now, kept = Ratings.of(self.study), dict[tuple[str, str], str]()
        for mode in now.snapshot.failure_modes:
            if now.is_reassessed(mode.code) and not self.before.is_reassessed(mode.code):
                imported = {
                    (mode.code, f"{AFTER} {k}"): v for k, v in mode.after_action.items() if k in now.columns
                }
                kept |= {key: label for key, label in imported.items() if not _is_reassessed(now, *key)}
        self._agree(kept)

    def set_actions(self, accepted: Sequence[Difference]) -> None:
        ids = defaultdict(list)
        found = Action.objects.filter(failure_mode__study=self.study).order_by("pk")
        for code, pk in found.values_list("failure_mode__code", "pk") if accepted else ():
            ids[code].append(pk)
        edits, added = [], []
        for one in accepted:
            if one.our_action is not None:
                column = f"action:{ACTION_COLUMNS[one.field]}"
                edits.append(Edit(one.codes[0], column, one.theirs, action=ids[one.codes[0]][one.our_action]))
            elif one.line is not None and one.their_action is not None:
                added.append((one.codes[0], self.form.lines[one.line].actions[one.their_action]))
        if edits:
            changes.set_cells(self.study, self.user, edits)
        self._add_actions(added)

    def _add_actions(self, actions: Sequence[tuple[str, Cells]]) -> None:
        rows = changes.find_rows(self.study, {code for code, _cells in actions})
        Action.objects.bulk_create(
            Action(
                failure_mode=rows[code],
                description=cells["action"],
                owner=cells.get("owner", ""),
                due=cells.get("due"),
                status=STATUSES[cells["status"]],
                evidence=cells.get("action_taken", ""),
            )
            for code, cells in actions
        )

    def add_rows(self, places: Sequence[int]) -> None:
        if not places:
            return
        lines = [self.form.lines[place] for place in places]
        modes = [
            replace(
                changes.with_texts(
                    snapshot.FailureMode(line.code, ""),
                    {_column(k): v for k, v in line.cells.items() if not k.startswith((RATING, AFTER))},
                ),
                after_action={split_field(k)[1]: v for k, v in line.cells.items() if k.startswith(AFTER)},
            )
            for line in lines
        ]
        rows = changes.add_rows(self.study, modes, share_severity=False)
        for place, row in zip(places, rows, strict=True):
            self.codes[place] = row.code
        self._put_in_place({row.code for row in rows})
        shared = self._share_severities(places)
        self._agree(
            {
                (row.code, field): label
                for row, line in zip(rows, lines, strict=True)
                for field, label in line.cells.items()
                if field.startswith(RATING) and not (field == f"{RATING} S" and row.code in shared)
            }
        )
        self._add_actions(
            [(row.code, one) for row, line in zip(rows, lines, strict=True) for one in line.actions]
        )

    def _put_in_place(self, new: set[str]) -> None:
        """Each follows the row that it follows in the file."""
        following, above = defaultdict(list), ""
        for code in self.codes:
            if code in new:
                following[above].append(code)
            elif code in self.ours:
                above = code
        order = [code for old in ("", *self.ours) for code in (old, *following[old]) if code]
        rows = {row.code: row for row in self.study.failure_modes.only("code", "position", "study")}
        moved = []
        for position, code in enumerate(order):
            if rows[code].position != position:
                moved.append(FailureMode(pk=rows[code].pk, position=position))
        FailureMode.objects.bulk_update(moved, ["position"], batch_size=500)
        regroup(self.study)

    def _share_severities(self, places: Sequence[int]) -> dict[str, str]:
        """As the file shares them, where the study has the same severity there. Returns each row's source."""
        if "S" not in self.form.fmea.factors:
            return {}
        groups = defaultdict(list)
        for place, (line, read_as) in enumerate(zip(self.form.lines, self.form.codes, strict=True)):
            groups[line.shares.get("S", read_as)].append(place)
        new, now, sources = set(places), Ratings.of(self.study), dict[str, str]()
        shares = {mode.code: mode.shares for mode in now.snapshot.failure_modes}
        for group in groups.values():
            label = self.form.lines[group[0]].get(f"{RATING} S")
            joining = [self.codes[place] for place in group if place in new]
            old = [self.codes[place] for place in group if self.codes[place] in self.ours] if joining else []
            alike = [shares[code].get("S", code) for code in old if label in ("", now.get(code, "S").label)]
            source = next(iter([*alike, *joining]), "")
            sources |= {code: source for code in joining if code != source}
        set_sources(self.study, "S", sources)
        return sources
