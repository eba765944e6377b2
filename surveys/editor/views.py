"""Listing, adding, editing and retiring failure modes."""

import json
from collections.abc import Sequence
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
from surveys.common.codes import next_codes
from surveys.common.listing import list_rows
from surveys.common.size import check_size
from surveys.domain import snapshot
from surveys.domain.question_keys import about_mode
from surveys.editor.forms import FIELDS, FailureModeForm, PasteForm
from surveys.errors import InputError
from surveys.models import FailureMode, Round, Study
from surveys.questionnaire.saved_answers import anyone_answered
from surveys.rounds.workflow import how_to_ask_more
from surveys.storage.rows import append_rows, drop_empty_spans, read_rows, rewrite_row
from surveys.worksheets.pasting import read_pasted_modes


@study_view()
def failure_modes(request: MemberRequest, study: Study) -> HttpResponse:
    doing = request.POST.get("do")
    adding = FailureModeForm(request.POST if doing == "add" else None, prefix="new")
    pasting = PasteForm(request.POST if doing == "paste" else None)
    editing = _edit_form(request, study, doing == "edit")
    if editing and editing.instance and editing.is_valid():
        [mode] = read_rows(study, study.failure_modes.filter(pk=editing.instance.pk)).values()
        rewrite_row(study, editing.instance, replace(mode, **editing.cleaned_data))
        messages.success(request, _("%(code)s is saved.") % {"code": mode.code})
        return redirect(_list_address(request, study))
    try:
        if adding.is_valid():
            add_failure_modes(study, [snapshot.FailureMode("", **adding.cleaned_data)])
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
    add_failure_modes(study, rows)
    message = ngettext("%(count)d failure mode was added.", "%(count)d failure modes were added.", len(rows))
    messages.success(request, message % {"count": len(rows)})


def add_failure_modes(study: Study, new: Sequence[snapshot.FailureMode]) -> None:
    check_size(study, more_modes=len(new))
    codes = next_codes(study, "failure_modes", "FM")
    modes = append_rows(study, [replace(mode, code=next(codes), shares={}) for mode in new])

    round_ = study.current_round
    if round_ and round_.cells and not study.closed:  # This round asks chosen cells; the newcomers join them.
        factors = list(study.factors.values_list("code", flat=True))
        round_.cells += [[mode.code, factor] for mode in modes for factor in factors]
        round_.save(update_fields=["cells"])


@study_view()
@require_POST
def remove(request: MemberRequest, study: Study, mode_id: int) -> HttpResponse:
    mode = get_object_or_404(study.failure_modes, pk=mode_id)
    if _must_be_kept(study, mode):
        study.failure_modes.filter(pk=mode.pk).update(retired=True)
        message = _("%(code)s is retired: it is no longer asked or ranked, and its answers are kept.")
    else:
        mode.delete()
        drop_empty_spans(study)
        message = _("%(code)s is deleted.")
    messages.success(request, message % {"code": mode.code})
    return go_back(request, study)


@study_view()
@require_POST
def restore(request: MemberRequest, study: Study, mode_id: int) -> HttpResponse:
    mode = get_object_or_404(study.failure_modes, pk=mode_id)
    mode.retired = False
    mode.save(update_fields=["retired"])
    return go_back(request, study)


def _must_be_kept(study: Study, mode: FailureMode) -> bool:
    """Whether it has answers, or anything else refers to it."""
    plans = [study.network, *Round.objects.filter(study=study).values_list("cells", "pairs")]
    plans += study.failure_modes.exclude(shares={}).values_list("shares")
    return (
        mode.ratings.exists()
        or mode.agreements.exists()
        or mode.actions.exists()
        or anyone_answered(study, about_mode(mode.pk))
        or json.dumps(mode.code) in json.dumps(plans)
    )
