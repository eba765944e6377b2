"""The loop that runs jobs. Each job function has a lane: a thread that runs its jobs one after another."""

import logging
import secrets
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from django.conf import settings
from django.core.management import call_command
from django.db import DatabaseError, InterfaceError, connections, transaction
from django.utils import timezone
from django.utils.module_loading import import_string
from django_tasks_db.management.commands import db_worker
from django_tasks_db.models import DBTaskResult

from surveys.common.jobs.queue import batch_finished
from surveys.common.jobs.upkeep import forget_old_jobs, sweep
from surveys.common.once import forget_old_claims
from surveys.models import Job

logger = logging.getLogger(__name__)
SECONDS_BETWEEN_LOOKS = 0.25
SECONDS_BETWEEN_SWEEPS = 5
SECONDS_BETWEEN_TIDYINGS = 3600
SECONDS_AFTER_AN_OUTAGE = 1
SECONDS_TO_FINISH = 5  # Enough for a mail under way, which would otherwise go out twice.


class Worker:
    def __init__(self, on_heartbeat: Callable[[], object] = lambda: None) -> None:
        self.stopping = False
        self._on_heartbeat = on_heartbeat
        self._lanes: dict[str, threading.Thread] = {}
        self._running: set[str] = set()
        self._due: dict[Callable[[], None] | str, float] = {}

    def run(self) -> None:
        """Until `stopping` is set. A job that is still running then is swept back into the queue later."""
        while not self.stopping:
            with _riding_out_outages():
                self._every(SECONDS_BETWEEN_SWEEPS, self._beat_and_sweep)
                self._start_lanes()
                self._every(SECONDS_BETWEEN_TIDYINGS, _tidy)
                self._start_upkeep()
            time.sleep(SECONDS_BETWEEN_LOOKS)
        deadline = time.monotonic() + SECONDS_TO_FINISH
        for lane in self._lanes.values():
            lane.join(max(0, deadline - time.monotonic()))

    def _every(self, seconds: float, chore: Callable[[], None]) -> None:
        if time.monotonic() >= self._due.get(chore, 0):
            chore()
            self._due[chore] = time.monotonic() + seconds

    def _beat_and_sweep(self) -> None:
        # In this order, a worker never takes its own jobs for dead, however long the database was busy.
        if running := self._running.copy():
            Job.objects.filter(task_id__in=running).update(last_sign_of_life=timezone.now())
        sweep()
        self._on_heartbeat()

    def _start_lanes(self) -> None:
        for function, task_ids in _ready_tasks().items():
            if function not in self._lanes or not self._lanes[function].is_alive():
                self._lanes[function] = threading.Thread(target=self._run_lane, args=[task_ids], daemon=True)
                self._lanes[function].start()

    def _start_upkeep(self) -> None:
        """In lanes of their own, so that a slow one holds up no heartbeat and no job."""
        for hook, seconds in settings.UPKEEP_HOOKS.items():
            is_running = hook in self._lanes and self._lanes[hook].is_alive()
            if not is_running and time.monotonic() >= self._due.get(hook, 0):
                self._due[hook] = time.monotonic() + seconds
                self._lanes[hook] = threading.Thread(target=_run_upkeep, args=[hook], daemon=True)
                self._lanes[hook].start()

    def _run_lane(self, task_ids: list[str]) -> None:
        with _riding_out_outages():
            for task_id in task_ids:
                if self.stopping:
                    break
                self._running.add(task_id)
                try:
                    _run_task(task_id)
                finally:
                    self._running.discard(task_id)
        batch_finished.send(Worker)
        connections.close_all()


def run_waiting_jobs() -> None:
    """In this thread, until none is left."""
    while ready := _ready_tasks():
        for task_ids in ready.values():
            for task_id in task_ids:
                _run_task(task_id)
    batch_finished.send(Worker)


def _ready_tasks() -> dict[str, list[str]]:
    """By their job's function, oldest first."""
    lanes = defaultdict(list)
    if task_ids := list(map(str, DBTaskResult.objects.ready().values_list("pk", flat=True))):
        functions = dict(Job.objects.filter(status=Job.Status.WAITING).values_list("task_id", "function"))
        for task_id in task_ids:
            lanes[functions.get(task_id, "")].append(task_id)
    return lanes


def _run_task(task_id: str) -> None:
    runner = db_worker.Worker(
        queue_names=["*"],
        excluded_queue_names=[],
        interval=0,
        batch=True,
        backend_name="default",
        startup_delay=False,
        max_tasks=1,
        worker_id=secrets.token_hex(8),
    )
    with transaction.atomic():
        task = DBTaskResult.objects.ready().filter(pk=task_id).get_locked()
        if task is None:  # Another worker has it.
            return
        task.claim(runner.worker_id)
    runner.run_task(task)


def _run_upkeep(hook: str) -> None:
    try:
        with _riding_out_outages():
            import_string(hook)()
    except Exception:
        logger.exception("%s crashed", hook)
    connections.close_all()


def _tidy() -> None:
    forget_old_jobs()
    forget_old_claims()
    call_command("clearsessions")


@contextmanager
def _riding_out_outages() -> Iterator[None]:
    try:
        yield
    except (DatabaseError, InterfaceError) as error:
        logger.warning("The database is out of reach; trying again: %s", error)
        connections.close_all()
        time.sleep(SECONDS_AFTER_AN_OUTAGE)
