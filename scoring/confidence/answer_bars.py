"""One cell's answers as a bar for each term, with the experts who chose it."""

from dataclasses import dataclass

from scoring.confidence.answer_grid import AnswerGrid, FactorAnswers
from scoring.confidence.cells import CellSpread
from surveys.domain.snapshot import CANNOT_JUDGE, Factor


@dataclass(frozen=True)
class Bar:
    label: str
    experts: list[str]


@dataclass(frozen=True)
class AnswerBars:
    factor: Factor
    cell: CellSpread
    groups: list[list[Bar]]  # Least risky first: the whole scale, or each of two camps.
    cannot_judge: list[str]

    @property
    def total(self) -> int:
        return sum(self.cell.counts)


def answer_bars(grid: AnswerGrid, answers: FactorAnswers, cell: CellSpread) -> AnswerBars:
    """`grid` holds one failure mode."""
    choices = list(zip(grid.experts, answers.choices[:, 0].tolist(), strict=True))

    def who_chose(term: int) -> list[str]:
        return [expert.code for expert, choice in choices if choice == term]

    bars = [Bar(label, who_chose(term)) for term, label in enumerate(answers.labels)]
    groups = [_trimmed(bars[: cell.split]), _trimmed(bars[cell.split :])] if cell.split else [bars]
    return AnswerBars(answers.factor, cell, groups, who_chose(CANNOT_JUDGE))


def _trimmed(bars: list[Bar]) -> list[Bar]:
    chosen = [at for at, bar in enumerate(bars) if bar.experts]
    return bars[chosen[0] : chosen[-1] + 1]
