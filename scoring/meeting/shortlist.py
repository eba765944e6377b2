"""The shortlist as it stands, what the last cell did to it, and whether more can change it."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from scoring.analysis import Analysis, analyse
from scoring.common.wording import short_name
from scoring.meeting.priorities import UNLIKELY_TO_CHANGE_IT, Priorities
from surveys.domain.snapshot import NO_ANSWER, Snapshot, positions

LONGEST_NAME = 70


def shortlist_of(analysis: Analysis) -> list[tuple[str, int]]:
    """(code, rank), riskiest first."""
    return [
        (analysis.group.modes[row].code, int(analysis.headline.ranks[row])) for row in analysis.shortlisted
    ]


def standing(analysis: Analysis, number: int, last_cell: tuple[str, str] | None) -> dict[str, Any]:
    """JSON-ready. `last_cell` is the one that the meeting, the round of this `number`, dealt with last."""
    before = analyse(_without_cell(analysis.study, number, *last_cell)) if last_cell else analysis
    now, earlier = dict(shortlist_of(analysis)), dict(shortlist_of(before))
    names = {mode.code: short_name(mode.name, LONGEST_NAME) for mode in analysis.group.modes}
    return {
        "places": [
            {
                "rank": rank,
                "name": names[code],
                "new": code not in earlier,
                "up": earlier.get(code, rank) - rank,
            }
            for code, rank in now.items()
        ],
        "left": [names.get(code, code) for code in earlier if code not in now],
    }


def _without_cell(study: Snapshot, number: int, mode: str, factor: str) -> Snapshot:
    rows, meeting = positions(study.failure_modes), study.rounds[number - 1]
    source = study.failure_modes[rows[mode]].shares.get(factor, mode)
    responses = [replace(each, ratings=each.ratings.copy()) for each in meeting.responses]
    for each in responses:
        each.ratings[rows[source], positions(study.factors)[factor]] = NO_ANSWER
    others = {code: each for code, each in meeting.agreed.get(source, {}).items() if code != factor}
    meeting = replace(meeting, responses=tuple(responses), agreed=meeting.agreed | {source: others})
    return replace(study, rounds=(*study.rounds[: number - 1], meeting, *study.rounds[number:]))


def is_settled(priorities: Priorities, cells_left: Iterable[tuple[str, str]]) -> bool:
    """Whether these cells are unlikely to change which rows are on the shortlist."""
    worth = sum(priorities.worth.get(mode, {}).get(factor, 1) for mode, factor in cells_left)
    return priorities.measured and worth < UNLIKELY_TO_CHANGE_IT
