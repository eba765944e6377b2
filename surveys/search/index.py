"""For each study and word, the rows that hold the word.

No edit has to report to it. It remembers the study's version, and whoever reads it first catches up: from
the history where a few rows have changed, or else from the whole worksheet.
"""

import time
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np
from django.db import connection
from django.db.models import BooleanField, F, Func, Q, QuerySet, Value
from numpy.typing import NDArray

from surveys.common.editing import locked
from surveys.models import Action, Change, FailureMode, SearchIndex, SearchWord, Study
from surveys.search.words import STEP_MARK, indexed_words, step_stems
from surveys.storage.bulk import insert_rows

Ids = NDArray[np.int64]
ID = np.dtype("<i8")
SEARCHED = ("step", "function", "name", "effect", "cause", "prevention", "detection", "controls")
MOST_ROWS_PATCHED = 50
SHORTEST_BEGINNING = 3  # A shorter word must match whole.


class _Holds(Func):
    """Whether some bytes hold others."""

    template = "(%(function)s(%(expressions)s) > 0)"
    function = "instr"
    output_field = BooleanField()

    def as_postgresql(self, compiler: Any, connection: Any) -> Any:
        return self.as_sql(compiler, connection, function="pg_catalog.position")


def rows_with(word: str, studies: QuerySet[Study]) -> Ids:
    """Those in which a word begins so. Sorted."""
    if len(word) < SHORTEST_BEGINNING or word.startswith(STEP_MARK):
        wanted = Q(word=word)
    elif connection.vendor == "postgresql":
        wanted = Q(word__startswith=word)
    else:  # SQLite's LIKE would not use the index.
        wanted = Q(word__gte=word, word__lt=f"{word}\U0010ffff")
    # As a sum, the study cannot lure the database into reading all of its words.
    entries = SearchWord.objects.alias(study=F("index") + 0).filter(wanted, study__in=studies.values("pk"))
    ids = np.sort(np.frombuffer(b"".join(entries.values_list("rows", flat=True)), ID))
    return ids[np.diff(ids, prepend=0) > 0]


def catch_up(studies: QuerySet[Study], seconds: float) -> int:
    """Returns how many studies are still behind when the time is up."""
    deadline = time.monotonic() + seconds
    behind = list(studies.exclude(search_index__version=F("version")))
    while behind and time.monotonic() < deadline:
        _update(behind.pop())
    return len(behind)


def catch_up_everywhere() -> None:
    """The worker calls this from time to time, so that a search seldom has to."""
    catch_up(Study.objects.filter(deleted_at=None), seconds=20)


def drop_index(study: Study, *_names: object) -> None:
    """For an erasure, which must leave no word of the name."""
    SearchIndex.objects.filter(study=study).delete()


def _update(study: Study) -> None:
    with locked(study):
        index = SearchIndex.objects.filter(study=study).first()
        if index and index.version == study.version:
            return
        changed = _changed_rows(study, index.last_change) if index else None
        last_change = study.changes.values_list("pk", flat=True).first() or 0
        SearchIndex(study=study, version=study.version, last_change=last_change).save()
        if changed is None:
            SearchWord.objects.filter(index=study.pk).delete()
            _store(study, _rows_by_word(study.failure_modes.all()))
        elif changed:
            _patch(study, changed)


def _changed_rows(study: Study, last_change: int) -> set[int] | None:
    """None where the history does not tell for certain, or where patching would take longer."""
    kinds = (Change.Kind.FAILURE_MODE, Change.Kind.ACTION)
    lines = list(study.changes.filter(pk__gt=last_change, kind__in=kinds).values_list("subject", "field"))
    codes = {code for subject, _field in lines for code in subject.split(", ")}
    if len(codes) > MOST_ROWS_PATCHED or any(field == "failure_mode" for _subject, field in lines):
        return None
    rows = dict(
        study.failure_modes.filter(Q(code__in=codes) | Q(code__contains=", ")).values_list("code", "pk")
    )
    return set(rows.values()) if rows.keys() == codes else None


def _rows_by_word(rows: QuerySet[FailureMode]) -> dict[str, list[int]]:
    rows, descriptions = rows.filter(retired=False), defaultdict(list)
    for pk, text in Action.objects.filter(failure_mode__in=rows).values_list("failure_mode", "description"):
        descriptions[pk].append(text)
    found = defaultdict(list)
    for pk, step, *texts in rows.values_list("pk", *SEARCHED):
        for word in step_stems(step).union(*map(indexed_words, (step, *texts, *descriptions[pk]))):
            found[word].append(pk)
    return found


def _patch(study: Study, changed: set[int]) -> None:
    now, outdated = _rows_by_word(study.failure_modes.filter(pk__in=changed)), []
    held_before = Q(*(Q(_Holds("rows", Value(_packed([pk])))) for pk in changed), _connector=Q.OR)
    entries = SearchWord.objects.filter(Q(word__in=now) | held_before, index=study.pk)
    for pk, word, held in list(entries.values_list("pk", "word", "rows")):
        before = set(np.frombuffer(held, ID).tolist())
        after = before - changed | set(now.pop(word, ()))
        if after != before:
            outdated.append(pk)
            now[word] = sorted(after)
    SearchWord.objects.filter(pk__in=outdated).delete()
    _store(study, now)


def _store(study: Study, rows_by_word: dict[str, list[int]]) -> None:
    entries = ((study.pk, word, _packed(ids)) for word, ids in rows_by_word.items() if ids)
    insert_rows(SearchWord, ["index_id", "word", "rows"], entries)


def _packed(ids: Iterable[int]) -> bytes:
    return np.fromiter(ids, ID).tobytes()
