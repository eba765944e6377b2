"""What a study should hold, written as plainly as docs/methods.md: one cell at a time, with no arrays."""

from dataclasses import dataclass, field

CANNOT_JUDGE = None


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
class PlainStudy:
    weights: dict
    shares: dict  # {(row, factor): the row whose rating it takes}
    rounds: list = field(default_factory=list)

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
