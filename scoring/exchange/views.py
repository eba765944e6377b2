"""The page that says what a download will change, and the one that says what an upload would."""

from collections.abc import Callable
from functools import partial
from pathlib import PureWindowsPath
from typing import Any, TypeVar

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from scoring.exchange import exchanges, jobs
from scoring.exchange.exchanges import Comparison, Returned
from scoring.exchange.forms import Choice
from surveys.common.access import MemberRequest, study_view
from surveys.common.downloads import download
from surveys.common.editing import locked
from surveys.common.listing import list_rows
from surveys.errors import InputError
from surveys.imports import uploads
from surveys.models import Job, Study
from surveys.worksheets import is_study_file
from surveys.worksheets.filling.in_place import Filled
from surveys.worksheets.filling.opening import UnclearFormError, sheet_names
from surveys.worksheets.filling.unplaced import ADDED_SHEET

Value = TypeVar("Value")


@study_view(edits=False)
def own_form(request: MemberRequest, study: Study) -> HttpResponse:
    kept = exchanges.kept_workbook(study)
    context: dict[str, Any] = {"study": study, "kept": kept, "agreed_only": "agreed" in request.GET}
    if request.method == "POST":
        try:
            return _receive(request, study)
        except InputError as error:
            context["file_problem"] = uploads.without_flags(error)
    try:
        filled, job = _filled(request, study)
    except InputError as error:
        return render(request, "exchange/own_form.html", context | {"problem": uploads.without_flags(error)})
    if job and request.method == "GET" and request.GET.get("job") != str(job.pk):
        return _follow(request, job)
    if filled:
        listed = partial(list_rows, request, sorts={})
        context["changes"] = listed(
            filled.changes, search=lambda one: f"{one.address} {one.about} {one.heading}", name="cells"
        )
        context["unplaced"] = listed(filled.unplaced, search=" ".join, name="unplaced")
    return render(
        request,
        "exchange/own_form.html",
        context | {"filled": filled, "job": job, "added_sheet": ADDED_SHEET},
    )


def _receive(request: MemberRequest, study: Study) -> HttpResponse:
    file = uploads.chosen_file(request)
    if is_study_file(file.content, file.name):
        raise InputError(_("This is a study file. Import it on the plant's page, as a new study."))
    sheet_names(file.content)  # What cannot be opened is refused beside the field.
    return redirect("import-again", study.pk, uploads.keep(request, study.plant, file, study=study).key)


def _filled(request: MemberRequest, study: Study) -> tuple[Filled | None, Job | None]:
    agreed_only, kept = "agreed" in request.GET, exchanges.kept_workbook(study)
    if not jobs.is_large(study, bytes(kept.content) if kept else b""):
        return exchanges.fill(study, agreed_only=agreed_only), None
    return _from_job(
        request, study, Filled, jobs.fill_own_form, _("Filling the form"), agreed_only=agreed_only
    )


def _from_job(
    request: MemberRequest,
    study: Study,
    kind: type[Value],
    function: Callable[..., Any],
    title: str,
    **arguments: Any,
) -> tuple[Value | None, Job]:
    """A page follows one job, not the study: while answers keep coming, no result would be the latest."""
    job = _named_job(request, study, function)
    if (
        job is None
        or job.arguments != arguments
        or (job.status == Job.Status.DONE and not jobs.result_of(job))
    ):
        job = jobs.job_for(study, request.user, function, title, **arguments)
    content = jobs.result_of(job)
    return exchanges.unpack(kind, content) if content else None, job


def _named_job(request: MemberRequest, study: Study, function: Callable[..., Any]) -> Job | None:
    number = request.GET.get("job", "")
    found = jobs.exchange_jobs(study).filter(function=function.__name__)
    return (
        found.filter(pk=number).first()
        if number.isascii() and number.isdigit() and len(number) < 10
        else None
    )


def _follow(request: MemberRequest, job: Job) -> HttpResponse:
    query = request.GET.copy()
    query["job"] = str(job.pk)
    return redirect(f"{request.path}?{query.urlencode()}")


@study_view(edits=False)
@require_POST
def download_form(request: MemberRequest, study: Study) -> HttpResponse:
    version, (filled, _job) = study.version, _filled(request, study)
    with locked(study):
        # An erasure may have come between, and the exchange must not bring the name back.
        if filled is None or study.version != version:
            return redirect(f"{reverse('own-form', args=[study.pk])}?{request.GET.urlencode()}")
        exchanges.record_import(study)
        exchanges.record(study, filled.exchanged)
    kept = exchanges.kept_workbook(study)
    return download(
        filled.content, PureWindowsPath(kept.filename).stem if kept else study.title, filled.ending
    )


@study_view(edits=False)
def import_again(request: MemberRequest, study: Study, key: str) -> HttpResponse:
    waiting = uploads.own_uploads(request, study.plant).filter(key=key, study=study)
    upload = waiting.first()
    context: dict[str, Any] = {"study": study, "upload": upload, "sheet": request.GET.get("sheet") or None}
    if importing := _named_job(request, study, jobs.accept_upload):
        if importing.status == Job.Status.DONE:
            return _imported(request, study, importing.result)
        return render(request, "exchange/import_again.html", context | {"job": importing})
    if upload is None or request.POST.get("do") == "cancel":
        messages.info(request, _("Nothing was changed.") if upload else str(uploads.no_longer_here()))
        waiting.delete()
        return redirect("own-form", study.pk)
    file, job = uploads.stored_file(key), None
    try:
        comparison: Comparison | None
        if jobs.is_large(study, file.content):
            about = {"upload": key, "sheet": context["sheet"]}
            comparison, job = _from_job(
                request, study, Comparison, jobs.compare_upload, _("Comparing the file"), **about
            )
        else:
            comparison = Returned(study, file, context["sheet"]).comparison()
    except InputError as error:
        texts = [one.text for one in error.questions] if isinstance(error, UnclearFormError) else [error]
        comparison, context["problem"] = None, "\n".join(map(uploads.without_flags, texts))
    if job and request.method == "GET" and request.GET.get("job") != str(job.pk):
        return _follow(request, job)
    context |= {
        "job": job,
        "comparison": comparison,
        "sheets": comparison.sheets if comparison else sheet_names(file.content),
    }
    if comparison:
        choice = context["choice"] = Choice(comparison, request.POST)
        if choice.is_outdated:
            messages.warning(
                request, _("The study changed while you were looking, so nothing was imported. Look again.")
            )
        elif request.POST.get("do") in ("ticked", "all"):
            return _accept(request, study, key, choice, in_background=job is not None)
    return render(request, "exchange/import_again.html", context)


def _accept(
    request: MemberRequest, study: Study, key: str, choice: Choice, *, in_background: bool
) -> HttpResponse:
    keys = sorted(choice.all_keys if request.POST["do"] == "all" else choice.keys)
    chosen: dict[str, Any] = {
        "upload": key,
        "sheet": request.GET.get("sheet") or None,
        "keys": keys,
        "as_form": choice.as_form,
    }
    if in_background:
        return _follow(
            request, jobs.job_for(study, request.user, jobs.accept_upload, _("The import"), **chosen)
        )
    return _imported(request, study, jobs.import_changes(study, request.user, **chosen))


def _imported(request: MemberRequest, study: Study, message: str) -> HttpResponse:
    messages.success(request, message)
    return redirect("own-form", study.pk)
