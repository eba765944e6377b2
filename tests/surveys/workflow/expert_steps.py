"""What experts do."""

from itertools import product

from django.test import Client
from hypothesis import strategies as st
from hypothesis.stateful import (
    precondition,
    rule,
)

from surveys.models import HandedRow
from surveys.questionnaire.plan import current_plan
from surveys.questionnaire.saved_answers import earlier_answers
from tests.site import (
    fresh,
    link_of,
    rating_key,
    save,
    submit,
    term,
)
from tests.surveys.workflow.machine import FACTORS, WEIGHTS, Machine, experts, has_a_round, places, taps
from tests.surveys.workflow.plain_model import CANNOT_JUDGE


class ExpertSteps(Machine):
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
