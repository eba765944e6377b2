"""A step of a short survey, with the picking of rows, against a step of a full round.

Both studies have the same answers from 49 experts. The fiftieth goes through each, in turns, as a
browser without scripts does: it posts a row, which in a short survey may pick more, and gets the next.
"""

import re
import statistics
import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from django.test import Client

from benchmarks.measuring import synthetic_study
from benchmarks.site.bench import Bench, on_both_databases
from surveys.domain.snapshot import NO_ANSWER, Round
from surveys.models import HandedRow, Study
from surveys.rounds.links import link_paths

ROWS, EXPERTS, SHARE = 2000, 50, 0.4
STEPS = 150
MOST = 3


def seconds_of_steps(study: Study) -> Iterator[float]:
    [link] = link_paths(study.experts.filter(code=f"E{EXPERTS}")).values()
    browser, round_id = Client(HTTP_HOST="localhost"), study.rounds.get().pk
    page = browser.post(link, follow=True)
    while True:
        ratings = dict(re.findall(r'name="(rating:[^"]+)" value="(t\w+)"', page.text))
        start = time.perf_counter()
        page = browser.post(page.redirect_chain[-1][0], {"round": round_id, **ratings}, follow=True)
        yield time.perf_counter() - start


def measure(bench: Bench) -> None:
    whole, random = synthetic_study(ROWS, EXPERTS), np.random.default_rng(0)
    responses = tuple(
        replace(each, ratings=np.where(random.random((ROWS, 1)) < SHARE, each.ratings, NO_ANSWER))
        for each in whole.rounds[0].responses[:-1]
    )
    full, short = (
        bench.store(replace(whole, rounds=(Round(responses=responses, share=share),)))
        for share in (None, SHARE)
    )
    turns = zip(range(STEPS), seconds_of_steps(full), seconds_of_steps(short), strict=False)
    _, plain, picking = zip(*turns, strict=True)
    assert HandedRow.objects.count() > STEPS
    usual, mean = statistics.fmean(plain), statistics.fmean(picking)
    bench.row(
        "the mean step",
        f"{mean / usual:.2f}× ({mean * 1000:.0f} ms against {usual * 1000:.0f} ms)",
        mean <= MOST * usual,
    )
    bench.row(
        "the slowest, which picks a batch", f"{max(picking) / usual:.1f}× ({max(picking) * 1000:.0f} ms)"
    )


if __name__ == "__main__":
    on_both_databases(
        f"A step of a short survey at {ROWS:,} rows and {EXPERTS} experts: at most {MOST}× a plain one",
        measure,
    )
