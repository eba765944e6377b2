"""Searching 100,000 rows, beside an ordinary page: the Actions page of the small published example."""

import time
from dataclasses import replace
from functools import partial
from urllib.parse import urlencode

import numpy as np

from benchmarks.measuring import best_seconds, synthetic_study
from benchmarks.site.bench import Bench, on_both_databases
from benchmarks.site.results import fetched
from surveys.common.editing import editing
from surveys.domain.snapshot import Action, FailureMode, Snapshot
from surveys.editor.changes import Edit, set_cells
from surveys.examples import read_example
from surveys.models import Study
from surveys.search.index import catch_up

STUDIES, ROWS = 50, 2000
MOST = 5
SYLLABLES = [consonant + vowel for consonant in "bdfgklmnprstvz" for vowel in "aeiou"]
WORDS = ["".join(each) for each in np.random.default_rng(0).choice(SYLLABLES, (20_000, 3))]
QUERIES = {
    "the commonest word": WORDS[0],
    "three common words": " ".join(WORDS[:3]),
    "a beginning": WORDS[1][:3],
    "a rare word": WORDS[5000],
    "no match": "xylophone",
}


def worded_study(seed: int) -> Snapshot:
    """Words are as unevenly common as in real text, and no two rows share a text but their step."""
    chances = 1 / np.arange(1, len(WORDS) + 1)
    drawn = iter(np.random.default_rng(seed).choice(WORDS, 30 * ROWS, p=chances / chances.sum()).tolist())

    def text(length: int) -> str:
        return " ".join(next(drawn) for _ in range(length))

    steps = [text(3) for _ in range(ROWS // 20)]
    modes = tuple(
        FailureMode(f"FM{row}", text(4), steps[row // 20], text(5), text(6), text(6)) for row in range(ROWS)
    )
    actions = tuple(Action(mode.code, text(7)) for mode in modes[::4])
    return replace(synthetic_study(1, 1), failure_modes=modes, actions=actions, rounds=())


def measure(bench: Bench) -> None:
    small = bench.store(read_example("chemical-plant"))
    studies = [bench.store(worded_study(seed)) for seed in range(STUDIES)]
    start = time.perf_counter()
    catch_up(Study.objects.all(), seconds=3600)
    bench.row(f"indexing {STUDIES * ROWS:,} rows, once", f"{time.perf_counter() - start:.0f} s")
    bench.store(read_example("engine-shaft"))  # It also refreshes PostgreSQL's statistics.
    bench.site.serve()
    with bench.owner() as screen:
        ordinary = partial(fetched, screen, f"/studies/{small.pk}/actions/")
        for what, query in QUERIES.items():
            search = partial(fetched, screen, f"/search/?{urlencode({'q': query})}")
            compare(bench, what, *best_seconds(search, ordinary, repeats=15))
        rounds = []
        for word in WORDS[:10]:
            with editing(studies[0], None):
                set_cells(studies[0], None, [Edit("FM1", "cause", word)])
            rounds.append(best_seconds(partial(fetched, screen, f"/search/?q={word}"), ordinary, repeats=1))
        compare(bench, "the first search after an edit", *np.min(rounds, axis=0))


def compare(bench: Bench, what: str, took: float, ordinary: float) -> None:
    figures = f"{took / ordinary:.1f}× ({took * 1000:.0f} ms against {ordinary * 1000:.0f} ms)"
    bench.row(what, figures, bool(took <= MOST * ordinary))


if __name__ == "__main__":
    on_both_databases(f"Searching {STUDIES * ROWS:,} rows: at most {MOST}× an ordinary page", measure)
