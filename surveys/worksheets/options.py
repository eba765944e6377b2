"""The corrections that a person can make to how a worksheet is read."""

import re
from dataclasses import dataclass, field
from typing import Literal

from surveys.domain import limits
from surveys.errors import InputError
from surveys.worksheets.roles import FACTORS, MANY_COLUMNS, OWN, RATING_ROLES, ROLES
from surveys.worksheets.values import folded

HIGHEST_TOP = 1000
DateOrder = Literal["day-first", "month-first"]


@dataclass(frozen=True)
class Options:
    """Whatever is left out is found from the file. `Options(**json.loads(…))` undoes `asdict`."""

    sheet: str | None = None
    encoding: str | None = None
    header_row: int | None = None  # 0: the sheet has no header.
    # Role → column letter. "H,J" joins two columns of text; "" says that the sheet has no such column.
    columns: dict[str, str] = field(default_factory=dict)
    top: int | None = None
    reverse: tuple[str, ...] | None = None  # The factors for which 1 is worst; () says that none is.
    words: dict[str, tuple[str, ...]] = field(default_factory=dict)  # Factor → from least to most risk.
    keep_ratings: bool = True
    dates: DateOrder | None = None
    panel: bool | None = None  # Whether repeated rows, columns or sheets are several experts' ratings.
    skip_rows: tuple[int, ...] = ()
    keep_rows: tuple[int, ...] = ()  # Read as failure modes, however unlike the others they are.

    def __post_init__(self) -> None:
        object.__setattr__(self, "skip_rows", tuple(self.skip_rows))
        object.__setattr__(self, "keep_rows", tuple(self.keep_rows))
        if self.reverse is not None:
            object.__setattr__(self, "reverse", tuple(self.reverse))
        object.__setattr__(self, "words", {factor: tuple(words) for factor, words in self.words.items()})

    def check(self) -> None:
        if self.top is not None and not 2 <= self.top <= HIGHEST_TOP:
            raise InputError(f"The top of the scale must be from 2 to {HIGHEST_TOP:,}, not {self.top}.")
        if self.header_row is not None and self.header_row < 0:
            raise InputError("The header row must be a row's number, or 0 for a sheet with no header.")
        for factor in (*(self.reverse or ()), *self.words):
            if factor not in FACTORS:
                raise InputError(f"“{factor}” is not a factor. The choices are: {', '.join(FACTORS)}.")
        for words in self.words.values():
            limits.TERMS.check(len(words))
            if words and len(set(map(folded, words)) - {""}) < max(len(words), 2):
                raise InputError(f"{', '.join(words)}: a scale needs two or more different words.")
        if both := set(self.skip_rows) & set(self.keep_rows):
            raise InputError(f"Row {min(both)} cannot be both skipped and kept.")
        self._check_columns()

    def takes_several(self, role: str) -> bool:
        """Several columns of one rating are experts, who rate more than one factor."""
        if role in (*RATING_ROLES, "rpn"):
            return sum("," in self.columns.get(rating, "") for rating in RATING_ROLES) > 1
        return role in MANY_COLUMNS

    def _check_columns(self) -> None:
        taken: dict[str, str] = {}
        for role, letters in self.columns.items():
            if role not in (*ROLES, OWN):
                choices = ", ".join((*ROLES, OWN))
                raise InputError(f"“{role}” is not a column's role. The choices are: {choices}.")
            if not re.fullmatch(r"([A-Za-z]{1,2}(,[A-Za-z]{1,2})*)?", letters):
                raise InputError(f"{role}: “{letters}” is not a column's letter, such as C.")
            if "," in letters and not self.takes_several(role):
                raise InputError(f"{role}: choose one column, not {letters}.")
            for letter in filter(None, letters.upper().split(",")):
                if taken.setdefault(letter, role) != role:
                    raise InputError(f"Column {letter} cannot be both {taken[letter]} and {role}.")
