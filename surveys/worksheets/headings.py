"""What a heading may mean. Its column's values decide between the meanings."""

import re
from functools import lru_cache
from typing import NamedTuple

from surveys.worksheets import vocabulary
from surveys.worksheets.roles import RATING_ROLES
from surveys.worksheets.values import LONGEST_COMPARED, folded, phrase_pattern, phrase_set

MOST_WORDS = 7
_PHRASES = {role: phrase_pattern(phrases) for role, phrases in vocabulary.PHRASES.items()}
_HINTS = {role: phrase_pattern(phrases) for role, phrases in vocabulary.HINTS.items()}
_LETTERS = {role: phrase_set(letters) for role, letters in vocabulary.LETTERS.items()}
_WHOLE_HINTS = {role: phrase_set(phrases) for role, phrases in vocabulary.WHOLE_HINTS.items()}
_AFTER = phrase_pattern(vocabulary.AFTER_ACTION)
_BEFORE = phrase_pattern("initial, before, pre, current, original, inherent")
_QUALIFIER = phrase_pattern("potential, possible, current, root, of, the, s, o, d, potentiel*, 潜在, بالقوه")
_PROPOSED = phrase_pattern(vocabulary.PROPOSED)
_CAMEL_CASE = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
_BRACKETS = re.compile(r"[(\[（][^)\]）]*[)\]）]?")
_HELP = re.compile(
    r"[:?：]|\s[-–—]\s|\s(?=(?:What|How|Which|Why|In what|List|Describe|Enter|(?<!Failure )Rate)\s)"
)
_ABBREVIATION = re.compile(r"(?<=\s)\((S|O|D|RPN)\)")
_PRIMED = re.compile("[A-Z]{1,3}['’′]")  # G' is G after action.
_TWO_THINGS = re.compile("[/&]| (?:and|or|et|und|y|e|ve) ", re.IGNORECASE)
_CODE = f"(?:{_PHRASES['code'].pattern})"
_REFERENCE = re.compile(
    rf"{_CODE}(?: \w+){{1,3}}|(?:\w+ ){{1,3}}{_CODE}"
)  # “Control plan ref.”, “Action no.”
_NUMBERING = re.compile(r"^[0-9]{1,2} (?=\D)")
_RATING_WORD = re.compile(r"\b(?:rating|rank|ranking|score|value)\b")
_FILLER = re.compile(
    r"\b(?:e|dm|tm|expert) ?[0-9]+ | (?:e|dm|tm|expert) ?[0-9]+$"
    r"|[0-9]+|\b(?:to|rating|rank|ranking|score|value|initial|before|current|original|pre|potential)\b"
)


class Meaning(NamedTuple):
    role: str
    plain: bool  # False where the heading only hints at the role.


def _shortened(word: str) -> set[str]:
    return {word, *(word[:gap] + word[gap + 1 :] for gap in range(1, len(word)))}


_KNOWN_WORDS = {
    word
    for phrases in (*vocabulary.PHRASES.values(), *vocabulary.HINTS.values())
    for phrase in phrase_set(phrases)
    for word in phrase.split()
}
_SPELLINGS = {slip: word for word in vocabulary.SPELT.split() for slip in _shortened(word)}


def meanings(heading: str) -> tuple[Meaning, ...]:
    """The roles that a heading could stand for, the likeliest first."""
    return _meanings(heading[:LONGEST_COMPARED].strip())


def is_heading(text: str) -> bool:
    return bool(meanings(text))


def says_after_action(heading: str) -> bool:
    if _PRIMED.fullmatch(heading):
        return True
    words = _words(_HELP.split(heading[:LONGEST_COMPARED])[0])
    return bool(_AFTER.search(words)) and not _BEFORE.search(words)


def says_proposed(heading: str) -> bool:
    return bool(_PROPOSED.match(_words(heading[:LONGEST_COMPARED])))


