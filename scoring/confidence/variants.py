"""The same study's ranking with one thing changed."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

import numpy as np

from scoring.analysis import Analysis, analyse
from scoring.comparisons.top import Ranks
from surveys.domain.answers import standing_agreements
from surveys.domain.snapshot import NO_ANSWER, Ratings, Response, Round

SOME_SHARE = 0.5  # Any share below 1 keeps the correction for leniency.


def ranks_if(analysis: Analysis, *, without: Collection[str] = (), **settings: Any) -> Ranks:
    """The headline's ranks without these experts, or under these settings. Weights keep their ratios."""
    study, panel, method = analysis.study, analysis.panel, analysis.headline.method
    weights = dict(zip(panel.codes, panel.raw_weights.tolist(), strict=True))
    fixed: dict[str, Any] = {
        "expert_weights": "given",
        "headline": method.name,
        "merge": analysis.merged_from if method.merge else (),
    }
    variant = analyse(
        replace(
            study,
            experts=tuple(replace(expert, weight=weights[expert.code]) for expert in panel.experts),
            rounds=_rounds(analysis, without),
            settings=replace(study.settings, **fixed | settings),
        )
    )
    return variant.headline_ranks if method.name in variant.rankings else {}


def _rounds(analysis: Analysis, without: Collection[str]) -> tuple[Round, ...]:
    """The fewest rounds that give the same ratings."""
    study, panel = analysis.study, analysis.panel

    def responses(answers: Ratings) -> tuple[Response, ...]:
        given = zip(panel.responses, answers, strict=False)
        return tuple(
            replace(each, submitted=True, ratings=own) for each, own in given if each.expert not in without
        )

    answers, agreed = panel.own_answers(), standing_agreements(study, panel.counted)
    if not panel.short_survey:
        return (Round(responses=responses(answers), agreed=agreed),)
    after_action = np.where(panel.counted.reassessed_in > 0, answers, NO_ANSWER)
    return (
        Round(responses=responses(panel.answers_before_action(study)), share=SOME_SHARE),
        Round(purpose="reassessment", responses=responses(after_action), agreed=agreed),
    )
