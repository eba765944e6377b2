"""Which answers count. Scoring, the questionnaire, progress, feedback and reports all ask here.

docs/methods.md gives the rules in words.
"""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from surveys.domain.rows import rated_rows
from surveys.domain.shipped_scales import find_scale
from surveys.domain.snapshot import (
    CANNOT_JUDGE,
    NO_ANSWER,
    Agreed,
    Judgment,
    Ratings,
    Response,
    Round,
    Snapshot,
    blank_ratings,
    positions,
)


@dataclass(frozen=True)
class Counted:
    """Arrays are (failure mode, factor). A row that shares a factor has the cell of the row that it names."""

    responses: dict[str, Response]  # By expert, in the study's order: their answers that count.
    answered: frozenset[str]  # The experts who gave more than a comment.
    left_out: frozenset[str]  # Those of them who weigh 0.
    agreed: Ratings  # The agreed term, where one stands. No expert's rating counts there.
    behind_agreed: dict[str, Ratings]  # By expert: the ratings that those terms replaced.
    agreed_in: NDArray[np.int16]  # The number of the round, from 1. 0 where no agreed term stands.
    reassessed_in: NDArray[np.int16]  # The first reassessment that rated the cell, or 0.

    @property
    def panel(self) -> list[Response]:
        return [response for code, response in self.responses.items() if code not in self.left_out]


def count_answers(study: Snapshot, *, include_unfinished: bool = False) -> Counted:
    rounds = [
        replace(each, responses=tuple(one for one in each.responses if one.submitted or include_unfinished))
        for each in study.rounds
    ]
    latest = _latest_statements(study, rounds)
    answered = frozenset(one.expert for each in rounds for one in each.responses if _says_something(one))
    left_out = _weighing_nothing(study, answered)
    cells = _Cells(study, list(latest), left_out)
    for number, round_ in enumerate(rounds, start=1):
        cells.add_round(number, round_)

    shared = rated_rows(study), np.arange(len(study.factors))
    is_agreed = cells.agreed[shared] >= 0
    ratings = {code: own[shared] for code, own in cells.ratings.items()}
    return Counted(
        responses={
            code: replace(response, ratings=np.where(is_agreed, NO_ANSWER, ratings[code]))
            for code, response in latest.items()
        },
        answered=answered,
        left_out=left_out,
        agreed=cells.agreed[shared],
        behind_agreed={code: np.where(is_agreed, own, NO_ANSWER) for code, own in ratings.items()},
        agreed_in=cells.agreed_in[shared] * is_agreed,
        reassessed_in=cells.reassessed_in[shared],
    )


class _Cells:
    """Every cell's state, as the rounds go by."""

    def __init__(self, study: Snapshot, experts: list[str], left_out: Collection[str]) -> None:
        self.study, self.left_out = study, left_out
        self.agreed = blank_ratings(len(study.failure_modes), len(study.factors))
        self.ratings = {code: self.agreed.copy() for code in experts}
        self.agreed_in, self.reassessed_in = np.zeros((2, *self.agreed.shape), dtype=np.int16)

    def add_round(self, number: int, round_: Round) -> None:
        responses = [response for response in round_.responses if response.expert in self.ratings]
        agreed, after_action = agreed_terms(self.study, round_), round_.kind.after_action
        rated = agreed >= 0 if after_action else np.zeros(agreed.shape, dtype=bool)
        for response in responses:
            if response.expert not in self.left_out:
                rated |= response.ratings >= 0

        # A new rating after an action, or after an agreement, ends all that came before it.
        outdated = rated if round_.kind.ends_earlier else rated & (self.agreed >= 0)
        if outdated.any():
            for earlier in (self.agreed, *self.ratings.values()):
                earlier[outdated] = NO_ANSWER
        if after_action:
            self.reassessed_in[rated & (self.reassessed_in == 0)] = number

        for response in responses:
            own, given = self.ratings[response.expert], response.ratings != NO_ANSWER
            if after_action:  # "Cannot judge" keeps the earlier rating.
                given &= (response.ratings != CANNOT_JUDGE) | (own < 0)
            np.copyto(own, response.ratings, where=given)
        np.copyto(self.agreed, agreed, where=agreed >= 0)
        self.agreed_in[agreed >= 0] = number


