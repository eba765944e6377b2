"""Setting cells as a person means it, where a rating is shared or has one after action."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from surveys.editor.changes.cells import Edit, set_cells
from surveys.editor.changes.sharing import SEVERITY, find_factor, followers
from surveys.editor.changes.texts import find_rows
from surveys.editor.ratings import Ratings
from surveys.models import FailureMode, Study

if TYPE_CHECKING:
    from riskapp.accounts.models import User


class Reach(NamedTuple):
    """Codes of rows."""

    sharing: list[str]  # Others, which share an edited rating.
    following: list[str]  # Their Severity after action was corrected too.
    outranked: list[str]  # A rating after action counts in place of the edited one.


def correct_cells(study: Study, user: "User | None", edits: Sequence[Edit]) -> Reach:
    """A Severity after action that only repeats the one before means "unchanged", so it is corrected too."""
    groups = _rows_that_share(study, edits)
    edited = {edit.row for edit in groups}
    reach = Reach(sorted({code for group in groups.values() for code in group} - edited), [], [])
    given_after = {(code, _factor(edit)) for edit in groups if _is_after(edit) for code in groups[edit]}
    corrections = [edit for edit in groups if edit.value and (edit.row, _factor(edit)) not in given_after]
    if not corrections:
        set_cells(study, user, edits)
        return reach
    ids = [row.pk for row in find_rows(study, {edit.row for edit in corrections}).values()]
    old, further = Ratings.of(study, ids), []
    for edit in corrections:
        before, after = (old.get(edit.row, _factor(edit), after_action=side) for side in (False, True))
        if _factor(edit) == SEVERITY and after.agreed_in and after.label == before.label:
            further.append(Edit(edit.row, f"after:{SEVERITY}", edit.value))
            reach.following.extend(groups[edit])
        elif after.label:
            reach.outranked.extend(groups[edit])
    set_cells(study, user, [*edits, *further])
    sources = {code: edit.row for edit in corrections if _factor(edit) == SEVERITY for code in groups[edit]}
    reach.following.extend(_correct_imported(study, sources, old))
    return Reach(*(list(dict.fromkeys(codes)) for codes in reach))


def _correct_imported(study: Study, sources: dict[str, str], old: Ratings) -> list[str]:
    """The Severities after action that wait to be accepted. `sources` names each row's edited row."""
    rows = [
        row
        for code, row in find_rows(study, sources).items()
        if row.after_action.get(SEVERITY) == old.get(sources[code], SEVERITY).label
    ]
    if not rows:
        return []
    new = Ratings.of(study, [row.pk for row in rows])
    for row in rows:
        row.after_action[SEVERITY] = new.get(row.code, SEVERITY).label
    FailureMode.objects.bulk_update(rows, ["after_action"], batch_size=500)
    return [row.code for row in rows]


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
