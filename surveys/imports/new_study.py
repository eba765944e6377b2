"""From an upload to a study: exactly one, however often it is asked for."""

from dataclasses import replace
from typing import Any, Literal

from django.db import transaction
from django.utils.translation import gettext as _

from surveys.common.jobs.queue import background_job, job_key, start_job
from surveys.domain.snapshot import Settings, Snapshot
from surveys.errors import InputError
from surveys.imports.readings import forget_readings, preview_upload
from surveys.imports.uploads import no_longer_here, stored_file
from surveys.models import Job, Plant, Upload
from surveys.storage.storing import store_snapshot
from surveys.storage.workbooks import keep_workbook
from surveys.studyfile import parse_study
from surveys.worksheets import Options
from surveys.worksheets.responses import as_agreed

# Ask the experts to rate a worksheet, keep its ratings as the team's or as one expert's, or take a study
# file whole. A panel's ratings are always kept as the panel's.
Choice = Literal["ask", "keep", "expert", "whole"]
MOST_MODES_AT_ONCE = 1_000
MOST_RATINGS_AT_ONCE = 30_000


def is_large(study: Snapshot) -> bool:
    ratings = sum(response.ratings.size for round_ in study.rounds for response in round_.responses)
    return len(study.failure_modes) > MOST_MODES_AT_ONCE or ratings > MOST_RATINGS_AT_ONCE


@transaction.atomic
def start_import(upload: Upload, choice: Choice, *, in_background: bool) -> None:
    """A small import is a job too, run at once, so that both sizes lead to the study in the same way."""
    job = start_job(
        upload.plant,
        import_upload,
        key=f"upload-{upload.key}:import",
        title=_("The import"),
        user=upload.user,
        upload=upload.key,
        choice=choice,
        options=upload.options,
    )
    if not in_background and not job.finished:
        import_upload(job, **job.arguments)
        Job.objects.filter(pk=job.pk).update(status=Job.Status.DONE, progress=1)


def import_job(plant: Plant, key: str) -> Job | None:
    return plant.jobs.filter(key=job_key(plant, f"upload-{key}:import")).first()


@background_job
def import_upload(job: Job, upload: str, choice: Choice, options: dict[str, Any]) -> dict[str, Any]:
    if job.result:
        return job.result
    job.report_progress(0.1)
    warnings: list[str] = []
    if choice == "whole":
        study = parse_study(stored_file(upload).content, warn=warnings.append)
    else:
        study = _worksheet_study(upload, Options(**options), choice)
    job.report_progress(0.5)
    with transaction.atomic():
        # The upload goes in the same transaction as the study comes, and leaves word of it in the job.
        waiting = Upload.objects.select_for_update().defer("content").filter(key=upload).first()
        job.refresh_from_db(fields=["result"])
        if not job.result:
            if waiting is None:
                raise no_longer_here()
            stored = store_snapshot(replace(study, title=waiting.title or study.title), job.plant, job.user)
            if choice != "whole":
                read_with = replace(Options(**options), keep_ratings=choice != "ask")
                keep_workbook(stored, waiting, read_with, [mode.code for mode in study.failure_modes])
            job.result = {"study": stored.pk, "warnings": warnings}
            job.save(update_fields=["result"])
            waiting.delete()
            forget_readings(job.plant, upload)
    return job.result


def _worksheet_study(key: str, options: Options, choice: Choice) -> Snapshot:
    read = preview_upload(key, replace(options, keep_ratings=choice != "ask"))
    if read.questions or read.study is None:
        raise InputError("\n".join(question.text for question in read.questions))
    if choice != "ask":
        return as_agreed(read.study) if choice == "keep" else read.study
    return replace(read.study, settings=Settings(factor_weights="pairwise"))
