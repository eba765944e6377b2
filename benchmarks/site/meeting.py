"""A meeting with 50 phones behind one address, and the cost of a poll that has no news.

Half the phones come by the room's code. Each polls as its script does, votes a moment after it sees a
question, and repeats a vote only until it is answered. On PostgreSQL the site runs as three processes.
"""

import random
import re
import statistics
import sys
import time
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import product
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.test import override_settings
from django.urls import path, reverse

from benchmarks.installation import free_port, wait_for
from benchmarks.measuring import FACTORS, synthetic_study
from benchmarks.site.bench import Bench, on_both_databases
from benchmarks.site.saving import serve_both
from benchmarks.visitor import Reply, Visitor
from riskapp import urls
from surveys.common.editing import editing
from surveys.meeting.cells import question_about
from surveys.meeting.joining import room_code
from surveys.meeting.moves import open_meeting
from surveys.meeting.views.phones import POLL_MILLISECONDS
from surveys.models import Meeting, Rating
from surveys.rounds.links import link_paths

PHONES, FAILURE_MODES, QUESTIONS, POLLS = 50, 200, 9, 500
INTERVAL = POLL_MILLISECONDS / 1000
SECONDS_TO_TALK = 2


def bare_view(request: HttpRequest, meeting_id: int) -> HttpResponse:
    Meeting.objects.filter(pk=meeting_id).values_list("moves").get()
    return HttpResponse(status=204)


urlpatterns = [path("bare/<int:meeting_id>/", bare_view), *urls.urlpatterns]


def opened(bench: Bench, failure_modes: int, questions: int) -> tuple[Meeting, dict[int, str]]:
    """With each expert's own address."""
    study = bench.store(synthetic_study(failure_modes, PHONES))
    with editing(study, None):
        meeting = open_meeting(study, list(product(("FM1", "FM2", "FM3"), FACTORS))[:questions])
    return meeting, {pk: link.replace("/r/", "/m/") for pk, link in link_paths(study.experts.all()).items()}


