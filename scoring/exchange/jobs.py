"""Filling, comparing and importing: at once for a small workbook, and as a job for a large one."""

from collections.abc import Callable, Collection
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from scoring.common.store import StudyResults
from scoring.exchange import exchanges
from scoring.exchange.accepting import accept
from scoring.exchange.exchanges import Returned, pack, record, record_import, todays
from surveys.common.editing import editing, locked
from surveys.common.jobs.queue import background_job, job_key, start_job
from surveys.common.tokens import digest
from surveys.editor.changes.correcting import Reach
from surveys.editor.ratings import a_few_of
from surveys.errors import InputError
from surveys.imports.uploads import no_longer_here, stored_file, without_flags
from surveys.models import Job, KeptWorkbook, Study, Upload
from surveys.storage.workbooks import JOBS, keep_workbook
from surveys.worksheets.files.opening import reading_size
from surveys.worksheets.filling.exchanged import Exchanged
from surveys.worksheets.filling.form import Form
from surveys.worksheets.filling.opening import reading_of

if TYPE_CHECKING:
    from riskapp.accounts.models import User

MOST_ROWS_AT_ONCE = 500
MOST_BYTES_AT_ONCE = 200_000
MOST_KEPT = 4  # Results of jobs, for a study.


def is_large(study: Study, content: bytes) -> bool:
    return study.failure_modes.count() > MOST_ROWS_AT_ONCE or reading_size(content) > MOST_BYTES_AT_ONCE


def exchange_jobs(study: Study) -> QuerySet[Job]:
    return study.jobs.filter(key__startswith=job_key(study, JOBS))


def job_for(study: Study, user: "User", function: Callable[..., Any], title: str, **arguments: Any) -> Job:
    """The one that works on the study as it is now. It is started if there is none."""
    kept = KeptWorkbook.objects.filter(study=study).values_list("pk").first()
    state = (
        StudyResults(study).fingerprint,
        kept,
        study.exchanges.values_list("pk").first() if "upload" in arguments else 0,
    )
    key = JOBS + digest(repr((function.__name__, state, arguments)))[:32]
    if not study.draft_files.filter(key=job_key(study, key)).exists():
        study.jobs.filter(key=job_key(study, key), status=Job.Status.DONE).delete()
    return start_job(study, function, key=key, title=title, user=user, **arguments)


def result_of(job: Job) -> bytes | None:
    assert job.study
    content = job.study.draft_files.filter(key=job.key).values_list("content", flat=True).first()
    return None if content is None else bytes(content)


def _keep_result(job: Job, value: object) -> None:
    assert job.study
    content = pack(value)
    with locked(job.study):
        if Job.objects.filter(pk=job.pk).exists():  # An erasure calls the job off.
            job.study.draft_files.get_or_create(key=job.key, defaults={"content": content})
        finished = exchange_jobs(job.study).exclude(status__in=Job.UNFINISHED).order_by("-pk")
        old = list(finished.values_list("key", flat=True)[MOST_KEPT:])
        job.study.draft_files.filter(key__in=old).delete()
        Job.objects.filter(key__in=old).delete()


@background_job
def fill_own_form(job: Job, agreed_only: bool) -> None:
    assert job.study
    filled = exchanges.fill(job.study, agreed_only=agreed_only, progress=job.report_progress)
    with locked(job.study):
        record_import(job.study)  # So that the download need not.
    _keep_result(job, filled)


@background_job
def compare_upload(job: Job, upload: str, sheet: str | None) -> None:
    assert job.study
    try:
        comparison = Returned(job.study, stored_file(upload), sheet, job.report_progress).comparison()
    except InputError as error:
        raise InputError(without_flags(error)) from None
    _keep_result(job, comparison)


@background_job
def accept_upload(job: Job, **choice: Any) -> str:
    assert job.study

    def note_result(message: str) -> None:
        Job.objects.filter(pk=job.pk).update(result=message)

    if job.result is not None:
        return job.result
    return import_changes(job.study, job.user, **choice, progress=job.report_progress, then=note_result)


def import_changes(
    study: Study,
    user: "User | None",
    *,
    upload: str,
    sheet: str | None,
    keys: Collection[str],
    as_form: bool,
    progress: Callable[[float], None] = lambda _: None,
    then: Callable[[str], object] = lambda _: None,
) -> str:
    """All of the differences with these keys, or none. `then` gets the message, in the same transaction."""
    study.refresh_from_db(fields=["version"])
    version, keys = study.version, set(keys)
    returned = Returned(study, stored_file(upload), sheet, progress)
    accepted = [one for one in returned.comparison().differences if one.key in keys and not one.problem]
    with editing(study, user):
        if study.version != version or len(accepted) < len(keys):
            raise InputError(
                _("The study changed while you were looking, so nothing was imported. Look again.")
            )
        waiting = Upload.objects.filter(key=upload).first()
        if waiting is None:
            raise no_longer_here()
        if returned.first and returned.kept:
            record(study, returned.first, returned.kept.kept_at)
        (codes, reach), form = accept(study, user, returned, accepted), returned.form
        now = Form(form.read, form.options, todays(study)) if accepted else form
        record(study, Exchanged.of(now, reading_of(form, returned.file.content), codes))
        if as_form:
            keep_workbook(study, waiting, replace(form.options, sheet=form.layout.sheet or None), codes)
        waiting.delete()
        then(message := _summary(len(accepted), reach))
    return message


def _summary(count: int, reach: Reach) -> str:
    if not count:
        return _("The study stays as it was.")
    done = ngettext("%(count)d change is imported.", "%(count)d changes are imported.", count)
    notes = {
        _("Severity after action follows in %(codes)s."): reach.following,
        _("The rating after action still ranks %(codes)s."): reach.outranked,
    }
    told = (note % {"codes": a_few_of(codes)} for note, codes in notes.items() if codes)
    return " ".join([done % {"count": count}, *told])
