"""Whole rows pasted from a spreadsheet."""

from dataclasses import replace
from typing import TYPE_CHECKING

from django.utils.translation import gettext as _

from surveys.domain import limits, snapshot
from surveys.domain.rows import own_columns
from surveys.editor.changes.cells import Edit
from surveys.editor.changes.correcting import correct_cells
from surveys.editor.changes.rows import add_rows
from surveys.editor.changes.sharing import SEVERITY, find_factor, reword, set_sources
from surveys.editor.changes.texts import find_rows, texts_of, with_texts
from surveys.editor.changes.values import read_label
from surveys.editor.ratings import Ratings
from surveys.errors import InputError, Warn
from surveys.models import Action, FailureMode, Study
from surveys.storage.rows import read_rows
from surveys.worksheets.pasting import PastedRow, read_pasted_rows

if TYPE_CHECKING:
    from riskapp.accounts.models import User


def paste_rows(study: Study, user: "User | None", text: str, *, warn: Warn) -> tuple[list[str], list[str]]:
    """Returns the codes of the added rows, and of the updated ones: those whose code the study knows.

    An empty cell changes nothing. Ratings are agreed, and those after action wait to be accepted,
    unless they replace one that counts.
    """
    pasted = _with_labels(study, read_pasted_rows(text, warn=warn))
    limits.OWN_COLUMNS.check(len({*study.own_columns, *own_columns(row.mode for row in pasted)}))
    by_code = {row.code: row for row in pasted}
    known = read_rows(study, study.failure_modes.filter(code__in=by_code))
    reword(study, user, {pk: _updated(mode, by_code[mode.code]) for pk, mode in known.items()})
    updated = {mode.code: by_code[mode.code] for mode in known.values()}
    new = [row for row in pasted if row.code not in updated]
    modes = [replace(row.mode, code=row.code, shares={}, after_action=row.after_action) for row in new]
    added = list(zip(add_rows(study, modes), new, strict=True))
    _keep_own_severities(study, added)
    rows = updated | {row.code: given for row, given in added}
    edits = [
        Edit(code, f"rating:{factor}", label)
        for code, row in rows.items()
        for factor, label in row.ratings.items()
    ]
    now = Ratings.of(study, list(known))
    edits += [
        Edit(code, f"after:{factor}", label)
        for code, row in updated.items()
        for factor, label in row.after_action.items()
        if now.get(code, factor, after_action=True).label not in ("", label)
    ]
    # One that repeats the Severity beside it says "unchanged", as do those of the rows that share it.
    stated = [
        code
        for code, row in rows.items()
        if row.after_action.get(SEVERITY) not in (None, row.ratings.get(SEVERITY))
    ]
    if note := correct_cells(study, user, edits, stated=stated)._replace(sharing=()).note:
        warn(note)
    for code, row in find_rows(study, [code for code, row in rows.items() if row.actions]).items():
        _add_actions(row, rows[code])
    return [row.code for row, _given in added], list(updated)


def _with_labels(study: Study, pasted: list[PastedRow]) -> list[PastedRow]:
    factors = {
        code: find_factor(study, code)
        for code in {f for row in pasted for f in row.ratings | row.after_action}
    }
    scales = {code: factor.scale.frozen() for code, factor in factors.items()}
    for row in pasted:
        for typed in (row.ratings, row.after_action):
            for code in typed:
                try:
                    typed[code] = read_label(typed[code], scales[code])
                except InputError as error:
                    place = _("Row %(number)d") % {"number": row.number}
                    raise InputError(f"{place}, {factors[code].name}: {error}") from error
    return pasted


def _updated(mode: snapshot.FailureMode, row: PastedRow) -> snapshot.FailureMode:
    given = {column: text for column, text in texts_of(row.mode).items() if text}
    return replace(with_texts(mode, given), after_action=mode.after_action | row.after_action)


def _keep_own_severities(study: Study, added: list[tuple[FailureMode, PastedRow]]) -> None:
    """A new cause shares the Severity above it, unless it came with another."""
    sharing = [row.pk for row, _given in added if SEVERITY in row.shares]
    ratings, labels, apart = Ratings.of(study, sharing), dict[str, str](), []
    for row, given in added:
        source, label = row.shares.get(SEVERITY, row.code), given.ratings.get(SEVERITY, "")
        if source not in labels and source != row.code:
            labels[source] = ratings.get(source, SEVERITY).label
        labels[source] = labels.get(source) or label
        if label and label != labels[source]:
            apart.append(row.code)
    if apart:
        set_sources(study, SEVERITY, dict.fromkeys(apart))


def _add_actions(row: FailureMode, given: PastedRow) -> None:
    """An action that the row already has is brought up to date."""
    for pasted in given.actions:
        action = row.actions.filter(description=pasted.description).first() or Action(failure_mode=row)
        for field in ("description", "owner", "due", "evidence"):
            setattr(action, field, getattr(pasted, field) or getattr(action, field))
        if pasted.status not in (Action.Status.OPEN, action.status):  # Without a status, it reads as open.
            action.status = pasted.status
        action.save()
