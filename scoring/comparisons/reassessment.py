"""Risk before and after the actions."""

import math
from dataclasses import dataclass, replace
from typing import TypeGuard

import numpy as np

from scoring.analysis import Analysis
from scoring.analysis.factor_weights import FactorWeights, weigh_factors
from scoring.analysis.group import rate_as_group, told_apart
from scoring.analysis.panel import Panel, seat_panel
from scoring.analysis.priorities import PRIORITY_NAMES, action_priorities
from scoring.analysis.registry import METHODS, Method
from scoring.analysis.worksheet import worksheet_ratings
from scoring.common.tables import MODE_COLUMNS, Cell, Column, DataTable
from scoring.common.wording import counted
from scoring.methods import rank
from scoring.methods.arrays import RELATIVE_NOISE, Booleans
from scoring.ranking.risks import is_pending, names_of, whole_ratings
from surveys.domain.rows import shared_cells
from surveys.domain.snapshot import Settings, Snapshot, positions


@dataclass(frozen=True)
class _Standing:
    ratings: list[Cell]  # The worksheet's.
    score: float | None = None
    rank: int | None = None
    priority: str | None = None


@dataclass(frozen=True)
class _Reassessed:
    before: _Standing
    rated_before: Booleans  # (expert,)
    rated_again: Booleans
    agreed: bool  # Whether the team agreed a rating after the action.
    all_agreed: bool  # Whether it agreed each of them, so that none is the experts'.

    @property
    def has_new_rating(self) -> bool:
        return self.agreed or bool(self.rated_again.any())

    @property
    def raters(self) -> str:
        if self.agreed and self.all_agreed:
            return "Agreed"
        return f"{self.rated_again.sum()} of {len(self.rated_again)}" + ", partly agreed" * self.agreed


def before_after(study: Snapshot, *, include_unfinished: bool = False) -> DataTable | None:
    """Each failure mode from before its own first reassessment to today. Both sides use today's weights."""
    starts = [number for number, round_ in enumerate(study.rounds) if round_.kind.after_action]
    if not starts:
        return None
    panel = seat_panel(study, include_unfinished=include_unfinished)
    weights = weigh_factors(study, panel)
    headline = study.settings.headline
    # The other methods measure a failure mode against the rest, so improving one moves the scores of all.
    method = METHODS[headline if METHODS[headline].scores_alone else Settings.headline]
    unranked = _Standing([None] * len(study.factors))
    reassessed: dict[str, _Reassessed] = {}
    first, is_agreed = panel.counted.reassessed_in, panel.counted.agreed >= 0
    rated_again = _rated(panel, first > 0)
    earlier_count = not study.rounds[starts[0]].kind.ends_earlier  # Only in a revision of release 1.0.
    if earlier_count:
        rated_again &= _rated_since(study, panel, starts[0])
    for start in reversed(starts):
        earlier = panel.up_to(study, start)
        before = _standings(study, earlier, weights, method)
        asked = {code for code, _ in study.rounds[start].cells}
        had_rating = (earlier.choices()[0] >= 0).sum(axis=(0, 2))
        rated_before = _rated(earlier, np.ones(first.shape, dtype=bool))
        reassessed |= {
            mode.code: _Reassessed(
                before.get(mode.code, unranked),
                rated_before[row],
                rated_again[row],
                agreed=bool(is_agreed[row][first[row] > 0].any()),
                all_agreed=bool(is_agreed[row][first[row] > 0].all()),
            )
            for row, mode in enumerate(study.failure_modes)
            if not mode.retired and had_rating[row] and (mode.code in asked or start + 1 in first[row])
        }
    reassessed = _in_one_ranking(reassessed, before)
    after, themselves = _standings(study, panel, weights, method), _reassessed_themselves(study, first > 0)
    # A row that only shares a cell with those would count as an action that did nothing.
    reassessed = {
        code: each
        for code, each in reassessed.items()
        if code in themselves or each.before.ratings != after.get(code, unranked).ratings
    }
    if not reassessed:
        return None
    rows = [
        [
            *(mode.code, mode.name),
            *_cells(each.before, after.get(mode.code, unranked) if each.has_new_rating else unranked),
            each.raters,
        ]
        for mode in told_apart(study.failure_modes)
        if (each := reassessed.get(mode.code))
    ]
    turnout = _turnout(list(reassessed.values()), len(panel.experts), earlier_count=earlier_count)
    note = (
        f"{turnout}. A factor that nobody rated again keeps its earlier rating. "
        "Both sides use the same scales and weights."
    )
    if method.name != headline:
        note += (
            f" {method.title} is shown, because a {METHODS[headline].title} score also moves "
            "when other failure modes change."
        )
    return DataTable("Before and after the actions", _columns(study, method), rows, note)


