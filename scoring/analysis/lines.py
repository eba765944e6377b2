"""A study with its worksheet ratings, as the lines that go into a sheet."""

from collections.abc import Iterator
from functools import lru_cache

from scoring.analysis.worksheet import Worksheet
from scoring.methods import action_priority
from surveys.domain.snapshot import FailureMode, Snapshot
from surveys.worksheets.lines import AFTER, RATING, Fmea, Line, RatedFactor, action_cells, text_cells


def fmea_of(study: Snapshot, worksheet: Worksheet) -> Fmea:
    scales, actions = worksheet.today.scales, action_cells(study.actions)
    factors = {
        factor.code: RatedFactor(factor.name, dict(zip(each.scale.labels, each.ranks.tolist(), strict=True)))
        for factor, each in zip(study.factors, scales.values(), strict=True)
    }
    lines = []
    for row, mode in enumerate(study.failure_modes):
        ratings = list(_ratings(worksheet, row, mode))
        cells = text_cells(mode) | {field: label for field, label, _ in ratings}
        unagreed = [field for field, _, is_agreed in ratings if not is_agreed]
        lines.append(Line(mode.code, cells, actions.get(mode.code, ()), mode.retired, unagreed, mode.shares))
    has_priority = all(code in scales and scales[code].runs_to_ten for code in "SOD")
    return Fmea(dict(study.header), lines, factors, _priority if has_priority else None)


def _ratings(worksheet: Worksheet, row: int, mode: FailureMode) -> Iterator[tuple[str, str, bool]]:
    """(field, label, whether the team gave it). A reassessment replaces imported ratings after action."""
    kinds = {RATING: worksheet.initial}
    if worksheet.reassessed[row].any():
        kinds[AFTER] = worksheet.today
    else:
        yield from ((f"{AFTER} {code}", label, True) for code, label in mode.after_action.items())
    for kind, ratings in kinds.items():
        cells = zip(ratings.scales, ratings.labels(row), ratings.agreed_in[row].tolist(), strict=True)
        yield from ((f"{kind} {code}", label, agreed > 0) for code, label, agreed in cells if label)


@lru_cache(maxsize=1000)
def _priority(severity: float, occurrence: float, detection: float) -> str:
    return str(action_priority(severity, occurrence, detection))
