from datetime import timedelta

import pytest
from django.utils import timezone
from django_tasks_db.models import DBTaskResult

from surveys.common.jobs.queue import run_job, start_job
from surveys.common.jobs.upkeep import forget_old_jobs, sweep
from surveys.common.jobs.worker import run_waiting_jobs
from surveys.models import Job
from tests.site import url
from tests.surveys.jobs import chores


def finish(job):
    run_waiting_jobs()
    job.refresh_from_db()
    return job


def test_the_same_work_is_queued_once_and_its_result_kept(plant):
    first, second = (start_job(plant, chores.double, key="k", title="T" * 600, number=n) for n in (4, 5))
    assert first == second
    assert (finish(first).status, first.result, first.attempts, first.progress) == ("done", 8, 1, 1)


def test_a_failed_job_shows_its_reason_and_can_be_retried(plant, facilitator, viewer, tmp_path):
    job = finish(start_job(plant, chores.need, key="k", title="Reading", path=str(tmp_path / "file")))
    assert (job.status, job.error) == ("failed", "The file is missing.")
    (tmp_path / "file").touch()
    assert viewer.post(url("retry-job", plant, job.pk)).status_code == 404
    for _ in range(2):
        facilitator.post(url("retry-job", plant, job.pk))
    assert "Reading: waiting" in facilitator.get(url("job", plant, job.pk)).text
    assert (finish(job).status, job.error, job.attempts) == ("done", "", 1)
    assert facilitator.get(url("job", plant, job.pk))["HX-Refresh"] == "true"
    gone = url("job", plant, job.pk + 1)
    assert facilitator.get(gone, headers={"HX-Request": "true"})["HX-Refresh"] == "true"


@pytest.mark.parametrize("function", [chores.crash, chores.give_what_cannot_be_stored])
def test_a_fault_of_ours_fails_the_job_and_is_told_only_to_the_log(transactional_db, plant, caplog, function):
    job = finish(start_job(plant, function, key="k", title="Crash"))
    assert job.status == "failed" and job.error and not any(word in job.error for word in ("detail", "JSON"))
    assert "Traceback" in caplog.text


def test_a_scheduled_job_or_one_in_a_long_queue_is_left_to_wait(plant):
    tomorrow = timezone.now() + timedelta(days=1)
    later = start_job(plant, chores.double, key="later", title="Later", not_before=tomorrow, number=1)
    queued = start_job(plant, chores.double, key="queued", title="Queued", number=1)
    Job.objects.filter(pk=queued.pk).update(last_sign_of_life=timezone.now() - timedelta(hours=1))
    sweep()
    assert set(Job.objects.values_list("task_id", flat=True)) == {later.task_id, queued.task_id}
    assert (finish(later).status, finish(queued).status) == ("waiting", "done")


def test_a_task_leaves_alone_a_job_that_is_no_longer_its_own(plant):
    tomorrow = timezone.now() + timedelta(days=1)
    job = start_job(plant, chores.double, key="k", title="Later", not_before=tomorrow, number=1)
    run_job.enqueue(job.pk)
    assert (finish(job).status, job.attempts) == ("waiting", 0)


def test_old_finished_jobs_and_their_tasks_do_not_pile_up(plant):
    for key in ("old", "recent", "deleted"):
        start_job(plant, chores.double, key=key, title=key, number=1)
    start_job(plant, chores.crash, key="old failure", title="old failure")
    Job.objects.filter(title="deleted").delete()
    run_waiting_jobs()
    start_job(plant, chores.double, key="unfinished", title="unfinished", number=1)
    Job.objects.exclude(title="recent").update(last_sign_of_life=timezone.now() - timedelta(days=91))
    sweep()
    forget_old_jobs()
    assert [job.title for job in Job.objects.all()] == ["recent", "unfinished"]
    assert DBTaskResult.objects.count() == 1
