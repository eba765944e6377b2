"""How a worksheet's rows relate to each other."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from surveys.domain.snapshot import FailureMode, Setup, positions

# Below the structure levels, outermost first. Each text spans the rows that agree up to its column.
SPANNING_COLUMNS = ("step", "function", "requirement", "name", "effect")


def spanning_texts(mode: FailureMode) -> list[tuple[str, str]]:
    """(column, text), outermost first."""
    levels = [("structure", level) for level in mode.structure]
    return [*levels, *((column, getattr(mode, column)) for column in SPANNING_COLUMNS)]


def own_columns(modes: Iterable[FailureMode]) -> list[str]:
    return in_one_order(tuple(mode.extra) for mode in modes)


def in_one_order(rows: Iterable[tuple[str, ...]]) -> list[str]:
    """All of the rows' headings, in an order that fits every row."""
    headings: list[str] = []
    for row in dict.fromkeys(rows):
        place = len(headings)
        for heading in reversed(row):
            if heading not in headings:
                headings.insert(place, heading)
            place = headings.index(heading)
    return headings


def rated_rows(study: Setup) -> NDArray[np.intp]:
    """(failure mode, factor): the position of the row whose rating each cell takes. Most take their own."""
    rows = np.arange(len(study.failure_modes)).repeat(len(study.factors)).reshape(-1, len(study.factors))
    row_of, column_of = positions(study.failure_modes), positions(study.factors)
    for row, mode in enumerate(study.failure_modes):
        for factor, source in mode.shares.items():
            rows[row, column_of[factor]] = row_of[source]
    return rows


def shared_cells(study: Setup) -> NDArray[np.bool_]:
    """(failure mode, factor): those that take another row's rating, and those that give it."""
    sources = rated_rows(study)
    shared = sources != np.arange(len(sources))[:, None]
    shared[sources[shared], shared.nonzero()[1]] = True
    return shared


def sharing_problems(shares: Mapping[str, Mapping[str, str]]) -> Iterator[tuple[str, str, str]]:
    """From each row's `shares`, by code: (row, factor, what is wrong)."""
    for code, sources in shares.items():
        for factor, source in sources.items():
            if source == code:
                yield code, factor, f"{code} cannot take its rating from itself."
            elif further := shares.get(source, {}).get(factor):
                yield (
                    code,
                    factor,
                    f"{code} cannot take the rating of {source}, which takes it from {further}.",
                )


def without_retired(modes: Sequence[FailureMode]) -> Iterator[FailureMode]:
    """Rows that shared a retired row's rating share that of the first among them."""
    retired, heirs = {mode.code for mode in modes if mode.retired}, dict[tuple[str, str], str]()
    for mode in (mode for mode in modes if not mode.retired):
        sources = {
            factor: heirs.setdefault((source, factor), mode.code) if source in retired else source
            for factor, source in mode.shares.items()
        }
        yield replace(mode, shares={factor: code for factor, code in sources.items() if code != mode.code})
