"""Listing, adding, editing and retiring failure modes."""

from dataclasses import replace
from functools import partial
from operator import attrgetter

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST

from surveys.common.access import MemberRequest, go_back, study_view
from surveys.common.listing import list_rows
from surveys.domain import snapshot
from surveys.editor.changes import add_rows, remove_rows, restore_rows
from surveys.editor.forms import FIELDS, FailureModeForm, PasteForm
from surveys.errors import InputError
from surveys.models import Study
from surveys.rounds.workflow import how_to_ask_more
from surveys.storage.rows import read_rows, rewrite_rows
from surveys.worksheets.pasting import read_pasted_modes


@study_view()
def failure_modes(request: MemberRequest, study: Study) -> HttpResponse:
    doing = request.POST.get("do")
    adding = FailureModeForm(request.POST if doing == "add" else None, prefix="new")
    pasting = PasteForm(request.POST if doing == "paste" else None)
    editing = _edit_form(request, study, doing == "edit")
    if editing and editing.instance and editing.is_valid():
        [mode] = read_rows(study, study.failure_modes.filter(pk=editing.instance.pk)).values()
        rewrite_rows(study, {editing.instance.pk: replace(mode, **editing.cleaned_data)})
        messages.success(request, _("%(code)s is saved.") % {"code": mode.code})
        return redirect(_list_address(request, study))
    try:
        if adding.is_valid():
            add_rows(study, [snapshot.FailureMode("", **adding.cleaned_data)])
            return redirect(reverse("modes", args=[study.pk], query={"page": "last", "added": 1}))
        if pasting.is_valid():
            _add_pasted(request, study, pasting.cleaned_data["rows"])
            return redirect("modes", study.pk)
    except InputError as error:
        (adding if doing == "add" else pasting).add_error(None, str(error))
    listing = list_rows(
        request,
        study.failure_modes.all(),
        search=lambda mode: " ".join(getattr(mode, field) for field in ["code", *FIELDS]),
        sorts={field: attrgetter(field) for field in ["code", *FIELDS]},
    )
    context = {"study": study, "listing": listing, "adding": adding, "pasting": pasting, "editing": editing}
    context["how_to_ask"] = how_to_ask_more(study, about_modes=True)
    return render(request, "editor/failure_modes.html", context)


def _edit_form(request: MemberRequest, study: Study, bound: bool) -> FailureModeForm | None:
    if "edit" not in request.GET:
        return None
    mode = get_object_or_404(study.failure_modes, code=request.GET["edit"].replace("\x00", ""))
    return FailureModeForm(request.POST if bound else None, instance=mode)


def _list_address(request: MemberRequest, study: Study) -> str:
    query = request.GET.copy()
    del query["edit"]
    return reverse("modes", args=[study.pk], query=query)


def _add_pasted(request: MemberRequest, study: Study, text: str) -> None:
    rows = read_pasted_modes(text, warn=partial(messages.warning, request))
    add_rows(study, rows)
    message = ngettext("%(count)d failure mode was added.", "%(count)d failure modes were added.", len(rows))
    messages.success(request, message % {"count": len(rows)})


@study_view()
@require_POST
def remove(request: MemberRequest, study: Study, mode_id: int) -> HttpResponse:
    code = get_object_or_404(study.failure_modes, pk=mode_id).code
    if remove_rows(study, [code]):
        message = _("%(code)s is retired: it is no longer asked or ranked, and its answers are kept.")
    else:
        message = _("%(code)s is deleted.")
    messages.success(request, message % {"code": code})
    return go_back(request, study)


@study_view()
@require_POST
def restore(request: MemberRequest, study: Study, mode_id: int) -> HttpResponse:
    restore_rows(study, [get_object_or_404(study.failure_modes, pk=mode_id).code])
    return go_back(request, study)
