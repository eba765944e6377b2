"""Listing, adding, editing and removing experts."""

from operator import attrgetter

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from surveys.common.access import MemberRequest, study_view
from surveys.common.forms import posted
from surveys.common.listing import list_rows
from surveys.errors import InputError
from surveys.models import Round, Study
from surveys.questionnaire.plan import plan_for
from surveys.rounds.coverage import coverage_of
from surveys.setup.experts import add_experts, remove_expert, save_expert
from surveys.setup.forms.experts import ExpertForm, ExpertWithStepsForm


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
    coverage = coverage_of(plan_for(study, Round(study=study))) if listing.total else None
    context = {"study": study, "listing": listing, "form": form, "coverage": coverage}
    return render(request, "setup/experts.html", context)


@study_view()
def edit(request: MemberRequest, study: Study, expert_id: int) -> HttpResponse:
    expert = get_object_or_404(study.experts, pk=expert_id)
    form = ExpertWithStepsForm(study, posted(request), instance=expert)
    if form.is_valid():
        save_expert(study, request.user, form)
        if form.link_renewed:
            message = _("%(name)s has a new link, and the old one no longer works. Send it from Progress.")
            messages.success(request, message % {"name": expert.name})
        return redirect("experts", study.pk)
    context = {"study": study, "expert": expert, "form": form, "has_answers": expert.responses.exists()}
    return render(request, "setup/expert.html", context)


@study_view()
@require_POST
def remove(request: MemberRequest, study: Study, expert_id: int) -> HttpResponse:
    expert = get_object_or_404(study.experts, pk=expert_id)
    if remove_expert(study, expert) and study.options.expert_weights == "ahp":
        message = _(
            "The comparisons with %(code)s are removed too. Under Weights, check that none is missing."
        )
        messages.warning(request, message % {"code": expert.code})
    messages.success(request, _("%(name)s is removed.") % {"name": expert.name})
    return redirect("experts", study.pk)
