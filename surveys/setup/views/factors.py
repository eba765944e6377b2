"""The factors that experts rate, and the scale of each."""

from functools import partial

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from surveys.common.access import MemberRequest, study_view
from surveys.common.codes import used_codes
from surveys.common.size import check_size
from surveys.domain import limits
from surveys.domain.question_keys import about_factor
from surveys.domain.shipped_scales import USUAL_FACTOR_NAMES
from surveys.domain.text import fold
from surveys.errors import InputError
from surveys.models import Study
from surveys.questionnaire.saved_answers import anyone_answered
from surveys.scales.factor_scales import forget_in_rows, give_scale, own_copy, scale_is_fixed, scale_menu
from surveys.setup.forms.factors import FactorForm


@study_view()
def factors(request: MemberRequest, study: Study) -> HttpResponse:
    menu, doing = scale_menu(study), request.POST.get("do")
    existing = [
        FactorForm(
            menu, request.POST if doing == "save" else None, instance=factor, prefix=f"factor-{factor.pk}"
        )
        for factor in study.factors.select_related("scale")
    ]
    adding = FactorForm(menu, request.POST if doing == "add" else None, prefix="new")
    if all([form.is_valid() for form in existing]):  # noqa: C419 - each form must show its errors
        for form in existing:
            form.instance.save(update_fields=["name", "question"])
            give_scale(form.instance, form.scale, warn=partial(messages.warning, request))
        messages.success(request, _("The scales are saved."))
        return redirect("factors", study.pk)
    if adding.is_valid():
        _add(study, adding)
        return redirect("factors", study.pk)
    context = {
        "study": study,
        "forms": existing,
        "adding": adding,
        "has_after_action": study.failure_modes.exclude(after_action={}).exists(),
        "room": len(existing) < limits.FACTORS.most,
    }
    return render(request, "setup/factors.html", context)


def _add(study: Study, form: FactorForm) -> None:
    if study.stage == "open":
        raise InputError(_("A factor cannot be added while the study is open."))
    check_size(study, more_factors=1)
    factor = form.save(commit=False)
    factor.study, factor.scale = study, own_copy(study, form.scale)
    factor.code = _code_for(study, factor.name)
    factor.save()


def _code_for(study: Study, name: str) -> str:
    """S, O and D mean what they usually do, so "Downtime" must not become D, and Detection always is."""
    present = set(study.factors.values_list("code", flat=True))
    taken = set(used_codes(study, "factors")) - (USUAL_FACTOR_NAMES.keys() - present)
    usual = [code for code, usual_name in USUAL_FACTOR_NAMES.items() if fold(usual_name) == fold(name)]
    letters = [name[:length].title().strip() for length in (1, 2, 3)]
    own = [code for code in letters if code not in USUAL_FACTOR_NAMES]
    numbered = [f"F{number}" for number in range(1, len(taken) + 2)]
    return next(code for code in (*usual, *own, *numbered) if code not in taken)


@study_view()
@require_POST
def remove(request: MemberRequest, study: Study, factor_id: int) -> HttpResponse:
    factor = get_object_or_404(study.factors, pk=factor_id)
    answered = anyone_answered(study, about_factor(factor.pk))
    asked = any(code == factor.code for round_ in study.rounds.all() for _mode, code in round_.cells)
    if scale_is_fixed(factor) or answered or asked:
        raise InputError(_("%(name)s cannot be removed, because experts answer about it.") % {"name": factor})
    if study.factors.count() <= limits.FEWEST_FACTORS:
        raise InputError(_("A study needs at least two factors."))
    forget_in_rows(factor)
    factor.delete()
    return redirect("factors", study.pk)