def rating_named(text: str) -> str | None:
    """The rating that a text names and nothing more, as “Sev” and “Severity rating (1-10)” do."""
    words = _words(_BRACKETS.sub(" ", text)) if len(text) < 60 and "[" not in text else ""
    if any(map(str.isdigit, _BRACKETS.sub("", text[:60]))) or (
        _BRACKETS.search(text) and not re.search(r"\([01] ?\D", text)
    ):
        return None
    words = " ".join(_RATING_WORD.sub(" ", words).split())
    named = (role for role in RATING_ROLES if words in _LETTERS[role] or _PHRASES[role].fullmatch(words))
    return next(named, None)


@lru_cache(maxsize=8192)
def _meanings(heading: str) -> tuple[Meaning, ...]:
    if heading in ("#", "№"):
        return (Meaning("code", True),)
    bare = _BRACKETS.sub(" ", heading)
    # Help text after the heading proper names other columns: “Severity: how bad is the effect?”
    proper, *rest = _HELP.split(bare, maxsplit=1)
    names_a_rating = bool(rest) and len(rest[0]) > 3 and rating_named(rest[0])  # “After action - severity”
    readings = (bare if names_a_rating else proper, bare, *_BRACKETS.findall(heading))
    found = next(filter(None, (_matches(_words(reading)) for reading in readings)), ())
    if _ABBREVIATION.search(heading) and not any(meaning.role in ("rpn", *_LETTERS) for meaning in found):
        found = (*_matches(folded(_ABBREVIATION.findall(heading)[0])), *found)
    if len(found) > 1 and _TWO_THINGS.search(bare):
        return found[1:] if _is_aside(found[0].role, bare) else found
    if found and found[0].role in ("controls", "action") and _REFERENCE.fullmatch(_words(proper)):
        return (Meaning("other", True),)
    return found


def _is_aside(role: str, heading: str) -> bool:
    """The second half of “Actions / comments”, “Action and status” or “Mitigation / control”."""
    first_half = _matches(_words(_TWO_THINGS.split(heading)[0]))
    return role == "other" or (role in ("status", "controls") and first_half[:1] == (("action", True),))


def _words(text: str) -> str:
    words = _NUMBERING.sub("", folded(_CAMEL_CASE.sub(" ", text).replace("#", " no "))).split()
    if len(words) > 2 and all(len(word) == 1 for word in words):  # Written downwards, a letter a line.
        words = ["".join(words)]
    return " ".join(map(_mended, words[:MOST_WORDS]))


def _mended(word: str) -> str:
    if not 6 <= len(word) <= 15 or word in _KNOWN_WORDS:
        return word
    return next((_SPELLINGS[slip] for slip in sorted(_shortened(word)) if slip in _SPELLINGS), word)


def _matches(words: str) -> tuple[Meaning, ...]:
    whole = " ".join(_FILLER.sub(" ", _AFTER.sub(" ", words)).split()) or words
    found = [Meaning(role, True) for role, letters in _LETTERS.items() if whole in letters]
    found += [Meaning(role, True) for role, pattern in _PHRASES.items() if pattern.search(words)]
    if " x " in words and sum(meaning.role in RATING_ROLES for meaning in found) > 1:
        return (Meaning("rpn", True),)
    found += [Meaning(role, False) for role, pattern in _HINTS.items() if pattern.search(words)]
    found += [Meaning(role, False) for role, phrases in _WHOLE_HINTS.items() if {whole, words} & phrases]
    return tuple(found)


def is_only_heading(text: str) -> bool:
    """Whether a text is a heading and nothing more, as “Potential failure mode” is and “No effect” is not."""
    rest = _words(_BRACKETS.sub(" ", text[:LONGEST_COMPARED]))
    for role, pattern in (*_PHRASES.items(), *_HINTS.items()):
        rest = rest if role == "code" else pattern.sub(" ", rest)
    return is_heading(text) and not _QUALIFIER.sub("", rest).strip()
