"""What the worksheet page asks for: one command, carried out once, with a way to undo it."""

from collections.abc import Set
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Annotated, Literal

from django.db.models import Max, Q
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from pydantic import BaseModel, Field

from surveys.common.editing import editing, locked, record
from surveys.common.tokens import digest
from surveys.domain.snapshot import Code
from surveys.editor import changes
from surveys.editor.changes import SEVERITY, CellError, Edit
from surveys.editor.changes.sharing import find_factor, followers
from surveys.editor.changes.texts import SPANNING, rows_in_cell
from surveys.editor.ratings import Ratings, a_few_of, told
from surveys.editor.undo import facts_of, put_back, read_token, undo_token
from surveys.models import Action, Change, FormClaim, Study
from surveys.rounds.workflow import how_to_ask_more

if TYPE_CHECKING:
    from riskapp.accounts.models import User

REORDERING = ("add", "duplicate", "up", "down", "remove")


class Command(BaseModel):
    key: Annotated[str, Field(min_length=8, max_length=100)]  # Random. A retry sends the same one.
    do: Literal[
        "set", "add", "add_action", "duplicate", "split", "up", "down", "remove", "restore",
        "share", "unshare", "accept_panel", "accept_imported", "undo",
    ]  # fmt: skip
    rows: list[Code] = []  # To share: first the row whose rating the others take. To accept: none is all.
    column: str = "cause"
    edits: list[Edit] = []
    token: str = ""

    @property
    def changes_effects(self) -> bool:
        return self.do == "split" or any(edit.column == "effect" for edit in self.edits)


@dataclass
class Outcome:
    note: str = ""
    undo: str | None = None
    row: str | None = None  # Where the cursor should go.
    column: str | None = None
    action: int | None = None


def carry_out(study: Study, user: "User", command: Command) -> Outcome:
    with locked(study):
        # In the same transaction as the change, so a refused or broken one can be sent again.
        claim = digest(f"worksheet:{study.pk}:{user.pk}:{command.key}")
        if not FormClaim.objects.get_or_create(digest=claim)[1]:
            return Outcome()
        undo = read_token(study, command.token) if command.do == "undo" else []
        watched = Q(code__in={key[0] for key, *_values in undo}) if undo else _touched(study, command)
        with_order = command.do in REORDERING or any(key[1] == "below" for key, *_values in undo)
        before = facts_of(study, watched, with_order=with_order)
        with editing(study, user, rows=watched):
            if undo:
                put_back(study, user, undo, before)
            outcome = Outcome(row=undo[0][0][0]) if undo else _Doing(study, user, command, watched).run()
        outcome.undo = undo_token(study, before, facts_of(study, watched, with_order=with_order))
        return outcome


def _touched(study: Study, command: Command) -> Q:
    """The rows that it can change: its own, those under its cells, those that share, and new ones."""
    if command.do.startswith("accept") and not command.rows:
        return Q()
    cells = {(edit.row, edit.column) for edit in command.edits if not edit.alone}
    cells |= {(code, command.column) for code in command.rows if command.do in ("up", "down", "split")}
    rows = changes.find_rows(study, {*command.rows, *(edit.row for edit in command.edits)})
    for edit in command.edits:
        if rows[edit.row].retired:
            message = _("%(code)s has been removed. To edit it, show the retired rows and restore it.")
            raise CellError(message % {"code": edit.row}, edit.row, edit.column)
    codes = {*rows, *(source for row in rows.values() for source in row.shares.values())}
    for code, column in cells:
        if column in SPANNING:
            codes.update(rows_in_cell(rows[code], column).values_list("code", flat=True))
    if command.do == "set" and not command.changes_effects:
        if any(edit.column == f"rating:{SEVERITY}" for edit in command.edits):
            codes.update(code for group in followers(study, SEVERITY, codes).values() for code in group)
        return Q(code__in=codes)
    for shares in study.failure_modes.filter(code__in=codes).values_list("shares", flat=True):
        codes.update(shares.values())
    for factor in study.factors.values_list("code", flat=True):
        codes.update(code for group in followers(study, factor, codes).values() for code in group)
    return Q(code__in=codes) | Q(pk__gt=study.failure_modes.aggregate(last=Max("pk", default=0))["last"])


