"""What moved between a round and the one before."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from scoring.analysis import Analysis, analyse
from scoring.analysis.group import told_apart
from scoring.common.tables import MODE_COLUMNS, Column, DataTable
from scoring.common.wording import by_name, counted, listed
from scoring.comparisons.top import TopChange, change_between
from scoring.confidence.answer_grid import answer_grid
from scoring.confidence.spread import mean_gaps
from scoring.methods.arrays import Booleans
from surveys.domain.rounds import Purpose
from surveys.domain.snapshot import NO_ANSWER, Response, Snapshot, blank_ratings, positions


@dataclass(frozen=True)
class RankMove:
    code: str
    name: str
    before: int | None  # None is unranked.
    after: int | None


@dataclass(frozen=True)
class CellState:
    score: float | None  # The factor score, on 0-10. None while the failure mode is unranked.
    disagreement: float | None


@dataclass(frozen=True)
class CellMove:
    failure_mode: str
    factor: str
    factor_name: str
    answered: int  # A submitted response that leaves its earlier answer alone has answered.
    changed: int  # A first answer counts as a change.
    new: int  # The first answers.
    before: CellState
    after: CellState


@dataclass(frozen=True)
class Movement:
    number: int  # Of the round, from 1.
    purpose: Purpose
    responded: int
    panel: int
    change: TopChange
    ranks: tuple[RankMove, ...]  # Those that moved, riskiest first.
    cells: tuple[CellMove, ...]  # Those that were asked or answered.
    agreed: int = 0  # How many ratings the team agreed in this round.
    names: Mapping[str, str] = field(default_factory=dict)  # Of those that `change` names, by code.

    @property
    def answered(self) -> int:
        return sum(cell.answered for cell in self.cells)

    @property
    def changed(self) -> int:
        return sum(cell.changed for cell in self.cells)

    @property
    def sentences(self) -> list[str]:
        if not self.responded and not self.agreed:
            return [f"No answers from round {self.number} count yet."]
        return [self._what_was_done(), *self._about_the_top()]

    def _what_was_done(self) -> str:
        agreement = f"team agreed {counted(self.agreed, 'rating')}."
        if not self.responded:
            return f"In round {self.number}, the {agreement}"
        turnout = f"In round {self.number}, {self.responded:,} of {counted(self.panel, 'expert')} answered"
        new = sum(cell.new for cell in self.cells)
        deeds = [f"gave {counted(new, 'first answer')}"] if new else []
        if again := self.answered - new:
            deeds.append(f"changed {self.changed - new:,} of {counted(again, 'rating')}")
        answers = f"{turnout}{', and ' if deeds else ''}{listed(deeds)}."
        return f"{answers} The {agreement}" if self.agreed else answers

    def _about_the_top(self) -> Iterator[str]:
        change = self.change
        if not change.first:
            return
        if change.first_changes:
            yield f"First place went to {self._named(change.first)}."
        else:
            yield f"First place stayed with {self._named(change.first)}."
        sides = ((change.joined, "joined"), (change.left, "left"))
        moves = "; ".join(f"{self._named(codes)} {verb}" for codes, verb in sides if codes)
        yield f"The shortlist changed: {moves}." if moves else "The shortlist did not change."

    def _named(self, codes: Iterable[str]) -> str:
        return by_name(self.names.get(code, code) for code in codes)

    def table(self) -> DataTable:
        return DataTable(
            f"Ranks that moved in round {self.number}",
            [*MODE_COLUMNS, Column("Rank before", 0), Column("Rank after", 0)],
            [[move.code, move.name, move.before, move.after] for move in self.ranks],
        )

    def cell_table(self) -> DataTable:
        return DataTable(
            f"Cells asked in round {self.number}",
            [
                Column("Code"),
                Column("Factor"),
                Column("Answers", 0),
                Column("Changed", 0),
                Column("Score before", 1),
                Column("Score after", 1),
                Column("Disagreement before", 0, percent=True),
                Column("Disagreement after", 0, percent=True),
            ],
            [
                [
                    cell.failure_mode,
                    cell.factor_name,
                    cell.answered,
                    cell.changed,
                    cell.before.score,
                    cell.after.score,
                    cell.before.disagreement,
                    cell.after.disagreement,
                ]
                for cell in self.cells
            ],
        )


def analyse_up_to(study: Snapshot, number: int, *, include_unfinished: bool = False) -> Analysis:
    """The study as it stood after round `number`, counted from 1, under today's settings."""
    return analyse(replace(study, rounds=study.rounds[:number]), include_unfinished=include_unfinished)


