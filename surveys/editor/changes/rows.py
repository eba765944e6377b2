"""Adding, moving and removing rows."""

import json
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import count
from typing import TYPE_CHECKING

from django.utils.translation import gettext as _

from surveys.common.codes import next_codes
from surveys.common.size import check_size
from surveys.domain import limits, snapshot
from surveys.domain.question_keys import about_mode
from surveys.domain.rows import own_columns, spanning_texts
from surveys.editor.changes.sharing import SEVERITY, followers, reword, set_sources
from surveys.editor.changes.texts import SPANNING, find_rows, rewrite, rows_in_cell, texts_of, with_texts
from surveys.editor.columns import title_of
from surveys.errors import InputError
from surveys.models import FailureMode, Study
from surveys.questionnaire.saved_answers import anyone_answered
from surveys.storage.rows import append_rows, place_rows, read_rows, regroup

if TYPE_CHECKING:
    from riskapp.accounts.models import User


def add_rows(
    study: Study,
    modes: Sequence[snapshot.FailureMode],
    *,
    below: str | None = None,
    share_severity: bool = True,
) -> list[FailureMode]:
    """At the end, or below a row. A row keeps its code only if the study has never used it.

    `shares` may name the study's rows, or the new ones by the codes that they came with. Besides, a new cause
    of the failure mode and effect above it shares that row's Severity, unless `share_severity` is off.
    """
    check_size(study, more_modes=len(modes))
    limits.OWN_COLUMNS.check(len({*study.own_columns, *own_columns(modes)}))
    above = find_rows(study, [below])[below] if below else study.failure_modes.last()
    coded = _with_codes(study, modes)
    if share_severity and study.factors.filter(code=SEVERITY).exists():
        coded = _sharing_severity(coded, _frozen(study, above) if above else None)
    rows = append_rows(study, [replace(mode, shares={}) for mode in coded])
    if below and above:
        place_rows(study, [row.pk for row in rows], above.pk)
        regroup(study)
    for factor in {factor for mode in coded for factor in mode.shares}:
        sources = {mode.code: mode.shares[factor] for mode in coded if factor in mode.shares}
        set_sources(study, factor, sources)
    _ask_in_open_round(study, rows)
    return list(find_rows(study, [row.code for row in rows]).values())


def _with_codes(study: Study, modes: Sequence[snapshot.FailureMode]) -> list[snapshot.FailureMode]:
    taken = {
        *study.failure_modes.values_list("code", flat=True),
        *study.removed_codes.get("failure_modes", ()),
    }
    wanted = {mode.code for mode in modes}
    fresh = (code for code in next_codes(study, "failure_modes", "FM") if code not in wanted)
    codes = []
    for mode in modes:
        codes.append(mode.code if mode.code and mode.code not in taken else next(fresh))
        taken.add(codes[-1])
    now = {mode.code: code for mode, code in zip(modes, codes, strict=True)}
    return [
        replace(mode, code=code, shares={factor: now.get(old, old) for factor, old in mode.shares.items()})
        for mode, code in zip(modes, codes, strict=True)
    ]


def _sharing_severity(
    modes: Sequence[snapshot.FailureMode], above: snapshot.FailureMode | None
) -> list[snapshot.FailureMode]:
    rows = []
    for mode in modes:
        if above and spanning_texts(above) == spanning_texts(mode):
            rows.append(
                replace(mode, shares={SEVERITY: above.shares.get(SEVERITY, above.code)} | mode.shares)
            )
        else:
            rows.append(mode)
        above = rows[-1]
    return rows


def _ask_in_open_round(study: Study, rows: Sequence[FailureMode]) -> None:
    round_ = study.current_round
    if round_ and round_.cells and round_.kind.takes_new_rows and not study.closed:
        factors = list(study.factors.values_list("code", flat=True))
        round_.cells += [[row.code, factor] for row in rows for factor in factors]
        round_.save(update_fields=["cells"])


def _frozen(study: Study, row: FailureMode) -> snapshot.FailureMode:
    return read_rows(study, study.failure_modes.filter(pk=row.pk))[row.pk]


def insert_below(study: Study, code: str | None, column: str) -> FailureMode:
    """A new "cause", "effect", "name" (a failure mode) or "step", below the one that this row is in."""
    row = find_rows(study, [code])[code] if code else study.failure_modes.last()
    texts = {"name": _("New failure mode")}
    if row:
        outer = SPANNING[: SPANNING.index(column)] if column in SPANNING else SPANNING
        texts |= {key: text for key, text in texts_of(_frozen(study, row)).items() if key in outer}
        row = rows_in_cell(row, column).last()
    if column in SPANNING:
        texts[column] = _unused_name(study, column)
    mode = with_texts(snapshot.FailureMode("", ""), texts)
    return add_rows(study, [mode], below=row.code if row else None)[0]


