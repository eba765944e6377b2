"""What a reader must know about the ratings to trust the numbers."""

from collections.abc import Iterator, Sequence

import numpy as np

from scoring.analysis.group import GroupRatings
from scoring.analysis.panel import Panel
from scoring.analysis.priorities import severe_by_one
from scoring.common.wording import counted, listed, percentage
from surveys.domain.snapshot import FailureMode, Snapshot, positions


def rating_notes(
    study: Snapshot, panel: Panel, group: GroupRatings, severe_unranked: Sequence[FailureMode]
) -> Iterator[str]:
    if not panel.experts and (panel.counted.agreed < 0).all():
        yield "There is no ranking yet, because no answers count."
        return
    if group.unranked:
        codes = listed(mode.code for mode in group.unranked)
        yield f"Unranked, because nobody rated one of their factors: {codes}."
    if severe_unranked:
        codes = listed(mode.code for mode in severe_unranked)
        yield f"Severe, and in need of attention though unranked: {codes}."
    if agreed := int(group.agreed.sum()):
        yield f"Agreed by the team: {agreed:,} of {counted(group.agreed.size, 'rating')}."
    if len(panel.raters) == 1:
        yield "The ranking rests on one response, so it shows nothing of how far experts agree."
    elif panel.dominant:
        yield dominance(panel)
    yield from _reassessed_by_few(study, panel)
    rows = positions(study.failure_modes)
    reassessed = panel.counted.reassessed_in[[rows[mode.code] for mode in group.modes]] > 0
    asked = group.choices[:, ~(group.agreed | reassessed)]  # An answer from before an action is not missing.
    if group.correction:
        yield from _short_survey(study, group)
    elif gaps := int((asked < 0).sum()):
        yield (
            f"Missing or “cannot judge”: {gaps:,} of {counted(asked.size, 'rating')}. "
            "Those cells rest on the experts who did rate them."
        )
    for factor, scores in zip(study.factors, group.factor_scores.T, strict=True):
        if group.modes and not scores.any():
            yield (
                f"Every {factor.name} score is 0, so the methods that multiply the scores cannot tell the "
                "failure modes apart."
            )
    if decided := list(_cells_decided_by_certainty(study, group)):
        yield (
            "In intuitionistic TOPSIS one answer of μ = 1 decides a cell whatever the others said. "
            f"That happened in {listed(decided)}."
        )
    if study.settings.defuzzification == "left-right-bounds":
        yield (
            "The “left-right-bounds” defuzzification takes bounds where its formula expects spreads. "
            "Use it only to reproduce a study that was published that way."
        )


def _short_survey(study: Snapshot, group: GroupRatings) -> Iterator[str]:
    if not (people := group.rests_on[group.rests_on > 0].tolist()):
        return
    fewest = f"{min(people):,} to " if min(people) < max(people) else ""
    yield (
        f"This was a short survey: a row rests on {fewest}{counted(max(people), 'expert')}, and the ratings "
        "are corrected for each expert's leniency. The order far below the shortlist is rougher."
    )
    lone = np.nonzero(severe_by_one(study, group.choices) & ~group.agreed)[0]
    if codes := [group.modes[row].code for row in lone]:
        yield f"Rated as severe by one expert, with no second opinion yet: {listed(codes)}."


def _reassessed_by_few(study: Snapshot, panel: Panel) -> Iterator[str]:
    cells = (panel.counted.reassessed_in > 0) & (panel.counted.agreed < 0)
    if not cells.any():
        return
    raters = np.sum([response.ratings >= 0 for response in panel.responses], axis=0)
    fewest = np.where(cells, raters, len(panel.experts)).min(axis=1).tolist()
    rows = zip(study.failure_modes, fewest, strict=True)
    if few := [
        f"{mode.code} on {count}" for mode, count in rows if count < len(panel.experts) and not mode.retired
    ]:
        yield (
            "Ratings from before an action no longer count once someone has rated again. "
            f"The new figures rest on fewer than all {len(panel.experts)} experts: {listed(few)}."
        )


def _cells_decided_by_certainty(study: Snapshot, group: GroupRatings) -> Iterator[str]:
    for factor, scale, cells in zip(study.factors, group.scales, group.aggregates, strict=True):
        certain = scale.intuitionistic[:, 0] >= 1
        overruled = cells.counts[:, certain].any(axis=1) & cells.counts[:, ~certain].any(axis=1)
        for row in np.flatnonzero(overruled).tolist():
            yield f"{group.modes[row].code} {factor.name}"


def dominance(panel: Panel) -> str:
    share = percentage(max(panel.raters.values()))
    return f"The ranking leans on {panel.dominant}, who holds {share} of the expert weight."
