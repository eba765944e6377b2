"""The real workflow, in random order, beside a plain model. For a long run, set RISKAPP_WORKFLOW_RUNS."""

import csv
import os
import random
from itertools import count, product

import pytest
from django.db import transaction
from django.test import Client
from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from scoring.analysis import analyse, results_document
from scoring.analysis.scales import read_scale
from surveys.actions.candidates import candidates
from surveys.common.editing import editing
from surveys.domain.shipped_scales import SHIPPED_SCALES
from surveys.domain.snapshot import Agreed
from surveys.errors import InputError
from surveys.meeting.moves import MOVES
from surveys.models import Action, Agreement, HandedRow, Rating, Response
from surveys.questionnaire.plan import current_plan
from surveys.questionnaire.saved_answers import earlier_answers
from surveys.questionnaire.saving import now_in_milliseconds
from surveys.rounds.agreeing import agree, withdraw_agreement
from surveys.rounds.workflow import open_round
from surveys.scales.factor_scales import give_scale
from surveys.storage.storing import store_snapshot
from surveys.studyfile import parse_study, write_study
from tests.site import (
    command,
    fresh,
    link_of,
    rating_key,
    reword,
    save,
    snapshot_of,
    store,
    submit,
    term,
    url,
)
from tests.studies import document
from tests.surveys.meeting.room import Room
from tests.surveys.plain_model import CANNOT_JUDGE, MEETING_MOVES, PlainRound, PlainStudy

WEIGHTS = {"E1": 1, "E2": 3, "E3": 0}
ROWS, FACTORS = "ABC", "SO"
SCALES = ("Five words", "Seven words", "Ranks 1-10")  # The first two have labels in common.
PURPOSES = ("rating", "second-look", "reassessment")

seeds = st.integers(0, 10**6)
experts = st.sampled_from(["E1", "E2", "E1", "E2", "E3"])
cells = st.sampled_from(list(product(ROWS, FACTORS)))
places = st.integers(0, 4)
taps = st.dictionaries(cells, st.one_of(places, places, st.none()), min_size=1)
has_a_round = precondition(lambda self: self.model.current)


