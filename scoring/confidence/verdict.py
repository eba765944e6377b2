"""How sure the ranking is, in words for someone with two minutes."""

from collections.abc import Iterator, Sequence

from scoring.analysis import Analysis
from scoring.analysis.notes import dominance
from scoring.common.wording import listed, percentage
from scoring.confidence.chances import Chances

SURE = 0.8
CLOSE = 0.5  # A rival with at least this part of the leader's chance is too close to call.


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


def summary(analysis: Analysis, chances: Sequence[Chances]) -> Iterator[str]:
    """`chances` is riskiest first."""
    if len(chances) < 2:
        if chances:
            yield f"{chances[0].code} is the only ranked failure mode, so there is no order to doubt."
        return
    yield _first_place(chances, alone=len(analysis.panel.raters) == 1)
    if 1 < analysis.shortlist < len(chances):
        yield _shortlist(chances, analysis.shortlist, alone=len(analysis.panel.raters) == 1)
    if analysis.panel.dominant:
        yield dominance(analysis.panel)
    yield from limits(analysis)


def _first_place(chances: Sequence[Chances], *, alone: bool) -> str:
    leader, *others = chances
    others.sort(key=lambda each: -each.first)
    if close := [each for each in others if each.rank == 1 or each.first >= CLOSE * leader.first > 0]:
        named = listed(f"{each.code} ({chance_in_words(each.first)})" for each in [leader, *close])
        return (
            f"First place is too close to call between {named}. The figures are their chances of being first."
        )
    chance = f"its chance of being first is {chance_in_words(leader.first)}"
    if leader.first < SURE:
        rival = f"{chance_in_words(others[0].first)} for {others[0].code}"
        return f"{leader.code} leads, but not safely: {chance}, against {rival}."
    if alone:
        return f"{leader.code} is first on this one expert's answers: {chance}."
    return f"{leader.code} is clearly first: {chance}."


def _shortlist(chances: Sequence[Chances], shortlist: int, *, alone: bool) -> str:
    doubtful = in_doubt(chances, shortlist)
    if not doubtful:
        return f"The shortlist of {shortlist:,} is settled{' on these answers' if alone else ''}."
    leaving = [each.code for each in doubtful if each.rank <= shortlist]
    joining = [each.code for each in doubtful if each.rank > shortlist]
    firm = sum(each.rank <= shortlist for each in chances) - len(leaving)
    changes = [
        f"{listed(codes)} could {verb}"
        for codes, verb in ((leaving, "drop off"), (joining, "join it"))
        if codes
    ]
    places = "no place is" if not firm else "1 place is" if firm == 1 else f"{firm:,} places are"
    return f"On the shortlist of {shortlist:,}, {places} firm. {'; '.join(changes)}."


def limits(analysis: Analysis) -> Iterator[str]:
    """What these figures cannot know."""
    experts = analysis.panel.raters
    if len(experts) == 1:
        yield (
            "With one expert, nobody can know whether another would agree. The chances allow only for "
            "the vagueness of the scale's terms, so the ranking is less sure than they suggest."
        )
    elif len(experts) == 2:
        yield (
            "With two experts, nobody can know which is nearer the truth where they differ, or whether "
            "they agree by luck. Take the chances as rough; a third expert would help most."
        )
    if analysis.counts_interactions:
        yield (
            "The chances take the network's links, and any figures entered directly, as exact. "
            "They allow only for doubt about the ratings."
        )
