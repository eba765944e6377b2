from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date
from typing import Any, TypeVar

Made = TypeVar("Made")


@dataclass(frozen=True)
class ReportOptions:
    names: bool = True  # False shows experts by code alone.
    revision: int | None = None  # None is a draft.
    issued: date | None = None
    previous: tuple[int, dict[str, Any]] | None = None  # The last revision's number and results document.
    include_unfinished: bool = False  # Whether the analysis counted responses that are not submitted.
    # Give the files of one analysis the same empty dict, and what they have in common is made once.
    shared: dict[str, Any] | None = field(default=None, compare=False)

    @property
    def edition(self) -> str:
        name = "Draft" if self.revision is None else f"Revision {self.revision}"
        return f"{name}, {self.issued.isoformat()}" if self.issued else name

    def once(self, key: str, make: Callable[[], Made]) -> Made:
        if self.shared is None:
            return make()
        if key not in self.shared:
            self.shared[key] = make()
        return self.shared[key]


DRAFT = ReportOptions()
