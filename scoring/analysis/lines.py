"""A study with its worksheet ratings, as the lines that go into a sheet."""

from collections.abc import Container, Iterator
from functools import lru_cache
from math import isclose

from scoring.analysis.worksheet import Worksheet, WorksheetRatings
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


def corrects_an_only_answer(fmea: Fmea, worksheet: Worksheet) -> bool:
    """Whether the correction for leniency has moved a rating in the lines off its one expert's answer."""
    for kind, ratings in ((RATING, worksheet.initial), (AFTER, worksheet.today)):
        for row, column in zip(*((ratings.raters == 1) & (ratings.corrections != 0)).nonzero(), strict=True):
            line, factor = fmea.lines[row], list(fmea.factors)[column]
            answer = ratings.mean_ranks[row, column] - ratings.corrections[row, column]
            if not line.retired and not isclose(fmea.ranks(line, kind).get(factor, answer), answer):
                return True
    return False


def _ratings(worksheet: Worksheet, row: int, mode: FailureMode) -> Iterator[tuple[str, str, bool]]:
    """(field, label, whether the team gave it). The row's own reassessment replaces imported ratings."""
    imported = {} if worksheet.reassessed_itself[row] else mode.after_action
    reassessed = dict(zip(worksheet.today.scales, worksheet.reassessed[row].tolist(), strict=True))
    yield from _rated(RATING, worksheet.initial, row, reassessed)
    yield from ((f"{AFTER} {code}", imported[code], True) for code in imported if not reassessed.get(code))
    if any(reassessed.values()):
        codes = [code for code in reassessed if reassessed[code] or not imported]
        yield from _rated(AFTER, worksheet.today, row, codes)


def _rated(
    kind: str, ratings: WorksheetRatings, row: int, factors: Container[str]
) -> Iterator[tuple[str, str, bool]]:
    cells = zip(ratings.scales, ratings.labels(row), ratings.agreed_in[row].tolist(), strict=True)
    return (
        (f"{kind} {code}", label, agreed > 0) for code, label, agreed in cells if label and code in factors
    )


@lru_cache(maxsize=1000)
def _priority(severity: float, occurrence: float, detection: float) -> str:
    return str(action_priority(severity, occurrence, detection))
