"""What the history watches in a study, and the lines that tell two of its states apart."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from django.db.models import Q

from surveys.domain import snapshot
from surveys.domain.json_values import to_json
from surveys.domain.rounds import KINDS
from surveys.domain.rows import SPANNING_COLUMNS
from surveys.models import Action, Agreement, Change, Study
from surveys.storage.rows import read_rows

Kind = Change.Kind
ACTION_FIELDS = "description owner owner_email due proposed_due status evidence verified_by verified_on"


class Part(NamedTuple):
    subject: str
    values: dict[str, Any]
    about: str = ""


State = dict[tuple[str, object], Part]  # By kind and identity.


def state_of(study: Study, rows: Q) -> State:
    """`rows` picks the failure modes to watch, with their actions and agreed ratings."""
    return _own_state(study) | dict(_worksheet(study, rows)) | dict(_rows(study, rows)) | dict(_scales(study))


def _own_state(study: Study) -> State:
    own = Study.objects.values().get(pk=study.pk)
    comparisons, network = own["expert_comparisons"], own["network"]
    by_trait = {trait: _judgments(each) for trait, each in comparisons.get("by_trait", {}).items()}
    details = _pick(own, "title introduction source closed review_due own_columns")
    details |= {"header": dict(own["header"]), "deleted": own["deleted_at"] is not None}
    return {
        (Kind.STUDY, 0): Part("", details),
        (Kind.SETTING, 0): Part("", own["settings"] | {"traits": own["traits"]}),
        (Kind.SETTING, 1): Part("traits compared", {"judgments": _judgments(comparisons.get("traits", ()))}),
        (Kind.SETTING, 2): Part("experts compared", by_trait),
        (Kind.NETWORK, 0): Part("", _network(network or {}) | {"in_use": network is not None}),
    }


def _judgments(judgments: list[list[str]]) -> dict[str, str]:
    return {f"{more} over {less}": label for more, less, label in judgments}


def _network(stored: dict[str, Any]) -> dict[str, Any]:
    network = to_json(snapshot.Network()) | stored
    for links in ("transitions", "overrides"):
        if network[links] is not None:
            network[links] = {f"{cause} → {effect}": chance for cause, effect, chance in network[links]}
    return network


def _worksheet(study: Study, rows: Q) -> Iterator[tuple[tuple[str, object], Part]]:
    modes = read_rows(study, study.failure_modes.filter(rows))
    for pk, mode in modes.items():
        values = vars(mode) | {"controls": mode.other_controls, "structure": list(mode.structure)}
        del values["code"]
        yield (Kind.FAILURE_MODE, pk), Part(mode.code, values, mode.name)
    agreements = Agreement.objects.filter(
        round__study=study, failure_mode__in=study.failure_modes.filter(rows)
    )
    for pk, row, name, term, reason, purpose in agreements.values_list(
        "pk", "failure_mode", "factor__name", "term", "reason", "round__purpose"
    ):
        factor = f"{name} after action" if KINDS[purpose].after_action else name
        values = {"factor": factor, "rating": term, "reason": reason}
        yield (Kind.AGREEMENT, pk), Part(modes[row].code, values, f"{factor}: {modes[row].name}")


def _rows(study: Study, watched: Q) -> Iterator[tuple[tuple[str, object], Part]]:
    actions = Action.objects.filter(failure_mode__in=study.failure_modes.filter(watched))
    mode = "failure_mode__code"
    for kind, rows, subject, fields in (
        (Kind.FACTOR, study.factors, "code", "name question scale__name weight"),
        (Kind.EXPERT, study.experts, "code", "name email language weight importance traits steps"),
        (Kind.ROUND, study.rounds, "number", "purpose deadline cells pairs share survey"),
        (Kind.ACTION, actions, mode, f"{ACTION_FIELDS} {mode}"),
    ):
        for row in rows.values("pk", *{subject, *fields.split()}):
            about = "" if kind == Kind.EXPERT else row.get("name") or row.get("description", "")
            yield (kind, row["pk"]), Part(str(row[subject]), _pick(row, fields), about)


def _scales(study: Study) -> Iterator[tuple[tuple[str, object], Part]]:
    for scale in study.scales.values():
        terms = {f"term {number}": term for number, term in enumerate(scale["terms"], start=1)}
        yield (Kind.SCALE, scale["id"]), Part(scale["name"], _pick(scale, "name top") | terms)


def _pick(row: Any, fields: str) -> dict[str, Any]:
    return {field.partition("__")[0]: row[field] for field in fields.split()}


def differences(before: State, after: State) -> Iterator[Change]:
    """A text that spans rows makes one line, whose subject lists them all."""
    spanning: dict[str, list[Change]] = {}
    for change in _differences(before, after):
        if change.kind == Kind.FAILURE_MODE and change.field in ("structure", *SPANNING_COLUMNS):
            spanning.setdefault(repr((change.field, change.before, change.after)), []).append(change)
        else:
            yield change
    for first, *others in spanning.values():
        first.subject = ", ".join(change.subject for change in (first, *others))
        first.about = first.about if all(change.about == first.about for change in others) else ""
        yield first


def _differences(before: State, after: State) -> Iterator[Change]:
    for identity, part in (before | after).items():
        for field, old, new in _changed_fields(before.get(identity), after.get(identity)):
            yield Change(
                kind=identity[0], subject=part.subject, about=part.about, field=field, before=old, after=new
            )


def _changed_fields(before: Part | None, after: Part | None) -> Iterator[tuple[str, Any, Any]]:
    if before == after:
        return
    old, new = _filled(before), _filled(after)
    if before is None or after is None:
        yield "added" if after else "removed", old or None, new or None
        return
    for field in old | new:
        if old.get(field) != new.get(field):
            yield field, *_without_common_entries(old.get(field), new.get(field))


def _filled(part: Part | None) -> dict[str, Any]:
    values = part.values if part else {}
    return {field: value for field, value in values.items() if value not in (None, "", [], {})}


def _without_common_entries(old: Any, new: Any) -> tuple[Any, Any]:
    if not (isinstance(old, dict) and isinstance(new, dict)):
        return old, new
    changed = [key for key in old | new if old.get(key) != new.get(key)]
    return {key: old.get(key) for key in changed}, {key: new.get(key) for key in changed}
