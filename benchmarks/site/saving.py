"""Saving an answer, against a bare Django view that makes one UPDATE and has no middleware at all.

Both are served by one waitress on loopback. They take turns, request by request, and medians are compared.
"""

import statistics
import threading
import time
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import waitress
from django.core.handlers.wsgi import WSGIHandler
from django.db.models import F
from django.http import HttpRequest, HttpResponse
from django.test import override_settings
from django.urls import path

from benchmarks.measuring import synthetic_study
from benchmarks.site.bench import Bench, on_both_databases
from benchmarks.visitor import Visitor
from riskapp import urls
from riskapp.wsgi import application
from surveys.domain.snapshot import Round
from surveys.models import Expert, Rating
from surveys.questionnaire.plan import current_plan
from surveys.questionnaire.saving import now_in_milliseconds
from surveys.rounds.links import link_paths

ANSWERS = 500
MOST = 3


def bare_view(request: HttpRequest, expert_id: int) -> HttpResponse:
    Expert.objects.filter(pk=expert_id).update(weight=F("weight") + 1)
    return HttpResponse()


urlpatterns = [path("bare/<int:expert_id>/", bare_view), *urls.urlpatterns]


def serve_both(port: int) -> None:
    with override_settings(MIDDLEWARE=[]):
        bare_application = WSGIHandler()

    def either(environ: dict[str, Any], start_response: Any) -> Iterable[bytes]:
        is_bare = environ["PATH_INFO"].startswith("/bare/")
        return (bare_application if is_bare else application)(environ, start_response)

    server = waitress.create_server(either, host="127.0.0.1", port=port, threads=1)
    threading.Thread(target=server.run, daemon=True).start()


@override_settings(ROOT_URLCONF=__name__)
def measure(bench: Bench) -> None:
    study = bench.store(replace(synthetic_study(2000, 50), rounds=(Round(),)))
    [(expert, link)] = link_paths(study.experts.all()[:1]).items()
    plan = current_plan(study.pk, study.version)
    questions = [key for key in plan.questions if key.startswith("rating:")][:ANSWERS]
    terms = plan.questions[questions[0]].options
    requests = {
        "bare": (f"/bare/{expert}/", terms[0].sent),
        "a new answer": (f"{link}save/", terms[1].sent),
        "a changed answer, with its history": (f"{link}save/", terms[2].sent),
    }
    seconds = defaultdict(list)
    serve_both(bench.site.port)
    with Visitor(bench.site.port) as phone:
        for question in questions:
            for name, (address, value) in requests.items():
                answer = {"question": question, "value": value, "at": now_in_milliseconds()}
                start = time.perf_counter()
                reply = phone.post_json(address, {"round": plan.round.pk, "answers": [answer]})
                seconds[name].append(time.perf_counter() - start)
                assert reply.status == 200, reply.text
    assert Rating.objects.filter(term=terms[2].value).count() == ANSWERS
    bare = statistics.median(seconds.pop("bare"))
    for name, times in seconds.items():
        took = statistics.median(times)
        bench.row(
            name,
            f"{took / bare:.2f}× ({took * 1000:.2f} ms against {bare * 1000:.2f} ms)",
            took <= MOST * bare,
        )


if __name__ == "__main__":
    on_both_databases(f"Saving an answer: at most {MOST}× a bare view that makes one UPDATE", measure)
