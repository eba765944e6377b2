"""One row's story: what it is, how it was rated, what is being done, and how it has changed."""

from collections.abc import Callable, Iterator
from datetime import date
from typing import Any

from scoring.analysis import Analysis
from scoring.analysis.worksheet import WorksheetRatings, worksheet_ratings
from scoring.ranking.risks import is_overdue, status_words, whole_ratings
from surveys.domain.answers import standing_agreements
from surveys.domain.snapshot import CANNOT_JUDGE, NO_ANSWER, FailureMode
from surveys.domain.translation import _

Withhold = Callable[[str], str]


def story(analysis: Analysis, code: str, withhold: Withhold, today: date) -> dict[str, Any]:
    """`withhold` takes experts' names out of what people wrote."""
    row, responses = analysis.worksheet.rows[code], analysis.panel.counted.responses
    mode = analysis.study.failure_modes[row]
    return {
        "mode": mode,
        "facts": [(heading, text) for heading, text in _facts(mode) if text],
        "factors": list(_factors(analysis, row, withhold)),
        "comments": [
            (expert, withhold(text))
            for expert, each in responses.items()
            if (text := each.comments.get(code))
        ],
        "actions": [
            {"description": withhold(action.description), "owner": withhold(action.owner), "due": action.due}
            | {"status": status_words(action, today), "overdue": is_overdue(action, today)}
            for action in analysis.study.actions
            if action.failure_mode == code
        ],
        "no_action_needed": withhold(mode.no_action_needed),
        "changes": list(_changes(analysis, row)),
    }


def _facts(mode: FailureMode) -> list[tuple[str, str]]:
    return [
        (_("Step"), " › ".join(filter(None, [*mode.structure, mode.step]))),
        *((_("Function"), mode.function), (_("Requirement"), mode.requirement)),
        *((_("Effect"), mode.effect), (_("Cause"), mode.cause), (_("Class"), mode.special_class)),
        *((_("Prevention"), mode.prevention), (_("Detection"), mode.detection)),
        (_("Current controls"), mode.other_controls),
        *mode.extra.items(),
    ]


def _factors(analysis: Analysis, row: int, withhold: Withhold) -> Iterator[dict[str, Any]]:
    study, counted, today = analysis.study, analysis.panel.counted, analysis.worksheet.today
    mode, ratings, labels = study.failure_modes[row], whole_ratings(today)[row], today.labels(row)
    agreements = standing_agreements(study, counted).get(mode.code, {})
    for column, factor in enumerate(study.factors):
        agreed, scale = agreements.get(factor.code), today.scales[factor.code].scale
        given = {
            each.expert: (counted.behind_agreed[each.expert] if agreed else each.ratings).item(row, column)
            for each in analysis.panel.responses
        }
        names = {**dict(enumerate(scale.labels)), CANNOT_JUDGE: _("Cannot judge")}
        terms = sorted(set(given.values()) - {NO_ANSWER}, reverse=True)
        yield {
            "code": factor.code,
            "name": factor.name,
            "rating": ratings[column],
            "label": labels[column] if labels[column] != ratings[column] else None,
            "description": labels[column] and scale.terms[today.terms[row, column]].description,
            "agreed": bool(agreed),
            "reason": agreed and withhold(agreed.reason),
            "shared_with": mode.shares.get(factor.code),
            "answers": [(names[term], [code for code in given if given[code] == term]) for term in terms],
            "experts": len(given),
            "correction": _correction(today, row, column),
        }


def _correction(ratings: WorksheetRatings, row: int, column: int) -> dict[str, str] | None:
    """The mean rank before and after the correction for leniency, rounded so that the figures add up."""
    mean = ratings.mean_ranks.item(row, column)
    before, after = round(mean - ratings.corrections.item(row, column), 2), round(mean, 2)
    if not abs(after - before) > 0:  # Also where there is no rating.
        return None
    return {"before": f"{before:.2f}", "change": f"{after - before:+.2f}", "after": f"{after:.2f}"}


def _changes(analysis: Analysis, row: int) -> Iterator[dict[str, Any]]:
    """The ratings after each round that changed them, under today's weights."""
    study, last = analysis.study, ([""] * len(analysis.study.factors), [False] * len(analysis.study.factors))
    for number, round_ in enumerate(study.rounds, start=1):
        if round_.kind.asks_ratings or round_.agreed:
            rated = worksheet_ratings(study, analysis.panel.up_to(study, number))
            state = whole_ratings(rated)[row], (rated.agreed_in[row] > 0).tolist()
            if state != last:
                by_team = round_.kind.asks_everything and not round_.is_survey
                title = _("Agreed") if by_team else round_.kind.title
                yield {"round": number, "title": title, "ratings": list(zip(*state, strict=True))}
            last = state
