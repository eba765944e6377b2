"""Which failure modes are worth rating again."""

from dataclasses import dataclass, replace
from datetime import datetime
from itertools import compress

from django.db.models import Count, Max, Q

from surveys.domain.answers import count_answers
from surveys.domain.rounds import KINDS
from surveys.models import Action, Study
from surveys.storage.loading import load


@dataclass(frozen=True)
class Candidate:
    code: str
    name: str
    done: int  # Of its actions.
    unfinished: int
    unverified: int  # Done, says the owner alone.
    reassessed: bool  # Since the last of its actions was done.

    @property
    def suggested(self) -> bool:
        return bool(self.done) and not (self.unfinished or self.unverified or self.reassessed)


def candidates(study: Study) -> list[Candidate]:
    """Every failure mode that is not retired."""
    asked_at = _last_reassessments(study)
    modes = study.failure_modes.filter(retired=False).order_by("position")
    reported = Q(actions__status=Action.Status.DONE, actions__reported_on__isnull=False)
    rows = modes.annotate(
        done=Count("actions", filter=Q(actions__status=Action.Status.DONE)),
        unfinished=Count("actions", filter=Q(actions__status__in=Action.UNFINISHED)),
        unverified=Count("actions", filter=reported & Q(actions__verified_on=None)),
        done_at=Max("actions__done_at"),
    )
    return [
        Candidate(
            mode.code,
            mode.full_name,
            mode.done,
            mode.unfinished,
            mode.unverified,
            reassessed=mode.code in asked_at and (not mode.done_at or mode.done_at < asked_at[mode.code]),
        )
        for mode in rows
    ]


def _last_reassessments(study: Study) -> dict[str, datetime]:
    """By failure mode: when the last reassessment that rated it was opened, or its new rating agreed."""
    rounds = study.rounds.filter(purpose__in=[name for name, kind in KINDS.items() if kind.after_action])
    if not rounds:
        return {}
    loaded = load(study, rounds).snapshot
    found: dict[str, datetime] = {}
    for round_, frozen in zip(rounds, loaded.rounds, strict=True):
        rated = count_answers(replace(loaded, rounds=(frozen,))).reassessed_in.sum(axis=1)
        found |= {mode.code: round_.opened_at for mode in compress(loaded.failure_modes, rated)}
        found |= dict(round_.agreements.values_list("failure_mode__code", "at"))
    return found
