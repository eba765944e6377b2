"""A failure mode as a manager reads it: in the ranking, on its own page and in the brief."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from typing import NamedTuple

import numpy as np

from scoring.analysis import Analysis
from scoring.analysis.group import told_apart
from scoring.analysis.pipeline import Ranking
from scoring.analysis.priorities import SEVERE_FROM, needing_action
from scoring.analysis.worksheet import WorksheetRatings
from scoring.common.wording import STATUS_NAMES, by_name, counted, short_name, shortened
from surveys.domain.names import distinct_names
from surveys.domain.snapshot import Action, FailureMode, Term, positions

LONGEST_TEXT = 200
NO_ACTION = "No action yet"


class Risk(NamedTuple):
    """Stored as a plain list."""

    rank: int | None  # None while a factor has no rating.
    code: str
    name: str
    cause: str
    ratings: list[str]  # The worksheet's, by factor. Empty where there is none.
    levels: list[float]  # Their mean ranks, to sort by. 0 where there is none.
    agreed: list[bool]
    basis: str  # Who rated it, such as "4 experts".
    scores: list[float | None]  # One for each of `shown_rankings`.
    priority: str
    severe: str  # Why it counts as severe, if it does.
    actions: str  # Their state, such as "1 of 2 actions done". Empty where none exists or is called for.
    due: str  # The first date on which an unfinished action is due.

    def is_overdue(self, today: date | None) -> bool:
        return bool(self.due and today and self.due < today.isoformat())


def shown_rankings(analysis: Analysis) -> list[Ranking]:
    """One RPN and one closeness. The headline takes the place of the one that it resembles."""
    headline, rankings = analysis.headline, analysis.rankings
    if headline.method.scores_alone:
        return [headline, rankings["fuzzy-topsis"]]
    return [rankings["fuzzy-rpn"], headline]


def list_risks(analysis: Analysis) -> list[Risk]:
    """Riskiest first, then the unranked."""
    study, group, today = analysis.study, analysis.group, analysis.worksheet.today
    ranks, ranked_at = analysis.headline_ranks, positions(group.modes)
    shown = [each.scores.tolist() for each in shown_rankings(analysis)] if ranks else [[], []]
    ratings, agreed = whole_ratings(today), (today.agreed_in > 0).tolist()
    fewest, most = (each.tolist() for each in analysis.panel.rests_on)
    levels = np.nan_to_num(today.mean_ranks).round(1).tolist()
    priorities, severe, actions = today.action_priorities(), severe_reasons(analysis), actions_of(analysis)
    bare = {risk.mode.code for risk in needing_action(analysis)}
    names = distinct_names(study.failure_modes)
    risks = [
        Risk(
            ranks.get(mode.code),
            mode.code,
            short_name(names[mode.code], LONGEST_TEXT),
            shortened(mode.cause, LONGEST_TEXT),
            ratings[row],
            levels[row],
            agreed[row],
            "Agreed" if all(agreed[row]) else _experts(fewest[row], most[row]),
            [scores[ranked_at[mode.code]] if mode.code in ranks else None for scores in shown],
            priorities[row] or "",
            severe.get(mode.code, ""),
            *_action_state(mode, actions.get(mode.code, ()), needed=mode.code in bare),
        )
        for row, mode in enumerate(study.failure_modes)
        if not mode.retired
    ]
    return sorted(risks, key=lambda risk: risk.rank or len(risks) + 1)


def worst_first(risks: Iterable[Risk], factors: Sequence[str]) -> list[Risk]:
    """Severe risks by their Severity, so that a list cut short keeps the worst."""
    return sorted(risks, key=lambda risk: -risk.levels[factors.index("S")])


def term_text(term: Term) -> str:
    """Its number where its scale gives it a whole one, or else its words."""
    return term.label if term.rank is None or term.rank % 1 else f"{term.rank:.0f}"


def whole_ratings(ratings: WorksheetRatings) -> list[list[str]]:
    """(failure mode, factor)"""
    columns = []
    for scale, terms in zip(ratings.scales.values(), ratings.terms.T.tolist(), strict=True):
        texts = [term_text(term) for term in scale.scale.terms]
        columns.append([texts[term] if term >= 0 else "" for term in terms])
    return [list(row) for row in zip(*columns, strict=True)]


def severe_reasons(analysis: Analysis) -> dict[str, str]:
    """By code. A row can be severe below 9, when half of the experts gave it 9 or 10."""
    flagged = [analysis.group.modes[row] for row in np.flatnonzero(analysis.severe).tolist()]
    if not (flagged := [*flagged, *analysis.severe_unranked]):
        return {}
    today, column = analysis.worksheet.today, positions(analysis.study.factors)["S"]
    scale, choices = today.scales["S"], analysis.panel.choices()[0][..., column]
    is_high, shown = scale.out_of_ten(scale.ranks) >= SEVERE_FROM, whole_ratings(today)
    high = "severity 9 or 10" if scale.has_nine_and_ten else "top severity"
    if not scale.runs_to_ten and is_high.sum() > 1:
        high = f"severity {scale.ranks[is_high].min():g} or more"
    out_of = "" if scale.runs_to_ten else f" of {scale.ranks.max():g}"  # A bare 5 would look mild.
    reasons = {}
    for mode in flagged:
        row = analysis.worksheet.rows[mode.code]
        given = choices[choices[:, row] >= 0, row]
        if is_high[today.terms[row, column]]:
            rating = shown[row][column]
            reasons[mode.code] = f"Severity {rating}{out_of}" if rating.isdigit() else f"Severity: {rating}"
        elif 2 * (said_so := is_high[given].sum()) >= len(given):
            reasons[mode.code] = f"{said_so} of {len(given)} experts gave {high}"
        else:
            reasons[mode.code] = f"{high.capitalize()} on average"
        given_mean = today.mean_ranks[row, column] - today.corrections[row, column]
        if scale.out_of_ten(given_mean) < SEVERE_FROM and 2 * is_high[given].sum() < len(given):
            reasons[mode.code] += ", corrected for leniency"
    return reasons


def actions_of(analysis: Analysis) -> dict[str, list[Action]]:
    """By code, without those that were dropped."""
    actions = defaultdict(list)
    for action in analysis.study.actions:
        if action.status != "dropped":
            actions[action.failure_mode].append(action)
    return dict(actions)


def is_pending(action: Action) -> bool:
    return action.status in ("open", "in-progress")


def is_overdue(action: Action, today: date | None) -> bool:
    return is_pending(action) and today is not None and action.due is not None and action.due < today


def status_words(action: Action, today: date | None) -> str:
    verified = action.status == "done" and action.verified_on is not None
    return STATUS_NAMES[action.status] + ", overdue" * is_overdue(action, today) + ", verified" * verified


def _action_state(mode: FailureMode, actions: Sequence[Action], *, needed: bool) -> tuple[str, str]:
    if not actions:
        return NO_ACTION if needed else "No action needed" * bool(mode.no_action_needed.strip()), ""
    pending = list(filter(is_pending, actions))
    due = min((action.due.isoformat() for action in pending if action.due), default="")
    total = counted(len(actions), "action")
    if 0 < len(pending) < len(actions):
        return f"{len(actions) - len(pending)} of {total} done", due
    return f"{total} {'open' if pending else 'done'}", due


def _experts(fewest: int, most: int) -> str:
    return f"{rank_range(fewest, most)} {'expert' if most == 1 else 'experts'}" if most else "Not fully rated"


def rank_range(low: int, high: int) -> str:
    return f"{low}–{high}" if low < high else str(low)


def names_of(analysis: Analysis, codes: Iterable[str]) -> str:
    """Management does not know the codes."""
    names = {mode.code: mode.name for mode in told_apart(analysis.study.failure_modes)}
    return by_name(names.get(code, code) for code in codes)
