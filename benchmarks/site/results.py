"""From the database to stored results, an unchanged dashboard, and the weight of an expert's first page."""

import re
from functools import partial

from django.db import connection

from benchmarks.installation import wait_for
from benchmarks.measuring import best_seconds, synthetic_study
from benchmarks.site.bench import Bench, on_both_databases
from benchmarks.visitor import Reply, Visitor
from scoring.common.store import StudyResults
from scoring.ranking.dashboard import dashboard
from surveys.common.editing import renew_version
from surveys.examples import read_example
from surveys.models import Job, Study
from surveys.rounds.links import link_paths

SMALL, LARGE, EXPERTS = 20, 2000, 50
MOST = 3
MOST_KILOBYTES = 120
PLAIN_SQL = """
    SELECT response_id, failure_mode_id, factor_id, term FROM surveys_rating
    WHERE response_id IN (SELECT id FROM surveys_response WHERE round_id = %s)
"""


def compare(bench: Bench, what: str, took: float, baseline: float) -> None:
    figures = f"{took / baseline:.2f}× ({took * 1000:.0f} ms against {baseline * 1000:.0f} ms)"
    bench.row(what, figures, took <= MOST * baseline)


def measure_scoring(bench: Bench, study: Study) -> None:
    round_id = study.rounds.get().pk

    def score() -> None:
        renew_version(study)
        assert len(StudyResults(study).stored("dashboard", dashboard)["rows"]) == LARGE

    def fetch() -> None:
        with connection.cursor() as cursor:
            cursor.execute(PLAIN_SQL, [round_id])
            assert len(cursor.fetchall()) == LARGE * EXPERTS * 3

    compare(bench, f"stored results / plain SQL, {LARGE:,} × {EXPERTS}", *best_seconds(score, fetch))


def fetched(visitor: Visitor, path: str) -> Reply:
    reply = visitor.get(path)
    assert reply.status == 200, path
    return reply


def measure_dashboard(bench: Bench, large: Study, small: Study) -> None:
    with bench.owner() as screen:
        looks = [partial(fetched, screen, f"/studies/{study.pk}/ranking/") for study in (large, small)]
        for look in looks:
            look()
        wait_for(lambda: not Job.objects.exclude(status=Job.Status.DONE).exists())
        compare(bench, f"unchanged dashboard, {LARGE:,} / {SMALL}", *best_seconds(*looks, repeats=20))


def measure_first_page(bench: Bench, what: str, study: Study) -> None:
    study.rounds.get().responses.update(submitted_at=None)
    [link] = link_paths(study.experts.all()[:1]).values()
    with Visitor(bench.site.port) as phone:
        page = fetched(phone, link)
        files = [fetched(phone, address) for address in set(re.findall(r'"(/static/[^"]+)"', page.text))]
    kilobytes = sum(len(reply.sent) for reply in [page, *files]) / 1000
    figures = f"{kilobytes:.1f} KB compressed, with its {len(files)} files"
    bench.row(f"an expert's first page, {what}", figures, kilobytes < MOST_KILOBYTES)


def measure(bench: Bench) -> None:
    large, small = (bench.store(synthetic_study(modes, EXPERTS)) for modes in (LARGE, SMALL))
    measure_scoring(bench, large)
    bench.site.serve()
    measure_dashboard(bench, large, small)
    measure_first_page(bench, "the example", bench.store(read_example("chemical-plant")))
    measure_first_page(bench, f"{LARGE:,} failure modes", large)


if __name__ == "__main__":
    on_both_databases(
        f"Results and pages: ratios at most {MOST}×, a first page under {MOST_KILOBYTES} KB", measure
    )
