"""Cutting text into the words that the index holds."""

import re
import unicodedata
from functools import lru_cache

from surveys.domain.text import HALF_SPACE, fold
from surveys.models.search import WORD_LENGTH

STEP_MARK = "@"  # Before the stems of a step's name. No word holds it.
STEM_LENGTH = 4
# Thai, Chinese, Japanese and Korean join words without spaces, so there each character is a word.
_UNSPACED = "\u0e00-\u0eff\u1100-\u11ff\u3040-\u9fff\U00020000-\U0003ffff"
_MARKS = "".join(chr(code) for code in range(0x900, 0xE00) if unicodedata.category(chr(code))[0] == "M")
_WORD = re.compile(f"[{_UNSPACED}]|(?:[^\\W_{_UNSPACED}]|[{_MARKS}])+")
_JOINING_WORDS = {"and", "the", "for", "with", "from", "into", "new", "step", "ile", "icin"}


def asked_words(text: str) -> list[str]:
    words = _WORD.findall(fold(text.replace(HALF_SPACE, " ")))
    return list(dict.fromkeys(word[:WORD_LENGTH] for word in words))


@lru_cache(maxsize=1024)  # Neighbouring rows share most of their texts.
def indexed_words(text: str) -> frozenset[str]:
    """A Persian word with a half-space is found whole, and by its parts."""
    return frozenset(asked_words(text) + (asked_words(fold(text)) if HALF_SPACE in text else []))


@lru_cache(maxsize=1024)
def step_stems(step: str) -> frozenset[str]:
    """“Welding” and “20 Weld” have the same."""
    words = (word for word in asked_words(step) if not word.isdigit() and word not in _JOINING_WORDS)
    return frozenset(STEP_MARK + word[:STEM_LENGTH] for word in words if len(word) > 2 or not word.isascii())
