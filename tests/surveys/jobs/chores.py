"""Job functions for the tests. They talk to a test through files, because they run in other processes too."""

import os
import signal
from pathlib import Path

from benchmarks.installation import wait_for
from surveys.common.jobs.queue import background_job
from surveys.errors import InputError


@background_job
def double(job, number):
    job.report_progress(0.5)
    return 2 * number


@background_job
def need(job, path):
    if not Path(path).exists():
        raise InputError("The file is missing.")


@background_job
def crash(job):
    raise KeyError("a detail for the log alone")


@background_job
def give_what_cannot_be_stored(job):
    return {1, 2}


@background_job
def wait(job, path):
    wait_for(Path(path).exists)


@background_job
def kill_the_worker(job, times):
    if job.attempts <= times:
        os.kill(os.getpid(), signal.SIGKILL)
    return "survived"
