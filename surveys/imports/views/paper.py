"""The pages for answers on paper. They read a file first, and only then take the study's lock."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.text import slugify
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from surveys.common.access import MemberRequest, study_view
from surveys.common.downloads import download
from surveys.common.editing import editing
from surveys.common.forms import posted
from surveys.common.listing import list_rows
from surveys.domain.shipped_scales import find_scale
from surveys.domain.snapshot import Factor, Snapshot
from surveys.errors import InputError
from surveys.imports import paper_answers, uploads
from surveys.imports.forms import WhoseForm
from surveys.imports.paper_answers import Differences, FilledSheet, asked_cells, compare, hold_response
from surveys.models import Expert, Response, Study
from surveys.questionnaire.plan import Plan, current_plan
from surveys.questionnaire.questions import scale_options
from surveys.questionnaire.wording import factor_wording
from surveys.rounds.progress import round_progress
from surveys.storage.loading import load_setup
from surveys.worksheets.rating_sheet import write_rating_sheet


@study_view(edits=False)
def paper(request: MemberRequest, study: Study) -> HttpResponse:
    plan = current_plan(study.pk, study.version)
    cells = asked_cells(plan)
    context: dict[str, Any] = {"study": study, "round": plan.round, "ratings": len(cells)}
    if request.method == "POST":
        _open_plan(study, request.POST.get("round", ""))
    if study.stage == "open" and cells:
        form = WhoseForm(round_progress(plan), posted(request))
        experts = study.experts.all()
        context["own_sheets"] = [
            each for each in experts if each.steps is not None or plan.round.share is not None
        ]
        context |= {"form": form, "asks_more": plan.answers_needed > len(cells)}
        try:
            if form.is_valid():
                return _receive(request, study, plan, study.experts.get(code=form.cleaned_data["expert"]))
        except InputError as error:
            context["file_problem"] = uploads.without_flags(error)
    return render(request, "imports/paper.html", context)


@study_view()
def blank_sheet(request: MemberRequest, study: Study) -> HttpResponse:
    plan = _open_plan(study)
    title = _("%(title)s, round %(number)d") % {"title": study.title, "number": plan.round.number}
    expert = get_object_or_404(study.experts, code=code) if (code := request.GET.get("expert")) else None
    if not (cells := asked_cells(plan, expert)):
        raise InputError(_("This round asks nothing about this expert's steps."))
    setup = load_setup(study)
    factors = tuple(replace(factor, question=_in_print(setup, factor)) for factor in setup.factors)
    sheet = write_rating_sheet(
        replace(setup, title=title, factors=factors),
        cells,
        round_number=plan.round.number,
        expert=expert.name if expert else "",
    )
    whose = f"-{slugify(expert.code)}" if expert else ""
    return download(sheet, study.title, f"-round-{plan.round.number}{whose}-rating-sheet.xlsx")


def _in_print(setup: Snapshot, factor: Factor) -> str:
    """The question and the two ends of its scale, as the questionnaire puts them."""
    options = scale_options(find_scale(setup.scales, factor.scale))
    wording = factor_wording(factor.code, options)
    ends = [f"{option.label} = {getattr(wording, option.end)}" for option in options if option.end]
    return "\n".join(filter(None, [str(factor.question or wording.question), *ends]))


def _receive(request: MemberRequest, study: Study, plan: Plan, expert: Expert) -> HttpResponse:
    file = uploads.chosen_file(request)
    sheet = paper_answers.read_sheet(plan, file.content)
    with _holding(request, study, plan, expert) as response:
        found = compare(sheet, response)
        if found.changes_nothing:
            messages.info(request, _("%(name)s has these answers already.") % {"name": expert.name})
        elif found.stored:
            upload = uploads.keep(request, study.plant, file, round=plan.round, expert=expert)
            return redirect("paper-check", study.pk, upload.key)
        else:
            _enter(request, sheet, response, found, replacing=False)
    return redirect("paper", study.pk)


@study_view(edits=False)
def check(request: MemberRequest, study: Study, key: str) -> HttpResponse:
    """Asks what to do where the expert has answers already."""
    waiting = uploads.own_uploads(request, study.plant).filter(key=key, round__study=study)
    upload, doing = waiting.first(), request.POST.get("do")
    if upload is None or upload.expert is None or doing == "cancel":
        waiting.delete()
        messages.info(request, _("Nothing was changed.") if upload else str(uploads.no_longer_here()))
        return redirect("paper", study.pk)
    plan, expert = _open_plan(study, str(upload.round_id)), upload.expert
    sheet = paper_answers.read_sheet(plan, uploads.stored_file(key).content)
    if doing in ("replace", "add"):
        with _holding(request, study, plan, expert) as response:
            found = compare(sheet, response)
            if doing == "replace" and found.clashes and found.digest != request.POST.get("seen"):
                messages.warning(
                    request, _("The answers changed just now, so nothing was saved. Look again.")
                )
                return redirect(request.path)
            if waiting.delete()[0]:
                _enter(request, sheet, response, found, replacing=doing == "replace")
        return redirect("paper", study.pk)
    found = compare(sheet, expert.responses.filter(round=plan.round).first())
    listing = list_rows(
        request,
        found.clashes,
        search=lambda clash: clash.subject,
        sorts={"question": lambda one: one.subject},
    )
    context = {"study": study, "upload": upload, "sheet": sheet, "found": found, "listing": listing}
    return render(request, "imports/paper_check.html", context)


def _open_plan(study: Study, round_id: str | None = None) -> Plan:
    """`round_id` names the round that the facilitator had in view."""
    plan = current_plan(study.pk, study.version)
    if study.stage != "open":
        raise InputError(_("The study is not open, so it takes no answers."))
    if round_id not in (None, str(plan.round.pk)):
        raise InputError(_("Another round has started, so nothing was saved. It has a sheet of its own."))
    if not asked_cells(plan):
        raise InputError(_("This round asks for no ratings, so it has no rating sheet."))
    return plan


@contextmanager
def _holding(request: MemberRequest, study: Study, plan: Plan, expert: Expert) -> Iterator[Response]:
    version = study.version
    with editing(study, request.user):
        if study.version != version:
            raise InputError(_("The study changed just now, so nothing was saved. Try again."))
        yield hold_response(plan, expert)


def _enter(
    request: MemberRequest, sheet: FilledSheet, response: Response, found: Differences, *, replacing: bool
) -> None:
    values = found.new | {
        clash.question: sheet.values[clash.question] for clash in found.clashes if replacing
    }
    paper_answers.enter(sheet.plan, response, values, found.now, request.user)
    saved = ngettext(
        "%(count)d answer of %(name)s is saved, and the response counts as submitted.",
        "%(count)d answers of %(name)s are saved, and the response counts as submitted.",
        len(values),
    )
    messages.success(request, saved % {"count": len(values), "name": response.expert.name})
    warnings = list(sheet.warnings)
    if blank := len(
        set(asked_cells(sheet.plan, response.expert).values()) - values.keys() - found.stored.keys()
    ):
        left = ngettext("%(count)d rating was left blank.", "%(count)d ratings were left blank.", blank)
        warnings.insert(0, left % {"count": blank})
    uploads.show_warnings(request, warnings)
