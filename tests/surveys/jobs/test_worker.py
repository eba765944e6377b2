import signal
import threading
from datetime import timedelta

import pytest
from django.db import OperationalError, connection, connections
from django.utils import timezone

from benchmarks.installation import PATIENCE, wait_for
from surveys.common.jobs import worker as working
from surveys.common.jobs.queue import background_job, start_job
from surveys.common.jobs.upkeep import MOST_ATTEMPTS, sweep
from surveys.models import Job
from tests.installations import installation_on_the_test_database
from tests.surveys.jobs import chores

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture
def start_worker(tmp_path):
    script = f"import django.core.management as m, {chores.__name__}; m.call_command('worker')"
    with installation_on_the_test_database(tmp_path) as site:
        yield lambda: site.start(*site.command, "shell", "--no-imports", "-c", script)


@pytest.fixture
def hasty_worker(monkeypatch):
    for pause in ("SECONDS_BETWEEN_LOOKS", "SECONDS_BETWEEN_SWEEPS", "SECONDS_AFTER_AN_OUTAGE"):
        monkeypatch.setattr(working, pause, 0.02)
    worker = working.Worker()
    thread = threading.Thread(target=lambda: (worker.run(), connections.close_all()))
    thread.start()
    yield
    worker.stopping = True
    thread.join()


def reaches(job, status):
    wait_for(lambda: job.refresh_from_db() or job.status == status)
    return job


def a_minute_passes():
    Job.objects.update(last_sign_of_life=timezone.now() - timedelta(minutes=1))


def test_a_killed_workers_job_is_finished_by_the_next(plant, start_worker):
    job = start_job(plant, chores.kill_the_worker, key="k", title="Report", times=1)
    assert start_worker().popen.wait(PATIENCE) == -signal.SIGKILL
    a_minute_passes()
    start_worker()
    assert (reaches(job, "done").result, job.attempts) == ("survived", 2)


def test_a_job_that_kills_every_worker_is_given_up(plant, start_worker):
    job = start_job(plant, chores.kill_the_worker, key="k", title="Report", times=100)
    for _ in range(MOST_ATTEMPTS):
        assert start_worker().popen.wait(PATIENCE) == -signal.SIGKILL
        a_minute_passes()
    sweep()
    job.refresh_from_db()
    assert (job.status, job.attempts) == ("failed", 3) and "3" in job.error


def test_a_worker_that_is_asked_to_stop_finishes_a_short_job_first(plant, start_worker, tmp_path):
    job = start_job(plant, chores.wait, key="k", title="Mail", path=str(tmp_path / "go"))
    worker = start_worker()
    reaches(job, "running")
    worker.popen.terminate()
    threading.Timer(0.7, (tmp_path / "go").touch).start()
    assert worker.popen.wait(PATIENCE) == 0
    job.refresh_from_db()
    assert job.status == "done"


def test_long_jobs_hold_up_only_their_own_kind_and_keep_showing_life(plant, hasty_worker, tmp_path):
    reports = [
        start_job(plant, chores.wait, key=key, title="Report", path=str(tmp_path / "go")) for key in "ab"
    ]
    started = reaches(reports[0], "running").last_sign_of_life
    reaches(start_job(plant, chores.double, key="mail", title="Invitation", number=1), "done")
    wait_for(lambda: Job.objects.get(pk=reports[0].pk).last_sign_of_life > started)
    assert [job.status for job in Job.objects.filter(title="Report")] == ["running", "waiting"]
    (tmp_path / "go").touch()
    assert [reaches(job, "done").attempts for job in reports] == [1, 1]


@background_job
def drop_the_connection_once(job):
    if job.attempts == 1:
        connection.connection.close()
        raise OperationalError("The server closed the connection.")


def test_a_job_whose_connection_drops_runs_again(plant, hasty_worker, caplog):
    job = start_job(plant, drop_the_connection_once, key="k", title="Report")
    wait_for(lambda: "out of reach" in caplog.text)
    a_minute_passes()
    assert reaches(job, "done").attempts == 2


def test_a_worker_survives_losing_its_own_connection(plant, hasty_worker, monkeypatch, caplog):
    def drop():
        monkeypatch.setattr(working, "sweep", sweep)
        connection.connection.close()

    monkeypatch.setattr(working, "sweep", drop)
    wait_for(lambda: "out of reach" in caplog.text)
    assert reaches(start_job(plant, chores.double, key="k", title="Mail", number=2), "done").result == 4
