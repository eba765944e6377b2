"""Setting cells as a person means it, where a rating is shared or has one after action."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING, NamedTuple

from django.utils.translation import gettext as _

from surveys.domain.snapshot import Agreed
from surveys.editor.changes.cells import Edit, set_cells
from surveys.editor.changes.sharing import SEVERITY, find_factor, followers
from surveys.editor.changes.texts import find_rows
from surveys.editor.ratings import Ratings, told
from surveys.models import FailureMode, Study
from surveys.rounds.agreeing import Cell, agree, withdraw_agreement

if TYPE_CHECKING:
    from riskapp.accounts.models import User


class Reach(NamedTuple):
    """Codes of rows."""

    sharing: Sequence[str] = ()  # Others, which share an edited rating.
    following: Sequence[str] = ()  # Their Severity after action was corrected too.
    outranked: Sequence[str] = ()  # A rating after action counts in place of the edited one.

    @property
    def note(self) -> str:
        notes = {
            _("It is shared with %(codes)s."): self.sharing,
            _("Severity after action follows in %(codes)s."): self.following,
            _("The rating after action still ranks %(codes)s."): self.outranked,
        }
        return told(notes)


def correct_cells(
    study: Study, user: "User | None", edits: Sequence[Edit], *, stated: Collection[str] = ()
) -> Reach:
    """A Severity after action that comes with the correction wins: among the edits, or for a `stated` row."""
    groups = _rows_that_share(study, edits)
    sharing = sorted({code for group in groups.values() for code in group} - {edit.row for edit in groups})
    cells = [(code, _factor(edit)) for edit in groups if not _is_after(edit) for code in groups[edit]]
    if not cells:
        set_cells(study, user, edits)
        return Reach(sharing)
    rows = find_rows(study, {code for code, _factor in cells})
    old = Ratings.of(study, [row.pk for row in rows.values()])
    set_cells(study, user, edits)
    given = [edit for edit in groups if _is_after(edit)]
    stated = {*stated, *(edit.row for edit in given if _factor(edit) == SEVERITY and edit.value.strip())}
    severities = [group for edit, group in groups.items() if edit.column == f"rating:{SEVERITY}"]
    following = follow_severity(
        study, user, old, {code for group in severities if stated.isdisjoint(group) for code in group}
    )
    replaced = {(code, SEVERITY) for code in following} | {
        (code, _factor(edit)) for edit in given for code in groups[edit] if edit.value != edit.seen
    }
    outranked = [
        cell[0] for cell in cells if cell not in replaced and old.get(*cell, after_action=True).label
    ]
    return Reach(sharing, following, list(dict.fromkeys(outranked)))


def follow_severity(study: Study, user: "User | None", old: Ratings, codes: Collection[str]) -> list[str]:
    """A Severity after action that only repeated the one before means "unchanged", so it changes with it.

    Call it once these rows' Severities have changed from `old`. Returns the rows in which it followed.
    """
    rows = [
        row
        for code, row in find_rows(study, codes).items()
        if old.get(code, SEVERITY).label == _after_action(old, row)
    ]
    if not rows:
        return []
    new, factor = Ratings.of(study, [row.pk for row in rows]), find_factor(study, SEVERITY)
    agreed: dict[int, dict[Cell, Agreed]] = defaultdict(dict)
    waiting, following = [], []
    for row in rows:
        was, label = (each.get(row.code, SEVERITY).label for each in (old, new))
        after = new.get(row.code, SEVERITY, after_action=True)
        if label == was or _after_action(new, row) != was:
            continue
        if row.after_action.get(SEVERITY) == was:
            row.after_action = {
                key: one for key, one in (row.after_action | {SEVERITY: label}).items() if one
            }
            waiting.append(row)
        # A row that has only just joined a source takes that source's rating after action as it is.
        if after.agreed_in and SEVERITY not in row.shares:
            reason = new.snapshot.rounds[after.agreed_in - 1].agreed[row.code][SEVERITY].reason
            agreed[after.agreed_in if label else 0][row, factor] = Agreed(label, reason)
        if after.agreed_in or not after.label:
            following.append(row.code)
    FailureMode.objects.bulk_update(waiting, ["after_action"], batch_size=500)
    cleared = agreed.pop(0, {})
    # In its own round: in a later one, it would overrule the experts who have yet to answer.
    for number, ratings in agreed.items():
        agree(study, user, ratings, in_round=study.rounds.get(number=number))
    if cleared:
        withdraw_agreement(study, cleared, after_action=True)
    return following


def _after_action(ratings: Ratings, row: FailureMode) -> str | None:
    """The Severity that counts, or else the one that waits to be accepted."""
    return ratings.get(row.code, SEVERITY, after_action=True).label or row.after_action.get(SEVERITY)


def _rows_that_share(study: Study, edits: Sequence[Edit]) -> dict[Edit, list[str]]:
    """For each edit of a rating: all the rows that have that rating."""
    rated = [edit for edit in edits if edit.column.startswith(("rating:", "after:"))]
    rows = find_rows(study, {edit.row for edit in rated})
    groups: dict[Edit, list[str]] = {}
    for factor in sorted(set(map(_factor, rated))):
        find_factor(study, factor)
        sources = {e: rows[e.row].shares.get(factor, e.row) for e in rated if _factor(e) == factor}
        others = followers(study, factor, set(sources.values()))
        groups |= {edit: [source, *others[source]] for edit, source in sources.items()}
    return groups


def _factor(edit: Edit) -> str:
    return edit.column.partition(":")[2]


def _is_after(edit: Edit) -> bool:
    return edit.column.startswith("after:")
