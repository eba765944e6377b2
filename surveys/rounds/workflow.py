"""Opening, withdrawing and closing rounds. Call these inside `editing`."""

from collections.abc import Sequence
from datetime import date

from django.db.models import F
from django.utils import timezone
from django.utils.translation import gettext as _

from surveys.domain import limits
from surveys.errors import InputError
from surveys.models import Response, Round, Study
from surveys.questionnaire.plan import plan_for
from surveys.rounds.carrying import carry_unfinished


def open_round(
    study: Study,
    purpose: str = Round.Purpose.RATING,
    *,
    cells: Sequence[Sequence[str]] = (),
    pairs: Sequence[Sequence[str]] = (),
    deadline: date | None = None,
) -> Round:
    """Experts' links lead to the new round from now on. `cells` and `pairs` hold codes."""
    ended = study.rounds.last()
    number = ended.number + 1 if ended else 1
    limits.ROUNDS.check(number)
    check_deadline(deadline)
    if not study.experts.exists():
        raise InputError(_("Add at least one expert first."))
    round_ = Round(study=study, number=number, purpose=purpose, cells=cells, pairs=pairs, deadline=deadline)
    steps = plan_for(study, round_).steps
    if not any(step.mode for step in steps):
        raise InputError(_("There is nothing to ask yet: the round needs at least one failure mode."))
    limits.RATINGS.check(sum(step.missing({}) for step in steps if step.mode) * study.experts.count())
    round_.save()
    if purpose == Round.Purpose.RATING:
        carry_unfinished(round_)
    set_closed(study, False)
    return round_


def how_to_ask_more(study: Study, *, about_modes: bool = False) -> str:
    """What to do so that the experts are asked something that was added after the study opened."""
    round_ = study.current_round if study.stage == "open" else None
    if round_ and (round_.purpose == Round.Purpose.RATING or (about_modes and round_.cells)):
        return _("To ask those who have submitted, reopen their responses.")
    return _("To ask the experts, choose “Everything again” under Collect.")


def check_deadline(deadline: date | None) -> None:
    if deadline and deadline < timezone.localdate():
        raise InputError(_("The deadline has already passed. Choose today or a later day."))


def withdraw_round(study: Study) -> None:
    """Take back the last round, which nobody has answered. Without rounds, a study is a draft again."""
    # The lock makes a first answer that is on its way either arrive before the check or be retried.
    round_ = study.rounds.select_for_update().last()
    if round_ is None or round_.responses.exists():
        raise InputError(_("This round has answers, so it cannot be taken back."))
    round_.delete()
    set_closed(study, study.rounds.exists())


def set_closed(study: Study, closed: bool) -> None:
    study.closed = closed
    study.save(update_fields=["closed"])


def set_submitted(response: Response, submitted: bool) -> None:
    submitted_at = timezone.now() if submitted else None
    Response.objects.filter(pk=response.pk).update(submitted_at=submitted_at, version=F("version") + 1)
