"""Which columns hold the ratings, and which the second set that follows the actions.

Without an RPN, ranks are preferred to chances and counts. A second set is after action if its heading says
so, or if it follows the RPN or the actions. Further factors that the RPN proves are coded X1 and X2.
"""

import math
from itertools import dropwhile, pairwise

from surveys.worksheets import vocabulary
from surveys.worksheets.columns import NO_ROLE, Column
from surveys.worksheets.roles import AFTER_ROLES, RATING_ROLES
from surveys.worksheets.values import folded, phrase_pattern

Claims = dict[str, list[Column]]
PREFERRED_CONTENT = ("numbers", "words", "nothing", "labels", "text")
RATED_TEXTS = {"severity": "effect", "occurrence": "cause", "detection": "controls"}
HIGHEST_RANK = 100
_RATING = phrase_pattern("rating, rank, ranking, score, index, note, cotation, puan")
_MEAN = phrase_pattern(f"{vocabulary.MEANS}, consensus, agreed")
_EXPERT = phrase_pattern(vocabulary.EXPERTS)


def plainly(role: str, columns: list[Column]) -> list[Column]:
    """The free columns whose heading names this role before any other."""
    return [column for column in columns if not column.role and column.meanings[:1] == [(role, True)]]


def hinting(role: str, columns: list[Column]) -> list[Column]:
    return [
        column
        for column in columns
        if not column.role and (role, False) in column.meanings and column.meanings[0].role not in NO_ROLE
    ]


def rating_claims(columns: list[Column]) -> Claims:
    """For each rating role, before and after action, the columns that could have it, the best first."""
    claims = {role: plainly(role, columns) for role in RATING_ROLES}
    if any(column.headings[-1] == "Ş" for column in claims["severity"]) and not claims["detection"]:
        # In Turkish, S is detection.
        claims["detection"] = [column for column in claims["severity"] if column.headings[-1] == "S"]
        claims["severity"] = [column for column in claims["severity"] if column.headings[-1] != "S"]
    if not claims["severity"] and {"W", "A"} <= (letters := {column.heading for column in columns}):
        # In German, A is the occurrence beside B, and the severity beside W.
        claims["severity"] = [column for column in columns if column.heading == "A" and "B" not in letters]
    for role in RATING_ROLES:
        chosen = [column for column in columns if column.role == role]
        if not chosen and not any(_is_first_set(column) for column in claims[role]):
            claims[role] += _hinted_ratings(role, columns, claims) or _beside_their_text(role, columns)
        elif not any(column.is_marked_after for column in claims[role]):
            hinted = _hinted_ratings(role, columns, claims)
            claims[role] += [c for c in hinted if c.is_marked_after and ("rpn", False) not in c.meanings]
        claims[role] = sorted(claims[role] + chosen, key=lambda column: column.number)
    boundary = _end_of_first_set(claims, columns)
    seconds = [one for claimed in claims.values() for one in claimed if _is_after(one, claimed, boundary)]
    for role in RATING_ROLES:
        after = [column for column in claims[role] if _joins(column, seconds)]
        claims[AFTER_ROLES[role]] = after
        claims[role] = [column for column in claims[role] if column not in after]
    return {role: sorted(claimed, key=rating_preference) for role, claimed in claims.items()}


def rating_preference(column: Column) -> tuple[int, bool, bool]:
    """Ranks before chances and counts, and a panel's mean before its members' ratings."""
    off_scale = sum(not 1 <= number <= HIGHEST_RANK for number in column.numbers.values() if number)
    is_mean = bool(_MEAN.search(folded(column.heading)))
    return PREFERRED_CONTENT.index(column.content), off_scale > len(column.values) / 2, not is_mean


def _beside_their_text(role: str, columns: list[Column]) -> list[Column]:
    """“Rating” after the effect is the severity, and so on."""
    described = plainly(RATED_TEXTS[role], columns)
    return [
        column
        for before, column in pairwise(columns)
        if before in described
        and not column.role
        and column.content == "numbers"
        and _RATING.fullmatch(folded(column.heading))
    ]


def _is_first_set(column: Column) -> bool:
    return column.content not in ("labels", "text") and not column.is_marked_after


def _hinted_ratings(role: str, columns: list[Column], claims: Claims) -> list[Column]:
    taken = [column for claimed in claims.values() for column in claimed]
    hinted = [column for column in hinting(role, columns) if column not in taken and _looks_rated(column)]
    # C is the consequence beside L, and the criticality beside G.
    return [column for column in hinted if ("rpn", False) not in column.meanings] or hinted


def _looks_rated(column: Column) -> bool:
    if column.content == "words":
        return ("controls", True) not in column.meanings
    return column.content == "numbers" or len(folded(column.headings[-1])) == 1


def _from_the_first(claimed: list[Column]) -> list[Column]:
    """Without the targets or revised ratings that some forms put in front."""
    return list(dropwhile(lambda column: column.is_marked_after, claimed)) or claimed


def _end_of_first_set(claims: Claims, columns: list[Column]) -> float:
    """At its RPN or its actions, or where the set starts again."""
    claims = {role: _from_the_first(claimed) for role, claimed in claims.items()}
    firsts = sorted(claimed[0].number for claimed in claims.values() if claimed)
    sets = max(
        sum(bool(_EXPERT.search(folded(one.heading))) for one in claimed) for claimed in claims.values()
    )
    if len(firsts) < 2 or sets > 1:  # A second expert's ratings are not those after action.
        return math.inf
    ends = [column.number for role in ("rpn", "priority", "action") for column in plainly(role, columns)]
    ends = [number for number in ends if number > firsts[1]]
    numbered = [[one.number for one in claimed if one.content == "numbers"] for claimed in claims.values()]
    again = [numbers[1] for numbers in numbered if len(numbers) > 1]
    if len(again) > 1 and (ends or max(map(len, numbered)) == 2) and min(again) > firsts[-1]:
        ends.append(min(again) - 1)
    return min(ends, default=math.inf)


def _is_after(column: Column, claimed: list[Column], boundary: float) -> bool:
    """Whether this is a factor's second rating."""
    if column.is_marked_after and not all(other.is_marked_after for other in claimed):
        return True
    return column.number > boundary >= _from_the_first(claimed)[0].number


def _joins(column: Column, seconds: list[Column]) -> bool:
    """A rating among the second set belongs to it, though its first may have gone unrecognised."""
    if column in seconds or column.role:
        return column in seconds
    beside = [other for other in seconds if abs(other.number - column.number) == 1]
    return column.is_marked_after and bool(beside)
