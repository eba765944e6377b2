"""200 experts answer at once, without a pause, while a dashboard is open: first in peace, then with crashes.

An expert sends an answer until it is acknowledged and never after, so a lost one stays lost.
"""

import random
import statistics
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field, replace

from django.db import connection

from benchmarks.installation import wait_for
from benchmarks.measuring import synthetic_study
from benchmarks.site.bench import Bench, on_both_databases
from benchmarks.visitor import Reply, Visitor
from surveys.domain.snapshot import Round
from surveys.models import Rating, Response, Study
from surveys.questionnaire.plan import current_plan
from surveys.questionnaire.saving import now_in_milliseconds
from surveys.rounds.links import link_paths

EXPERTS = 200
FAILURE_MODES = 6
SECOND_THOUGHTS = 2
MOST_SECONDS = 180
REQUEST_TIMEOUT = 15  # This and the pauses between tries are those of the questionnaire's script.
PAUSES = (1, 2, 4, *[8] * 20)


@dataclass
class Workshop:
    bench: Bench
    study: Study
    acknowledged: dict[tuple[int, str], str] = field(default_factory=dict)  # (expert, question): term
    waits: list[float] = field(default_factory=list)  # For each acknowledgement, over all of its tries.
    failures: list[int | None] = field(default_factory=list)  # A status, or None for no reply.
    dashboards: int = 0
    over: bool = False
    deadline: float = field(default_factory=lambda: time.monotonic() + MOST_SECONDS)

    def __post_init__(self) -> None:
        self.plan = current_plan(self.study.pk, self.study.version)
        self.questions = [key for key in self.plan.questions if key.startswith("rating:")]
        self.answers = EXPERTS * (len(self.questions) + SECOND_THOUGHTS)

    def take_part(self, expert: int, link: str) -> None:
        chance = random.Random(expert)
        with Visitor(self.bench.site.port, REQUEST_TIMEOUT) as phone:
            self._insist(200, phone.get, link)
            for question in self.questions + chance.sample(self.questions, SECOND_THOUGHTS):
                term, start = chance.choice(self.plan.questions[question].options), time.perf_counter()
                answer = {"question": question, "value": term.sent, "at": now_in_milliseconds()}
                self._insist(
                    200, phone.post_json, f"{link}save/", {"round": self.plan.round.pk, "answers": [answer]}
                )
                self.acknowledged[expert, question] = term.value
                self.waits.append(time.perf_counter() - start)
            self._insist(302, lambda: phone.post_form(f"{link}review/", round=self.plan.round.pk))

    def watch_dashboard(self) -> None:
        """It counts unfinished responses too, so every look computes the results anew."""
        with self.bench.owner() as screen:
            while not self.over:
                with suppress(TimeoutError):
                    self._insist(200, screen.get, f"/studies/{self.study.pk}/ranking/?unfinished=1")
                    self.dashboards += 1
                time.sleep(1)

    def _insist(self, wanted: int, request: Callable[..., Reply], *arguments: object) -> None:
        for pause in PAUSES:
            if time.monotonic() > self.deadline:
                break
            try:
                status = request(*arguments).status
            except OSError:
                status = None
            if status == wanted:
                return
            self.failures.append(status)
            time.sleep(pause)
        raise TimeoutError

    def lost(self) -> int:
        rows = Rating.objects.filter(response__round__study=self.study)
        stored = {
            (expert, f"rating:{mode}:{factor}"): term
            for expert, mode, factor, term in rows.values_list(
                "response__expert", "failure_mode", "factor", "term"
            )
        }
        return sum(stored.get(cell) != term for cell, term in self.acknowledged.items())


def hold_workshop(bench: Bench, what: str, trouble: Callable[[Workshop], None] | None = None) -> None:
    study = bench.store(replace(synthetic_study(FAILURE_MODES, EXPERTS), rounds=(Round(),)))
    links, workshop, start = link_paths(study.experts.all()), Workshop(bench, study), time.perf_counter()
    with ThreadPoolExecutor(EXPERTS + 1) as people:
        watching = people.submit(workshop.watch_dashboard)
        experts = [people.submit(workshop.take_part, expert, link) for expert, link in links.items()]
        try:
            if trouble:
                trouble(workshop)
            gave_up = sum(expert.exception() is not None for expert in experts)
        finally:
            workshop.over = True
        seconds = time.perf_counter() - start
    watching.result()
    submitted = Response.objects.filter(round__study=study, submitted_at__isnull=False).count()
    errors, lost = sum((status or 0) >= 500 for status in workshop.failures), workshop.lost()
    whole = (len(workshop.waits), submitted, lost, gave_up) == (workshop.answers, EXPERTS, 0, 0)
    bench.row(
        what,
        f"{len(workshop.waits)}/{workshop.answers} acknowledged, {lost} lost, {submitted} submitted; "
        f"{len(workshop.failures)} retries, {errors} of them after a 5xx",
        whole and workshop.dashboards > 0 and bool(workshop.failures) == bool(trouble),
    )
    bench.row(
        "",
        f"{len(workshop.waits) / seconds:.0f} answers/s; "
        f"wait: median {statistics.median(workshop.waits):.2f} s, "
        f"longest {max(workshop.waits):.1f} s; {workshop.dashboards} dashboards",
    )


def crash_everything(workshop: Workshop) -> None:
    def after(share: float) -> None:
        wait_for(lambda: len(workshop.waits) >= share * workshop.answers, MOST_SECONDS)

    site, postgresql = workshop.bench.site, workshop.bench.postgresql
    for share in (0.2, 0.45):
        after(share)
        site.processes[-1].kill()  # The web process and its worker, with SIGKILL.
        site.serve()
    if postgresql:
        after(0.7)
        connection.close()
        connection.close_pool()  # type: ignore[attr-defined]
        postgresql.crash()
        postgresql.start()


def measure(bench: Bench) -> None:
    bench.site.serve()
    hold_workshop(bench, "in peace")
    crashes = "web and worker killed twice" + (", database once" if bench.postgresql else "")
    hold_workshop(bench, crashes, crash_everything)


if __name__ == "__main__":
    on_both_databases(f"{EXPERTS} experts answering at once, with a dashboard open", measure)
