"""A study as a whole: its front door, its title, and copying and exporting it."""

from dataclasses import replace

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from surveys.common.access import MemberRequest, study_view
from surveys.common.downloads import download
from surveys.common.forms import posted
from surveys.domain.limits import NAME_LENGTH
from surveys.domain.rows import without_retired
from surveys.models import Role, Study
from surveys.setup.forms.studies import DetailsForm
from surveys.storage.loading import load_setup, load_snapshot
from surveys.storage.storing import store_snapshot
from surveys.studyfile import write_study


@study_view(Role.VIEWER)
def front_door(request: MemberRequest, study: Study) -> HttpResponse:
    return redirect("modes", study.pk)


@study_view()
def details(request: MemberRequest, study: Study) -> HttpResponse:
    form = DetailsForm(posted(request), instance=Study.objects.get(pk=study.pk))
    if form.is_valid():
        form.save()
        messages.success(request, _("The details are saved."))
        return redirect("details", study.pk)
    return render(request, "setup/details.html", {"study": study, "form": form})


@study_view(edits=False)
@require_POST
def copy(request: MemberRequest, study: Study) -> HttpResponse:
    setup = load_setup(study)
    fresh = replace(
        setup,
        title=_("Copy of %(title)s") % {"title": study.title[: NAME_LENGTH - 20]},
        source="",
        closed=False,
        review_due=None,
        failure_modes=tuple(
            replace(mode, after_action={}, no_action_needed="")
            for mode in without_retired(setup.failure_modes)
        ),
        removed_codes={},
        network=None,
        actions=(),
    )
    copied = store_snapshot(fresh, study.plant, request.user)
    messages.success(request, _("The copy has the same failure modes, scales and experts, and no answers."))
    return redirect("details", copied.pk)


@study_view()
def export(request: MemberRequest, study: Study) -> HttpResponse:
    return download(write_study(load_snapshot(study)), study.title, ".study.json")
