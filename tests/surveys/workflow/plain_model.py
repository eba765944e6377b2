"""What a study should hold, written as plainly as docs/methods.md: one cell at a time, with no arrays."""

from dataclasses import dataclass, field

CANNOT_JUDGE = None
MEETING_MOVES = {  # Besides "end".
    "waiting": ["ask"],
    "voting": ["reveal", "park"],
    "revealed": ["vote-again", "agree", "park"],
    "decided": ["ask", "vote-again", "agree"],
}


@dataclass
class PlainRound:
    purpose: str
    cells: list = field(default_factory=list)  # Empty: all of them.
    survey: bool = True
    answers: dict = field(default_factory=dict)  # {expert: {(row, factor): (label, when)}}
    submitted: set = field(default_factory=set)
    agreed: dict = field(default_factory=dict)  # {(row, factor): label}

    def labels(self, expert):
        return {cell: label for cell, (label, _when) in self.answers.get(expert, {}).items()}


@dataclass
class PlainMeeting:
    agenda: list
    state: str = "waiting"
    cell: tuple = ()
    votes: dict = field(default_factory=dict)  # On the ballot in view: {expert: (label, when)}
    decided: set = field(default_factory=set)


@dataclass
class PlainStudy:
    weights: dict
    shares: dict  # {(row, factor): the row whose rating it takes}
    rounds: list = field(default_factory=list)
    meeting: PlainMeeting | None = None

    @property
    def current(self):
        return next((each for each in reversed(self.rounds) if each.survey), None)

    def source(self, cell):
        return self.shares.get(cell, cell[0]), cell[1]

    def give(self, round_, expert, cell, label, when):
        given = round_.answers.setdefault(expert, {})
        if when >= given.get(cell, (None, 0))[1]:
            given[cell] = label, when

    def resumed(self, expert):
        """The rounds whose unfinished answers the current one shows to this expert."""
        found = []
        for round_ in self.rounds if self.current.purpose == "rating" else ():
            if expert in round_.submitted and round_.purpose == "rating":
                found = []
            elif expert in round_.answers and expert not in round_.submitted and round_ is not self.current:
                found.append(round_)
        return found

    def submit(self, expert):
        for round_ in [*self.resumed(expert), self.current]:
            round_.answers.setdefault(expert, {})
            round_.submitted.add(expert)

    def open_meeting(self, cells):
        first = {}
        for cell in cells:
            first.setdefault(self.source(cell), cell)
        self.meeting = PlainMeeting(list(first.values()))
        self.rounds.append(PlainRound("meeting", self.meeting.agenda))

    def move(self, name, cells_left, label):
        meeting, round_ = self.meeting, self.current
        cell = meeting.cell and self.source(meeting.cell)
        if meeting.state == "voting" and meeting.votes:  # Any move from here reveals them.
            for given in round_.answers.values():
                given.pop(cell, None)
            for expert, vote in meeting.votes.items():
                round_.answers.setdefault(expert, {})[cell] = vote
                round_.submitted.add(expert)
        if name in ("ask", "vote-again"):
            meeting.state, meeting.votes = "voting", {}
            meeting.cell = cells_left[0] if name == "ask" else meeting.cell
        elif name in ("agree", "park"):
            meeting.state = "decided"
            meeting.decided.add(meeting.cell)
            round_.agreed.pop(cell, None)
            round_.agreed |= {cell: label} if name == "agree" else {}
        else:
            meeting.state = "revealed" if name == "reveal" else "ended"

    def counted(self, cell):
        """(the agreed label or None, {expert: label})"""
        agreed, ratings, cell = None, {}, self.source(cell)
        for round_ in self.rounds:
            after_action = round_.purpose == "reassessment"
            given = {
                expert: round_.labels(expert)[cell]
                for expert in round_.submitted
                if self.weights[expert] and cell in round_.labels(expert)
            }
            rated = {expert: label for expert, label in given.items() if label is not CANNOT_JUDGE}
            if rated and (after_action or agreed):
                agreed, ratings = None, {}
            if not after_action:
                ratings = {expert: label for expert, label in ratings.items() if expert not in given}
            ratings |= rated
            if cell in round_.agreed:
                agreed, ratings = round_.agreed[cell], {}
        return agreed, ratings
