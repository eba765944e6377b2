"""What changed between two revisions of a study. Experts appear by code alone."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict
from typing import Any

from scoring.analysis.group import told_apart
from scoring.common.tables import MODE_COLUMNS, Cell, Column, DataTable, text_columns
from scoring.common.wording import STATUS_NAMES
from scoring.comparisons.changed_answers import answer_changes
from scoring.comparisons.movement import Results, headlines, moves
from surveys.domain.setting_titles import SETTING_TITLES
from surveys.domain.shipped_scales import find_scale
from surveys.domain.snapshot import Snapshot

# {the thing: {one of its details: its value}}
Facts = Mapping[str, Mapping[str, Any]]


def compare_revisions(
    older: Snapshot, older_results: Results, newer: Snapshot, newer_results: Results
) -> list[DataTable]:
    """The two rankings, then a table for each kind of input that changed."""
    changes = [
        _changes("Study and settings", "Of", _settings(older), _settings(newer)),
        _changes("Factors", "Factor", _factors(older, older_results), _factors(newer, newer_results)),
        _changes("Scales", "Term", _terms(older), _terms(newer)),
        _changes("Panel", "Expert", _panel(older, older_results), _panel(newer, newer_results)),
        _changes("Failure modes", "Code", _failure_modes(older), _failure_modes(newer)),
        answer_changes(older, newer),
        _changes("Actions", "Action", _actions(older), _actions(newer)),
    ]
    return [_ranking(older, older_results, newer, newer_results), *(each for each in changes if each.rows)]


def _ranking(older: Snapshot, older_results: Results, newer: Snapshot, newer_results: Results) -> DataTable:
    old, new = headlines(older_results, newer_results)
    names = {
        mode.code: mode.name for mode in (*told_apart(older.failure_modes), *told_apart(newer.failure_modes))
    }
    columns = [
        *MODE_COLUMNS,
        *(Column("Rank before", 0), Column("Rank after", 0), Column("Moved")),
        *(Column(f"{old.title} before", old.decimals), Column(f"{new.title} after", new.decimals)),
    ]
    rows = [
        [
            each.code,
            names.get(each.code),
            each.old_rank,
            each.new_rank,
            each.words,
            each.old_score,
            each.new_score,
        ]
        for each in moves(older_results, newer_results)
    ]
    methods = new.title if old == new else f"{old.title} before and by {new.title} after"
    note = f"By {methods}, as issued. Up means riskier."
    if _counts_as_release_1(older) and not _counts_as_release_1(newer):
        note += (
            " The older revision also counts the earlier ratings of experts who did not answer a"
            " reassessment. riskapp no longer does, so a row can move without a new answer."
        )
    return DataTable("Ranking", columns, rows, note)


def _counts_as_release_1(study: Snapshot) -> bool:
    return any(each.kind.after_action and not each.kind.ends_earlier for each in study.rounds)


def _changes(title: str, heading: str, older: Facts, newer: Facts) -> DataTable:
    return DataTable(
        title, text_columns(heading, "What", "Before", "After"), list(_differences(older, newer))
    )


def _differences(older: Facts, newer: Facts) -> Iterator[list[Cell]]:
    for thing in {**newer, **older}:
        if thing not in older:
            yield [thing, "Added", None, _summary(newer[thing])]
        elif thing not in newer:
            yield [thing, "Removed", _summary(older[thing]), None]
        else:
            for detail in {**newer[thing], **older[thing]}:
                before, after = _shown(older[thing].get(detail)), _shown(newer[thing].get(detail))
                if before != after:
                    yield [thing, detail, before, after]


def _summary(details: Mapping[str, Any]) -> str:
    return "; ".join(f"{detail}: {_shown(value)}" for detail, value in details.items() if value)


def _shown(value: Any) -> str:
    match value:
        case None:
            return ""
        case bool():
            return "Yes" if value else "No"
        case float():
            return f"{value:.6g}"
        case dict():
            return ", ".join(f"{key} {_shown(each)}" for key, each in sorted(value.items()))
        case tuple() | list():
            return ", ".join(
                f"({_shown(each)})" if isinstance(each, tuple) else _shown(each) for each in value
            )
    return str(value)


def _details(row: Any, *left_out: str) -> dict[str, Any]:
    fields = asdict(row).items()
    return {name.replace("_", " ").capitalize(): value for name, value in fields if name not in left_out}


def _settings(study: Snapshot) -> Facts:
    compared = study.expert_comparisons
    return {
        "Study": {"Plant": study.plant, "Title": study.title, "Rounds": len(study.rounds)},
        "Scoring": {SETTING_TITLES.get(name, name): value for name, value in asdict(study.settings).items()},
        "Expert comparisons": {"Traits": compared.traits}
        | {f"Under “{trait}”": judgments for trait, judgments in compared.by_trait.items()},
        **({"Network": _details(study.network)} if study.network else {}),
    }


def _weight(results: Results, kind: str, code: str) -> dict[str, str | None]:
    weight = results.get(kind, {}).get(code)
    return {"Weight in the results": None if weight is None else f"{weight:.3f}"}


def _factors(study: Snapshot, results: Results) -> Facts:
    return {
        factor.code: _details(factor, "code") | _weight(results, "factor_weights", factor.code)
        for factor in study.factors
    }


def _terms(study: Snapshot) -> Facts:
    scales = [find_scale(study.scales, factor.scale) for factor in study.factors]
    return {
        f"{scale.name}: {term.label}": _details(term, "label") | {"Top of the scale": scale.top}
        for scale in (*scales, *study.scales)
        for term in scale.terms
    }


def _panel(study: Snapshot, results: Results) -> Facts:
    return {
        expert.code: _details(expert, "code", "name", "email", "language")
        | _weight(results, "expert_weights", expert.code)
        for expert in study.experts
    }


def _failure_modes(study: Snapshot) -> Facts:
    return {mode.code: _details(mode, "code") for mode in study.failure_modes}


def _actions(study: Snapshot) -> Facts:
    actions: dict[str, dict[str, Any]] = {}
    for action in study.actions:
        name = f"{action.failure_mode}: {action.description}"
        while name in actions:
            name += " (again)"
        status = STATUS_NAMES[action.status]
        actions[name] = _details(action, "failure_mode", "description") | {"Status": status}
    return actions
