"""Taking a file from a form, and keeping it until its uploader has decided."""

import re
import secrets
from collections.abc import Sequence
from datetime import timedelta
from typing import Any, NamedTuple

from django.contrib import messages
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import gettext as _

from surveys.common.access import MemberRequest
from surveys.common.jobs.queue import background_job, job_key, start_job
from surveys.domain import limits
from surveys.errors import InputError
from surveys.models import Job, Plant, Upload

KEPT_FOR = timedelta(days=1)
MOST_WARNINGS = 20
_FLAG = re.compile(r" \(--[a-z-]+( no)?\)")


class File(NamedTuple):
    name: str
    content: bytes


def chosen_file(request: HttpRequest) -> File:
    file = request.FILES.get("file")
    if file is None:
        raise InputError(_("Choose a file first."))
    limits.FILE.check(file.size or 0)
    return File(file.name or "", file.read())


@transaction.atomic
def keep(request: MemberRequest, plant: Plant, file: File, **about: Any) -> Upload:
    key = secrets.token_hex(16)
    fields = {"plant": plant, "user": request.user, "filename": file.name, "content": file.content}
    upload = Upload.objects.create(key=key, **fields, **about)
    start_job(
        plant,
        forget,
        key=f"upload-{key}:forget",
        title=_("Deleting an old upload"),
        not_before=timezone.now() + KEPT_FOR,
        upload=key,
    )
    return upload


@transaction.atomic
@background_job
def forget(job: Job, upload: str) -> None:
    """Deletes what is left of an upload: the file, and its jobs, of which this is one."""
    Upload.objects.filter(key=upload).delete()
    job.plant.jobs.filter(key__startswith=job_key(job.plant, f"upload-{upload}:")).delete()


def own_uploads(request: MemberRequest, plant: Plant) -> QuerySet[Upload]:
    return plant.uploads.filter(user=request.user).defer("content")


def stored_file(key: str) -> File:
    found = Upload.objects.filter(key=key).values_list("filename", "content").first()
    if found is None:
        raise no_longer_here()
    return File(found[0], bytes(found[1]))


def no_longer_here() -> InputError:
    return InputError(_("That file is no longer waiting: it was used, cancelled, or left for over a day."))


def without_flags(text: object) -> str:
    """The readers name the command line's flags, which mean nothing in a browser."""
    return _FLAG.sub("", str(text))


def show_warnings(request: HttpRequest, warnings: Sequence[str]) -> None:
    lines = list(warnings[:MOST_WARNINGS])
    if len(warnings) > MOST_WARNINGS:
        lines.append(_("…and %(count)d more.") % {"count": len(warnings) - MOST_WARNINGS})
    if lines:
        messages.warning(request, without_flags("\n".join(lines)))
