"""A sheet's column: its headings, what kind of values it holds, and what the two allow it to mean."""

import re
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Literal

from surveys.worksheets.files.grid import Sheet, column_letter
from surveys.worksheets.findings import quoted
from surveys.worksheets.header import Header
from surveys.worksheets.headings import Meaning, meanings, says_after_action, says_proposed
from surveys.worksheets.roles import OWN, RATING_ROLES
from surveys.worksheets.values import (
    distinct_names,
    folded,
    is_bare_number,
    is_error,
    is_placeholder,
    labelled_number,
    number_in,
    numbered_lines,
    says_none,
)
from surveys.worksheets.words import is_rating_word, without_reason

ROWS_SAMPLED = 300
NUMERIC_ROLES = ("rpn", *RATING_ROLES)
NO_ROLE = ("other", "priority")
_METHOD_STEP = re.compile(r"\bstep [0-9]\b", re.IGNORECASE)  # “Structure analysis (step 2)”
_WORD = re.compile(r"[^\W\d_]{3}|[\u2e80-\ud7ff]")
Content = Literal["numbers", "words", "labels", "text", "nothing"]


@dataclass(eq=False)
class Column:
    number: int
    headings: tuple[str, ...]
    values: dict[int, str]  # A sample, by row.
    role: str | None = None
    name: str = ""  # Its heading, made different from every other column's.
    expert: str = ""

    @property
    def key(self) -> str:
        """Under which an entry holds its text."""
        return f"{self.role or OWN} {self.name}" if self.role in (None, "structure") else self.role or ""

    @property
    def is_rating(self) -> bool:
        return self.role in RATING_ROLES or (self.role or "").startswith("factor ")

    @property
    def letter(self) -> str:
        return column_letter(self.number)

    @property
    def heading(self) -> str:
        return " / ".join(" ".join(heading.split()) for heading in self.headings)

    def __str__(self) -> str:
        return f"{self.letter} ({quoted(self.heading)})" if self.headings else self.letter

    @property
    def is_marked_after(self) -> bool:
        return any(map(says_after_action, self.headings))

    @property
    def is_proposed(self) -> bool:
        return any(map(says_proposed, self.headings))

    @property
    def _is_headed_as_rating(self) -> bool:
        found = meanings(self.headings[-1]) if self.headings else ()
        return bool(found) and found[0].plain and found[0].role in RATING_ROLES

    @cached_property
    def numbers(self) -> dict[int, float]:
        return {row: number for row, text in self.values.items() if (number := number_in(text)) is not None}

    @property
    def is_prose(self) -> bool:
        """Whether it holds phrases, numbered as in “20 Mixing” or not."""
        return sum(map(_is_phrase, self.values.values())) > len(self.values) / 2

    @property
    def holds_names(self) -> bool:
        """Words, and not figures, dates, addresses or codes such as “P-12”."""
        names = [text for text in self.values.values() if _WORD.search(text[:100]) and "@" not in text]
        return len(names) > len(self.values) / 2

    @property
    def is_unknown_text(self) -> bool:
        is_free = not self.role and not any(meaning.plain for meaning in self.meanings)
        return is_free and self.is_prose and any(" " in text for text in self.values.values())

    @cached_property
    def content(self) -> Content:
        values = [text for text in self.values.values() if not is_error(text)]
        if not values:
            return "nothing"
        values = [text for text in values if not says_none(text)] or values  # A rating, or no control
        if sum(map(_is_rank, values)) >= len(values) / 2:
            return "numbers"
        if self._is_headed_as_rating:  # Under “Effect”, “High - the line stops” is the effect.
            values = list(map(without_reason, values))
        if sum(map(is_rating_word, values)) >= len(values) / 2:
            return "words"
        short = sum(len(text) <= 25 for text in values) > 0.7 * len(values)
        return "labels" if short and len({folded(text) for text in values}) <= 12 else "text"

    @cached_property
    def meanings(self) -> list[Meaning]:
        """Those of its lowest known heading that its values allow, the likeliest first."""
        stack = [*(_METHOD_STEP.sub("", group) for group in self.headings[:-1]), *self.headings[-1:]]
        lowest = self._allowed(next(filter(None, map(meanings, reversed(stack))), ()))
        if lowest and lowest[0].plain:
            return lowest
        # “System” under “Effects”, or one heading typed over several rows.
        for start in reversed(range(len(stack) - 1)):
            joined = self._allowed(meanings(" ".join(stack[start:])))
            if joined and joined[0].plain and (self.content != "numbers" or joined[0].role in NUMERIC_ROLES):
                return joined
        return lowest

    def _allowed(self, found: tuple[Meaning, ...]) -> list[Meaning]:
        allowed = [meaning for meaning in found if self._allows(meaning, found)]
        if self.content in ("numbers", "words") and allowed and allowed[0].role not in NO_ROLE:
            allowed.sort(key=lambda meaning: meaning.role not in ("code", *NUMERIC_ROLES))
        return allowed

    def _allows(self, meaning: Meaning, found: tuple[Meaning, ...]) -> bool:
        if meaning.role in RATING_ROLES and self.content in ("labels", "text"):
            # Words of the sheet's own, or numbers gone wrong. Under “Detection” they are controls.
            alone = meaning.plain and not any(other.plain for other in found if other != meaning)
            some_ranks = sum(map(is_bare_number, self.values.values())) > len(self.values) / 5
            return alone and (some_ranks or (self.content == "labels" and meaning.role != "detection"))
        if meaning.role == "code" and ("step", True) in found:  # “Step no. and name”
            return self.content == "numbers"
        if meaning.role == "rpn":
            return self.content in ("numbers", "nothing") or (meaning.plain and self.content != "text")
        if meaning.role == "failure_mode" and not meaning.plain:
            return self.content not in ("numbers", "words") or self.is_prose
        return True


