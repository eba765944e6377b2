"""The corrections that a person can make to how a worksheet is read."""

import re
from dataclasses import dataclass, field
from typing import Literal

from surveys.domain import limits
from surveys.errors import InputError
from surveys.worksheets.roles import FACTORS, ROLES, SHARED_ROLES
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

    def __post_init__(self) -> None:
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
        self._check_columns()

    def _check_columns(self) -> None:
        taken: dict[str, str] = {}
        for role, letters in self.columns.items():
            if role not in ROLES:
                raise InputError(f"“{role}” is not a column's role. The choices are: {', '.join(ROLES)}.")
            if not re.fullmatch(r"([A-Za-z]{1,2}(,[A-Za-z]{1,2})*)?", letters):
                raise InputError(f"{role}: “{letters}” is not a column's letter, such as C.")
            if "," in letters and role not in SHARED_ROLES:
                raise InputError(f"{role}: choose one column, not {letters}.")
            for letter in filter(None, letters.upper().split(",")):
                if taken.setdefault(letter, role) != role:
                    raise InputError(f"Column {letter} cannot be both {taken[letter]} and {role}.")
