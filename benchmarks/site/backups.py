"""Backing up and restoring a million ratings while the site runs, against importing them."""

import time

from benchmarks.measuring import synthetic_study
from benchmarks.site.bench import Bench, on_both_databases
from surveys.domain.limits import MEGABYTE
from surveys.models import Rating, Study
from surveys.storage.loading import load_snapshot

FAILURE_MODES, EXPERTS = 5000, 66
MOST_MEMORY = 2  # Times that of the same command on a site without studies.


def run(bench: Bench, *arguments: str) -> float:
    """Gives the command's peak memory in megabytes."""
    process = bench.site.start(*bench.site.command, *arguments)
    peak = 0.0
    while process.popen.poll() is None:
        peak = max(peak, process.peak_megabytes())
        time.sleep(0.05)
    assert process.popen.returncode == 0, process.output
    return peak


def measure(bench: Bench) -> None:
    file = bench.site.folder / "site.backup"
    commands = [("backup", str(file)), ("restore", str(file), "--replace")]
    when_empty = [run(bench, *command) for command in commands]
    study = synthetic_study(FAILURE_MODES, EXPERTS)
    start = time.perf_counter()
    stored = load_snapshot(bench.store(study))
    importing = time.perf_counter() - start
    bench.site.serve()
    for command, least in zip(commands, when_empty, strict=True):
        start = time.perf_counter()
        peak = run(bench, *command)
        took = time.perf_counter() - start
        bench.row(
            f"{command[0]}, {Rating.objects.count():,} ratings, {file.stat().st_size / MEGABYTE:.1f} MB",
            f"memory {peak / least:.2f}× ({peak:.0f} MB); "
            f"time {took / importing:.2f}× an import ({took:.1f} s)",
            peak <= MOST_MEMORY * least and load_snapshot(Study.objects.get()) == stored,
        )


if __name__ == "__main__":
    on_both_databases(
        f"Backups: the same study after, in at most {MOST_MEMORY}× an empty site's memory", measure
    )
