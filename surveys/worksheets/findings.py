"""What the reader has to tell a person about a file."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal

from surveys.errors import InputError

MOST_SHOWN = 50
LONGEST_QUOTE = 60


@dataclass(frozen=True)
class Remark:
    row: int
    kind: Literal["skipped", "doubtful"]
    cause: str

    def __str__(self) -> str:
        return f"Row {self.row}{' was skipped' if self.kind == 'skipped' else ''}: {self.cause}."


@dataclass(frozen=True)
class Question:
    """Something that must be settled before the file can be imported."""

    option: str  # The field of Options that settles it.
    text: str
    flag: str  # How to settle it on the command line; empty if the file itself must change.
    row: int = 0  # Where it is about one row.

    def __str__(self) -> str:
        return f"{self.text} Settle it with {self.flag}." if self.flag else self.text


@dataclass
class Findings:
    notes: list[str] = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    rpns: list[bool] = field(default_factory=list)  # Whether each RPN that could be checked agrees

    def skip(self, row: int, cause: str) -> None:
        self.remarks.append(Remark(row, "skipped", cause))

    def doubt(self, row: int, cause: str) -> None:
        self.remarks.append(Remark(row, "doubtful", cause))

    def ask(self, option: str, text: str, flag: str, row: int = 0) -> None:
        self.questions.append(Question(option, text, flag, row))


def remark_lines(remarks: Sequence[Remark]) -> Iterator[str]:
    """Remarks for a terminal: rows with the same cause share a line."""
    alike: dict[tuple[str, str], list[Remark]] = {}
    for remark in remarks:
        alike.setdefault((remark.kind, remark.cause), []).append(remark)
    for (kind, cause), group in alike.items():
        rows = ", ".join(str(remark.row) for remark in group)
        verb = " were skipped" if kind == "skipped" else ""
        yield str(group[0]) if len(group) == 1 else f"Rows {rows}{verb}: {cause}."


def refuse_rows(faults: Sequence[Remark]) -> None:
    if faults:
        more = [f"…and {len(faults) - MOST_SHOWN:,} more."] if len(faults) > MOST_SHOWN else []
        raise InputError("\n".join([*map(str, faults[:MOST_SHOWN]), *more]))


def quoted(text: str) -> str:
    line = " ".join(text[: 2 * LONGEST_QUOTE].split())
    return f"“{line if len(line) <= LONGEST_QUOTE else line[:LONGEST_QUOTE] + '…'}”"
