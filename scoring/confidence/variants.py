"""The same study's ranking with one thing changed."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from scoring.analysis import Analysis, analyse
from scoring.comparisons.top import Ranks
from surveys.domain.answers import standing_agreements
from surveys.domain.snapshot import Round

SOME_SHARE = 0.5  # Any share below 1 keeps the correction for leniency.


def ranks_if(analysis: Analysis, *, without: Collection[str] = (), **settings: Any) -> Ranks:
    """The headline's ranks without these experts, or under these settings. Weights keep their ratios."""
    study, panel, method = analysis.study, analysis.panel, analysis.headline.method
    weights = dict(zip(panel.codes, panel.raw_weights.tolist(), strict=True))
    responses = tuple(
        replace(each, submitted=True, ratings=own)
        for each, own in zip(panel.responses, panel.own_answers(), strict=False)
        if each.expert not in without
    )
    share = SOME_SHARE if panel.short_survey else None
    fixed: dict[str, Any] = {
        "expert_weights": "given",
        "headline": method.name,
        "merge": analysis.merged_from if method.merge else (),
    }
    variant = analyse(
        replace(
            study,
            experts=tuple(replace(expert, weight=weights[expert.code]) for expert in panel.experts),
            rounds=(
                Round(responses=responses, agreed=standing_agreements(study, panel.counted), share=share),
            ),
            settings=replace(study.settings, **fixed | settings),
        )
    )
    return variant.headline_ranks if method.name in variant.rankings else {}
