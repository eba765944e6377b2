"""Confidence is worked out in the background, so that it never holds up the first view of the ranking.

One job makes the draws, and stores what each page needs of them under a name of its own.
"""

from typing import TYPE_CHECKING, Any

from scoring.analysis import Analysis
from scoring.common.store import Pending, StudyResults
from scoring.confidence import (
    Confidence,
    Movement,
    advise_round,
    assess,
    assess_disagreement,
    chance_in_words,
    last_movement,
)
from scoring.confidence.advice import heard_enough
from surveys.common.jobs.queue import background_job
from surveys.domain.json_values import to_json
from surveys.models import Job

if TYPE_CHECKING:
    from riskapp.accounts.models import User

TITLE = "Working out how sure the ranking is"
MOST_MOVES_SHOWN = 10


def ranking_confidence(results: StudyResults, user: "User") -> Pending:
    """For the ranking page: sentences, and [low, high, first, shortlisted] by code, if measured."""
    return results.in_background("ranking-confidence", assess_confidence, TITLE, user)


def full_confidence(results: StudyResults, user: "User") -> Pending:
    """A stored `Confidence` without its `ask_next`."""
    return results.in_background("confidence", assess_confidence, TITLE, user)


def next_questions(results: StudyResults, user: "User") -> Pending:
    """The advice, every cell in the order of `ask_next`, and the chance of the shortlist by code."""
    return results.in_background("next-questions", assess_confidence, TITLE, user)


def round_news(results: StudyResults) -> dict[str, Any] | None:
    """What moved, the advice and any camps, at a size that does not grow with the study."""
    return results.load("round-news")


@background_job
def assess_confidence(results: StudyResults, job: Job) -> None:
    analysis = results.analysis
    confidence = assess(analysis, progress=lambda done: job.report_progress(0.8 * done))
    moved = last_movement(analysis, include_unfinished=results.include_unfinished)
    advice = to_json(advise_round(confidence, moved))
    results.save("round-news", _news(analysis, moved) | {"advice": advice})
    results.save("next-questions", _questions(confidence) | {"advice": advice})
    results.save("confidence", to_json(confidence) | {"ask_next": []})
    chances = {
        each.code: [each.low, each.high, chance_in_words(each.first), chance_in_words(each.shortlisted)]
        for each in confidence.modes
        if confidence.measured
    }
    # Last, because the ranking page stops waiting once this is there.
    results.save("ranking-confidence", {"sentences": confidence.sentences, "chances": chances})


def _questions(confidence: Confidence) -> dict[str, Any]:
    return {
        "cells": [question.cell for question in confidence.ask_next],
        "shortlisted": {
            each.code: chance_in_words(each.shortlisted) if confidence.measured else "–"
            for each in confidence.modes
        },
    }


def _news(analysis: Analysis, moved: Movement | None) -> dict[str, Any]:
    study = analysis.study
    news = {
        "rounds": len(study.rounds),
        "camps": [camp.experts for camp in assess_disagreement(analysis).camps],
    }
    if moved is None:
        return news
    is_open = moved.number == len(study.rounds) and study.rounds[-1].is_survey and not study.closed
    return news | {
        "number": moved.number,
        "sentences": moved.sentences,
        "moves": [to_json(move) for move in moved.ranks[:MOST_MOVES_SHOWN]],
        "more_moves": len(moved.ranks[MOST_MOVES_SHOWN:]),
        "too_early": is_open and not heard_enough(moved),
    }
