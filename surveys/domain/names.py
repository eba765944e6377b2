"""What a row is called outside the worksheet, where its other columns are not in view."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from surveys.domain.snapshot import FailureMode
from surveys.domain.text import fold

APART = " – "  # Between a row's name and what tells it apart.
TELLING_COLUMNS = ("step", "effect", "structure", "function", "requirement")


def distinct_names(modes: Sequence[FailureMode]) -> dict[str, str]:
    """By code. Rows with the same failure mode and cause get what differs: "Seal leaks – Fire"."""
    names = {mode.code: mode.name for mode in modes}
    for alike in _alike(modes, "name", "cause"):
        if len(alike) == 1:
            continue
        # A retired row adds nothing to the name of one that is in use.
        added = dict(_differences(alike)) | dict(_differences([mode for mode in alike if not mode.retired]))
        for code, texts in added.items():
            names[code] = APART.join(filter(None, [names[code], *texts]))
    return names


def _differences(modes: Sequence[FailureMode]) -> Iterator[tuple[str, list[str]]]:
    """The column that parts them best comes first, so that few are needed. The code is the last resort."""
    if len(modes) > 1:
        groups = {column: _alike(modes, column) for column in TELLING_COLUMNS}
        column = max(groups, key=lambda column: len(groups[column]))
        if len(groups[column]) > 1:
            for group in groups[column]:
                yield from ((code, [_text(group[0], column), *more]) for code, more in _differences(group))
            return
    yield from ((mode.code, [mode.code] if len(modes) > 1 else []) for mode in modes)


def _alike(modes: Sequence[FailureMode], *columns: str) -> list[list[FailureMode]]:
    groups = defaultdict(list)
    for mode in modes:
        groups[tuple(fold(_text(mode, column)) for column in columns)].append(mode)
    return list(groups.values())


def _text(mode: FailureMode, column: str) -> str:
    return " › ".join(mode.structure) if column == "structure" else getattr(mode, column)
