"""Changes to the worksheet and its actions."""

from django.test import Client
from hypothesis import strategies as st
from hypothesis.stateful import (
    precondition,
    rule,
)

from scoring.analysis import analyse
from surveys.actions.candidates import candidates
from surveys.common.editing import editing
from surveys.domain.shipped_scales import SHIPPED_SCALES
from surveys.domain.snapshot import Agreed
from surveys.errors import InputError
from surveys.models import Action
from surveys.rounds.agreeing import agree, withdraw_agreement
from surveys.scales.factor_scales import give_scale
from tests.site import (
    command,
    fresh,
    reword,
    snapshot_of,
    url,
)
from tests.surveys.workflow.machine import FACTORS, ROWS, SCALES, Machine, cells, places
from tests.surveys.workflow.plain_model import PlainRound


class WorksheetSteps(Machine):
    @rule(row=st.sampled_from(ROWS), name=st.sampled_from(["Leak", "Sızıntı\nat the seal"]))
    def edit(self, row, name):
        if row in self.present():
            reword(self.study, row, name=name)

    @precondition(lambda self: "A" in self.present())
    @rule()
    def share_or_stop_sharing(self):
        cell, is_shared = ("B", "S"), bool(self.model.shares)
        had, (do, rows) = (
            self.worksheet_cell(cell),
            ("unshare", ["B"]) if is_shared else ("share", ["A", "B"]),
        )
        if command(self.facilitator, self.study, do, rows=rows, column="rating:S").status_code == 200:
            self.model.shares = {} if is_shared else {cell: "A"}
            self.note_where_agreed(cell)
        assert self.worksheet_cell(cell)[1] or not had[1]

    @rule(row=st.sampled_from("AC"))
    def remove_or_restore(self, row):
        if mode := self.study.failure_modes.filter(code=row).first():
            self.press("restore-mode" if mode.retired else "remove-mode", mode.pk)
            self.removed ^= {row}
        if "A" not in self.present():  # Nobody had rated it, so it was deleted, and B has its own Severity.
            self.model.shares = {}

    @precondition(lambda self: not self.room)
    @rule(factor=st.sampled_from(FACTORS), name=st.sampled_from(SCALES))
    def change_a_scale(self, factor, name):
        if self.model.current:
            self.close_or_reopen(True)
        rated = [
            cell
            for each in self.model.rounds
            for given in (each.agreed, *each.answers.values())
            for cell in given
        ]
        try:
            with editing(self.study, None):
                give_scale(self.study.factors.get(code=factor), SHIPPED_SCALES[name], warn=print)
        except InputError:
            assert factor in [each[1] for each in rated]
        else:
            assert name == self.scales[factor] or factor not in [each[1] for each in rated]
            self.scales[factor] = name
        if self.model.current:
            self.close_or_reopen(False)

    @rule(cell=cells, place=st.one_of(places, places, st.none()), after_action=st.booleans())
    def agree_or_withdraw(self, cell, place, after_action):
        if cell[0] in self.removed:
            return
        label, (initial, today, reassessed) = self.label(cell[1], place), self.worksheet_cell(cell)
        with editing(self.study, None):
            if label is None:
                withdraw_agreement(self.study, [self.row_and_factor(cell)], after_action=after_action)
            else:
                agree(self.study, None, {self.row_and_factor(cell): Agreed(label)}, after_action=after_action)
        if label:
            expected = (
                (initial, label, True)
                if after_action
                else (label, today if reassessed else label, reassessed)
            )
            assert self.worksheet_cell(cell) == expected
        self.note_where_agreed(self.model.source(cell))

    def worksheet_cell(self, cell):
        sheet, column = analyse(snapshot_of(self.study)).worksheet, FACTORS.index(cell[1])
        row = sheet.rows[cell[0]]
        return (
            sheet.initial.labels(row)[column],
            sheet.today.labels(row)[column],
            sheet.reassessed[row, column],
        )

    def note_where_agreed(self, cell):
        """The rule above has checked the effect. The model only learns which round holds it."""
        rounds, stored = self.model.rounds, list(self.study.rounds.all())
        assert not any(each.survey or set(each.agreed) - {cell} for each in rounds[len(stored) :])
        rounds[:] = [*rounds, *(PlainRound(each.purpose, survey=False) for each in stored[len(rounds) :])][
            : len(stored)
        ]
        for plain, round_ in zip(rounds, stored, strict=True):
            plain.agreed.pop(cell, None)
            for agreement in round_.agreements.filter(failure_mode__code=cell[0], factor__code=cell[1]):
                plain.agreed[cell] = agreement.term

    @rule(status=st.sampled_from(["done", "done", "in-progress"]), verified=st.booleans())
    def an_owner_reports_and_a_facilitator_verifies(self, status, verified):
        """Whatever the rounds before were, only a verified action calls for a new reassessment."""
        self.press("actions", code="B", description="Guard", owner="Fitter", status="open")
        action = Action.objects.last()
        with editing(self.study, None):
            Action.objects.exclude(pk=action.pk).delete()
        [(_, _, link)] = self.facilitator.get(url("owners", self.study)).context["listing"].page
        Client().post(link, {"action": action.pk, "status": status, "evidence": "Fitted"})
        if verified:
            self.press("verify-action", action.pk)
        suggested = [each.code for each in candidates(fresh(self.study)) if each.suggested]
        assert suggested == (["B"] if status == "done" and verified else [])
