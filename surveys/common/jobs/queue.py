"""Starting background jobs, and running one.

A job is a `@background_job` function `(job, **arguments)` whose JSON result is kept. It may run again
after a worker was killed, so it must be safe to repeat. An InputError fails it with that message,
and a TryAgainError puts it back in the queue.
A worker runs one job of each function at a time, so a long report holds up other reports, and no mail.
"""

import logging
from collections.abc import Callable
from datetime import datetime
from importlib import import_module
from typing import TYPE_CHECKING, Any, TypeVar

from django.conf import settings
from django.db import InterfaceError, OperationalError, transaction
from django.db.models import F
from django.dispatch import Signal
from django.template import engines
from django.utils import timezone
from django_tasks import TaskContext, task

from surveys.errors import InputError
from surveys.models import Job, Plant, Study

if TYPE_CHECKING:
    from riskapp.accounts.models import User

logger = logging.getLogger(__name__)
LONGEST_TITLE = 200
batch_finished = Signal()  # Sent by a thread that has run all the jobs that were waiting for it.


class TryAgainError(Exception):
    def __init__(self, reason: str, moment: datetime) -> None:
        super().__init__(reason)
        self.moment = moment


JobFunction = TypeVar("JobFunction", bound=Callable[..., Any])
_functions: dict[str, Callable[..., Any]] = {}


def background_job(function: JobFunction) -> JobFunction:
    """Queued jobs store the function's name, so it may move to another module but must keep that name."""
    assert function.__name__ not in _functions, "Two jobs have this name."
    _functions[function.__name__] = function
    return function


def job_function(name: str) -> Callable[..., Any]:
    import_module(settings.ROOT_URLCONF)  # These two import every view and template tag, and so every job.
    engines.all()
    return _functions[name.rpartition(".")[2]]  # Release 1.0 stored the module too.


def start_job(
    place: Plant | Study,
    function: Callable[..., Any],
    *,
    key: str,
    title: str,
    user: "User | None" = None,
    not_before: datetime | None = None,
    **arguments: Any,
) -> Job:
    """Queue the job, or return the one that this plant or study already has under `key`."""
    study = place if isinstance(place, Study) else None
    key = job_key(place, key)
    if existing := Job.objects.filter(key=key).first():
        return existing
    with transaction.atomic():
        job, created = Job.objects.get_or_create(
            key=key,
            defaults={
                "plant_id": study.plant_id if study else place.pk,
                "study": study,
                "user": user,
                "title": title[:LONGEST_TITLE],
                "function": function.__name__,
                "arguments": arguments,
            },
        )
        if created:
            enqueue(job, not_before)
    return job


def job_key(place: Plant | Study, key: str) -> str:
    return f"{place._meta.model_name}-{place.pk}:{key}"


@transaction.atomic
def retry_job(job: Job) -> None:
    as_new = {"attempts": 0, "error": "", "progress": 0, "created_at": timezone.now()}
    if Job.objects.filter(pk=job.pk, status=Job.Status.FAILED).update(**as_new):
        enqueue(job)


def enqueue(job: Job, not_before: datetime | None = None) -> None:
    job.task_id = run_job.using(run_after=not_before).enqueue(job.pk).id
    job.status, job.last_sign_of_life = Job.Status.WAITING, not_before or timezone.now()
    job.save(update_fields=["task_id", "status", "last_sign_of_life"])


@task(takes_context=True)
def run_job(context: TaskContext, job_id: int) -> None:
    # Once a job is swept or restored it has another task, and this one must leave it alone.
    row = Job.objects.filter(pk=job_id, task_id=context.task_result.id)
    claim = {"status": Job.Status.RUNNING, "attempts": F("attempts") + 1, "last_sign_of_life": timezone.now()}
    if not row.filter(status=Job.Status.WAITING).update(**claim) or not (job := row.first()):
        return
    try:
        result = job_function(job.function)(job, **job.arguments)
        row.update(status=Job.Status.DONE, progress=1, result=result, error="")
    except TryAgainError as error:
        logger.warning("Job %s (%s) will be tried again", job.pk, job.title)
        with transaction.atomic():
            if row.update(attempts=0, error=str(error)):
                enqueue(job, error.moment)
    except (OperationalError, InterfaceError):
        raise  # The database went away. The job falls silent, and is swept back into the queue.
    except InputError as error:
        logger.warning("Job %s (%s) failed", job.pk, job.title)
        row.update(status=Job.Status.FAILED, error=str(error))
    except Exception:
        logger.exception("Job %s (%s) crashed", job.pk, job.title)
        row.update(status=Job.Status.FAILED, error="Something went wrong on our side. The log says what.")
    else:
        logger.info("Job %s (%s) is done", job.pk, job.title)
