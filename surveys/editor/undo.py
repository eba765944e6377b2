"""Undoing a change. What it touched is listed as small facts, and those that differ are put back.

A fact is put back only if it still stands as the change left it, so nobody else's later work is lost.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from django.core import signing
from django.db.models import Model, Q
from django.utils.translation import gettext as _

from surveys.domain import snapshot
from surveys.editor.changes import add_rows, find_rows, remove_rows, rewrite, texts_of, with_texts
from surveys.editor.changes.sharing import check_sharing, find_factor
from surveys.errors import InputError
from surveys.models import Action, Agreement, Study
from surveys.rounds.agreeing import agree, drop_empty_rounds
from surveys.rounds.workflow import next_round
from surveys.storage.rows import place_rows, read_rows, regroup

if TYPE_CHECKING:
    from riskapp.accounts.models import User

Key = tuple[Any, ...]  # A row's code, the kind of fact, and which one.
Facts = dict[Key, Any]  # What is empty has no entry.
Undo = list[tuple[Key, Any, Any]]  # Each with its value before and after.
TOP = " "  # What the first row stands below. No row has this code.
ACTION_FIELDS = {
    field.name: field for field in Action._meta.fields if field.name not in ("id", "failure_mode")
}


def facts_of(study: Study, watched: Q, *, with_order: bool) -> Facts:
    facts = dict(_row_facts(study, watched)) | dict(_record_facts(study, watched))
    if with_order:
        codes = list(study.failure_modes.values_list("code", flat=True))
        facts |= {(code, "below"): above for above, code in zip([TOP, *codes], codes, strict=False)}
    return {key: value for key, value in facts.items() if value}


def _row_facts(study: Study, watched: Q) -> Iterator[tuple[Key, Any]]:
    for mode in read_rows(study, study.failure_modes.filter(watched)).values():
        yield (mode.code, "exists"), True
        own = {"retired": mode.retired, "no_action_needed": mode.no_action_needed}
        parts: dict[str, dict[str, Any]] = {
            "own": own,
            "text": texts_of(mode),
            "shares": mode.shares,
            "after_action": mode.after_action,
        }
        for kind, values in parts.items():
            yield from (((mode.code, kind, name), value) for name, value in values.items())


def _record_facts(study: Study, watched: Q) -> Iterator[tuple[Key, Any]]:
    of_rows = Q(failure_mode__in=study.failure_modes.filter(watched))
    place = ("failure_mode__code", "round__number", "round__purpose", "factor__code")
    for code, *where, term, reason in Agreement.objects.filter(of_rows).values_list(*place, "term", "reason"):
        yield (code, "agreed", *where), [term, reason]
    for code, pk, *values in Action.objects.filter(of_rows).values_list(place[0], "pk", *ACTION_FIELDS):
        for field, value in zip(ACTION_FIELDS, values, strict=True):
            yield (code, "action", pk, field), str(value or "")


def undo_token(study: Study, before: Facts, after: Facts) -> str | None:
    """The page holds it, and sends it back to undo. None if nothing changed."""
    undo = [
        (key, before.get(key), after.get(key)) for key in before | after if before.get(key) != after.get(key)
    ]
    return signing.dumps(undo, salt=f"undo:{study.pk}", compress=True) if undo else None


def read_token(study: Study, token: str) -> Undo:
    try:
        return [(tuple(key), old, new) for key, old, new in signing.loads(token, salt=f"undo:{study.pk}")]
    except signing.BadSignature as error:
        raise InputError(_("This can no longer be undone.")) from error


def put_back(study: Study, user: "User", undo: Undo, now: Facts) -> None:
    wanted: dict[str, Facts] = defaultdict(dict)
    for (code, kind, *which), before, _after in undo:
        wanted[kind][code, *which] = before
    added = [code for (code,), existed in wanted["exists"].items() if not existed and (code, "exists") in now]
    # A row that goes again must hold nothing but what the change put there.
    expected = {key: [None] for key in now if key[0] in added} | {key: values for key, *values in undo}
    for key, values in expected.items():
        if now.get(key) not in values:
            raise InputError(_("%(code)s has been changed since, so this was not undone.") % {"code": key[0]})
    _bring_back(study, [code for (code,), existed in wanted["exists"].items() if existed], wanted["below"])
    _put_back_rows(study, wanted, added)
    _put_back_agreements(study, user, wanted["agreed"])
    _put_back_actions(study, wanted["action"])
    if added:
        remove_rows(study, added)
    if wanted["below"]:
        _put_back_order(study, wanted["below"], added)


def _bring_back(study: Study, codes: list[str], below: Facts) -> None:
    """Deleted rows return under their own codes, still without their texts."""
    set_aside = study.removed_codes.get("failure_modes", [])
    if not (codes := [code for code in codes if code in set_aside]):
        return
    study.removed_codes["failure_modes"] = [code for code in set_aside if code not in codes]
    study.removed_codes = {kind: left for kind, left in study.removed_codes.items() if left}
    study.save(update_fields=["removed_codes"])
    above = study.failure_modes.filter(code=below.get((codes[0],))).first()
    modes = [snapshot.FailureMode(code, code) for code in codes]
    add_rows(study, modes, below=above.code if above else None, share_severity=False)


def _put_back_rows(study: Study, wanted: dict[str, Facts], added: list[str]) -> None:
    values: dict[str, dict[str, dict[str, Any]]] = defaultdict(lambda: defaultdict(dict))
    for kind in ("text", "shares", "after_action", "own"):
        for (code, name), value in wanted[kind].items():
            if code not in added:
                values[code][kind][name] = value or ""
    find_rows(study, {*values, *filter(None, wanted["shares"].values())})
    modes = read_rows(study, study.failure_modes.filter(code__in=values))
    for pk, mode in modes.items():
        old = values[mode.code]
        modes[pk] = replace(
            with_texts(mode, old["text"]),
            retired=bool(old["own"].get("retired", mode.retired)),
            no_action_needed=old["own"].get("no_action_needed", mode.no_action_needed),
            shares={key: code for key, code in (mode.shares | old["shares"]).items() if code},
            after_action={
                key: label for key, label in (mode.after_action | old["after_action"]).items() if label
            },
        )
    rewrite(study, modes)
    if wanted["shares"]:
        check_sharing(study)


def _put_back_agreements(study: Study, user: "User", wanted: Facts) -> None:
    rows, groups = find_rows(study, {key[0] for key in wanted}), defaultdict(dict)  # type: ignore[var-annotated]
    for (code, *place), said in wanted.items():
        groups[tuple(place)][code] = said
    for (number, purpose, factor_code), cells in sorted(groups.items()):
        factor, round_ = find_factor(study, factor_code), study.rounds.filter(number__gte=number).first()
        while round_ is None or round_.number < number:  # It went with its last agreed rating.
            round_ = next_round(
                study, purpose if study.rounds.count() + 1 == number else "rating", survey=False
            )
            round_.save()
        if round_.purpose != purpose:
            raise InputError(_("A new round has begun since, so this was not undone."))
        round_.agreements.filter(factor=factor, failure_mode__code__in=cells).delete()
        again = {(rows[code], factor): snapshot.Agreed(*said) for code, said in cells.items() if said}
        for row, _factor in again:
            row.shares = {}  # It goes back to the row that held it, whatever that row shares now.
        agree(study, user, again, in_round=round_)
    if wanted:
        drop_empty_rounds(study)


def _put_back_actions(study: Study, wanted: Facts) -> None:
    rows, actions = find_rows(study, {key[0] for key in wanted}), dict[int, Action]()
    for (code, pk, field), value in wanted.items():
        if pk not in actions:
            actions[pk] = rows[code].actions.filter(pk=pk).first() or Action(pk=pk, failure_mode=rows[code])
        setattr(actions[pk], field, value if ACTION_FIELDS[field].null else value or "")
    for action in actions.values():
        if action.description:
            Model.save(action)  # Exactly as it was, without what follows from a new status or owner.
        else:
            Action.objects.filter(pk=action.pk, failure_mode=action.failure_mode).delete()


def _put_back_order(study: Study, wanted: Facts, added: list[str]) -> None:
    ids = dict(study.failure_modes.exclude(code__in=added).values_list("code", "pk"))
    now = list(ids)
    following = {wanted.get((code,), above): code for above, code in zip([TOP, *now], now, strict=False)}
    order: list[str] = []
    while code := following.pop(order[-1] if order else TOP, None):
        order.append(code)
    if len(order) != len(now):
        raise InputError(_("Rows have been moved since, so this was not undone."))
    if moved := [at for at, code in enumerate(order) if code != now[at]]:
        above = ids[order[moved[0] - 1]] if moved[0] else None
        place_rows(study, [ids[code] for code in order[moved[0] : moved[-1] + 1]], above)
        regroup(study)
