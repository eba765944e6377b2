"""What happens in a meeting."""

import random
from itertools import product

from hypothesis import strategies as st
from hypothesis.stateful import (
    precondition,
    rule,
)

from surveys.meeting.moves import MOVES
from tests.site import (
    term,
)
from tests.surveys.meeting.room import Room
from tests.surveys.workflow.machine import FACTORS, ROWS, WEIGHTS, Machine, experts, places, seeds
from tests.surveys.workflow.plain_model import MEETING_MOVES


class MeetingSteps(Machine):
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
