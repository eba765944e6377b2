"""Where the experts disagree, and how much."""

from collections.abc import Iterator
from dataclasses import dataclass

from scoring.analysis import Analysis
from scoring.common.tables import MODE_COLUMNS, Cell, Column, DataTable
from scoring.common.wording import counted, listed
from scoring.confidence.answer_grid import answer_grid
from scoring.confidence.camps import Camp, find_camps
from scoring.confidence.cells import CellSpread, ModeSpread, mode_spreads
from scoring.confidence.flags import Flag, flag_experts
from scoring.confidence.spread import agreement

AGREEMENT_WORDS = ((0.8, "agree well"), (0.6, "agree fairly well"), (0.3, "agree only in part"))


@dataclass(frozen=True)
class FactorAgreement:
    code: str
    name: str
    labels: tuple[str, ...]  # Its terms, least risky first.
    agreement: float | None


@dataclass(frozen=True)
class Disagreement:
    # Krippendorff's α, pooled over the factors. None until two experts have rated two failure modes.
    agreement: float | None
    factors: tuple[FactorAgreement, ...]
    modes: tuple[ModeSpread, ...]  # All that are not retired, in the study's order.
    camps: tuple[Camp, ...]  # Two, or none.
    flags: tuple[Flag, ...]

    @property
    def split_cells(self) -> list[tuple[ModeSpread, CellSpread]]:
        return [(mode, cell) for mode in self.modes for cell in mode.cells if cell.split]

    @property
    def sentences(self) -> list[str]:
        return [self.overall, *self._about_camps(), *(flag.sentence for flag in self.flags)]

    @property
    def overall(self) -> str:
        if self.agreement is None:
            return "Agreement can be measured once two experts have rated the same two failure modes."
        words = next((words for least, words in AGREEMENT_WORDS if self.agreement >= least), "hardly agree")
        return (
            f"The experts {words} in their ratings: {self.agreement:z.2f}, "
            "where 1 is full agreement and 0 is no more than by chance."
        )

    def _about_camps(self) -> Iterator[str]:
        if self.camps:
            views = (
                f"{listed(camp.experts)} put {listed(camp.first) or 'nothing'} first" for camp in self.camps
            )
            yield f"The panel falls into two camps, and the ranking is a blend of both. {'; '.join(views)}."
        if split := self.split_cells:
            named = listed(f"{mode.code} {self.factor(cell).name}" for mode, cell in split)
            yield f"The answers fall into two camps in {counted(len(split), 'cell')}: {named}."

    def factor(self, cell: CellSpread) -> FactorAgreement:
        return next(factor for factor in self.factors if factor.code == cell.factor)

    def answers(self, cell: CellSpread, terms: slice = slice(None)) -> str:
        """Such as “Low (×2), High (×3)”."""
        chosen = list(zip(self.factor(cell).labels, cell.counts, strict=True))[terms]
        return ", ".join(f"{label} (×{count})" for label, count in chosen if count)

    def table(self) -> DataTable:
        """The heat map's numbers."""
        return DataTable(
            "Disagreement in each cell",
            [
                *MODE_COLUMNS,
                *(Column(each.name, 0, percent=True) for each in self.factors),
            ],
            [[mode.code, mode.name, *(cell.disagreement for cell in mode.cells)] for mode in self.modes],
            "How far apart two experts' answers lie on average, as a part of the whole scale. "
            "Blank where fewer than two experts rated the cell.",
        )

    def agreement_table(self) -> DataTable:
        rows: list[list[Cell]] = [[factor.name, factor.agreement] for factor in self.factors]
        return DataTable(
            "The panel's agreement",
            [Column("Factor"), Column("Agreement", 2)],
            [*rows, ["All factors", self.agreement]],
            "Krippendorff's α: 1 is full agreement, and 0 is no more than by chance. It is low for a factor "
            "that gets much the same rating everywhere; such a factor has little part in the overall figure.",
        )

    def split_table(self) -> DataTable:
        return DataTable(
            "Cells where the answers fall into two camps",
            [Column(heading) for heading in ("Code", "Failure mode", "Factor", "Lower camp", "Higher camp")],
            [
                [
                    mode.code,
                    mode.name,
                    self.factor(cell).name,
                    self.answers(cell, slice(cell.split)),
                    self.answers(cell, slice(cell.split, None)),
                ]
                for mode, cell in self.split_cells
            ],
            "The group's rating lies between the camps, where few or none of the experts put it.",
        )

    def camp_table(self) -> DataTable:
        listed_by_either = {code for camp in self.camps for code in camp.shortlist}
        modes = [mode for mode in self.modes if mode.code in listed_by_either]
        modes.sort(key=lambda mode: sorted(camp.ranks.get(mode.code, len(self.modes)) for camp in self.camps))
        return DataTable(
            "Each camp's own ranking",
            [
                *MODE_COLUMNS,
                *(Column(f"Rank by {listed(camp.experts)}", 0) for camp in self.camps),
            ],
            [[mode.code, mode.name, *(camp.ranks.get(mode.code) for camp in self.camps)] for mode in modes],
            "The failure modes on either camp's shortlist.",
        )


def assess_disagreement(analysis: Analysis) -> Disagreement:
    grid = answer_grid(analysis)
    factors = tuple(
        FactorAgreement(each.factor.code, each.factor.name, each.labels, agreement((each.counts, each.steps)))
        for each in grid.factors
    )
    return Disagreement(
        agreement=agreement(*((each.counts, each.steps) for each in grid.factors)),
        factors=factors,
        modes=mode_spreads(analysis, grid),
        camps=find_camps(analysis, grid),
        flags=flag_experts(grid),
    )
