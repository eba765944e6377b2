"""What a facilitator does with rounds."""

import random
from itertools import product

from hypothesis import strategies as st
from hypothesis.stateful import (
    initialize,
    rule,
)

from surveys.common.editing import editing
from surveys.models import Response
from surveys.rounds.workflow import open_round
from tests.site import (
    fresh,
)
from tests.surveys.workflow.machine import (
    FACTORS,
    PURPOSES,
    ROWS,
    WEIGHTS,
    Machine,
    cells,
    experts,
    has_a_round,
    seeds,
)
from tests.surveys.workflow.plain_model import PlainRound


class RoundSteps(Machine):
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
        round_ = PlainRound(
            purpose if last or (self.model.rounds and purpose == "reassessment") else "rating"
        )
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
