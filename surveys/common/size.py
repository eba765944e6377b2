"""Holding a study to its limits before something is added to it."""

from surveys.domain import limits
from surveys.models import Study


def check_size(study: Study, *, more_modes: int = 0, more_experts: int = 0, more_factors: int = 0) -> None:
    modes, experts = study.failure_modes.count() + more_modes, study.experts.count() + more_experts
    factors = study.factors.count() + more_factors
    limits.FAILURE_MODES.check(modes)
    limits.EXPERTS.check(experts)
    limits.FACTORS.check(factors)
    limits.RATINGS.check(modes * experts * factors)
