"""Finding people's names in text that others wrote."""

import re
from collections.abc import Iterable

# Chinese puts no spaces round a name, so only letters of alphabets can make it part of a longer word.
LETTER = r"[^\W_\u2e80-\U0003ffff]"


def mentions_of(names: Iterable[str]) -> re.Pattern[str]:
    """Whole words, in any case and with any spacing."""
    longest_first = sorted(filter(str.strip, names), key=len, reverse=True)
    patterns = [r"\s+".join(map(re.escape, name.split())) for name in longest_first]
    return re.compile(f"(?<!{LETTER})(?:{'|'.join(patterns) or '(?!)'})(?!{LETTER})", re.IGNORECASE)
