import re
from collections.abc import Iterable, Iterator
from itertools import count

NUMBERED = re.compile(r"(\D{0,20})(\d{1,9})")


def next_codes(existing: Iterable[str], prefix: str) -> Iterator[str]:
    """Go on from a study's own numbering: R13 after R12. `prefix` is for a study that has none."""
    taken = list(existing)
    numbered = [match for code in taken if (match := NUMBERED.fullmatch(code))]
    prefix = numbered[-1][1] if numbered else prefix
    highest = max((int(match[2]) for match in numbered if match[1] == prefix), default=0)
    return (code for number in count(highest + 1) if (code := f"{prefix}{number}") not in taken)
