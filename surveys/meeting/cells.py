"""The agenda's cells, and what is asked about one of them."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from surveys.domain.question_keys import key
from surveys.models import CellDecision, Factor, FailureMode, Meeting, Study
from surveys.questionnaire.questions import CANNOT_JUDGE_OPTION, Question, scale_options
from surveys.questionnaire.steps import FactorQuestion
from surveys.questionnaire.wording import factor_wording

Codes = tuple[str, str]  # Of a failure mode and a factor.


class Item(NamedTuple):
    """One line of the agenda."""

    mode: FailureMode
    factor: Factor
    decision: CellDecision | None

    @property
    def key(self) -> str:
        return f"{self.mode.pk}-{self.factor.pk}"

    @property
    def codes(self) -> Codes:
        return self.mode.code, self.factor.code


def agenda(meeting: Meeting) -> list[Item]:
    """Rows that were retired meanwhile are left out."""
    study, cells = meeting.study, meeting.round.cells
    rows = study.failure_modes.filter(retired=False, code__in={mode for mode, _factor in cells})
    modes, factors = {row.code: row for row in rows}, {each.code: each for each in study.factors.all()}
    decisions = {(each.failure_mode_id, each.factor_id): each for each in meeting.decisions.all()}
    return [
        Item(modes[mode], factors[factor], decisions.get((modes[mode].pk, factors[factor].pk)))
        for mode, factor in cells
        if mode in modes and factor in factors
    ]


def without_repeats(study: Study, cells: Iterable[Sequence[str]]) -> list[list[str]]:
    """A rating that several rows share is discussed once, with the first of them."""
    shares = dict(study.failure_modes.exclude(shares={}).values_list("code", "shares"))
    first: dict[Codes, list[str]] = {}
    for mode, factor in cells:
        first.setdefault((shares.get(mode, {}).get(factor, mode), factor), [mode, factor])
    return list(first.values())


def set_agenda(meeting: Meeting, cells: Iterable[Sequence[str]]) -> None:
    """Call it inside `editing`."""
    kept = without_repeats(meeting.study, cells)
    for mode, factor in meeting.ballots.values_list("failure_mode__code", "factor__code"):
        if [mode, factor] in meeting.round.cells and [mode, factor] not in kept:
            kept.insert(0, [mode, factor])  # What has been put to the vote stays.
    meeting.round.cells = kept
    meeting.round.save(update_fields=["cells"])


def rated_row(mode: FailureMode, factor: Factor) -> FailureMode:
    """The row that stores the cell's rating: another one, where it is shared."""
    source = mode.shares.get(factor.code)
    return FailureMode.objects.get(study=mode.study_id, code=source) if source else mode


def question_about(mode: FailureMode, factor: Factor) -> FactorQuestion:
    scale = factor.scale.frozen()
    options = scale_options(scale)
    name, subject = key("rating", mode.pk, factor.pk), f"{mode.code} {factor.name}"
    question = Question(name, subject, (*options, CANNOT_JUDGE_OPTION), scale)
    return FactorQuestion(factor, factor_wording(factor.code, options), options, question)
