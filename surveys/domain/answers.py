"""Each expert's standing answers: the last round's, with what was not given again carried over."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from surveys.domain.snapshot import CANNOT_JUDGE, NO_ANSWER, Influence, Judgment, Purpose, Response, Snapshot


def standing_responses(study: Snapshot, *, include_unfinished: bool = False) -> dict[str, Response]:
    """By expert code, in the study's order, for the experts who answered anything."""
    standing: dict[str, Response] = {}
    for round_ in study.rounds:
        for response in round_.responses:
            if response.submitted or include_unfinished:
                earlier = standing.get(response.expert)
                standing[response.expert] = (
                    _carry_over(earlier, response, round_.purpose) if earlier else response
                )
    answered = {code for code, response in standing.items() if _says_something(response)}
    return {expert.code: standing[expert.code] for expert in study.experts if expert.code in answered}


def _says_something(response: Response) -> bool:
    return bool(
        (response.ratings != NO_ANSWER).any()
        or response.factor_comparisons
        or response.factor_importance
        or response.influences is not None
        or response.cause_comparisons
        or response.effect_comparisons
    )


def _carry_over(earlier: Response, later: Response, purpose: Purpose) -> Response:
    kept = later.ratings == NO_ANSWER
    if purpose == "reassessment":  # Not knowing what an action did is no reason to think the risk gone.
        kept |= (later.ratings == CANNOT_JUDGE) & (earlier.ratings >= 0)
    return replace(
        later,
        ratings=np.where(kept, earlier.ratings, later.ratings),
        entered_by_facilitator=earlier.entered_by_facilitator or later.entered_by_facilitator,
        comments={mode: text for mode, text in (earlier.comments | later.comments).items() if text},
        shared_comments=_still_shared(earlier, later),
        factor_comparisons=_latest_judgments(earlier.factor_comparisons + later.factor_comparisons),
        factor_importance=earlier.factor_importance | later.factor_importance,
        influences=_latest_influences(earlier.influences, later.influences),
        cause_comparisons=_latest_by_risk(earlier.cause_comparisons, later.cause_comparisons),
        effect_comparisons=_latest_by_risk(earlier.effect_comparisons, later.effect_comparisons),
    )


def _still_shared(earlier: Response, later: Response) -> tuple[str, ...]:
    """Leave to share belongs to the comment that it was given for."""
    carried = [mode for mode in earlier.shared_comments if mode not in later.comments]
    return tuple(dict.fromkeys([*carried, *later.shared_comments]))


def _latest_judgments(judgments: Iterable[Judgment]) -> tuple[Judgment, ...]:
    return tuple({frozenset(judgment[:2]): judgment for judgment in judgments}.values())


def _latest_influences(
    earlier: tuple[Influence, ...] | None, later: tuple[Influence, ...] | None
) -> tuple[Influence, ...] | None:
    if earlier is None or later is None:
        return earlier if later is None else later
    return tuple({influence[:2]: influence for influence in earlier + later}.values())


def _latest_by_risk(
    earlier: dict[str, tuple[Judgment, ...]], later: dict[str, tuple[Judgment, ...]]
) -> dict[str, tuple[Judgment, ...]]:
    return {risk: _latest_judgments(earlier.get(risk, ()) + later.get(risk, ())) for risk in earlier | later}