def _in_one_ranking(
    reassessed: dict[str, _Reassessed], first: dict[str, _Standing]
) -> dict[str, _Reassessed]:
    """Ranked just before its own round, a row would pass those that were lowered earlier."""
    standings = first | {code: each.before for code, each in reassessed.items()}
    scores = {code: each.score for code, each in standings.items() if each.score is not None}
    ranks = dict(zip(scores, rank(np.array([*scores.values()])).tolist(), strict=True)) if scores else {}
    return {
        code: replace(each, before=replace(each.before, rank=ranks.get(code)))
        for code, each in reassessed.items()
    }


def _reassessed_themselves(study: Snapshot, rated: Booleans) -> set[str]:
    """The rows that were asked or rated again in a cell that no other row has."""
    asked = {cell for each in study.rounds if each.kind.after_action for cell in each.cells}
    modes, factors = list(positions(study.failure_modes)), list(positions(study.factors))
    own = np.argwhere(~shared_cells(study)).tolist()
    return {modes[row] for row, at in own if rated[row, at] or (modes[row], factors[at]) in asked}


def _turnout(reassessed: list[_Reassessed], panel: int, *, earlier_count: bool) -> str:
    """One sentence, which the report's first page repeats."""
    experts = int(np.any([each.rated_again for each in reassessed], axis=0).sum())
    newcomers = int(np.any([each.rated_again & ~each.rated_before for each in reassessed], axis=0).sum())
    agreed = any(each.agreed for each in reassessed)
    if agreed and not experts:
        return "The team agreed the new ratings"
    sentence = f"Rated again by {experts} of {counted(panel, 'expert')}{', or agreed by the team' * agreed}"
    if 0 < experts < panel:
        sentence += "; the others' ratings from before the actions "
        sentence += "still count" if earlier_count else "no longer count"
    if newcomers:
        sentence += f"; {counted(newcomers, 'expert')} gave no rating before"
        sentence += ", so a change may be theirs and not the actions'"
    return sentence


def _rated(panel: Panel, cells: Booleans) -> Booleans:
    """(failure mode, expert): whether they rated any of these cells, also where the team then agreed."""
    behind = panel.counted.behind_agreed
    rated = [
        (cells & (np.maximum(each.ratings, behind.get(each.expert, each.ratings)) >= 0)).any(axis=1)
        for each in panel.responses
    ]
    return np.array(rated, dtype=bool).reshape(len(rated), len(cells)).T


def _rated_since(study: Snapshot, panel: Panel, start: int) -> Booleans:
    """(failure mode, expert): whether they submitted a rating of it in this round or a later one."""
    columns = {each.expert: column for column, each in enumerate(panel.responses)}
    rated = np.zeros((len(study.failure_modes), len(columns)), dtype=bool)
    for round_ in study.rounds[start:]:
        for each in round_.responses:
            if each.submitted and each.expert in columns:
                rated[:, columns[each.expert]] |= (each.ratings >= 0).any(axis=1)
    return rated


