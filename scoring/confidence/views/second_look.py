"""A second look: choosing its cells, sharing comments, and opening the round."""

from collections import defaultdict
from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib import messages
from django.db.models import F
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from scoring.common.store import StudyResults
from scoring.confidence import running_minutes
from scoring.confidence.forms import OpeningForm
from scoring.confidence.jobs import next_questions
from scoring.confidence.selection import (
    Cell,
    Selection,
    askable_cells,
    cells_in,
    keys_of,
    minutes_of,
    read_selection,
)
from surveys.common.access import MemberRequest, study_view
from surveys.common.editing import record
from surveys.common.listing import list_rows
from surveys.common.mail import site_address
from surveys.errors import InputError
from surveys.models import Change, FailureMode, Response, Study
from surveys.rounds.forms import no_round_since_shown
from surveys.rounds.mail import schedule_reminder
from surveys.rounds.workflow import open_round

CHOSEN_A_PAGE, OTHERS_A_PAGE = 20, 5
PARTS_OFFERED = (0.1, 0.2, 1.0)


def with_selection(
    view: Callable[[MemberRequest, Study, Selection, dict], HttpResponse],
) -> Callable[[MemberRequest, Study], HttpResponse]:
    """Until a survey has ratings, and the cells have been put in order, a page says so instead."""

    @wraps(view)
    def once_ordered(request: MemberRequest, study: Study) -> HttpResponse:
        results = StudyResults(study)
        pending = (
            next_questions(results, request.user) if results.has_ratings and study.current_round else None
        )
        if pending is None or pending.job:
            return render(request, "confidence/not_ready.html", {"study": study, "pending": pending})
        return view(request, study, read_selection(request.GET, study, pending.value), pending.value)

    return once_ordered


@study_view(edits=False)
@with_selection
def choose_cells(request: MemberRequest, study: Study, selection: Selection, questions: dict) -> HttpResponse:
    context = {
        "study": study,
        "selection": selection,
        "advice": questions["advice"],
        "shortlisted": questions["shortlisted"],
        "sizes": _sizes(selection, questions["advice"]["cells"]),
        "chosen": list_rows(
            request,
            zip(selection.cells, running_minutes(cell.codes for cell in selection.cells), strict=True),
            search=lambda row: f"{row[0].mode.code} {row[0].mode.name} {row[0].factor.name}",
            sorts={"name": lambda row: row[0].mode.name, "factor": lambda row: row[0].factor.name},
            size=CHOSEN_A_PAGE,
            name="chosen",
        ),
        "others": list_rows(
            request,
            _not_chosen(selection).items(),
            search=lambda row: f"{row[0].code} {row[0].name}",
            sorts={},
            size=OTHERS_A_PAGE,
            name="others",
        ),
    }
    return render(request, "confidence/second_look.html", context)


def _sizes(selection: Selection, advised: int) -> list[dict[str, Any]]:
    counts = {advised, *(round(part * len(selection.ordered)) for part in PARTS_OFFERED)} - {0}
    return [
        {"cells": count, "minutes": minutes_of(selection.ordered[:count]), "advised": count == advised}
        for count in sorted(counts)
    ]


def _not_chosen(selection: Selection) -> dict[FailureMode, list[Cell]]:
    """By failure mode, the most useful first."""
    chosen, cells = set(selection.cells), defaultdict(list)
    for cell in selection.ordered:
        if cell not in chosen:
            cells[cell.mode].append(cell)
    return cells


@study_view()
def open_second_look(request: MemberRequest, study: Study) -> HttpResponse:
    return _open(request, study) if request.method == "POST" else _review(request, study)


@with_selection
def _review(request: MemberRequest, study: Study, selection: Selection, questions: dict) -> HttpResponse:
    if not selection.cells:
        messages.error(request, _("Choose at least one cell to ask."))
        return redirect("second-look", study.pk)
    return _page(request, study, OpeningForm(None, study, selection.cells))


def _open(request: MemberRequest, study: Study) -> HttpResponse:
    cells, last = cells_in(request.POST.get("asked", ""), askable_cells(study)), study.current_round
    codes = [list(cell.codes) for cell in cells]
    if last is None or not cells:
        raise InputError(_("Nothing was opened: a second look needs an earlier round and at least one cell."))
    if not no_round_since_shown(request, study):
        raise InputError(_("Nothing was opened, because someone else changed the rounds meanwhile."))
    form = OpeningForm(request.POST, study, cells)
    if not form.is_valid():
        return _page(request, study, form)
    round_ = open_round(study, "second-look", cells=codes, deadline=form.cleaned_data["deadline"])
    _let_through(request, study, form)
    schedule_reminder(round_, site_address(request))
    messages.success(request, _("The second look is open. Ask the experts to use the same link again."))
    return redirect("collect", study.pk)


def _let_through(request: MemberRequest, study: Study, form: OpeningForm) -> None:
    """Leave given for an earlier round does not carry over: only what is ticked now goes through."""
    asked, ticked = {mode.code for mode in form.modes}, defaultdict(list)
    for comment in form.shared:
        ticked[comment.response.pk].append(comment.mode.code)
    for response in Response.objects.filter(round__study=study):
        now = ticked[response.pk]
        shared = [*(code for code in response.shared_comments if code not in asked), *now]
        if shared != response.shared_comments:
            Response.objects.filter(pk=response.pk).update(shared_comments=shared, version=F("version") + 1)
        if now:
            author = form.experts[response.expert_id].code
            record(study, request.user, Change.Kind.RESPONSE, author, "comments let through", ", ".join(now))


def _page(request: MemberRequest, study: Study, form: OpeningForm) -> HttpResponse:
    context = {"study": study, "form": form, "asked": keys_of(form.cells), "minutes": minutes_of(form.cells)}
    return render(request, "confidence/opening.html", context)
