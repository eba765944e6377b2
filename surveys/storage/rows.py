"""Worksheet rows: flat in a snapshot, and in the database under the spans that they share."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from django.db.models import QuerySet

from surveys.domain import snapshot
from surveys.domain.rows import SPANNING_COLUMNS, own_columns, spanning_texts
from surveys.models import FailureMode, Span, Study
from surveys.models.worksheet import SPAN_LOOKUPS

OWN_FIELDS = (
    "code",
    "special_class",
    "cause",
    "prevention",
    "detection",
    "retired",
    "shares",
    "after_action",
)


def read_rows(study: Study, rows: QuerySet[FailureMode] | None = None) -> dict[int, snapshot.FailureMode]:
    """By primary key, in the worksheet's order: these rows, or all."""
    above_step = f"{SPAN_LOOKUPS['step']}__parent"
    chosen = study.failure_modes.all() if rows is None else rows
    found = list(chosen.values("pk", above_step, "controls", "extra", *OWN_FIELDS, *SPANNING_COLUMNS))
    structures = _structures(study)
    modes = {}
    for row in found:
        pk, extra = row.pop("pk"), row.pop("extra")
        modes[pk] = snapshot.FailureMode(
            structure=structures.get(row.pop(above_step), ()),
            controls="\n".join(filter(None, [row.pop("controls"), row["prevention"], row["detection"]])),
            extra={heading: extra[heading] for heading in study.own_columns if heading in extra},
            **row,
        )
    return modes


def _structures(study: Study) -> dict[int, tuple[str, ...]]:
    levels = {span.pk: span for span in study.spans.filter(column="structure")}

    def texts(pk: int | None) -> tuple[str, ...]:
        return (*texts(levels[pk].parent_id), levels[pk].text) if pk else ()

    return {pk: texts(pk) for pk in levels}


def row_fields(mode: snapshot.FailureMode) -> dict[str, Any]:
    """What the row itself stores."""
    return {name: getattr(mode, name) for name in OWN_FIELDS} | {
        "controls": mode.other_controls,
        "extra": mode.extra,
    }


def append_rows(study: Study, modes: Sequence[snapshot.FailureMode]) -> list[FailureMode]:
    """After the last row. Each continues the spans of the row above, as far as its texts agree."""
    last = study.failure_modes.last()
    innermost = _make_spans(study, modes, _spans_of(last) if last else [])
    rows = [
        FailureMode(study=study, position=position, span=span, **row_fields(mode))
        for position, (mode, span) in enumerate(
            zip(modes, innermost, strict=True), last.position + 1 if last else 0
        )
    ]
    if new := [heading for heading in own_columns(modes) if heading not in study.own_columns]:
        study.own_columns += new
        study.save(update_fields=["own_columns"])
    return FailureMode.objects.bulk_create(rows)


def rewrite_row(study: Study, row: FailureMode, mode: snapshot.FailureMode) -> None:
    """This row alone: it leaves the spans whose text it no longer has."""
    [span] = _make_spans(study, [mode], _spans_of(row))
    FailureMode.objects.filter(pk=row.pk).update(span=span, **row_fields(mode))
    drop_empty_spans(study)


def _spans_of(row: FailureMode) -> list[Span]:
    spans = [row.span]
    while spans[0].parent:
        spans.insert(0, spans[0].parent)
    return spans


def _make_spans(study: Study, modes: Sequence[snapshot.FailureMode], above: list[Span]) -> list[Span]:
    """Each row's innermost span. `above` holds the spans of the row before the first."""
    innermost, new_by_depth = [], defaultdict(list)
    for mode in modes:
        spans: list[Span] = []
        for depth, (column, text) in enumerate(spanning_texts(mode)):
            if depth < len(above) and (above[depth].column, above[depth].text) == (column, text):
                spans.append(above[depth])
            else:
                above = []
                spans.append(Span(study=study, parent=spans[-1] if spans else None, column=column, text=text))
                new_by_depth[depth].append(spans[-1])
        innermost.append(spans[-1])
        above = spans
    for depth in sorted(new_by_depth):
        Span.objects.bulk_create(new_by_depth[depth])
    return innermost


def drop_empty_spans(study: Study) -> None:
    while (empty := study.spans.filter(rows=None, children=None)).exists():
        empty.delete()
