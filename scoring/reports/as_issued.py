"""A revision keeps the numbers that it was issued with, even when its files are made again."""

from dataclasses import replace
from math import isclose

from scoring.analysis import analyse, results_document
from scoring.models import Revision
from surveys.domain.rounds import RoundKind
from surveys.domain.snapshot import Round, Snapshot


class _RoundOfRelease1(Round):
    """Release 1.0 kept the earlier ratings of experts who did not answer a reassessment."""

    @property
    def kind(self) -> RoundKind:
        return replace(super().kind, ends_earlier=False)


def study_as_issued(revision: Revision) -> Snapshot:
    """A revision does not name its release, so its stored results tell which rule it was counted by."""
    study = revision.snapshot()
    if not any(each.kind.ends_earlier for each in study.rounds):
        return study
    issued, today = revision.results["factor_scores"], results_document(analyse(study))["factor_scores"]
    if issued.keys() == today.keys() and all(
        isclose(score, today[mode][factor], abs_tol=1e-9)
        for mode, scores in issued.items()
        for factor, score in scores.items()
    ):
        return study
    return replace(study, rounds=tuple(_RoundOfRelease1(**vars(each)) for each in study.rounds))
