"""Listing, adding, editing and removing experts."""

from collections.abc import Sequence
from itertools import chain
from operator import attrgetter

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from surveys.common.access import MemberRequest, study_view
from surveys.common.codes import next_codes
from surveys.common.editing import record
from surveys.common.forms import posted
from surveys.common.listing import list_rows
from surveys.common.size import check_size
from surveys.errors import InputError
from surveys.models import Change, Expert, Study
from surveys.setup.forms.experts import ExpertForm


@study_view()
def experts(request: MemberRequest, study: Study) -> HttpResponse:
    form = ExpertForm(study, posted(request))
    try:
        if form.is_valid():
            add_experts(study, [form.save(commit=False)])
            return redirect(reverse("experts", args=[study.pk], query={"page": "last", "added": 1}))
    except InputError as error:
        form.add_error(None, str(error))
    listing = list_rows(
        request,
        study.experts.all(),
        search=lambda expert: f"{expert} {expert.email}",
        sorts={field: attrgetter(field) for field in ("code", "name", "email", "language")},
    )
    return render(request, "setup/experts.html", {"study": study, "listing": listing, "form": form})


def add_experts(study: Study, newcomers: Sequence[Expert]) -> None:
    check_size(study, more_experts=len(newcomers))
    codes = next_codes(study, "experts", "E")
    for expert in newcomers:
        expert.study, expert.code = study, next(codes)
    Expert.objects.bulk_create(newcomers)


@study_view()
def edit(request: MemberRequest, study: Study, expert_id: int) -> HttpResponse:
    expert = get_object_or_404(study.experts, pk=expert_id)
    form = ExpertForm(study, posted(request), instance=expert)
    if form.is_valid():
        form.save()
        if form.link_renewed:
            record(study, request.user, Change.Kind.EXPERT, expert.code, "link renewed")
            message = _("%(name)s has a new link, and the old one no longer works. Send it from Progress.")
            messages.success(request, message % {"name": expert.name})
        return redirect("experts", study.pk)
    context = {"study": study, "expert": expert, "form": form, "has_answers": expert.responses.exists()}
    return render(request, "setup/expert.html", context)


@study_view()
@require_POST
def remove(request: MemberRequest, study: Study, expert_id: int) -> HttpResponse:
    expert = get_object_or_404(study.experts, pk=expert_id)
    if expert.responses.exists():
        raise InputError(_("This expert has answers, which are kept. To leave them out, give them weight 0."))
    by_trait = study.expert_comparisons.get("by_trait", {}).values()
    if study.options.expert_weights == "ahp" and any(expert.code in each[:2] for each in chain(*by_trait)):
        message = _(
            "The comparisons with %(code)s are removed too. Under Weights, check that none is missing."
        )
        messages.warning(request, message % {"code": expert.code})
    for judgments in by_trait:
        judgments[:] = [judgment for judgment in judgments if expert.code not in judgment[:2]]
    study.save(update_fields=["expert_comparisons"])
    expert.delete()
    messages.success(request, _("%(name)s is removed.") % {"name": expert.name})
    return redirect("experts", study.pk)
