"""Adding, changing and removing experts. Call these inside `editing`."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from django.utils.translation import gettext_lazy as _

from surveys.common.codes import next_codes
from surveys.common.editing import record
from surveys.common.size import check_size
from surveys.errors import InputError
from surveys.models import Change, Expert, Study
from surveys.setup.forms.experts import ExpertForm

if TYPE_CHECKING:
    from riskapp.accounts.models import User


def save_expert(study: Study, user: "User", form: ExpertForm) -> None:
    expert = form.save()
    if form.link_renewed:
        record(study, user, Change.Kind.EXPERT, expert.code, "link renewed")


def remove_expert(study: Study, expert: Expert) -> bool:
    """Whether comparisons with them went too."""
    if expert.responses.exists() or expert.votes.exists():
        raise InputError(_("This expert has answers, which are kept. To leave them out, give them weight 0."))
    compared = False
    for judgments in study.expert_comparisons.get("by_trait", {}).values():
        compared |= any(expert.code in judgment[:2] for judgment in judgments)
        judgments[:] = [judgment for judgment in judgments if expert.code not in judgment[:2]]
    study.save(update_fields=["expert_comparisons"])
    expert.delete()
    return compared


def add_experts(study: Study, newcomers: Sequence[Expert]) -> None:
    check_size(study, more_experts=len(newcomers))
    codes = next_codes(study, "experts", "E")
    for expert in newcomers:
        expert.study, expert.code = study, next(codes)
    Expert.objects.bulk_create(newcomers)
