"""The same study's ranking with one thing changed."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from scoring.analysis import Analysis, analyse
from scoring.comparisons.top import Ranks
from surveys.domain.answers import standing_agreements
from surveys.domain.snapshot import Round


def ranks_if(analysis: Analysis, *, without: Collection[str] = (), **settings: Any) -> Ranks:
    """The headline's ranks without these experts, or under these settings. Weights keep their ratios."""
    study, panel, method = analysis.study, analysis.panel, analysis.headline.method
    weights = dict(zip(panel.codes, panel.raw_weights.tolist(), strict=True))
    responses = (replace(each, submitted=True) for each in panel.responses if each.expert not in without)
    fixed: dict[str, Any] = {
        "expert_weights": "given",
        "headline": method.name,
        "merge": analysis.merged_from if method.merge else (),
    }
    variant = analyse(
        replace(
            study,
            experts=tuple(replace(expert, weight=weights[expert.code]) for expert in panel.experts),
            rounds=(Round(responses=tuple(responses), agreed=standing_agreements(study, panel.counted)),),
            settings=replace(study.settings, **fixed | settings),
        )
    )
    return variant.headline_ranks if method.name in variant.rankings else {}
