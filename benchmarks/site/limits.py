"""Every limit refuses quickly under a memory cap, and by name: in uploads, forms and `riskapp score`.

Quickly is in at most 3× the time in which the largest allowed study file is accepted by the same way in.
"""

import resource
import sys
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart
from django_tasks_db.models import DBTaskResult

from benchmarks.installation import wait_for
from benchmarks.measuring import synthetic_study
from benchmarks.site.bench import Bench, on_both_databases
from benchmarks.site.oversized import largest_allowed, named, oversized_files
from benchmarks.visitor import Reply, Visitor
from surveys.domain import limits
from surveys.domain.limits import MEGABYTE
from surveys.models import Expert, FailureMode, Job, Study, Upload

CAP_MEGABYTES = 1024
MOST = 3
Attempt = tuple[str, str, Callable[[], str]]  # The limit, the input, and a call that gives what is said.


def page(owner: Visitor, reply: Reply) -> str:
    """A refusal can be a message on the page that comes next."""
    while reply.status == 302:
        reply = owner.get(reply.headers["Location"])
    return reply.text if reply.status < 500 else ""


def upload(bench: Bench, name: str, content: bytes, *, waits: bool = True) -> str:
    """A large worksheet is read by the worker, and waits beside its refusal until it is cancelled."""
    body = encode_multipart(BOUNDARY, {"file": SimpleUploadedFile(name, content)})
    with bench.owner() as owner:
        reply = owner.post(f"/plants/{bench.plant.pk}/import/", body, MULTIPART_CONTENT)
        if not (waits and reply.status == 302):
            return page(owner, reply)
        wait_for(lambda: "<progress" not in page(owner, reply))
        said = page(owner, reply)
        owner.post_form(f"{reply.headers['Location']}cancel/")
        return said


def score(bench: Bench, name: str, content: bytes) -> str:
    (file := bench.site.folder / name).write_bytes(content)
    finished = bench.site.run("score", file, preexec_fn=partial(cap_memory, 0))
    file.unlink()
    return finished.stderr if finished.returncode else finished.stdout


def cap_memory(pid: int) -> None:
    resource.prlimit(pid, resource.RLIMIT_DATA, (CAP_MEGABYTES * MEGABYTE,) * 2)


def forms(bench: Bench) -> Iterator[Attempt]:
    def post(study: Study, path: str, **fields: object) -> str:
        with bench.owner() as owner:
            return page(owner, owner.post_form(f"/studies/{study.pk}/{path}/", **fields))

    def unanswered(modes: int, experts: int) -> Study:
        return bench.store(replace(synthetic_study(modes, experts), rounds=()))

    small, long, crowded = unanswered(3, 2), unanswered(5000, 66), unanswered(3, 200)
    ranked = bench.store(synthetic_study(300, 2))
    scale = f"scales/{small.factors.earliest('pk').pk}"
    person = {"name": "Shift lead", "language": "en"}
    attempts: list[tuple[limits.Limit | limits.SizeLimit, str, Callable[[], str]]] = [
        (
            limits.PASTED_TEXT,
            "14 MB",
            partial(post, small, "failure-modes/paste", rows="Leak\n" * 2_000_000),
        ),
        (limits.FAILURE_MODES, "one more", partial(post, long, "failure-modes/paste", rows="Leak")),
        (limits.EXPERTS, "one more", partial(post, crowded, "experts", **person)),
        (limits.RATINGS, "one more expert", partial(post, long, "experts", **person)),
        (limits.NETWORK, "201", partial(post, ranked, "interacting-risks/failure-modes", count=201)),
    ]
    for rows in (5001, 700_000):
        paste = partial(post, small, "failure-modes/paste", rows="Leak\n" * rows)
        attempts.append((limits.FAILURE_MODES, f"{rows} pasted", paste))
    for rows in (201, 700_000):
        attempts.append(
            (limits.EXPERTS, f"{rows} pasted", partial(post, small, "experts/list", people="Lead\n" * rows))
        )
    for rows in (26, 9000):
        labels = {f"label-{row}": row for row in range(rows)}
        attempts.append((limits.TERMS, f"{rows} rows", partial(post, small, scale, **labels)))
    return ((named(limit), what, attempt) for limit, what, attempt in attempts)


def judge(bench: Bench, way_in: str, attempts: Iterator[Attempt], baseline: float) -> None:
    slowest: dict[str, float] = defaultdict(float)
    failed = []
    for limit, what, attempt in attempts:
        seconds, said = timed(attempt)
        slowest[limit] = max(slowest[limit], seconds)
        if limit not in said or seconds > MOST * baseline:
            failed.append(f"{limit} ({what}): {'slow' if limit in said else 'not refused by name'}")
    worst = max(slowest, key=slowest.__getitem__)
    figures = f"slowest {slowest[worst] / baseline:.2f}× ({slowest[worst]:.1f} s, {worst})"
    bench.row(f"{way_in}, {len(slowest)} limits", "; ".join([figures, *failed]), not failed)


def timed(attempt: Callable[[], str]) -> tuple[float, str]:
    start = time.perf_counter()
    said = attempt()
    return time.perf_counter() - start, said


def measure(bench: Bench) -> None:
    largest, files = largest_allowed(), list(oversized_files())
    if not bench.postgresql:  # The command uses no database.
        baseline, said = timed(partial(score, bench, "largest.study.json", largest))
        assert "FM1" in said, said
        judge(
            bench,
            "riskapp score",
            ((f.limit, f.name, partial(score, bench, *f[1:])) for f in files),
            baseline,
        )
    attempts = list(forms(bench))
    # The worker starts later, so that it does not import the file that is accepted.
    server = bench.site.start(
        sys.executable, "-m", "waitress", f"--listen=127.0.0.1:{bench.site.port}", "riskapp.wsgi:application"
    )
    cap_memory(server.popen.pid)
    server.wait_until_healthy(bench.site.port)
    with bench.owner() as owner:
        owner.get(f"/plants/{bench.plant.pk}/import/")
    baseline, said = timed(partial(upload, bench, "largest.study.json", largest, waits=False))
    assert "<progress" in said, said
    Job.objects.all().delete()
    DBTaskResult.objects.all().delete()
    cap_memory(bench.site.start(*bench.site.command, "worker").popen.pid)
    before = [model.objects.count() for model in (Study, FailureMode, Expert, Upload)]
    judge(bench, "uploads", ((f.limit, f.name, partial(upload, bench, *f[1:])) for f in files), baseline)
    judge(bench, "forms", iter(attempts), baseline)
    untouched = before == [model.objects.count() for model in (Study, FailureMode, Expert, Upload)]
    bench.row(
        "nothing was stored", f"the server's peak memory was {server.peak_megabytes():.0f} MB", untouched
    )


if __name__ == "__main__":
    on_both_databases(
        f"Refusals under a cap of {CAP_MEGABYTES} MB: at most {MOST}× accepting the largest study", measure
    )