def _standings(study: Snapshot, panel: Panel, weights: FactorWeights, method: Method) -> dict[str, _Standing]:
    group = rate_as_group(study, panel, weights)
    if not group.modes or method.score is None:
        return {}
    scores = method.score(group).scores
    ranks, priorities = rank(scores), action_priorities(study, group)
    ratings, rows = whole_ratings(worksheet_ratings(study, panel)), positions(study.failure_modes)
    return {
        mode.code: _Standing(
            [int(text) if text.isdigit() else text for text in ratings[rows[mode.code]]],
            scores[row].item(),
            ranks[row].item(),
            PRIORITY_NAMES[priorities[row]] if priorities else None,
        )
        for row, mode in enumerate(group.modes)
    }


def _both_sides(heading: str, decimals: int | None) -> list[Column]:
    return [Column(f"{heading} before", decimals), Column(f"{heading} after", decimals)]


def _columns(study: Snapshot, method: Method) -> list[Column]:
    return [
        *MODE_COLUMNS,
        *_both_sides(method.title, method.decimals),
        Column("Change", 0, percent=True),
        *_both_sides("Rank", 0),
        *(column for factor in study.factors for column in _both_sides(factor.code, 0)),
        *_both_sides("Priority", None),
        Column("Rated again by"),
    ]


def _cells(before: _Standing, after: _Standing) -> list[Cell]:
    return [
        *(before.score, after.score, _change(before.score, after.score)),
        *(before.rank, after.rank),
        *(rating for pair in zip(before.ratings, after.ratings, strict=True) for rating in pair),
        *(before.priority, after.priority),
    ]


def _change(before: float | None, after: float | None) -> float | None:
    return after / before - 1 if before and after is not None else None


def after_action(analysis: Analysis) -> DataTable | None:
    """A worksheet's own second set of ratings, beside today's."""
    factors, group = analysis.study.factors, analysis.group
    ranks = [dict(zip(each.scale.labels, each.ranks.tolist(), strict=True)) for each in group.scales]
    rows: list[list[Cell]] = []
    for row, mode in enumerate(told_apart(analysis.study.failure_modes)):
        if mode.retired or not mode.after_action:
            continue
        labels = analysis.worksheet.today.labels(row)
        before = [rank_of.get(label or "") for rank_of, label in zip(ranks, labels, strict=True)]
        after = [
            rank_of.get(mode.after_action.get(factor.code, ""), standing)
            for factor, rank_of, standing in zip(factors, ranks, before, strict=True)
        ]
        products = [None if None in side else math.prod(filter(_is_rank, side)) for side in (before, after)]
        pairs = [value for pair in zip(before, after, strict=True) for value in pair]
        rows.append([mode.code, mode.name, *products, _change(*products), *pairs])
    decimals = int(any(each.ranks.round().tolist() != each.ranks.tolist() for each in group.scales))
    columns = [
        *(*MODE_COLUMNS, *_both_sides("RPN", decimals), Column("Change", 0, percent=True)),
        *(column for factor in factors for column in _both_sides(factor.code, decimals)),
    ]
    note = (
        "“After” is what the imported worksheet gave, and has no part in the ranking. "
        "A factor that it left blank keeps its rank."
    )
    return DataTable("The worksheet's after-action ratings", columns, rows, note) if rows else None


def _is_rank(value: float | None) -> TypeGuard[float]:
    return value is not None


def score_changes(table: DataTable) -> dict[str, float]:
    """By code, for the rows of `before_after` that have a new score."""
    at = [column.heading for column in table.columns].index("Change")
    return {str(row[0]): change for row in table.rows if isinstance(change := row[at], float)}


def fallen(table: DataTable) -> list[str]:
    return [code for code, change in score_changes(table).items() if change < -RELATIVE_NOISE]


def lowered_before_done(analysis: Analysis, table: DataTable | None) -> list[str]:
    """Teams often type the ratings that they hope for. This warns against reading those as achieved."""
    pending = {action.failure_mode for action in analysis.study.actions if is_pending(action)}
    early = [code for code in fallen(table) if code in pending] if table else []
    if not early:
        return []
    return [f"The lower ratings already count for {names_of(analysis, early)}, but not all actions are done."]
