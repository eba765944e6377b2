"""Starting a study from a file: the upload, a worksheet's preview, and the wait for a large import."""

from dataclasses import asdict

from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST

from surveys.common.access import MemberRequest, plant_view
from surveys.common.forms import posted
from surveys.errors import InputError
from surveys.imports import uploads
from surveys.imports.forms import PreviewForm
from surveys.imports.new_study import Choice, import_job, is_large, start_import
from surveys.imports.preview import preview_context
from surveys.imports.readings import forget_readings, is_slow, preview_upload, reading_of
from surveys.models import Job, Plant, Upload
from surveys.studyfile import parse_study
from surveys.worksheets import Options, is_study_file

CHOICES: dict[str, Choice] = {"ask": "ask", "keep": "keep"}


@plant_view()
def upload_file(request: MemberRequest, plant: Plant) -> HttpResponse:
    problem = ""
    if request.method == "POST":
        try:
            return redirect("import", plant.pk, _receive(request, plant, uploads.chosen_file(request)))
        except InputError as error:
            problem = uploads.without_flags(error)
    return render(request, "imports/upload.html", {"plant": plant, "file_problem": problem})


def _receive(request: MemberRequest, plant: Plant, file: uploads.File) -> str:
    if is_study_file(file.content, file.name):
        # Read here so that a faulty file is refused beside its field. The import repeats the warnings.
        study = parse_study(file.content, warn=lambda warning: None)
        with transaction.atomic():
            upload = uploads.keep(request, plant, file)
            start_import(upload, "whole", in_background=is_large(study))
        return upload.key
    upload = uploads.keep(request, plant, file)
    try:
        _try_reading(upload, Options())
    except InputError:
        upload.delete()
        raise
    return upload.key


def _try_reading(upload: Upload, options: Options) -> None:
    """Raises InputError. A large file's faults show when its job fails."""
    options.check()
    if not is_slow(upload.key):
        preview_upload(upload.key, options)


@plant_view()
def import_page(request: MemberRequest, plant: Plant, key: str) -> HttpResponse:
    """The preview until the choice is made, then the progress, and at last the way to the study."""
    upload = uploads.own_uploads(request, plant).filter(key=key, round=None).first()
    if (job := import_job(plant, key)) and job.user == request.user:
        if job.result:
            return _arrive(request, plant, job)
        if upload:
            return render(request, "imports/waiting.html", {"plant": plant, "job": job, "upload": upload})
    if upload is None:
        messages.info(request, str(uploads.no_longer_here()))
        return redirect(plant)
    if request.POST.get("do") == "undo":
        Upload.objects.filter(key=key).update(options={})
        return redirect(request.path)
    if isinstance(read := reading_of(upload), Job):
        context = {"plant": plant, "job": read, "upload": upload, "is_reading": True}
        return render(request, "imports/waiting.html", context)
    form = PreviewForm(upload, read, posted(request))
    try:
        if form.is_valid():
            _decide(request, upload, form)
            return redirect(request.path)
    except InputError as error:
        form.add_error(None, uploads.without_flags(error))
    context = {"plant": plant, "upload": upload, **preview_context(request, form)}
    return render(request, "imports/preview.html", context)


def _decide(request: MemberRequest, upload: Upload, form: PreviewForm) -> None:
    doing, study = request.POST.get("do", ""), form.read.study
    stored = Upload.objects.filter(pk=upload.pk)
    stored.update(title=form.cleaned_data["title"])
    if form.is_corrected or doing not in CHOICES:
        # Nobody imports a reading that they have not seen.
        options = form.options(confirmed=doing)
        _try_reading(upload, options)
        stored.update(options=asdict(options))
        messages.info(request, _("The file was read again, and nothing is imported yet. Check it below."))
        if form.forgets_scales:
            messages.warning(request, _("This undid your corrections under Scales. Check the scales again."))
    elif form.read.questions or study is None:
        raise InputError(_("Settle the questions below first."))
    else:
        choice = CHOICES[doing] if study.rounds else "ask"
        if choice == "keep" and form.cleaned_data.get("one_expert"):
            choice = "expert"
        start_import(upload, choice, in_background=is_large(study) or is_slow(upload.key))


def _arrive(request: MemberRequest, plant: Plant, job: Job) -> HttpResponse:
    result = job.result or {}
    study = get_object_or_404(plant.studies, pk=result["study"], deleted_at=None)
    count = study.failure_modes.count()
    done = ngettext("%(count)d failure mode is imported.", "%(count)d failure modes are imported.", count)
    route, next_step = {
        "ask": ("experts", _("Now say who will rate them.")),
        "keep": ("results", _("So are the sheet's ratings.")),
        "expert": ("results", _("The sheet's ratings count as one expert. You can add others under Set up.")),
        "whole": ("study", _("So is everything else in the study file.")),
    }[job.arguments["choice"]]
    messages.success(request, f"{done % {'count': count}} {next_step}")
    uploads.show_warnings(request, result["warnings"])
    return redirect(route, study.pk)


@plant_view()
@require_POST
def cancel(request: MemberRequest, plant: Plant, key: str) -> HttpResponse:
    if uploads.own_uploads(request, plant).filter(key=key).delete()[0]:
        forget_readings(plant, key)
        messages.info(request, _("Nothing was imported, and the file is deleted."))
        return redirect(plant)
    return redirect("import", plant.pk, key)