def what_moved(
    study: Snapshot, number: int | None = None, *, include_unfinished: bool = False
) -> Movement | None:
    """For round `number`, or the last. None for the first round, and for one that does not exist."""
    number = len(study.rounds) if number is None else number
    if not 2 <= number <= len(study.rounds):
        return None
    before, after = (
        analyse_up_to(study, each, include_unfinished=include_unfinished) for each in (number - 1, number)
    )
    return movement_between(before, after, include_unfinished=include_unfinished)


def last_movement(analysis: Analysis, *, include_unfinished: bool = False) -> Movement | None:
    """For the last round that could move the headline ranking."""
    rounds = enumerate(analysis.study.rounds, start=1)
    numbers = [
        number for number, round_ in rounds if analysis.counts_interactions or round_.kind.asks_ratings
    ]
    return what_moved(analysis.study, max(numbers, default=0), include_unfinished=include_unfinished)


def movement_between(before: Analysis, after: Analysis, *, include_unfinished: bool = False) -> Movement:
    """`after` is of the same study as `before`, with one more round."""
    study = after.study
    round_, seated = study.rounds[-1], set(after.panel.codes)
    given = {
        response.expert: response
        for response in round_.responses
        if response.expert in seated and (response.submitted or include_unfinished)
    }
    was, now = before.headline_ranks, after.headline_ranks
    moves = [
        RankMove(mode.code, mode.name, was.get(mode.code), now.get(mode.code))
        for mode in told_apart(study.failure_modes)
    ]
    moves.sort(key=lambda move: (move.after is None, move.after or 0, move.code))
    change = change_between(was, now, after.shortlist)
    at_the_top = {*change.first, *change.joined, *change.left}
    return Movement(
        number=len(study.rounds),
        purpose=round_.purpose,
        responded=len(given),
        panel=len(seated),
        change=change,
        ranks=tuple(move for move in moves if move.before != move.after),
        cells=tuple(_cell_moves(before, after, given)),
        agreed=sum(len(cells) for cells in round_.agreed.values()),
        names={move.code: move.name for move in moves if move.code in at_the_top},
    )


def _cell_moves(before: Analysis, after: Analysis, given: dict[str, Response]) -> Iterator[CellMove]:
    study = after.study
    blank = blank_ratings(len(study.failure_modes), len(study.factors))
    earlier, later = (
        {response.expert: response.ratings for response in side.panel.responses} for side in (before, after)
    )
    answered, changed, first = np.zeros((3, *blank.shape), dtype=int)
    offered = _offered_to_keep(study)
    for expert, response in given.items():
        old, new = earlier.get(expert, blank), response.ratings
        kept = offered & (old != NO_ANSWER) & response.submitted
        behind = before.panel.counted.behind_agreed.get(expert, blank)
        old = np.where(behind == NO_ANSWER, old, behind)  # An agreement does not undo having answered.
        answered += (new != NO_ANSWER) | kept
        changed += (new != NO_ANSWER) & (new != old) & (later[expert] != old)
        first += (new != NO_ANSWER) & (old == NO_ANSWER)
    asked, rows = set(study.rounds[-1].cells), positions(study.failure_modes)
    was, now = _cell_states(before), _cell_states(after)
    for code in now:
        for column, factor in enumerate(study.factors):
            at = rows[code], column
            counts = answered.item(at), changed.item(at), first.item(at)
            if counts[0] or (code, factor.code) in asked:
                yield CellMove(code, factor.code, factor.name, *counts, was[code][column], now[code][column])


def _offered_to_keep(study: Snapshot) -> Booleans:
    """(mode, factor): where the last round showed the earlier answer. Keeping that one stores nothing."""
    round_ = study.rounds[-1]
    asked, everything = set(round_.cells) if round_.kind.keeps_earlier else set(), round_.kind.asks_everything
    offered = [
        everything or (mode.code, factor.code) in asked
        for mode in study.failure_modes
        for factor in study.factors
    ]
    return np.array(offered, dtype=bool).reshape(-1, len(study.factors))


def _cell_states(analysis: Analysis) -> dict[str, list[CellState]]:
    grid, group = answer_grid(analysis), analysis.group
    scores = dict(zip((mode.code for mode in group.modes), group.factor_scores.tolist(), strict=True))
    gaps = np.stack([mean_gaps(each.counts, each.steps) for each in grid.factors], axis=1)
    unranked = [None] * len(grid.factors)
    return {
        mode.code: [
            CellState(score, None if np.isnan(gap) else gap)
            for score, gap in zip(scores.get(mode.code, unranked), row, strict=True)
        ]
        for mode, row in zip(grid.modes, gaps.tolist(), strict=True)
    }