class Workflow(RuleBasedStateMachine):
    def __init__(self, plant, facilitator):
        super().__init__()
        self.undoing = transaction.atomic()
        self.undoing.__enter__()
        start = document({expert: dict.fromkeys(ROWS, (1, 1, 1)) for expert in WEIGHTS}, rounds=[], scales=[])
        start["factors"] = [{"code": code, "name": code, "scale": SCALES[0]} for code in FACTORS]
        start["experts"] = [
            {"code": code, "name": code, "weight": weight} for code, weight in WEIGHTS.items()
        ]
        start["failure_modes"][1]["shares"] = {"S": "A"}
        self.study = store(plant, start | {"settings": {"expert_weights": "given"}})
        self.facilitator, self.model = facilitator, PlainStudy(WEIGHTS, {("B", "S"): "A"})
        self.scales = dict.fromkeys(FACTORS, SCALES[0])
        self.closed, self.removed, self.phones = False, set(), []
        self.room, self.votes = None, []
        self.clock = count(now_in_milliseconds() - 10**6)

    def teardown(self):
        transaction.set_rollback(True)
        self.undoing.__exit__(None, None, None)

    def press(self, route, *ids, **fields):
        assert self.facilitator.post(url(route, self.study, *ids), fields).status_code == 302

    def present(self):
        return set(self.study.failure_modes.values_list("code", flat=True))

    def asked(self, round_):
        if round_.purpose == "meeting":
            return set()
        shown = [cell for cell in round_.cells or product(ROWS, FACTORS) if cell[0] not in self.removed]
        return {self.model.source(cell) for cell in shown}

    def label(self, factor, place):
        return CANNOT_JUDGE if place is None else SHIPPED_SCALES[self.scales[factor]].labels[place]

    def row_and_factor(self, cell):
        return self.study.failure_modes.get(code=cell[0]), self.study.factors.get(code=cell[1])

    # Experts

    @has_a_round
    @rule(expert=experts, taps=taps, online=st.sampled_from([True, True, False]), then_submit=st.booleans())
    def answer(self, expert, taps, online, then_submit):
        round_, answers = self.model.current, []
        for cell, place in taps.items():
            if cell in self.asked(round_):
                label = self.label(cell[1], place)
                sent = "-2" if label is CANNOT_JUDGE else term(self.study, cell[1], label)
                body = {"question": rating_key(self.study, *cell), "value": sent, "at": next(self.clock)}
                answers.append((cell, label, self.scales[cell[1]], body))
        self.phones.append((expert, round_, fresh(self.study).current_round.pk, answers))
        if online:
            self.send(-1)
            if then_submit and not self.closed:
                self.submit(expert)

    @precondition(lambda self: self.phones)
    @rule(phone=places)
    def send(self, phone):
        """A phone keeps its answers, so they may also arrive twice."""
        expert, round_, round_id, answers = self.phones[phone % len(self.phones)]
        body = {"round": round_id, "answers": [each[-1] for each in answers]}
        reply = Client().post(f"{link_of(self.study, expert)}save/", body, content_type="application/json")
        assert (reply.status_code == 200) == (bool(self.model.current) and not self.closed)
        for cell, label, scale, sent in answers if reply.status_code == 200 else ():
            still_asked = round_.survey and cell in self.asked(round_)
            means_the_same = label is CANNOT_JUDGE or scale == self.scales[cell[1]]
            acknowledged = sent["question"] not in reply.json()["refused"]
            assert acknowledged == (still_asked and means_the_same)
            if acknowledged:
                self.model.give(round_, expert, cell, label, sent["at"])

    @precondition(lambda self: self.model.current and not self.closed)
    @rule(expert=experts)
    def start_or_go_on(self, expert):
        """In a short survey this picks rows. Those that were picked stay, and it is no answer."""
        picked = (
            HandedRow.objects.filter(expert__code=expert).order_by("pk").values_list("round", "failure_mode")
        )
        before = list(picked.all())
        assert Client().post(link_of(self.study, expert), follow=True).status_code == 200
        assert list(picked.all())[: len(before)] == before

    @precondition(lambda self: self.model.current and not self.closed and "C" not in self.removed)
    @rule(expert=experts)
    def say_not_my_area(self, expert):
        round_, question = self.model.current, f"not-my-row:{self.study.failure_modes.get(code='C').pk}"
        at = next(self.clock)
        save(self.study, {question: "1"}, expert, at)
        for cell in self.asked(round_) & set(product("C", FACTORS)):
            self.model.give(round_, expert, cell, CANNOT_JUDGE, at)

    @precondition(lambda self: self.model.current and not self.closed)
    @rule(expert=experts)
    def submit(self, expert):
        """What an expert is shown as their earlier rating must count once they have submitted."""
        study, round_ = fresh(self.study), self.model.current
        shown = earlier_answers(
            current_plan(study.pk, study.version), study.experts.get(code=expert).pk, expert
        )
        submit(study, expert)
        if self.room:
            return
        self.model.submit(expert)
        if round_.purpose == "rating" and round_ is self.model.rounds[-1] and WEIGHTS[expert]:
            for cell in self.asked(round_) - round_.labels(expert).keys() - round_.agreed.keys():
                assert self.model.counted(cell)[1].get(expert) == (
                    shown.get(rating_key(study, *cell)) or None
                )

    # Rounds

    @initialize(seed=seeds, rounds=st.sampled_from([4, 0, 2]))
    def start(self, seed, rounds):
        for number in range(rounds):
            self.hold_a_round(f"{seed}-{number}")

    @rule(seed=seeds)
    def hold_a_round(self, seed):
        """Single steps alone would seldom get as far as rounds that build on each other."""
        dice, every_cell = random.Random(seed), list(product(ROWS, FACTORS))
        self.open_a_round(dice.choice(PURPOSES), dice.sample(every_cell, 4))
        for expert in dice.sample(list(WEIGHTS), 2) if self.model.current else ():
            taps = {cell: dice.choice([0, 2, 4, None]) for cell in dice.sample(every_cell, 4)}
            self.answer(expert, taps, online=dice.random() < 0.8, then_submit=dice.random() < 0.6)
        if dice.random() < 0.4:
            self.agree_or_withdraw(dice.choice(every_cell), dice.randrange(5), after_action=False)
        if dice.random() < 0.12:
            self.hold_a_meeting(seed)
        self.the_right_answers_count()

    @rule(purpose=st.sampled_from(PURPOSES), chosen=st.sets(cells, min_size=2))
    def open_a_round(self, purpose, chosen):
        last = fresh(self.study).current_round
        round_ = PlainRound(purpose if last else "rating")
        if self.room:
            self.press("open-study", after=last.number)  # Refused.
            return
        if round_.purpose == "rating":
            self.press("open-study", after=last.number if last else 0, percent=50 if len(chosen) % 2 else 100)
        elif chosen := sorted(cell for cell in chosen if cell[0] not in self.removed):
            round_.cells = chosen
            with editing(self.study, None):
                open_round(self.study, purpose, cells=chosen)
        else:
            return
        self.model.rounds.append(round_)
        self.closed = False

    @has_a_round
    @rule()
    def take_back(self):
        self.press("withdraw-round")
        if not self.room and not (round_ := self.model.current).answers:
            round_.survey = False
            if round_ is self.model.rounds[-1] and not round_.agreed:
                self.model.rounds.pop()
            self.closed = bool(self.model.current)

    @has_a_round
    @rule(closed=st.sampled_from([False, False, True]))
    def close_or_reopen(self, closed):
        self.press("close-study" if closed else "reopen-study")
        if self.model.current.purpose != "meeting":
            self.closed = closed

    @has_a_round
    @rule(expert=experts, route=st.sampled_from(["count-response", "reopen-response"]))
    def count_or_reopen_a_response(self, expert, route):
        if response := Response.objects.filter(
            round=fresh(self.study).current_round, expert__code=expert
        ).first():
            self.press(route, response.pk)
            if route == "count-response":
                self.model.submit(expert)

    # Meetings

    @rule(seed=seeds)
    def hold_a_meeting(self, seed):
        """It may be left open at any point, for the single steps to go on from."""
        dice = random.Random(seed)
        if not self.room:
            chosen = [
                cell for cell in dice.sample(list(product(ROWS, FACTORS)), 3) if cell[0] not in self.removed
            ]
            self.room, self.closed = Room(self.facilitator, self.study, chosen), False
            self.model.open_meeting(chosen)
        for _ in range(dice.randrange(3, 7)):
            for expert in dice.sample(list(WEIGHTS), 2) if self.model.meeting.state == "voting" else ():
                self.vote(expert, dice.choice([0, 2, 4, None]), online=dice.random() < 0.8)
            self.move(dice.choice(MEETING_MOVES[self.model.meeting.state]), dice.randrange(5), stale=False)
        if dice.random() < 0.6:
            self.move("end", 0, stale=False)

    @precondition(lambda self: self.room)
    @rule(name=st.sampled_from(list(MOVES)), place=places, stale=st.sampled_from([False, False, True]))
    def move(self, name, place, stale):
        meeting, fields = self.model.meeting, {"seen": self.room.meeting.moves - stale}
        left = [
            cell for cell in meeting.agenda if cell[0] not in self.removed and cell not in meeting.decided
        ]
        allowed = not stale and name in (*MEETING_MOVES[meeting.state], "end") and (name != "ask" or left)
        label = meeting.cell and self.label(meeting.cell[1], place)
        if label:
            fields["term"] = term(self.study, meeting.cell[1], label)
        assert self.room.does(name, **fields) == bool(allowed)
        if allowed:
            self.model.move(name, left, label)
        if allowed and name == "end":
            self.room, self.closed = None, True

    @precondition(lambda self: self.room and self.model.meeting.cell)
    @rule(expert=experts, place=st.one_of(places, st.none()), online=st.booleans())
    def vote(self, expert, place, online):
        meeting = self.model.meeting
        label, ballot = self.label(meeting.cell[1], place), self.room.meeting.ballot
        self.votes.append((self.room, expert, label, ballot, next(self.clock), meeting.votes))
        if online:
            self.send_a_vote(-1)

    @precondition(lambda self: self.votes and self.room is self.votes[-1][0])
    @rule(which=places)
    def send_a_vote(self, which):
        """Late, twice or out of order. It counts only on its own ballot, and only while that is open."""
        room, expert, label, ballot, when, votes = self.votes[which % len(self.votes)]
        if room is self.room:
            is_open = votes is self.model.meeting.votes and self.model.meeting.state == "voting"
            is_repeat = expert in votes and votes[expert][0] == label
            assert (room.vote(expert, label, ballot, when).status_code == 200) == (is_open or is_repeat)
            if is_open and when >= votes.get(expert, (None, 0))[1]:
                votes[expert] = label, when

    # The worksheet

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

    # Actions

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

    # What must hold

    @invariant()
    def every_acknowledged_answer_is_stored_once_as_it_was_meant(self):
        names = (
            "response__round__number",
            "response__expert__code",
            "failure_mode__code",
            "factor__code",
            "term",
        )
        assert set(Rating.objects.values_list(*names)) == {
            (number, expert, *cell, label or "")
            for number, round_ in enumerate(self.model.rounds, start=1)
            for expert in round_.answers
            for cell, label in round_.labels(expert).items()
        }
        submitted = Response.objects.exclude(submitted_at=None).values_list("round__number", "expert__code")
        assert set(submitted) == {
            (number, expert) for number, each in enumerate(self.model.rounds, 1) for expert in each.submitted
        }
        assert Agreement.objects.count() == sum(len(round_.agreed) for round_ in self.model.rounds)

    @invariant()
    def the_right_answers_count(self):
        sheet = analyse(snapshot_of(self.study)).worksheet
        for row, factor in product(sheet.rows, FACTORS):
            agreed, ratings = self.model.counted((row, factor))
            scale = read_scale(SHIPPED_SCALES[self.scales[factor]])
            rank = dict(zip(scale.scale.labels, scale.ranks, strict=True))
            total = sum(WEIGHTS[expert] for expert in ratings)
            mean = sum(WEIGHTS[expert] * rank[label] / total for expert, label in ratings.items())
            at = sheet.rows[row], FACTORS.index(factor)
            assert bool(sheet.today.agreed_in[at]) == bool(agreed)
            assert sheet.today.mean_ranks[at] == pytest.approx(
                rank[agreed] if agreed else mean or float("nan"), nan_ok=True
            )

    @has_a_round
    @rule()
    def pages_and_reports_give_the_same_counts(self):
        def page(route, *more):
            return self.facilitator.get(url(route, self.study, *more))

        round_, results = self.model.current, page("reports").context["results"]
        part_way = len(round_.answers.keys() - round_.submitted)
        counts = page("collect").context["counts"]
        assert (counts["submitted"], counts["part_way"], results.part_way) == (
            len(round_.submitted),
            part_way,
            part_way,
        )
        assert results.submitted == len(set().union(*(each.submitted for each in self.model.rounds)))
        assert page("results-json").json() == results_document(analyse(snapshot_of(self.study)))
        lines = csv.DictReader(page("download", "answers.csv").content.decode("utf-8-sig").splitlines())
        assert sum(bool(line[factor]) for line in lines for factor in FACTORS) == Rating.objects.count()

    @rule()
    def export_and_import_change_nothing(self):
        exported = write_study(snapshot_of(self.study))
        with transaction.atomic():
            copy = store_snapshot(parse_study(exported, warn=pytest.fail), self.study.plant)
            assert (snapshot_of(copy), write_study(snapshot_of(copy))) == (snapshot_of(self.study), exported)
            transaction.set_rollback(True)


def test_the_workflow_in_any_order(plant, facilitator):
    runs = int(os.environ.get("RISKAPP_WORKFLOW_RUNS", 12))
    quiet = {
        "deadline": None,
        "database": None,
        "phases": [Phase.generate],
        "suppress_health_check": list(HealthCheck),
    }
    # Shrinking a failure would take minutes. Its steps are printed as they were.
    chosen = settings(max_examples=runs, stateful_step_count=20, derandomize=True, **quiet)
    run_state_machine_as_test(lambda: Workflow(plant, facilitator), settings=chosen)
