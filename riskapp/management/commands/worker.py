import os
import signal
import sys
import threading
import time
from argparse import SUPPRESS
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandParser

from surveys.common.jobs.worker import SECONDS_TO_FINISH, Worker


class Command(BaseCommand):
    help = "Run background jobs: mail, reminders, reports, imports and simulations."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--heartbeat", type=Path, metavar="FILE", help="touch FILE every few seconds while all is well"
        )
        parser.add_argument("--stop-with-parent", action="store_true", help=SUPPRESS)

    def handle(self, *args: Any, heartbeat: Path | None, stop_with_parent: bool, **options: Any) -> None:
        worker = Worker(heartbeat.touch) if heartbeat else Worker()
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda *_: setattr(worker, "stopping", True))
        if stop_with_parent:
            threading.Thread(target=_stop_when_input_closes, args=[worker], daemon=True).start()
        worker.run()


def _stop_when_input_closes(worker: Worker) -> None:
    """The pipe closes however the parent ends, even when it is killed."""
    os.read(sys.stdin.fileno(), 1)
    worker.stopping = True
    time.sleep(SECONDS_TO_FINISH + 1)
    os._exit(0)  # It was waiting for the database.
