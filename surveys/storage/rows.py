"""Worksheet rows: flat in a snapshot, and in the database under the spans that they share."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import zip_longest
from typing import Any

from django.db.models import F, QuerySet

from surveys.domain import snapshot
from surveys.domain.rows import SPANNING_COLUMNS, own_columns, spanning_texts
from surveys.models import FailureMode, Span, Study
from surveys.models.worksheet import SPAN_LOOKUPS

Texts = list[tuple[str, str]]  # A row's `spanning_texts`.
OWN_FIELDS = (
    "code",
    "special_class",
    "cause",
    "prevention",
    "detection",
    "retired",
    "shares",
    "after_action",
    "no_action_needed",
)


def read_rows(study: Study, rows: QuerySet[FailureMode] | None = None) -> dict[int, snapshot.FailureMode]:
    """By primary key, in the worksheet's order: these rows, or all."""
    above_step = f"{SPAN_LOOKUPS['step']}__parent"
    chosen = study.failure_modes.all() if rows is None else rows
    found = list(chosen.values("pk", above_step, "controls", "extra", *OWN_FIELDS, *SPANNING_COLUMNS))
    structures = study.structures()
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


def row_fields(mode: snapshot.FailureMode) -> dict[str, Any]:
    """What the row itself stores."""
    return {name: getattr(mode, name) for name in OWN_FIELDS} | {
        "controls": mode.other_controls,
        "extra": mode.extra,
    }


def append_rows(study: Study, modes: Sequence[snapshot.FailureMode]) -> list[FailureMode]:
    """After the last row. Each continues the spans of the row above, as far as its texts agree."""
    last = study.failure_modes.last()
    innermost = _make_spans(study, modes, spans_of(last) if last else [])
    rows = [
        FailureMode(study=study, position=position, span=span, **row_fields(mode))
        for position, (mode, span) in enumerate(
            zip(modes, innermost, strict=True), last.position + 1 if last else 0
        )
    ]
    _add_own_columns(study, modes)
    return FailureMode.objects.bulk_create(rows)


def rewrite_rows(study: Study, modes: Mapping[int, snapshot.FailureMode]) -> None:
    """By primary key. Spans split and join, so that each still holds the neighbours whose texts agree."""
    old = read_rows(study, study.failure_modes.filter(pk__in=modes))
    for pk, mode in modes.items():
        stored = row_fields(old[pk])
        if changed := {name: value for name, value in row_fields(mode).items() if value != stored[name]}:
            FailureMode.objects.filter(pk=pk).update(**changed)
    _add_own_columns(study, modes.values())
    was = {pk: spanning_texts(mode) for pk, mode in old.items()}
    now = {pk: texts for pk, mode in modes.items() if (texts := spanning_texts(mode)) != was[pk]}
    if now and not _reword_one_span(study, was, now):
        regroup(study, now)


def place_rows(study: Study, ids: Sequence[int], after: int | None) -> None:
    """Below the row `after`, or at the top. Call `regroup` once all rows are in place."""
    rows = FailureMode.objects.filter(study=study)
    positions = rows.values_list("position", flat=True)
    start = positions.get(pk=after) + 1 if after else positions.first() or 0
    rows.filter(position__gte=start).update(position=F("position") + len(ids))
    placed = [FailureMode(pk=pk, position=position) for position, pk in enumerate(ids, start)]
    FailureMode.objects.bulk_update(placed, ["position"], batch_size=500)


def rows_under(span: Span) -> QuerySet[FailureMode]:
    if span.column in SPAN_LOOKUPS:
        return FailureMode.objects.filter(**{SPAN_LOOKUPS[span.column]: span})
    inner, level = list[int](), [span.pk]
    while level:
        children = dict(Span.objects.filter(parent__in=level).values_list("pk", "column"))
        inner += children
        level = [pk for pk, column in children.items() if column == "structure"]
    return FailureMode.objects.filter(**{f"{SPAN_LOOKUPS['step']}__in": inner})


def _add_own_columns(study: Study, modes: Iterable[snapshot.FailureMode]) -> None:
    if new := [heading for heading in own_columns(modes) if heading not in study.own_columns]:
        study.own_columns += new
        study.save(update_fields=["own_columns"])


def _reword_one_span(study: Study, old: Mapping[int, Texts], new: Mapping[int, Texts]) -> bool:
    """The usual edit, at a cost that the other rows do not raise. False if spans may split or join."""
    pairs = (enumerate(zip_longest(old[pk], texts)) for pk, texts in new.items())
    changes = {(depth, now) for row in pairs for depth, (was, now) in row if was != now}
    if len(changes) > 1:
        return False
    [(depth, (_column, text))] = changes
    span = spans_of(study.failure_modes.get(pk=next(iter(new))))[depth]
    is_whole = set(rows_under(span).values_list("pk", flat=True)) == set(new)
    if not is_whole or study.spans.filter(parent=span.parent, text=text).exists():
        return False
    return bool(Span.objects.filter(pk=span.pk).update(text=text))


def regroup(study: Study, new_texts: Mapping[int, Texts] | None = None) -> None:
    """Fit the spans to the rows' order and texts. Those that still fit are kept."""
    stored: dict[int, list[Any]] = {
        pk: rest for pk, *rest in study.spans.values_list("pk", "parent", "column", "text")
    }
    unused, above, moved = set(stored), list[Span](), []
    new_by_depth: dict[int, list[Span]] = defaultdict(list)
    for pk, innermost in study.failure_modes.values_list("pk", "span"):
        ids = [innermost]
        while parent := stored[ids[0]][0]:
            ids.insert(0, parent)
        texts = (new_texts or {}).get(pk) or [tuple(stored[each][1:]) for each in ids]
        for depth, (column, text) in enumerate(texts):
            if depth < len(above) and (above[depth].column, above[depth].text) == (column, text):
                continue
            del above[depth:]
            span = Span(study_id=study.pk, column=column, text=text)
            outer = above[-1] if above else None
            own = ids[depth] if depth < len(ids) else None
            is_new_inside = outer is not None and outer.pk is None
            if own in unused and not is_new_inside and stored[own] == [outer and outer.pk, column, text]:
                span.pk = own
                unused.remove(own)
            else:
                span.parent = outer
                new_by_depth[depth].append(span)
            above.append(span)
        if above[-1].pk != innermost:
            moved.append((pk, above[-1]))
    for depth in sorted(new_by_depth):
        Span.objects.bulk_create(new_by_depth[depth])
    FailureMode.objects.bulk_update([FailureMode(pk=pk, span=span) for pk, span in moved], ["span"], 500)
    Span.objects.filter(pk__in=unused).update(parent=None)
    Span.objects.filter(pk__in=unused).delete()


def spans_of(row: FailureMode) -> list[Span]:
    """Outermost first."""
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
