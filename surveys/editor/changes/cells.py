"""Setting cells: texts, agreed ratings and actions."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from django.utils.translation import gettext as _

from surveys.domain.limits import NAME_LENGTH
from surveys.domain.snapshot import Agreed, Code
from surveys.editor.changes.sharing import find_factor, reword, unshare
from surveys.editor.changes.texts import (
    OWN_TEXTS,
    SPANNING,
    CellError,
    find_rows,
    rows_in_cell,
    texts_of,
    with_texts,
)
from surveys.editor.changes.values import read_date, read_label, read_status, read_text
from surveys.editor.columns import title_of
from surveys.editor.ratings import Ratings
from surveys.errors import InputError
from surveys.models import Action, FailureMode, Study
from surveys.rounds.agreeing import Cell, agree, withdraw_agreement
from surveys.storage.rows import read_rows

if TYPE_CHECKING:
    from riskapp.accounts.models import User

Rows = dict[str, FailureMode]
ACTION_READERS: dict[str, Any] = {
    "description": read_text,
    "owner": lambda typed: " ".join(read_text(typed, NAME_LENGTH).split()),
    "due": read_date,
    "status": read_status,
    "evidence": read_text,
}


@dataclass(frozen=True)
class Edit:
    row: Code
    # A text's column, “rating:S”, “after:S”, or an action's field, as in “action:owner”.
    column: str
    value: str  # An empty rating withdraws the agreement, and an empty description deletes the action.
    seen: str | None = None  # What the cell showed. None overwrites whatever it holds.
    reason: str | None = None  # For a rating. None keeps the reason, while the rating stays the same.
    action: int | None = None  # None is the row's first action, or a new one.
    alone: bool = False  # Of a spanning text: only this row changes, and leaves the span.


class ConflictError(CellError):
    """Someone else changed the cell after it was seen."""

    def __init__(self, place: str, edit: Edit, current: str) -> None:
        super().__init__(
            _("%(place)s: someone else has changed it.") % {"place": place}, edit.row, edit.column
        )
        self.edit, self.current = edit, current


def set_cells(study: Study, user: "User | None", edits: Sequence[Edit]) -> None:
    rows, by_kind = find_rows(study, {edit.row for edit in edits}), defaultdict(list)
    for edit in edits:
        kind = edit.column.partition(":")[0]
        by_kind[kind if kind in ("rating", "after", "action") else "text"].append(edit)
    if by_kind["text"]:
        _set_texts(study, user, rows, by_kind["text"])
        if by_kind["rating"] or by_kind["after"]:  # A new effect may have ended the sharing of a Severity.
            rows = find_rows(study, rows)
    for kind in ("rating", "after"):
        if by_kind[kind]:
            _set_ratings(study, user, rows, by_kind[kind], after_action=kind == "after")
    for edit in sorted(by_kind["action"], key=lambda edit: edit.column != "action:description"):
        with _naming_the_cell(study, edit):
            _set_action(study, rows[edit.row], edit)


def _place(study: Study, edit: Edit) -> str:
    return f"{edit.row}, {title_of(study, edit.column)}"


@contextmanager
def _naming_the_cell(study: Study, edit: Edit) -> Iterator[None]:
    try:
        yield
    except ConflictError:
        raise
    except InputError as error:
        raise CellError(f"{_place(study, edit)}: {error}", edit.row, edit.column) from error


def _check_seen(study: Study, edit: Edit, current: str, new: str) -> None:
    if edit.seen is not None and read_text(current) not in (read_text(edit.seen), new):
        raise ConflictError(_place(study, edit), edit, current)


def _set_texts(study: Study, user: "User | None", rows: Rows, edits: Sequence[Edit]) -> None:
    known = {*SPANNING, *OWN_TEXTS, *(f"extra:{heading}" for heading in study.own_columns)}
    modes = read_rows(study, study.failure_modes.filter(code__in=rows))
    changed: dict[int, dict[str, str]] = defaultdict(dict)
    for edit in edits:
        row = rows[edit.row]
        with _naming_the_cell(study, edit):
            text = read_text(edit.value)
            if edit.column not in known:
                raise InputError(_("the worksheet has no such column."))
            if edit.column == "name" and not text:
                raise InputError(_("a failure mode needs a name. To take it out, remove the row."))
            _check_seen(study, edit, texts_of(modes[row.pk]).get(edit.column, ""), text)
        spans = edit.column in SPANNING and not edit.alone
        for pk in rows_in_cell(row, edit.column).values_list("pk", flat=True) if spans else [row.pk]:
            changed[pk][edit.column] = text
    modes = read_rows(study, study.failure_modes.filter(pk__in=changed))
    reword(study, user, {pk: with_texts(modes[pk], texts) for pk, texts in changed.items()})


def _set_ratings(
    study: Study, user: "User | None", rows: Rows, edits: Sequence[Edit], *, after_action: bool
) -> None:
    now = Ratings.of(study, [rows[edit.row].pk for edit in edits])
    factors = {column: find_factor(study, column.partition(":")[2]) for column in {e.column for e in edits}}
    scales = {column: factor.scale.frozen() for column, factor in factors.items()}
    agreed: dict[Cell, Agreed] = {}
    cleared: list[Cell] = []
    first_given: dict[tuple[str, str], tuple[str, str]] = {}
    for edit in sorted(edits, key=lambda edit: not edit.value.strip()):
        row, factor = rows[edit.row], factors[edit.column]
        current = now.get(row.code, factor.code, after_action=after_action)
        with _naming_the_cell(study, edit):
            label, reason = read_label(edit.value, scales[edit.column]), read_text(edit.reason or "")
            if current.agreed_in:  # The panel's rating moves by itself, and typing is meant to replace it.
                _check_seen(study, edit, current.label, label)
            source = row.shares.get(factor.code, row.code)
            other, theirs = first_given.setdefault((source, factor.code), (row.code, label))
            if theirs and not label:  # A sheet often gives a shared rating in only one of its rows.
                continue
            if theirs != label:
                message = _(
                    "it shares its rating with %(code)s, so it cannot be both “%(one)s” and “%(two)s”."
                )
                raise InputError(message % {"code": other, "one": theirs, "two": label})
        if not label:
            cleared.append((row, factor))
        elif not current.agreed_in or current.label != label or edit.reason is not None:
            agreed[row, factor] = Agreed(label, reason)
    agree(study, user, agreed, after_action=after_action)
    if cleared:
        withdraw_agreement(study, cleared, after_action=after_action)
    for row, factor in cleared if after_action else ():
        if not now.get(row.code, factor.code, after_action=True).label and row.after_action.pop(
            factor.code, ""
        ):
            row.save(update_fields=["after_action"])


def action_text(action: Action, field: str) -> str:
    """As its cell shows it."""
    return str(action.get_status_display() if field == "status" else getattr(action, field) or "")


def _set_action(study: Study, row: FailureMode, edit: Edit) -> None:
    field = edit.column.partition(":")[2]
    if field not in ACTION_READERS:
        raise InputError(_("the worksheet has no such column."))
    action = (row.actions.filter(pk=edit.action) if edit.action else row.actions).first()
    if action is None:
        if not edit.value.strip():
            return
        if edit.action:
            raise InputError(_("this action has been removed."))
        if field != "description":
            raise InputError(_("first write what will be done."))
        action = Action(failure_mode=row)
    current = action_text(action, field)
    setattr(action, field, ACTION_READERS[field](edit.value))
    if edit.action or edit.seen or field != "status":  # A new action's status was not yet on show.
        _check_seen(study, edit, current, action_text(action, field))
    if action.description:
        action.save()
    else:
        action.delete()


def accept_panel(
    study: Study, user: "User | None", codes: Collection[str] | None = None, *, reason: str = ""
) -> int:
    """Agrees each rating that is still the panel's, in these rows or in all. Returns how many."""
    rows = list(
        study.failure_modes.filter(retired=False) if codes is None else find_rows(study, codes).values()
    )
    ratings, count = Ratings.of(study, None if codes is None else [row.pk for row in rows]), 0
    factors = list(study.factors.select_related("scale"))
    for after_action in (False, True):
        cells = {
            (row.shares.get(factor.code, row.code), factor): ((row, factor), Agreed(rating.label, reason))
            for row in rows
            for factor in factors
            if (rating := ratings.get(row.code, factor.code, after_action=after_action)).label
            and not rating.agreed_in
        }
        agree(study, user, dict(cells.values()), after_action=after_action)
        count += len(cells)
    return count


def accept_imported(
    study: Study, user: "User | None", codes: Collection[str] | None = None
) -> tuple[int, list[str]]:
    """Agrees the imported ratings after action, where none counts yet. Returns how many, and who parted.

    Where rows share a rating and their results for it differ, those whose action changed it stop sharing.
    """
    rows = list(study.failure_modes.filter(retired=False).exclude(after_action={}))
    ratings, waiting = (
        Ratings.of(study, [row.pk for row in rows]),
        defaultdict[tuple[str, str], dict[str, str]](dict),
    )
    for row in rows:
        for factor, label in row.after_action.items():
            if factor in ratings.columns and not ratings.get(row.code, factor, after_action=True).label:
                waiting[row.shares.get(factor, row.code), factor][row.code] = label
    edits, parted = [], []
    for (source, factor), labels in waiting.items():
        chosen = [code for code in labels if codes is None or code in codes]
        edits += [Edit(code, f"after:{factor}", labels[code]) for code in chosen]
        for code, label in labels.items() if chosen and len({*labels.values()}) > 1 else ():
            if label != ratings.get(source, factor).label:
                unshare(study, user, code, factor, keep=True)
                parted.append(code)
    set_cells(study, user, edits)
    return len(edits), parted