def read_columns(sheet: Sheet, header: Header, given: dict[int, str]) -> list[Column]:
    """`given` holds the roles that a person has chosen."""
    last = max(header.rows, default=0)
    sample = {row: sheet.own(row) for row in islice(filter(last.__lt__, sorted(sheet.rows)), ROWS_SAMPLED)}
    columns = []
    filled = {number for row, cells in sheet.rows.items() if row > last for number in cells}
    for number in sorted({*header.headings, *given, *filled}):
        spanning = (sheet.shown(row, number) for row in header.rows)  # A heading merged over two columns
        headings = header.headings.get(number) or tuple(dict.fromkeys(filter(None, spanning)))
        texts = {row: cells[number] for row, cells in sample.items() if number in cells}
        values = {row: text for row, text in texts.items() if _is_value(text) and text not in headings}
        columns.append(Column(number, headings, values, given.get(number)))
    # In riskapp's own report, the team's columns keep their names even where one of ours has the same.
    keeping = (
        [column for column in columns if column.headings and column.role in (None, OWN)]
        if header.is_own
        else []
    )
    others = [column for column in columns if column not in keeping]
    names = distinct_names([*(one.headings[-1] for one in keeping), *(_name(one, columns) for one in others)])
    for column, name in zip((*keeping, *others), names, strict=True):
        column.name = name
    return columns


def _name(column: Column, columns: list[Column]) -> str:
    """With its group's heading only where its own would not tell it from another column."""
    is_alone = sum(other.headings[-1:] == column.headings[-1:] for other in columns) == 1
    return (
        column.headings[-1] if column.headings and is_alone else column.heading
    ) or f"Column {column.letter}"


def _is_value(text: str) -> bool:
    return not is_placeholder(text) and not (len(text) > 12 and text.endswith("?"))


def _is_phrase(text: str) -> bool:
    number, label = labelled_number(text)
    words = text if number is None else label
    return len(words) > 1 and any(map(str.isalpha, words[:40])) and not is_rating_word(words)


def _is_rank(text: str) -> bool:
    """“8 - High” is one, where “1. Visual check” starts a list and “2 operators check” a sentence."""
    number, label = labelled_number(numbered_lines(text)[0])
    if number is None or not label or is_rating_word(label):
        return number is not None
    return not re.match(r"1[.)]|\d+ [a-z]", text)
