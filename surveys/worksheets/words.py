"""Ratings given in words, and their order."""

import re
from collections.abc import Collection

from surveys.worksheets.values import LONGEST_COMPARED, folded, is_placeholder

# Each runs from least to most; / joins words of one level. A sheet's words take the first that has them all.
_DEGREES = (
    "Low, Medium/Moderate/Med/Mid/Average, High",
    "L, M, H",
    "Very low, Low, Medium/Moderate/Med/Mid/Average, High, Very high",
    "VL, L, M, H, VH",
    "VL, L, ML, M, MH, H, VH",
    "VL, L, FL, M, FH, H, VH",
    "Low, Medium/Moderate, High, Critical/Extreme/Severe",
    "None/Negligible, Very low, Low, Medium/Moderate, High, Very high, Critical/Extreme",
    "Very low, Low, Fairly low/Medium low, Medium/Moderate, Fairly high/Medium high, High, Very high",
    "Faible, Moyen/Moyenne, Élevé/Élevée/Fort/Forte",
    "Gering/Niedrig, Mittel, Hoch",
    "Sehr gering, Gering/Niedrig, Mittel, Hoch, Sehr hoch",
    "Bajo/Baja, Medio/Media, Alto/Alta",
    "Muy bajo/Muy baja, Bajo/Baja, Medio/Media, Alto/Alta, Muy alto/Muy alta",
    "Baixo/Baixa, Médio/Média, Alto/Alta",
    "Düşük, Orta, Yüksek",
    "Çok düşük, Düşük, Orta, Yüksek, Çok yüksek",
    "کم, متوسط, زیاد",
    "خیلی کم/بسیار کم, کم, متوسط, زیاد, خیلی زیاد/بسیار زیاد",
    "低, 中, 高",
    "很低/极低, 低, 中, 高, 很高/极高",
)
# These run from least to most risk, whichever way the factor is put.
_OWN_WORDS = {
    "S": (
        "Minor, Moderate, Major, Catastrophic",
        "Negligible/Minor, Marginal, Critical, Catastrophic",
        "Negligible/Insignificant, Minor, Moderate, Major/Severe/Serious, Catastrophic/Critical",
        "Negligible/Insignificant, Minor, Serious/Major, Critical, Catastrophic",
        "Negligible/Insignificant, Minor, Moderate, Major, Severe",
        "轻微/轻度, 中/中等/一般, 严重, 致命, 灾难",
    ),
    "O": (
        "Remote, Uncommon, Occasional, Frequent",
        "Improbable, Remote, Occasional, Probable, Frequent",
        "Rare, Unlikely, Possible, Likely, Almost certain/Certain/Very likely",
        "Rare/Rarely, Occasional/Sometimes, Frequent/Often",
    ),
    "D": (
        "Easy, Moderate/Medium, Difficult/Hard",
        "Very easy, Easy, Moderate/Medium, Difficult/Hard, Very difficult/Very hard, Impossible/Undetectable",
        "Good, Fair/Moderate, Poor",
        "Almost certain/Certain, Very high, High, Moderately high, Moderate/Medium, Low, Very low, Remote, "
        "Very remote, Almost impossible/Absolute uncertainty/Impossible",
    ),
}

_BEFORE_REASON = re.compile(r"[(（]|\s[-–—]\s")
_NUMBERS = re.compile(r"[0-9]+(?:[,;\s]+[0-9]+){2,}")

Ladder = list[list[str]]


def _ladder(levels: str) -> Ladder:
    return [level.strip().split("/") for level in levels.split(",")]


def _levels(ladder: Ladder) -> dict[str, int]:
    return {folded(word): level for level, words in enumerate(ladder) for word in words}


_DEGREE_LADDERS = [_ladder(levels) for levels in _DEGREES]
_OWN_LADDERS = {factor: [_ladder(levels) for levels in ladders] for factor, ladders in _OWN_WORDS.items()}
_KNOWN = {
    word for ladders in (_DEGREE_LADDERS, *_OWN_LADDERS.values()) for one in ladders for word in _levels(one)
}


def without_reason(text: str) -> str:
    """“High (nobody checks it)” is High, where “Low - medium” is left as it is."""
    word, *reason = _BEFORE_REASON.split(text[:LONGEST_COMPARED], maxsplit=1)
    if not reason or not is_rating_word(word) or folded(word) == "none":  # “None (tested yearly)” is prose.
        return text
    is_range = any(is_rating_word(" ".join(reason[0].split()[:count])) for count in (1, 2))
    return text if is_range else word.strip()


def is_rating_word(text: str) -> bool:
    return len(text) < 30 and folded(text) in _KNOWN


def are_ratings(texts: Collection[str]) -> bool:
    """Whether a row is mostly ratings in words. One L may be a heading, but many are an expert's “low”."""
    return sum(map(is_rating_word, texts)) > max(2, len(texts) / 3)


def lists_ratings(text: str) -> bool:
    """Such as “MH, M, H”. “Low/Medium” and the fuzzy number “(5, 7, 9)” are one rating each."""
    if _NUMBERS.fullmatch(text := text[:LONGEST_COMPARED]):
        return True
    text = text.strip("()[]{}")
    for between, fewest in ((r"[,;\n]", 2), (r"[/\s]+", 3)):
        given = [part.strip() for part in re.split(between, text) if not is_placeholder(part.strip())]
        if len(given) >= fewest and all(map(is_rating_word, given)):
            return True
    return False


def are_degrees(words: Collection[str]) -> bool:
    """Low to high: for detection, that could be the chance of catching a failure, or of missing it."""
    return any(all(folded(word) in _levels(ladder) for word in words) for ladder in _DEGREE_LADDERS)


def possible_orders(factor: str, words: Collection[str]) -> list[list[str]]:
    """Each whole ladder that these words could come from, lowest first, in their own spelling."""
    spelling = {folded(word): word for word in words}
    is_lower = sum(map(str.islower, words)) >= len(words) / 2
    orders = []
    for ladder in (*_DEGREE_LADDERS, *_OWN_LADDERS.get(factor, ())):
        levels = _levels(ladder)
        used = {levels[word]: typed for word, typed in spelling.items() if word in levels}
        if len(used) == len(spelling):
            for level, typed in used.items():
                if typed.islower() and not is_lower:  # A lone “vh” among L, M and H
                    used[level] = next(word for word in ladder[level] if folded(word) == folded(typed))
            orders.append([used.get(level, usual[0]) for level, usual in enumerate(ladder)])
    return orders
