"""An upload's reading: at once for a small file, and as a job for a large one."""

import hashlib
import json
from dataclasses import asdict
from functools import cache, lru_cache
from typing import Any, get_type_hints

from django.utils.translation import gettext as _
from pydantic import TypeAdapter

from surveys.common.jobs.queue import background_job, job_key, start_job
from surveys.errors import InputError
from surveys.imports.uploads import stored_file, without_flags
from surveys.models import Job, Plant, Upload
from surveys.studyfile import parse_study, write_study
from surveys.worksheets import Options, Preview, preview
from surveys.worksheets.files.opening import reading_size

MOST_BYTES_AT_ONCE = 200_000


def preview_upload(key: str, options: Options) -> Preview:
    return _preview(key, _as_text(options))


@lru_cache(maxsize=4)
def _preview(key: str, options: str) -> Preview:
    """Remembered, so that turning a page of a long preview does not read the file again."""
    file = stored_file(key)
    return preview(file.content, file.name, Options(**json.loads(options)))


def _as_text(options: Options) -> str:
    return json.dumps(asdict(options), sort_keys=True)


@lru_cache(maxsize=64)
def is_slow(key: str) -> bool:
    return reading_size(stored_file(key).content) > MOST_BYTES_AT_ONCE


def reading_of(upload: Upload) -> Preview | Job:
    """The preview with the upload's corrections, or the job that has yet to make it."""
    options = Options(**upload.options)
    if not is_slow(upload.key):
        return preview_upload(upload.key, options)
    key = f"upload-{upload.key}:read-{hashlib.sha256(_as_text(options).encode()).hexdigest()[:16]}"
    job = upload.plant.jobs.defer("result").filter(key=job_key(upload.plant, key)).first()
    if job is None:
        forget_readings(upload.plant, upload.key)
        about: dict[str, Any] = {"upload": upload.key, "options": asdict(options)}
        job = start_job(
            upload.plant, read_upload, key=key, title=_("Reading the file"), user=upload.user, **about
        )
    return _finished(job.pk, job.key) if job.status == Job.Status.DONE else job


def forget_readings(plant: Plant, key: str) -> None:
    plant.jobs.filter(key__startswith=job_key(plant, f"upload-{key}:read-")).delete()


@background_job
def read_upload(job: Job, upload: str, options: dict[str, Any]) -> dict[str, Any]:
    file = stored_file(upload)
    try:
        read = preview(file.content, file.name, Options(**options), progress=job.report_progress)
    except InputError as error:
        raise InputError(without_flags(error)) from None
    parts = {name: kind.dump_python(getattr(read, name), mode="json") for name, kind in _kinds().items()}
    # As text, because PostgreSQL would put an object's keys in another order.
    return {"parts": json.dumps(parts), "study": read.study and write_study(read.study).decode()}


@lru_cache(maxsize=2)
def _finished(job: int, key: str) -> Preview:
    result: Any = Job.objects.values_list("result", flat=True).get(pk=job, key=key)
    parts = {
        name: _kinds()[name].validate_python(value) for name, value in json.loads(result["parts"]).items()
    }
    return Preview(study=result["study"] and parse_study(result["study"].encode()), **parts)


@cache
def _kinds() -> dict[str, TypeAdapter[Any]]:
    return {name: TypeAdapter(kind) for name, kind in get_type_hints(Preview).items() if name != "study"}
