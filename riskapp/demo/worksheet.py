"""The demo before anyone has answered.

In worksheet.csv an empty text repeats the one above it. S, O and D are no results: they are the ranks that
the simulated answers scatter around. Rows with the same effect share the Severity of the first.
"""

import csv
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from riskapp.demo import story
from surveys.domain.shipped_scales import OCCURRENCE, PROCESS_DETECTION, PROCESS_SEVERITY, USUAL_FACTOR_NAMES
from surveys.domain.snapshot import Expert, Factor, FailureMode, Snapshot

SCALES = {"S": PROCESS_SEVERITY, "O": OCCURRENCE, "D": PROCESS_DETECTION}
TEXTS = ("code", "step", "function", "name", "effect", "cause", "prevention", "detection")


def unrated_study() -> Snapshot:
    return Snapshot(
        plant=story.PLANT,
        title=story.TITLE,
        source=story.SOURCE,
        introduction=story.INTRODUCTION,
        header=story.TITLE_BLOCK,
        scales=(),
        factors=tuple(Factor(code, USUAL_FACTOR_NAMES[code], scale.name) for code, scale in SCALES.items()),
        failure_modes=tuple(_rows()),
        experts=tuple(Expert(f"E{number}", role) for number, role in enumerate(story.PANEL, start=1)),
    )


@cache
def true_ranks() -> dict[tuple[str, str], int]:
    """By row and factor."""
    return {(line["code"], code): int(line[code]) for line in _lines() for code in SCALES if line[code]}


def _lines() -> list[dict[str, str]]:
    with Path(__file__).with_name("worksheet.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def _rows() -> Iterator[FailureMode]:
    texts: dict = {}
    first_with_effect: dict[str, str] = {}
    for line in _lines():
        texts |= {name: line[name] for name in TEXTS if line[name]}
        first = first_with_effect.setdefault(texts["effect"], line["code"])
        yield FailureMode(**texts, shares={} if first == line["code"] else {"S": first})
