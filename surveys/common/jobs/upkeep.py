"""Giving a killed worker's jobs another try, and forgetting old ones."""

import logging
from datetime import timedelta

from django.db import transaction
from django.utils import timezone
from django_tasks_db.models import DBTaskResult

from surveys.common.jobs.queue import enqueue
from surveys.models import Job

logger = logging.getLogger(__name__)
MOST_ATTEMPTS = 3
SILENCE_OF_A_DEAD_WORKER = timedelta(seconds=45)
FINISHED_JOBS_ARE_KEPT = timedelta(days=90)  # Longer than a round, whose page shows how each mail went.


def sweep() -> None:
    silent = Job.objects.filter(
        status__in=Job.UNFINISHED, last_sign_of_life__lt=timezone.now() - SILENCE_OF_A_DEAD_WORKER
    )
    for pk, task_id in silent.values_list("pk", "task_id"):
        if not DBTaskResult.objects.filter(pk=task_id, status="READY").exists():
            with transaction.atomic():
                if job := silent.select_for_update().filter(pk=pk, task_id=task_id).first():
                    _try_again(job)
    if (finished := DBTaskResult.objects.finished()).exists():
        finished.delete()


def forget_old_jobs() -> None:
    long_ago = timezone.now() - FINISHED_JOBS_ARE_KEPT
    Job.objects.exclude(status__in=Job.UNFINISHED).filter(last_sign_of_life__lt=long_ago).delete()
    DBTaskResult.objects.filter(started_at__lt=long_ago).delete()


def _try_again(job: Job) -> None:
    DBTaskResult.objects.filter(pk=job.task_id).delete()
    if job.attempts < MOST_ATTEMPTS:
        logger.warning("Job %s (%s) lost its worker, and will run again", job.pk, job.title)
        enqueue(job)
    else:
        job.status, job.error = Job.Status.FAILED, f"It was interrupted {job.attempts} times."
        job.save(update_fields=["status", "error"])
