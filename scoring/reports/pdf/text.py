"""Makes any text safe to print: in the right direction, within its width, and with nothing lost unseen."""

import re
import unicodedata
from functools import lru_cache
from itertools import repeat

from scoring.common.wording import END_ISOLATE, HAS_RTL, ISOLATE, RTL, isolated, shortened
from scoring.reports.pdf.fonts import advances

RIGHT_TO_LEFT = "\u200f"  # The template sets a text that starts with this from the right.
MAY_BREAK = "\u200b"
UNPRINTABLE = re.compile(r"\[U\+[0-9A-F]{4,6}\]")

# A whole quoted name, or else right-to-left words with the numbers among them.
_RTL_RUN = re.compile(
    f"(?<=“)[^“”]*[{RTL}][^“”]*(?=”)|[{RTL}](?:[ \u200b-\u200d]*[0-9{RTL}]|(?<=[0-9])[.,:/][0-9])*"
)
# Overrides would reverse the text; variation selectors and byte order marks draw nothing.
_DROPPED = re.compile("[\r\u202a-\u202e\ufe00-\ufe0f\ufeff]")
_INVISIBLE = frozenset("\n\u200b\u200c\u200d\u200e\u200f\u2066\u2067\u2068\u2069")
_WORD = re.compile(r"[^ \n]+")


def typeset(text: str, room: float) -> str:
    """`room` is the width of a line, in ems. The text is left whole, so it reads as it did when typed."""
    if len(text) < room and text.isascii() and text.isprintable():
        return text
    if not (text.isascii() and text.isprintable()):
        text = "".join(map(_printable, _DROPPED.sub("", unicodedata.normalize("NFC", text))))
    text = _WORD.sub(lambda word: _breakable(word[0], room), text)
    return RIGHT_TO_LEFT + text if HAS_RTL.search(text) and _starts_from_right(text) else text


def with_names_isolated(sentence: str) -> str:
    """For a sentence of ours that does not mark the names in it. They are found by their script."""
    if ISOLATE in sentence or not HAS_RTL.search(sentence):
        return sentence
    return _RTL_RUN.sub(lambda run: isolated(run[0]), sentence)


def fitted(text: str, room: float) -> str:
    """Cut to a single line of this many ems."""
    length = min(len(text), int(room * 4)) + 1
    while length > 2 and width(shortened(text, length)) > room:
        length -= 1
    return typeset(shortened(text, length), room)


@lru_cache(maxsize=4096)
def width(text: str) -> float:
    """In ems."""
    known = advances()
    if not (text.isascii() and text.isprintable()):
        text = "".join(map(_printable, text))
    return sum(map(known.get, text, repeat(0)))


def _printable(character: str) -> str:
    """A character that no font has would be an empty box, so its number is printed instead."""
    if character in _INVISIBLE:
        return character
    if character.isspace() and character != "\xa0":
        return " "
    drawn = character in advances() and unicodedata.category(character) != "Cc"
    return character if drawn else f"[U+{ord(character):04X}]"


def _breakable(word: str, room: float) -> str:
    if len(word) < room / 2 or width(word) <= room:
        return word
    # Chinese breaks anywhere already, by rules that keep its punctuation in place.
    return word[0] + "".join(
        each
        if unicodedata.category(each)[0] in "MC" or unicodedata.east_asian_width(each) in "WF"
        else MAY_BREAK + each
        for each in word[1:]
    )


def _starts_from_right(text: str) -> bool:
    outside = re.sub(f"{ISOLATE}[^{END_ISOLATE}]*", "", text)
    directions = (unicodedata.bidirectional(character) for character in outside)
    return next((each for each in directions if each in ("L", "R", "AL")), "L") != "L"