def split(study: Study, user: "User | None", codes: Sequence[str], column: str) -> None:
    """These rows of a spanning cell get a text of their own. Rows that the page hides are not among them."""
    row = find_rows(study, codes)[codes[0]]
    spanned = rows_in_cell(row, column)
    if spanned.first() == row:
        raise InputError(_("Go to the row where the new cell should start, inside a cell that spans rows."))
    modes, texts = read_rows(study, spanned.filter(code__in=codes)), {column: _unused_name(study, column)}
    reword(study, user, {pk: with_texts(mode, texts) for pk, mode in modes.items()}, keep=False)


def _unused_name(study: Study, column: str, name: str = "") -> str:
    """Equal neighbours would join into one span."""
    name = name or _("New %(column)s") % {"column": title_of(study, column).lower()}
    taken = set(study.spans.filter(text__startswith=name).values_list("text", flat=True))
    return next(text for n in count(1) if (text := name if n == 1 else f"{name} {n}") not in taken)


def duplicate(study: Study, code: str, column: str = "cause") -> list[FailureMode]:
    """The rows that this cell spans, with their texts. Only a copied cause has a rating: its Severity."""
    spanned = rows_in_cell(find_rows(study, [code])[code], column)
    modes = list(read_rows(study, spanned).values())
    changed = {}
    if column in SPANNING:
        name = _("%(text)s (copy)") % {"text": texts_of(modes[0])[column][: limits.TEXT_LENGTH - 20]}
        changed[column] = _unused_name(study, column, name.strip())
    copies = [
        replace(
            with_texts(mode, changed), code="", shares={}, after_action={}, retired=False, no_action_needed=""
        )
        for mode in modes
        if not mode.retired or mode.code == code
    ]
    return add_rows(study, copies, below=modes[-1].code)


def move(study: Study, code: str, column: str = "cause", *, up: bool) -> None:
    """The rows that this cell spans pass their neighbour. The first or last of a span enters the next span.

    Their ratings, and what they share, stay as they are.
    """
    modes = read_rows(study, rows_in_cell(find_rows(study, [code])[code], column))
    ids, rows = list(modes), study.failure_modes.exclude(pk__in=modes)
    edge = study.failure_modes.get(pk=ids[0] if up else ids[-1]).position
    in_use = rows.filter(retired=False)
    neighbour = in_use.filter(position__lt=edge).last() if up else in_use.filter(position__gt=edge).first()
    if neighbour is None:
        message = _("%(code)s is already at the top.") if up else _("%(code)s is already at the bottom.")
        raise InputError(message % {"code": code})
    outer = SPANNING[: SPANNING.index(column)] if column in SPANNING else SPANNING
    theirs = {key: text for key, text in texts_of(_frozen(study, neighbour)).items() if key in outer}
    passes = theirs.items() <= texts_of(modes[ids[0]]).items()
    theirs_too = list(rows_in_cell(neighbour, column))
    after = rows.filter(position__lt=theirs_too[0].position).last() if up == passes else theirs_too[-1]
    place_rows(study, ids, after.pk if after else None)
    regroup(study)
    rewrite(study, {pk: with_texts(mode, theirs) for pk, mode in modes.items()})


def retire_rows(study: Study, codes: Collection[str]) -> None:
    """They are no longer asked or ranked. Their ratings are kept, also for the rows that share them."""
    study.failure_modes.filter(code__in=find_rows(study, codes)).update(retired=True)


def restore_rows(study: Study, codes: Collection[str]) -> None:
    study.failure_modes.filter(code__in=find_rows(study, codes)).update(retired=False)


def remove_rows(study: Study, codes: Collection[str]) -> list[str]:
    """Deletes those that nothing refers to, and retires the others. Returns the retired ones."""
    rows = find_rows(study, codes)
    plans = json.dumps([study.network, *study.rounds.values_list("cells", "pairs")])
    kept = [code for code, row in rows.items() if json.dumps(code) in plans or _has_records(study, row)]
    deleted = rows.keys() - kept
    for factor in study.factors.values_list("code", flat=True):
        for sharers in followers(study, factor, deleted).values():  # Nobody has rated what they share.
            if staying := [code for code in sharers if code not in deleted]:
                set_sources(study, factor, dict.fromkeys(staying, staying[0]) | {staying[0]: None})
    retire_rows(study, kept)
    if deleted:
        study.failure_modes.filter(code__in=deleted).delete()
        regroup(study)
    return kept


def _has_records(study: Study, row: FailureMode) -> bool:
    return (
        row.ratings.exists()
        or row.agreements.exists()
        or row.actions.exists()
        or anyone_answered(study, about_mode(row.pk))
    )
