"""A row's texts by column. A column is a field's name, “structure:0” or “extra:Heading”."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from surveys.domain import limits, snapshot
from surveys.domain.rows import SPANNING_COLUMNS
from surveys.errors import InputError
from surveys.models import FailureMode, Study
from surveys.storage.rows import read_rows, rewrite_rows, rows_under, spans_of

LEVELS = tuple(f"structure:{level}" for level in range(limits.STRUCTURE_LEVELS.most))
SPANNING = (*LEVELS, *SPANNING_COLUMNS)  # Outermost first.
OWN_TEXTS = ("special_class", "cause", "prevention", "detection", "controls")


class CellError(InputError):
    def __init__(self, message: str, row: str, column: str = "") -> None:
        super().__init__(message)
        self.row, self.column = row, column


def find_rows(study: Study, codes: Collection[str]) -> dict[str, FailureMode]:
    """In the worksheet's order."""
    rows = {row.code: row for row in study.failure_modes.filter(code__in=codes)}
    for code in codes:
        if code not in rows:
            gone = code in study.removed_codes.get("failure_modes", ())
            message = _("%(code)s has been removed.") if gone else _("This study has no row %(code)s.")
            raise CellError(message % {"code": code}, code)
    return rows


def rows_in_cell(row: FailureMode, column: str) -> QuerySet[FailureMode]:
    """Those that its cell in this column spans. A structure level that the row lacks spans its step."""
    if column not in SPANNING:
        return FailureMode.objects.filter(pk=row.pk)
    spans = spans_of(row)
    if column in LEVELS:
        return rows_under(spans[min(LEVELS.index(column), len(spans) - len(SPANNING_COLUMNS))])
    return rows_under(next(span for span in spans if span.column == column))


def texts_of(mode: snapshot.FailureMode) -> dict[str, str]:
    return {
        **dict.fromkeys(LEVELS, ""),
        **dict(zip(LEVELS, mode.structure, strict=False)),
        **{column: getattr(mode, column) for column in (*SPANNING_COLUMNS, *OWN_TEXTS)},
        "controls": mode.other_controls,
        **{f"extra:{heading}": text for heading, text in mode.extra.items()},
    }


def with_texts(mode: snapshot.FailureMode, changed: Mapping[str, str]) -> snapshot.FailureMode:
    texts = texts_of(mode) | dict(changed)
    fields: dict[str, Any] = {column: texts[column] for column in (*SPANNING_COLUMNS, *OWN_TEXTS)}
    depth = max((level for level, column in enumerate(LEVELS, 1) if texts[column]), default=0)
    if any(column in LEVELS for column in changed):
        fields["structure"] = tuple(texts[column] for column in LEVELS[:depth])
    extra = {key.partition(":")[2]: text for key, text in texts.items() if key.startswith("extra:") and text}
    return replace(mode, extra=extra, **fields)


def rewrite(study: Study, modes: Mapping[int, snapshot.FailureMode]) -> None:
    """By primary key. Experts who are asked about a step stay with it under its new name."""
    old = read_rows(study, study.failure_modes.filter(pk__in=modes))
    renamed = {(old[pk].step, mode.step) for pk, mode in modes.items() if old[pk].step != mode.step}
    before = _steps(study) if renamed else set()
    rewrite_rows(study, modes)
    if not renamed:
        return
    gone = before - _steps(study)
    for expert in study.experts.all():
        steps = expert.steps or []
        gained = [new for was, new in sorted(renamed) if was in steps and (was in gone or new not in before)]
        if gained:
            expert.steps = list(dict.fromkeys(step for step in [*steps, *gained] if step not in gone))
            expert.save(update_fields=["steps"])


def _steps(study: Study) -> set[str]:
    return set(study.spans.filter(column="step").values_list("text", flat=True))
