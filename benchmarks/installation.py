"""A riskapp of one's own, as real processes on loopback. The tests of serving use it too."""

import os
import re
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, Self, TypeVar

from benchmarks.visitor import Visitor

Found = TypeVar("Found")
CHECKOUT = Path(__file__).resolve().parent.parent
RISKAPP = (sys.executable, "-P", "-m", "riskapp")
SETTINGS = ("RISKAPP_", "DJANGO_", "DATABASE_URL", "EMAIL_URL")
PATIENCE = 90


def free_port() -> int:
    """The closed connection leaves it in TIME_WAIT, so for a minute the system gives it to nobody else."""
    with socket.create_server(("127.0.0.1", 0)) as probe, socket.create_connection(probe.getsockname()):
        probe.accept()[0].close()
        return probe.getsockname()[1]


def wait_for(look: Callable[[], Found], seconds: float = PATIENCE) -> Found:
    deadline = time.monotonic() + seconds
    while not (found := look()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"{look} did not come true in {seconds} s.")
        time.sleep(0.05)
    return found


class Process:
    """It leads a process group, so that `kill` reaches its children too."""

    def __init__(self, command: Sequence[str], environment: dict[str, str], log: Path) -> None:
        self._log = log
        with log.open("wb") as output:
            self.popen = subprocess.Popen(
                command, env=environment, cwd=log.parent, stdout=output, stderr=output, start_new_session=True
            )

    @property
    def output(self) -> str:
        return self._log.read_text(encoding="utf-8")

    def wait_until_healthy(self, port: int) -> None:
        def healthy() -> bool:
            if self.popen.poll() is not None:
                raise RuntimeError(f"The server ended:\n{self.output}")
            with suppress(OSError), Visitor(port) as probe:
                return probe.get("/healthz").status == 200
            return False

        wait_for(healthy)

    def peak_megabytes(self) -> float:
        """0 once it has ended."""
        found = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{self.popen.pid}/status").read_text())
        return int(found[1]) / 1024 if found else 0

    def kill(self) -> None:
        with suppress(ProcessLookupError):
            os.killpg(self.popen.pid, signal.SIGKILL)
        self.popen.wait()


class Installation:
    """It takes no setting from the shell, so it cannot reach a real site's data or mail server."""

    def __init__(self, folder: Path, **variables: str) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        inherited = {name: value for name, value in os.environ.items() if not name.startswith(SETTINGS)}
        own = {"RISKAPP_DATA_DIR": str(folder / "data"), "PYTHONPATH": str(CHECKOUT)}
        self.folder, self.environment = folder, inherited | own | variables
        self.command: Sequence[str] = RISKAPP
        self.port = free_port()
        self.processes: list[Process] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        while self.processes:
            self.processes.pop().kill()

    def run(self, *arguments: object, **options: Any) -> subprocess.CompletedProcess[Any]:
        options = {"text": True, "capture_output": True, "timeout": PATIENCE} | options
        command = [*self.command, *map(str, arguments)]
        return subprocess.run(command, env=self.environment, cwd=self.folder, **options)

    def start(self, *command: str, **variables: str) -> Process:
        log = self.folder / f"{len(self.processes)}.log"
        self.processes.append(Process(command, self.environment | variables, log))
        return self.processes[-1]

    def serve(self, *arguments: str) -> Process:
        server = self.start(*self.command, "serve", "--port", str(self.port), *arguments)
        server.wait_until_healthy(self.port)
        return server


def welcome_path(output: str) -> str | None:
    found = re.search(r"/welcome/\w+/", output)
    return found[0] if found else None
