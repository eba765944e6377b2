"""Small pieces of the sentences that explain results."""

import re
from collections.abc import Iterable

from scoring.common.tables import Column
from surveys.domain.names import APART

ISOLATE, END_ISOLATE = "\u2068", "\u2069"
RTL = "\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc"  # The scripts that run right to left.
HAS_RTL = re.compile(f"[{RTL}]")
_ISOLATES = re.compile("[\u2066-\u2069]")

MOST_NAMED = 8
# The model has these too, but reports are also made without Django.
STATUS_NAMES = {"open": "Open", "in-progress": "In progress", "done": "Done", "dropped": "Dropped"}


def listed(names: Iterable[str]) -> str:
    """A, B and C; a long list is cut short."""
    items = list(names)
    if len(items) > MOST_NAMED:
        items = [*items[: MOST_NAMED - 1], f"{len(items) - MOST_NAMED + 1:,} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def isolated(text: str) -> str:
    """Users' text inside one of our sentences, kept from reordering the words round it."""
    return f"{ISOLATE}{_ISOLATES.sub('', text)}{END_ISOLATE}" if HAS_RTL.search(text) else text


def by_name(names: Iterable[str]) -> str:
    """The first few, in quotes. Each is isolated, so that right-to-left text cannot reorder the sentence."""
    quoted = [f"“\u2068{short_name(name, 90)}\u2069”" for name in names]
    return listed([*quoted[:3], *[f"{len(quoted) - 3:,} more"] * (len(quoted) > 3)])


def assumed(default: str, names: list[str]) -> list[str]:
    """A note, if any of them had to take a default."""
    return [f"Taken to have {default}, because none was given: {listed(names)}."] if names else []


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def shortened(text: str, most: int) -> str:
    """On one line, and no longer than this."""
    line = " ".join(text.split())
    return line if len(line) <= most else f"{line[: most - 1].rstrip()}…"


def short_name(name: str, most: int) -> str:
    """A long name gives up as much as half of the room to what tells its row apart."""
    start, mark, rest = name.partition(APART)
    return shortened(shortened(start, max(most // 2, most - len(mark + rest))) + mark + rest, most)


def percentage(fraction: float, decimals: int = 0) -> str:
    """Rounded as in the tables, so that a sentence never differs from the table beside it."""
    return Column("", decimals, percent=True).show(fraction)
