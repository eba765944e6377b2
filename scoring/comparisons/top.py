"""What becomes of first place and the shortlist from one ranking to another."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

Ranks = dict[str, int]  # By failure mode.


@dataclass(frozen=True)
class TopChange:
    """Failure modes that tie for first place, or for the shortlist's last, all count as holding it."""

    first: tuple[str, ...]  # Empty where nothing can be ranked any more.
    first_changes: bool
    joined: tuple[str, ...]  # the shortlist
    left: tuple[str, ...]

    @property
    def shortlist_changes(self) -> bool:
        return bool(self.joined or self.left)


def within(ranks: Ranks, top: int) -> tuple[str, ...]:
    """Riskiest first."""
    return tuple(code for _, code in sorted((rank, code) for code, rank in ranks.items() if rank <= top))


def change_between(before: Ranks, after: Ranks, shortlist: int) -> TopChange:
    was, now = within(before, shortlist), within(after, shortlist)
    return TopChange(
        first=within(after, 1),
        first_changes=within(after, 1) != within(before, 1),
        joined=_except(now, set(was)),
        left=_except(was, set(now)),
    )


def _except(codes: Iterable[str], others: Collection[str]) -> tuple[str, ...]:
    return tuple(code for code in codes if code not in others)
