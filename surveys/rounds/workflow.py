"""Opening, taking back and closing rounds. Call these inside `editing`."""

from bisect import bisect_right
from collections.abc import Sequence
from datetime import date
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from surveys.domain import limits
from surveys.domain.rounds import Purpose
from surveys.errors import InputError
from surveys.models import Round, Study
from surveys.questionnaire.plan import plan_for


def next_round(study: Study, purpose: Purpose, **fields: Any) -> Round:
    """Not yet saved."""
    number = study.rounds.count() + 1
    limits.ROUNDS.check(number)
    return Round(study=study, number=number, purpose=purpose, **fields)


def open_round(
    study: Study,
    purpose: Purpose = "rating",
    *,
    cells: Sequence[Sequence[str]] = (),
    pairs: Sequence[Sequence[str]] = (),
    deadline: date | None = None,
    share: float | None = None,
) -> Round:
    """Experts' links lead to the new round from now on. `cells` and `pairs` hold codes."""
    round_ = next_round(study, purpose, cells=cells, pairs=pairs, deadline=deadline, share=share)
    check_deadline(deadline)
    _check_no_meeting(study)
    if not round_.kind.in_the_room:  # A meeting can gain its people and its cells as it goes.
        _check_questionnaire(study, round_)
    round_.save()
    _save_closed(study, False)
    return round_


def _check_no_meeting(study: Study) -> None:
    if study.running_meeting:
        raise InputError(_("A meeting is open. End it first."))


def _check_questionnaire(study: Study, round_: Round) -> None:
    if not study.experts.exists():
        raise InputError(_("Add at least one expert first."))
    steps = plan_for(study, round_).steps
    if not any(step.mode for step in steps):
        raise InputError(_("There is nothing to ask yet: the round needs at least one failure mode."))
    limits.RATINGS.check(sum(step.missing({}) for step in steps if step.mode) * study.experts.count())


def share_within(study: Study, minutes: int) -> float | None:
    """The largest share of a full round that takes no expert longer. None if all of it fits."""
    plan = plan_for(study, next_round(study, "rating"))
    shares = []
    for own in map(plan.of_expert, study.experts.values_list("pk", flat=True)):
        rows = bisect_right(range(1, len(own.rows) + 1), minutes, key=own.minutes_for)
        if own.rows and not rows:
            message = _("That is too short for one row. Choose at least %(minutes)d minutes.")
            raise InputError(message % {"minutes": own.minutes_for(1)})
        if rows < len(own.rows):
            shares.append(rows / len(own.rows))
    return min(shares, default=None)


def how_to_ask_more(study: Study, *, about_modes: bool = False) -> str:
    """What to do so that the experts are asked something that was added after the study opened."""
    round_ = study.current_round if study.stage == "open" else None
    if round_ and round_.kind.in_the_room and about_modes:
        return _("It joins the meeting’s agenda.")
    if round_ and (round_.kind.asks_everything or (about_modes and round_.kind.takes_new_rows)):
        return _("Ask those who have submitted to open their link again.")
    if study.closed and study.current_round and study.current_round.kind.asks_everything:
        return _("To ask the experts, choose “Reopen the study” under Collect.")
    return _("To ask the experts, choose “New full round” under Collect.")


def check_deadline(deadline: date | None) -> None:
    if deadline and deadline < timezone.localdate():
        raise InputError(_("The deadline has already passed. Choose today or a later day."))


def withdraw_round(study: Study) -> None:
    """Take back the experts' last round, which nobody has answered. What the team agreed in it stays."""
    _check_no_meeting(study)
    surveys = study.rounds.filter(survey=True)
    round_ = surveys.last()
    if round_ is None or round_.responses.exists():
        raise InputError(_("This round has answers, so it cannot be taken back."))
    if round_.agreements.exists() or round_ != study.rounds.last():
        surveys.filter(pk=round_.pk).update(survey=False, cells=[], pairs=[], deadline=None, share=None)
    else:
        round_.delete()
    _save_closed(study, surveys.exists())


def set_closed(study: Study, closed: bool) -> None:
    _check_no_meeting(study)
    if not closed and study.current_round and study.current_round.kind.in_the_room:
        raise InputError(_("A meeting that has ended cannot be opened again. Start a new round."))
    _save_closed(study, closed)


def _save_closed(study: Study, closed: bool) -> None:
    study.closed = closed
    study.save(update_fields=["closed"])


def last_survey(study: Study) -> Round:
    if study.current_round is None:
        raise InputError(_("The study has not been opened yet."))
    return study.current_round


def cells_of(study: Study, codes: Sequence[str]) -> list[list[str]]:
    """Every factor of these rows."""
    factors = list(study.factors.values_list("code", flat=True))
    return [[code, factor] for code in codes for factor in factors]
