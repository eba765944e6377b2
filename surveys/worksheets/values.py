"""Words and numbers as people type them, in any script."""

import re
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache

from surveys.domain.text import HALF_SPACE, fold

LONGEST_COMPARED = 300
_NUMBER = r"[0-9]{1,9}(?:[.,][0-9]{1,20})?"
_PLAIN = re.compile(rf"['+]?(-?{_NUMBER}(?:E[+-][0-9]{{2}})?)\.?")
_OUT_OF = re.compile(rf"({_NUMBER}) ?/ ?(?:5|10)")
_NUMBER_FIRST = re.compile(rf"\(?({_NUMBER})(?:\s*[-–—:=.)(]\s*|\s+)\(?([^\W\d_].*)", re.DOTALL)
# “7 (1 in 100)”
_ODDS_AFTER = re.compile(r"([0-9]{1,2})(?: ?[(:=]| [-–—]) ?([<>≤≥~ ]*(?:1 in [0-9]|[0-9.,]+ ?%).*)")
_NUMBER_LAST = re.compile(rf"([^\W\d_][^\d]*?)(?:\s*[(\[=:]|\s[-–—])\s*({_NUMBER})[)\]]?")
_SECOND_RATING = re.compile(r"\)[\s,;/]*[0-9]")  # “7 (plant), 9 (user)”
_CLASS = re.compile(r"([SODLPF])([0-9]{1,2})")
# What follows the first number of “3 or 4”, “1 in 1000”, “2-Oct” or “5 per year”.
_NOT_A_LABEL = re.compile(
    r"\w{1,4}\W{0,2}[0-9]|[ex]\W?[0-9]|(per|times?|ppm|(second|minute|hour|day|week|month|year)s?)\b"
    r"|(jan|feb|mar|apr|may|jun|jul|aug|sept?|oct|nov|dec)\b",
    re.IGNORECASE,
)
_NOTHING = {"", "na", "n a", "tbd", "tbc", "nan", "null", "not applicable", "cannot judge", "don t know"}
_NONE = {"none", "nil", "nothing", "aucun", "aucune", "keine", "ninguno", "nenhum", "yok", "ندارد", "无"}
_BEFORE_NUMBER = re.compile(r"(?<=[^\W\d_])[\W_]*0*(?=[0-9])")
_DATE = re.compile(r"[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{1,4}( [0-9:]+)?")


def folded(text: str) -> str:
    """Text without case, accents or punctuation, for comparing."""
    return _folded(text[:LONGEST_COMPARED])


@lru_cache(maxsize=8192)
def _folded(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", fold(text.replace("×", " x ").replace(HALF_SPACE, " "))))


def expert_key(name: str) -> str:
    """The same for “DM3”, “DM 3”, “dm-3” and “DM03”."""
    return _BEFORE_NUMBER.sub("", " ".join(fold(name[:LONGEST_COMPARED]).split())).rstrip(".:")


def western_digits(text: str) -> str:
    if text.isascii():
        return text
    text = re.sub(r"\d", lambda digit: str(int(digit[0])), text)
    return text.translate(str.maketrans("٫،．，（）", ".,.,()", "٬"))


def is_placeholder(text: str) -> bool:
    """A dash, “n/a” or the like."""
    return len(text) < 20 and folded(text) in _NOTHING


def says_none(text: str) -> bool:
    return is_placeholder(text) or (len(text) < 20 and folded(text) in _NONE)


def is_error(text: str) -> bool:
    """What a formula shows in place of its number, such as #VALUE!."""
    return text.startswith("#")


def is_date(text: str) -> bool:
    return bool(_DATE.fullmatch(text))


def number_in(text: str) -> float | None:
    return labelled_number(text)[0]


def labelled_number(text: str) -> tuple[float | None, str]:
    """The number in “8”, “۸”, “8,0”, “8/10”, “8 - High” or “High (8)”, and the words beside it."""
    return _labelled_number(text[:LONGEST_COMPARED])


@lru_cache(maxsize=8192)
def _labelled_number(text: str) -> tuple[float | None, str]:
    text = western_digits(text).replace("**", " ").strip("* ")  # Markdown's bold
    if len(numbered_lines(text)) > 1 or _SECOND_RATING.search(text):
        return None, ""
    if found := _PLAIN.fullmatch(text) or _OUT_OF.fullmatch(text):
        number, label = found[1], ""
    elif (found := _ODDS_AFTER.fullmatch(text)) or (
        (found := _NUMBER_FIRST.fullmatch(text)) and not _NOT_A_LABEL.match(found[2])
    ):
        number, label = found.groups()
    elif found := _NUMBER_LAST.fullmatch(text) or _CLASS.fullmatch(text):
        label, number = found.groups()
    else:
        return None, ""
    return float(number.replace(",", ".")), label


def numbered_lines(text: str) -> list[str]:
    """A cell's lines, if each holds a number; or else the cell whole."""
    lines = [line for line in text.split("\n", 20) if line.strip()]
    numbered = len(lines) > 1 and all("\n" not in line and number_in(line) is not None for line in lines)
    return lines if numbered else [text]


def is_bare_number(text: str) -> bool:
    number, label = labelled_number(text)
    return number is not None and not label


def distinct_names(headings: Iterable[str]) -> list[str]:
    """Each heading on one line. A second “Notes” is “Notes (2)”."""
    names: dict[str, None] = {}
    counts: Counter[str] = Counter()
    for heading in headings:
        name = line = " ".join(heading[:LONGEST_COMPARED].split())
        while name in names:
            counts[line] += 1
            name = f"{line} ({counts[line] + 1})"
        names[name] = None
    return list(names)


def phrase_pattern(phrases: str) -> re.Pattern[str]:
    """Finds any of the comma-separated phrases in folded text. A * stands for any ending."""
    choices = []
    for phrase in filter(str.strip, phrases.split(",")):
        words = [folded(word) + (r"\w*" if word.endswith("*") else "") for word in phrase.split()]
        pattern = " ?".join(words)
        # Chinese has no spaces between words, but a narrow column's line breaks come anywhere.
        is_chinese = re.search("[\u4e00-\u9fff]", pattern)
        choices.append(" ?".join(pattern) if is_chinese else rf"(?<![a-zء-ی]){pattern}(?![a-zء-ی])")
    return re.compile("|".join(choices))


def phrase_set(phrases: str) -> frozenset[str]:
    return frozenset(folded(phrase) for phrase in phrases.split(",") if phrase.strip())
