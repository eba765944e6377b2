"""The worksheet page at 5,000 rows against 50. The two take turns, and medians are compared."""

import statistics
import time
from collections import defaultdict
from dataclasses import replace
from secrets import token_hex

from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from benchmarks.measuring import synthetic_study
from benchmarks.site.bench import Bench, on_both_databases
from surveys.domain.snapshot import Snapshot
from surveys.models import Study

SMALL, LARGE, EXPERTS, TURNS = 50, 5000, 10, 15
MOST_TO_OPEN, MOST_TO_SAVE = 3, 2
CELLS = {
    "a cause": "cause",
    "a step of 10 rows": "step",
    "a rating": "rating:O",
    "an action": "action:description",
}


def worksheet(size: int) -> Snapshot:
    """Ten rows to a step, and two causes to a failure mode, which share their Severity."""
    study = synthetic_study(size, EXPERTS)
    codes = [mode.code for mode in study.failure_modes]
    modes = (
        replace(
            mode,
            step=f"Step {at // 10}",
            name=f"Failure {at // 2}",
            effect=f"Effect {at // 2}",
            cause=f"Cause {at}",
            shares={"S": codes[at - 1]} if at % 2 else {},
        )
        for at, mode in enumerate(study.failure_modes)
    )
    return replace(study, failure_modes=tuple(modes))


def request(client: Client, study: Study, what: str, row: str, turn: int) -> tuple[float, int]:
    """Its seconds and its queries."""
    address = f"/studies/{study.pk}/failure-modes/"
    connection.queries_log.clear()  # It holds only 9,000.
    with CaptureQueriesContext(connection) as queries:
        start = time.perf_counter()
        if what in CELLS:
            edit = {"row": row, "column": CELLS[what], "value": str(turn % 10 + 1)}
            command = {"key": token_hex(8), "do": "set", "edits": [edit]}
            reply = client.post(f"{address}save/", command, content_type="application/json")
        else:
            reply = client.get(address, {"row": row})
        seconds = time.perf_counter() - start
    assert reply.status_code == 200, reply.text
    return seconds, len(queries)


def measure(bench: Bench) -> None:
    studies = {size: bench.store(worksheet(size)) for size in (SMALL, LARGE)}
    rows = {size: study.failure_modes.filter(shares={})[size // 4].code for size, study in studies.items()}
    client = Client(headers={"host": "127.0.0.1"})
    client.cookies["sessionid"] = bench.session
    for what in ("the page", *CELLS):
        seconds, queries = defaultdict(list), {}
        for turn in range(TURNS):
            for size, study in studies.items():
                took, queries[size] = request(client, study, what, rows[size], turn)
                seconds[size].append(took)
        small, large = (statistics.median(seconds[size]) for size in studies)
        bench.row(
            f"saving {what}" if what in CELLS else f"opening {what}",
            f"{large / small:.2f}× ({large * 1000:.0f} ms against {small * 1000:.0f} ms), "
            f"{queries[LARGE]} queries against {queries[SMALL]}",
            large <= (MOST_TO_SAVE if what in CELLS else MOST_TO_OPEN) * small
            and len({*queries.values()}) == 1,
        )


if __name__ == "__main__":
    on_both_databases(
        f"{LARGE:,} rows against {SMALL}: the worksheet opens within {MOST_TO_OPEN}×, "
        f"and saves within {MOST_TO_SAVE}×",
        measure,
    )
