"""How the ranking moved between two results documents. Stored figures are read, never recomputed."""

from dataclasses import dataclass
from typing import Any

from scoring.analysis.registry import METHODS, Method
from surveys.domain.snapshot import Settings

Results = dict[str, Any]


@dataclass(frozen=True)
class Move:
    """None on the side where the failure mode was not ranked."""

    code: str
    old_rank: int | None
    new_rank: int | None
    old_score: float | None
    new_score: float | None

    @property
    def words(self) -> str:
        if self.old_rank is None:
            return "Newly ranked"
        if self.new_rank is None:
            return "No longer ranked"
        places = self.old_rank - self.new_rank
        return f"{'Up' if places > 0 else 'Down'} {abs(places)}" if places else "Same"


def headlines(older: Results, newer: Results) -> tuple[Method, Method]:
    """The method that each led with. One that had no ranking takes the other's."""
    old, new = older.get("headline"), newer.get("headline")
    return METHODS[old or new or Settings.headline], METHODS[new or old or Settings.headline]


def headline_scores(results: Results) -> dict[str, dict[str, Any]]:
    """The score and the rank, by code."""
    return results["methods"].get(results.get("headline"), {})


def moves(older: Results, newer: Results) -> list[Move]:
    """Each side by its own headline. In the newer order, then those that left the ranking."""
    old, new = headline_scores(older), headline_scores(newer)
    codes = [code for side in (new, old) for code in sorted(side, key=lambda code: side[code]["rank"])]
    return [
        Move(code, *(side.get(code, {}).get(key) for key in ("rank", "score") for side in (old, new)))
        for code in dict.fromkeys(codes)
    ]
