"""Text as people read it. All searching, sorting, matching, withholding and erasing goes by `fold`."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from functools import lru_cache

HALF_SPACE = "\u200c"  # Persian's zero-width non-joiner.
PERSIAN_ALPHABET = "ابپتثجچحخدذرزژسشصضطظعغفقکگلمنوهی"

# What Unicode's own tables keep apart, though a reader does not.
_READ_AS = {
    "'": "‘’‚‛ʼʻʹ′`´‹›",
    '"': "“”„‟″«»",
    "-": "‐‑‒–—―−",
    ",": "،",
    ";": "؛",
    "?": "؟",
    ".": "٫",
    "i": "ı",
    "o": "ø",
    "l": "ł",
    "d": "đ",
    "ae": "æ",
    "oe": "œ",
    "ا": "ٱ",
    "ک": "كڪ",
    "ی": "يىے",
    "ه": "ةەہھ",
    "™": "™",  # As the letters TM, it would join the word before it.
    "": "ـ",  # The tatweel only stretches a word.
}
_PLAIN = {variant: plain for plain, variants in _READ_AS.items() for variant in variants}
# Accents, Hebrew and Arabic vowel marks, and variation selectors. In other scripts a mark is a letter.
_OPTIONAL_MARK = re.compile("[\u0300-\u06ff\u1ab0-\u1aff\u1dc0-\u1dff\ufe00-\ufe2f]")
_IN_ALPHABET_ORDER = str.maketrans(PERSIAN_ALPHABET, "".join(sorted(PERSIAN_ALPHABET)))


def fold(text: str) -> str:
    """Without the differences of case, accents, letter forms, digits, quotes, dashes and spacing."""
    return " ".join(_fold_characters(text).replace(HALF_SPACE, "").split())


def _fold_characters(text: str) -> str:
    if text.isascii():
        return text.lower().replace("`", "'")
    return "".join(map(_fold_character, text))


@lru_cache(maxsize=8192)
def _fold_character(character: str) -> str:
    if character in _PLAIN:
        return _PLAIN[character]
    parts = unicodedata.normalize("NFKD", unicodedata.normalize("NFKD", character).casefold())
    return "".join(map(_plain, parts))


def _plain(part: str) -> str:
    category = unicodedata.category(part)
    if (category == "Cf" and part != HALF_SPACE) or (category == "Mn" and _OPTIONAL_MARK.match(part)):
        return ""
    return str(int(part)) if category == "Nd" else _PLAIN.get(part, part)


def matcher(query: str) -> Callable[[str], bool]:
    """Tells whether a text holds every word of a search. Any text holds an empty search."""
    words = fold(query.replace(HALF_SPACE, " ")).split()

    def matches(text: str) -> bool:
        folded = fold(text)
        return all(word in folded for word in words)

    return matches


def sort_key(text: str) -> str:
    """Çelik stands with the Cs, and FM2 comes before FM10."""
    return re.sub("[0-9]+", lambda digits: digits[0].zfill(12), fold(text)).translate(_IN_ALPHABET_ORDER)


# Chinese, Japanese and Korean need no space beside a name, so only other letters make it part of a word.
_EAST_ASIAN = "\u1100-\u11ff\u2e80-\U0003ffff"
_LETTER = rf"[^\W_{_EAST_ASIAN}]"
_REST_OF_A_SYLLABLE = "[\u1160-\u11ff\u3099\u309a]"
_SPACES_ARE_OPTIONAL = re.compile(f"[\u0600-\u06ff{_EAST_ASIAN}]")
_GAP = rf"[\s{HALF_SPACE}-]"


class Mentions:
    """Finds names as whole words, however they are typed. It is used like a compiled pattern."""

    def __init__(self, names: Iterable[str]) -> None:
        folded = {fold(name.replace(HALF_SPACE, " ")) for name in names}
        longest_first = sorted(folded, key=lambda name: (-len(name), name))
        choices = "|".join(filter(None, map(_name_pattern, longest_first))) or "(?!)"
        self._pattern = re.compile(f"(?<!{_LETTER})(?:{choices})(?!{_LETTER}|{_REST_OF_A_SYLLABLE})")

    def search(self, text: str) -> bool:
        return bool(self._pattern.search(_fold_characters(text)))

    def sub(self, replacement: str, text: str) -> str:
        """All that is not a mention stays exactly as it was."""
        spans = [found.span() for found in self._pattern.finditer(_fold_characters(text))]
        if not spans:
            return text
        origins = [at for at, character in enumerate(text) for _ in _fold_character(character)]
        kept, position = [], 0
        for start, end in spans:
            kept.append(text[position : origins[start]])
            position = origins[end - 1] + 1
            while position < len(text) and _is_accent(text[position]):
                position += 1
        return replacement.join([*kept, text[position:]])


def mentions_of(names: Iterable[str]) -> Mentions:
    return Mentions(names)


def _name_pattern(name: str) -> str:
    words = filter(None, re.split(_GAP, name))
    if _SPACES_ARE_OPTIONAL.search(name):
        return f"{_GAP}*".join(f"{HALF_SPACE}*".join(map(re.escape, word)) for word in words)
    return f"{_GAP}+".join(map(re.escape, words))


def _is_accent(character: str) -> bool:
    return unicodedata.category(character) == "Mn" and not _fold_character(character)
