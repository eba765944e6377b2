"""Where in its sheet each part of a study was read, so that it can be written back.

Rows count from 1 and columns from 0, as in `files/grid.py`.
"""

from dataclasses import dataclass, field

from surveys.domain.snapshot import Term
from surveys.worksheets.files.grid import column_letter
from surveys.worksheets.scales import SheetScale


@dataclass(frozen=True)
class SheetColumn:
    """Columns that share a role are joined by line breaks, but each `structure` column is a level.

    The `owner` column also holds the due date where there is no `due` column. A cell that its role
    cannot hold, such as a severity of “7-8”, is kept in `extra` under the column's name.
    """

    number: int
    heading: str  # Its headings from the top down, with “ / ” between them.
    role: str | None  # One of `roles.ROLES`, or “factor X1”. None for one of the team's own columns.
    name: str  # Its key in `FailureMode.extra`. No two columns have the same.
    expert: str = ""  # Whose ratings it holds, where each expert has a column.
    # Ratings that share a cell, as in 8/3/5, are read as added columns that the file does not have.
    # This is the real column. The parts stand in its cells in the order of the added columns.
    part_of: int | None = None
    examples: tuple[str, ...] = field(default=(), compare=False)

    @property
    def letter(self) -> str:
        return column_letter(self.number)


@dataclass(frozen=True)
class TitleCell:
    """A field of the title block. Its cell holds `prefix` and then `text`."""

    heading: str  # Its key in `Setup.header`, which leaves out the fields that are empty.
    text: str
    row: int
    column: int
    prefix: str = ""  # “Revision: ”, where the label shares the cell.


@dataclass(frozen=True)
class Layout:
    sheet: str = ""
    header_rows: tuple[int, ...] = ()
    columns: tuple[SheetColumn, ...] = ()
    # By code: the row that holds its ratings, and then the rows that only add text to it.
    rows: dict[str, tuple[int, ...]] = field(default_factory=dict)
    action_rows: tuple[int, ...] = ()  # Of each of the study's actions, in their order.
    has_codes: bool = False  # False where the codes were made up: FM1, FM2 and so on.
    code_prefix: str = ""  # “FM”, where the sheet's 12 became FM12.
    title_block: tuple[TitleCell, ...] = ()
    scales: dict[str, SheetScale] = field(default_factory=dict)  # By factor
    transposed: bool = False  # Row r and column c here are the file's row c + 1 and column r - 1.
    is_panel: bool = False  # It holds several experts' ratings, so no one cell is a row's rating.
    is_form_export: bool = False  # Its failure modes are in the headings, and its rows are experts.

    def having(self, role: str | None) -> list[SheetColumn]:
        return [column for column in self.columns if column.role == role]

    def written(self, factor: str, term: Term) -> str | float | None:
        """A term as this sheet would have it. None if the sheet's scale has no place for it."""
        scale = self.scales.get(factor)
        if scale is None:
            return None
        if scale.words:
            position = scale.typed(term.label)
            return scale.words[int(position) - 1] if position else None
        if term.rank is None or not 1 <= term.rank <= scale.top:
            return None
        return scale.rank(term.rank)  # Reversing twice gives back the number typed.