@dataclass
class _Doing:
    """Each command is a method."""

    study: Study
    user: "User"
    command: Command
    watched: Q
    code: str = field(init=False)

    def run(self) -> Outcome:
        self.code = self.command.rows[0] if self.command.rows else ""
        if not (shared := self._shared_severities()):
            return getattr(self, self.command.do)() or Outcome()
        rows = self._watched_rows()
        before = Ratings.of(self.study, rows)
        outcome = getattr(self, self.command.do)()
        if parted := sorted(shared - self._shared_severities()):
            note = _("%(code)s and %(other)s have different effects, and no longer share a Severity.")
            changed = Ratings.of(self.study, rows).changes_since(before, rows.values(), SEVERITY)
            outcome.note = f"{note % {'code': parted[0][0], 'other': parted[0][1]}} {changed}"
        return outcome

    def _watched_rows(self) -> dict[int, str]:
        return dict(self.study.failure_modes.filter(self.watched).values_list("pk", "code"))

    def _shared_severities(self) -> Set[tuple[str, str]]:
        """(source, row), where a change of effect could part them."""
        rows = self.study.failure_modes.filter(self.watched) if self.command.changes_effects else ()
        return {(row.shares[SEVERITY], row.code) for row in rows if SEVERITY in row.shares}

    def set(self) -> Outcome:
        return Outcome(changes.correct_cells(self.study, self.user, self.command.edits).note)

    def add(self) -> Outcome:
        column = self.command.column if self.code else "name"
        row = changes.insert_below(self.study, self.code or None, column)
        note = _("%(code)s is added.") % {"code": row.code}
        if self.study.current_round:
            note += " " + how_to_ask_more(self.study, about_modes=True)
        return Outcome(note, row=row.code, column=column)

    def add_action(self) -> Outcome:
        row = changes.find_rows(self.study, [self.code])[self.code]
        action = Action.objects.create(failure_mode=row, description=_("New action"))
        return Outcome(row=row.code, column="action:description", action=action.pk)

    def duplicate(self) -> Outcome:
        codes = [row.code for row in changes.duplicate(self.study, self.code, self.command.column)]
        return Outcome(_("Added as a copy: %(codes)s.") % {"codes": a_few_of(codes)}, row=codes[0])

    def split(self) -> Outcome:
        changes.split(self.study, self.user, self.command.rows or [""], self.command.column)
        return Outcome(row=self.code)

    def up(self) -> Outcome:
        changes.move(self.study, self.code, self.command.column, up=self.command.do == "up")
        row = self.study.failure_modes.get(code=self.code)
        record(self.study, self.user, Change.Kind.FAILURE_MODE, row.code, f"moved {self.command.do}")
        sharing = [row.shares.get(SEVERITY), *followers(self.study, SEVERITY, [row.code])[row.code]]
        if other := self.study.failure_modes.filter(code__in=sharing).exclude(span__text=row.effect).first():
            note = _("%(code)s still shares its Severity with %(other)s, which has another effect.")
            return Outcome(note % {"code": row.code, "other": other.code}, row=row.code)
        return Outcome(row=row.code)

    down = up

    def remove(self) -> Outcome:
        retired = changes.remove_rows(self.study, self.command.rows)
        deleted = [code for code in self.command.rows if code not in retired]
        notes = {
            _("Deleted: %(codes)s."): deleted,
            _("Retired: %(codes)s. A retired row is not asked or ranked, and its ratings are kept."): retired,
        }
        return Outcome(told(notes))

    def restore(self) -> None:
        changes.restore_rows(self.study, self.command.rows)

    def share(self) -> Outcome:
        """Says which ratings change by it."""
        factor = find_factor(self.study, self.command.column.partition(":")[2] or SEVERITY)
        rows = self._watched_rows()
        before = Ratings.of(self.study, rows)
        if self.command.do == "share":
            changes.share(self.study, self.command.rows[1:], self.code, factor.code)
        else:
            changes.unshare(self.study, self.user, self.code, factor.code)
        if factor.code == SEVERITY:
            changes.follow_severity(self.study, self.user, before, rows.values())
        return Outcome(Ratings.of(self.study, rows).changes_since(before, rows.values(), factor.code))

    unshare = share

    def accept_panel(self) -> Outcome:
        return Outcome(_now_agreed(changes.accept_panel(self.study, self.user, self.command.rows or None)))

    def accept_imported(self) -> Outcome:
        count, parted = changes.accept_imported(self.study, self.user, self.command.rows or None)
        note = told({_("No longer shared, because the rating after action differs: %(codes)s."): parted})
        return Outcome(f"{_now_agreed(count)} {note}".strip())


def _now_agreed(count: int) -> str:
    note = ngettext("%(count)d rating is now agreed.", "%(count)d ratings are now agreed.", count)
    return note % {"count": count}
