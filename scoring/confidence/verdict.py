"""How sure the ranking is, in words for someone with two minutes."""

from collections.abc import Iterator, Sequence

from scoring.analysis import Analysis
from scoring.analysis.notes import dominance
from scoring.common.wording import isolated, listed, percentage, short_name
from scoring.confidence.chances import Chances

SURE = 0.8
UNLIKELY_TO_JOIN = "still join it, but that is unlikely"
CLOSE = 0.5  # A rival with at least this part of the leader's chance is too close to call.
LEAST_RELIABILITY = 0.25  # Below this, the order is mostly luck.
MOST_NAMED, LONGEST_NAME = 3, 80
OVERTAKEN = (
    "A lower row can have the higher chance, because the chances treat an unusual rating as partly luck, "
    "most of all where the experts disagree."
)


def chance_in_words(chance: float) -> str:
    """A finite number of draws cannot show that anything is certain or impossible."""
    return "over 99%" if chance > 0.99 else "under 1%" if chance < 0.01 else percentage(chance)


def in_doubt(chances: Sequence[Chances], shortlist: int) -> list[Chances]:
    """Those that may well be on the wrong side of the shortlist's edge."""
    return [
        each
        for each in chances
        if (each.shortlisted < SURE if each.rank <= shortlist else each.shortlisted > 1 - SURE)
    ]


def summary(analysis: Analysis, chances: Sequence[Chances], reliability: float) -> Iterator[str]:
    """`chances` is riskiest first."""
    if len(chances) == 1:
        yield f"{_name(chances[0])} is the only ranked failure mode, so there is no order to doubt."
        return
    if reliability < LEAST_RELIABILITY:
        yield (
            "The panel cannot tell these failure modes apart: the experts differ more than the "
            "failure modes do, so the order is mostly luck."
        )
    yield _first_place(chances) + f" {OVERTAKEN}" * _is_overtaken(chances)
    if 1 < analysis.shortlist < len(chances):
        yield _shortlist(chances, analysis.shortlist)
    if analysis.panel.dominant:
        yield dominance(analysis.panel)


def _is_overtaken(chances: Sequence[Chances]) -> bool:
    """Whether a lower row is likelier to be first than any that ranks first, in the whole percents shown."""
    return max(chances, key=lambda each: round(100 * each.first)).rank > 1


def _first_place(chances: Sequence[Chances]) -> str:
    if len(tied := [each for each in chances if each.rank == 1]) > 1:
        likeliest = chance_in_words(max(each.first for each in tied))
        each = "each" if len({each.first for each in tied}) == 1 else "the likeliest"
        return f"{_names(tied)} tie for first place ({each} has a chance of {likeliest} of being first)."
    leader, rival = chances[0], max(chances[1:], key=lambda each: each.first)
    sentence = f"{_name(leader)} ranks first ({chance_in_words(leader.first)} chance of being first)"
    if rival.first >= CLOSE * leader.first:
        return f"{sentence}, but it is too close to call: {_name(rival)} has {chance_in_words(rival.first)}."
    return f"{sentence}."


def _shortlist(chances: Sequence[Chances], shortlist: int) -> str:
    length = sum(each.rank <= shortlist for each in chances)  # A tie for the last place adds to it.
    doubtful = sorted(in_doubt(chances, shortlist), key=lambda each: each.shortlisted)
    if not doubtful:
        return f"The shortlist of {length:,} is settled."
    leaving = [each for each in doubtful if each.rank <= shortlist]
    joining = [each for each in reversed(doubtful) if each.rank > shortlist]
    firm = length - len(leaving)
    changes = [
        f"{_names(rows)} could {verb}."
        for rows, verb in ((leaving, "drop off"), (joining, "join it" if leaving else UNLIKELY_TO_JOIN))
        if rows
    ]
    places = "no place is" if not firm else "1 place is" if firm == 1 else f"{firm:,} places are"
    return " ".join([f"On the shortlist of {length:,}, {places} firm.", *changes])


def _name(row: Chances) -> str:
    return isolated(short_name(row.name, LONGEST_NAME))


def _names(rows: Sequence[Chances]) -> str:
    """In quotes, because a name may hold a comma or an “and” of its own."""
    more = [f"{len(rows) - MOST_NAMED:,} more"] * (len(rows) > MOST_NAMED)
    return listed([*(f"“{_name(row)}”" for row in rows[:MOST_NAMED]), *more])


def not_measured(analysis: Analysis) -> Iterator[str]:
    if analysis.group.agreed.all():
        reason = "the ratings were agreed, not given independently"
    elif len(analysis.panel.raters) == 1:
        reason = "with one response, nobody can know whether another expert would agree"
    else:
        reason = "no two experts rated the same thing"
    yield f"How sure the ranking is cannot be measured: {reason}."


def limits(analysis: Analysis) -> Iterator[str]:
    """What these figures cannot know."""
    if len(analysis.panel.raters) == 2:
        yield (
            "With two experts, nobody can know which is nearer the truth where they differ, or whether "
            "they agree by luck. Take the chances as rough; a third expert would help most."
        )
    if analysis.counts_interactions:
        yield (
            "The chances take the network's links, and any figures entered directly, as exact. "
            "They allow only for doubt about the ratings."
        )