@dataclass
class Room:
    bench: Bench
    meeting: Meeting
    asked_at: dict[int, float] = field(default_factory=dict)  # By ballot.
    shown_at: list[tuple[int, float]] = field(default_factory=list)
    acknowledged: dict[tuple[int, int], int] = field(default_factory=dict)  # (ballot, expert): a term's place
    failures: list[int | None] = field(default_factory=list)  # A status, or None for no reply.
    bare: list[float] = field(default_factory=list)
    over: bool = False

    def ask(self, request: Callable[..., Reply], *arguments: Any, **fields: Any) -> Reply | None:
        try:
            reply = request(*arguments, **fields)
        except OSError:
            self.failures.append(None)
            return None
        if reply.status >= 400:
            self.failures.append(reply.status)
        return reply if reply.status < 400 else None

    def follow(self, expert: int, address: str) -> None:
        chance, seen, ballot, unsent = random.Random(expert), "", 0, None
        phase = chance.uniform(0, INTERVAL)
        with Visitor(self.bench.site.port, 8) as phone:
            while not self.over:
                time.sleep((phase - time.perf_counter()) % INTERVAL)
                news = self.ask(phone.get, f"{address}news/", {"X-State-Seen": seen})
                if unsent and self.ask(phone.post_form, f"{address}vote/", **unsent[1]):
                    self.acknowledged[ballot, expert], unsent = unsent[0], None
                if not news or news.status == 204:
                    continue
                seen, screen = news.json()["state"], news.json()["screen"]
                if (found := re.search(r'name="ballot" value="(\d+)"', screen)) and int(found[1]) != ballot:
                    ballot, place = int(found[1]), chance.randrange(10)
                    self.shown_at.append((ballot, time.perf_counter()))
                    name, sent = re.findall(r'type="radio" name="([^"]+)" value="([^"]+)"', screen)[place]
                    unsent = place, {"ballot": ballot, name: sent}

    def project(self) -> None:
        """The presenter's page keeps up too. A bare request is timed beside it, under the same load."""
        seen = stage = ""
        with self.bench.owner() as screen:
            while not self.over:
                time.sleep(INTERVAL)
                with suppress(OSError):
                    start = time.perf_counter()
                    screen.get("/healthz")
                    self.bare.append(time.perf_counter() - start)
                    page = screen.get(self.address("present"), {"X-State-Seen": seen}).text
                    if found := re.search(r'data-seen="(.*?)" data-stage="(.*?)"', page):
                        if found[2] != stage:
                            screen.get(self.address("meeting-shortlist"))
                        seen, stage = found.groups()

    def address(self, route: str) -> str:
        return reverse(route, args=[self.meeting.study_id, self.meeting.pk])

    def do(self, move: str, **fields: object) -> None:
        with self.bench.owner() as presenter:
            reply = presenter.post_form(self.address("present"), do=move, seen=self.meeting.moves, **fields)
        done = time.perf_counter()
        assert reply.headers["Location"] == self.address("present"), move
        self.meeting.refresh_from_db()
        self.asked_at.setdefault(self.meeting.ballot_id or 0, done)

    def let_in(self, expert: int) -> str:
        with Visitor(self.bench.site.port) as phone:
            door = reverse("join-meeting", args=[room_code(self.meeting)])
            address = phone.post_form(door, name="Guest", key=f"{expert:032x}").headers["Location"]
        self.do("let-in", guest=self.meeting.guests.get(expert=None).pk, expert=expert)
        return address

    def settle_a_cell(self, trouble: Callable[[], None] | None) -> None:
        before = len(self.acknowledged)
        self.do("ask")
        if trouble:
            wait_for(lambda: len(self.acknowledged) >= before + PHONES // 3)
            trouble()
        wait_for(lambda: len(self.acknowledged) == before + PHONES)
        self.do("reveal")
        time.sleep(SECONDS_TO_TALK)
        ballot = self.meeting.ballots.latest("pk")
        self.do("agree", term=question_about(ballot.failure_mode, ballot.factor).options[4].sent)
        time.sleep(SECONDS_TO_TALK + random.random())

    def lost(self) -> int:
        ballots = {(each.failure_mode_id, each.factor_id): each.pk for each in self.meeting.ballots.all()}
        ratings = Rating.objects.filter(response__round=self.meeting.round).select_related("response")
        counted = {
            (ballots[each.failure_mode_id, each.factor_id], each.response.expert_id): int(each.term) - 1
            for each in ratings
        }
        return sum(counted.get(vote) != place for vote, place in self.acknowledged.items())


def hold_meeting(bench: Bench, questions: int, trouble: Callable[[], None] | None = None) -> Room:
    meeting, addresses = opened(bench, FAILURE_MODES, questions)
    room = Room(bench, meeting)
    addresses |= {expert: room.let_in(expert) for expert in list(addresses)[::2]}
    with ThreadPoolExecutor(PHONES + 1) as people:
        running = [
            people.submit(room.project),
            *(people.submit(room.follow, *each) for each in addresses.items()),
        ]
        try:
            time.sleep(3 * INTERVAL)
            for _ in range(questions):
                room.settle_a_cell(trouble)
        finally:
            room.over = True
    for each in running:
        each.result()
    refused, lost = sum(status is not None for status in room.failures), room.lost()
    bench.row(
        "the server killed during each vote" if trouble else "in peace",
        f"{len(room.acknowledged)} votes, {lost} lost; {refused} requests refused, "
        f"{len(room.failures) - refused} unanswered",
        not lost and not refused and bool(room.failures) == bool(trouble),
    )
    return room


def serve(bench: Bench) -> None:
    site = bench.site
    if not bench.postgresql:
        site.serve()
        return
    options = ("--workers=3", "--threads=8", "--no-control-socket", f"--bind=127.0.0.1:{site.port}")
    site.start(sys.executable, "-m", "gunicorn", "riskapp.wsgi", *options).wait_until_healthy(site.port)


@override_settings(ROOT_URLCONF=__name__)
def time_polls(bench: Bench) -> None:
    """As in `saving.py`: one waitress, turn by turn, and a bare view has no middleware."""
    requests, seconds = {}, defaultdict(list)
    serve_both(port := free_port())
    with Visitor(port) as phone:
        for size in (20, 2000):
            meeting, addresses = opened(bench, size, 1)
            news = f"{addresses.popitem()[1]}news/"
            requests[f"a poll with no news, {size:,} rows"] = (
                news,
                {"X-State-Seen": phone.get(news).json()["state"]},
            )
        requests["bare"] = f"/bare/{meeting.pk}/", {}
        for _, (name, request) in product(range(POLLS), requests.items()):
            start = time.perf_counter()
            assert phone.get(*request).status == 204
            seconds[name].append(time.perf_counter() - start)
    bare = statistics.median(seconds.pop("bare"))
    for name, times in seconds.items():
        took = statistics.median(times)
        bench.row(
            name, f"{took / bare:.2f}× ({took * 1000:.2f} ms against {bare * 1000:.2f} ms)", took <= 2 * bare
        )


def measure(bench: Bench) -> None:
    def crash() -> None:
        bench.site.processes.pop().kill()
        serve(bench)

    serve(bench)
    room = hold_meeting(bench, QUESTIONS)
    delay = statistics.quantiles((at - room.asked_at[ballot] for ballot, at in room.shown_at), n=20)[-1]
    most = INTERVAL + 3 * statistics.median(room.bare)
    bench.row("95% of phones show a new question", f"in {delay:.3f} s, against {most:.3f} s", delay <= most)
    hold_meeting(bench, 2, crash)
    bench.site.processes.pop().kill()
    time_polls(bench)


if __name__ == "__main__":
    on_both_databases(f"A meeting with {PHONES} phones", measure)