def agreed_terms(study: Snapshot, round_: Round) -> Ratings:
    terms = blank_ratings(len(study.failure_modes), len(study.factors))
    rows = positions(study.failure_modes) if round_.agreed else {}
    for column, factor in enumerate(study.factors):
        labels = find_scale(study.scales, factor.scale).labels
        for code, cells in round_.agreed.items():
            if factor.code in cells:
                terms[rows[code], column] = labels.index(cells[factor.code].label)
    return terms


def standing_agreements(study: Snapshot, counted: Counted) -> dict[str, dict[str, Agreed]]:
    """With their reasons: by failure mode, then factor."""
    found: dict[str, dict[str, Agreed]] = {}
    for row, column in np.argwhere(counted.agreed_in).tolist():
        mode, factor = study.failure_modes[row], study.factors[column].code
        agreed = study.rounds[counted.agreed_in[row, column] - 1].agreed
        found.setdefault(mode.code, {})[factor] = agreed[mode.shares.get(factor, mode.code)][factor]
    return found


def _weighing_nothing(study: Snapshot, answered: Collection[str]) -> frozenset[str]:
    """Traits decide only once everyone has some: until then, all experts count equally."""
    source, experts = study.settings.expert_weights, [each for each in study.experts if each.code in answered]
    if source == "traits" and all(expert.traits for expert in experts):
        return frozenset(expert.code for expert in experts if not any(expert.traits.values()))
    return frozenset(expert.code for expert in experts if source == "given" and expert.weight == 0)


def _latest_statements(study: Snapshot, rounds: Iterable[Round]) -> dict[str, Response]:
    """All but the ratings, in the study's order of experts. What is not given again carries over."""
    latest: dict[str, Response] = {}
    for response in (response for round_ in rounds for response in round_.responses):
        earlier = latest.get(response.expert)
        latest[response.expert] = _carry_over(earlier, response) if earlier else response
    return {expert.code: latest[expert.code] for expert in study.experts if expert.code in latest}


def _says_something(response: Response) -> bool:
    return bool(
        (response.ratings != NO_ANSWER).any()
        or response.factor_comparisons
        or response.factor_importance
        or response.influences is not None
        or response.cause_comparisons
        or response.effect_comparisons
    )


def _carry_over(earlier: Response, later: Response) -> Response:
    # A rewritten comment needs new consent to be shared.
    still_shared = [mode for mode in earlier.shared_comments if mode not in later.comments]
    influences = {each[:2]: each for each in (*(earlier.influences or ()), *(later.influences or ()))}
    rated_influences = earlier.influences is not None or later.influences is not None
    return replace(
        later,
        entered_by_facilitator=earlier.entered_by_facilitator or later.entered_by_facilitator,
        comments={mode: text for mode, text in (earlier.comments | later.comments).items() if text},
        shared_comments=tuple(dict.fromkeys([*still_shared, *later.shared_comments])),
        factor_comparisons=_latest_judgments(earlier.factor_comparisons + later.factor_comparisons),
        factor_importance=earlier.factor_importance | later.factor_importance,
        influences=tuple(influences.values()) if rated_influences else None,
        cause_comparisons=_latest_by_risk(earlier.cause_comparisons, later.cause_comparisons),
        effect_comparisons=_latest_by_risk(earlier.effect_comparisons, later.effect_comparisons),
    )


def _latest_judgments(judgments: Iterable[Judgment]) -> tuple[Judgment, ...]:
    return tuple({frozenset(judgment[:2]): judgment for judgment in judgments}.values())


def _latest_by_risk(
    earlier: dict[str, tuple[Judgment, ...]], later: dict[str, tuple[Judgment, ...]]
) -> dict[str, tuple[Judgment, ...]]:
    return {risk: _latest_judgments(earlier.get(risk, ()) + later.get(risk, ())) for risk in earlier | later}
