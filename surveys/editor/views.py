"""The worksheet page, and the small pages beside it."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django.contrib import messages
from django.db import transaction
from django.db.models import Count, Sum
from django.forms import Form
from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST
from pydantic import ValidationError

from surveys.common.access import MemberRequest, go_back, study_view
from surveys.common.forms import posted
from surveys.common.listing import list_rows
from surveys.common.live import unchanged
from surveys.editor import changes, review
from surveys.editor.columns import FORMS
from surveys.editor.commands import Command, carry_out
from surveys.editor.forms import HeadingsForm, PasteForm
from surveys.editor.old_forms import save_old_form
from surveys.editor.paging import FILTERS, PRIORITIES, choose_page
from surveys.editor.ratings import Ratings
from surveys.editor.sheet import Sheet
from surveys.errors import InputError
from surveys.models import Response, Role, Study


@study_view(Role.VIEWER)
def worksheet(request: MemberRequest, study: Study) -> HttpResponse:
    """The open page asks again after each save, and from time to time for what others have changed."""
    if request.POST.get("do") == "paste":  # A form of release 1.0, as are the next two.
        return _paste(request, study)
    if request.POST.get("do") in ("add", "edit"):
        return redirect(reverse("modes", args=[study.pk], query={"row": save_old_form(request, study)}))
    submitted = Response.objects.filter(round__study=study).exclude(submitted_at=None)
    answers = submitted.aggregate(count=Count("pk"), versions=Sum("version"))
    state = f"{study.version}-{answers['count']}-{answers['versions']}"
    if reply := unchanged(request, state):
        return reply
    asked = {"row": request.GET.get("edit", "")} | request.GET.dict()  # 1.0 opened a row with ?edit=.
    page, form = choose_page(study, asked), _chosen_form(request)
    editable = request.membership.facilitates
    context = {
        "study": study,
        "state": state,
        "asked": dict.fromkeys([*FILTERS, "empty", "retired"], "") | asked,
        "is_filtered": any(asked.get(name) for name in FILTERS),
        "page": page,
        "sheet": Sheet(study, page.ids, form, editable=editable, empty=bool(asked.get("empty"))),
        "priorities": PRIORITIES,
        "form": form,
        "forms": {key: name for key, (name, _groups) in FORMS.items()},
        "editable": editable,
        "was_surveyed": review.was_surveyed_after_agreeing(study),
    }
    return render(request, "editor/worksheet.html", context)


def _chosen_form(request: MemberRequest) -> str:
    if request.GET.get("form") in FORMS:
        request.session["worksheet-form"] = request.GET["form"]
    return request.session.get("worksheet-form", next(iter(FORMS)))


@study_view(edits=False)
@require_POST
def save(request: MemberRequest, study: Study) -> HttpResponse:
    try:
        command = Command.model_validate_json(
            request.body if request.content_type == "application/json" else ""
        )
    except ValidationError:
        return JsonResponse({"problem": _("This could not be read. Load the page again.")}, status=400)
    try:
        return JsonResponse(vars(carry_out(study, request.user, command)))
    except changes.ConflictError as error:
        edit = command.edits.index(error.edit)
        return JsonResponse({"problem": str(error), "edit": edit, "theirs": error.current}, status=409)
    except InputError as error:
        return JsonResponse({"problem": str(error)}, status=422)


@study_view(Role.VIEWER)
def rating(request: MemberRequest, study: Study) -> HttpResponse:
    kind, _colon, code = request.GET.get("column", "rating:S").replace("\x00", "").partition(":")
    row = get_object_or_404(study.failure_modes, code=request.GET.get("code", "").replace("\x00", ""))
    factor = get_object_or_404(study.factors, code=code)
    context = review.rating_details(study, row, factor, after_action=kind == "after")
    context |= {"study": study, "row": row, "factor": factor, "after_action": kind == "after"}
    context["editable"] = request.membership.facilitates and not row.retired
    return render(request, "editor/rating.html", context)


def _saved(form: Form, change: Callable[[], Any]) -> bool:
    """A refusal undoes the change, and stands beside what was typed."""
    if not form.is_valid():
        return False
    try:
        with transaction.atomic():
            change()
    except InputError as error:
        form.add_error(None, str(error))
    return not form.errors


@study_view()
def paste(request: MemberRequest, study: Study) -> HttpResponse:
    return _paste(request, study)


def _paste(request: MemberRequest, study: Study) -> HttpResponse:
    def add() -> None:
        warn = partial(messages.warning, request)
        added, updated = changes.paste_rows(study, request.user, form.cleaned_data["rows"], warn=warn)
        note = _("Rows added: %(added)d. Rows updated by their code: %(updated)d.")
        messages.success(request, note % {"added": len(added), "updated": len(updated)})
        pasted.extend([*added, *updated])

    form, pasted = PasteForm(posted(request)), list[str]()
    if _saved(form, add):
        return redirect(reverse("modes", args=[study.pk], query={"row": pasted[0]}))
    return render(request, "editor/paste.html", {"study": study, "form": form})


@study_view()
def headings(request: MemberRequest, study: Study) -> HttpResponse:
    form, columns = HeadingsForm(study, posted(request)), set(study.own_columns)
    if _saved(form, form.save):
        query = {"empty": 1} if set(study.own_columns) - columns else {}
        return redirect(reverse("modes", args=[study.pk], query=query))
    return render(request, "editor/headings.html", {"study": study, "form": form})


@study_view(Role.VIEWER)
def severity(request: MemberRequest, study: Study) -> HttpResponse:
    if request.method == "POST":
        source = request.POST.get("source", "").replace("\x00", "")
        messages.success(request, review.share_effect(study, request.user, source))
        return go_back(request, study)
    effects = review.unshared_effects(Ratings.of(study))
    listing = list_rows(request, effects, search=lambda effect: effect.text, sorts={})
    return render(request, "editor/severity.html", {"study": study, "listing": listing})


@study_view(Role.VIEWER)
def differences(request: MemberRequest, study: Study) -> HttpResponse:
    if request.method == "POST":
        typed = (
            request.POST.get(name, "").replace("\x00", "") for name in ("row", "column", "value", "seen")
        )
        changes.correct_cells(study, request.user, [changes.Edit(*typed)])  # type: ignore[arg-type]
        return go_back(request, study)
    found = review.panel_differences(Ratings.of(study))
    listing = list_rows(request, found, search=lambda each: f"{each.mode.code} {each.mode.name}", sorts={})
    return render(request, "editor/differences.html", {"study": study, "listing": listing})


@study_view()
@require_POST
def remove(request: MemberRequest, study: Study, mode_id: int) -> HttpResponse:
    code = get_object_or_404(study.failure_modes, pk=mode_id).code
    if changes.remove_rows(study, [code]):
        message = _("%(code)s is retired: it is no longer asked or ranked, and its answers are kept.")
    else:
        message = _("%(code)s is deleted.")
    messages.success(request, message % {"code": code})
    return go_back(request, study)


@study_view()
@require_POST
def restore(request: MemberRequest, study: Study, mode_id: int) -> HttpResponse:
    changes.restore_rows(study, [get_object_or_404(study.failure_modes, pk=mode_id).code])
    return go_back(request, study)
