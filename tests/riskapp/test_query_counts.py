"""No page asks the database more often because a study is larger."""

from dataclasses import replace

from django.db import connection
from django.test.utils import CaptureQueriesContext

from benchmarks.measuring import synthetic_study
from surveys.domain.snapshot import Action, Network, Transition
from surveys.models import Job, Membership, Plant, Role
from surveys.storage.storing import store_snapshot
from tests.riskapp.route_table import RULES
from tests.riskapp.test_routes import PARAMETERS
from tests.site import link_of, url


def study_of(size, user):
    plant = Plant.objects.create(name=f"Plant of {size}")
    Membership.objects.create(plant=plant, user=user, role=Role.OWNER)
    source = synthetic_study(size, 4)
    codes = [mode.code for mode in source.failure_modes]
    [first] = source.rounds
    unfinished = replace(
        first, responses=(replace(first.responses[0], submitted=False), *first.responses[1:])
    )
    source = replace(
        source,
        rounds=(unfinished,),
        actions=tuple(Action(code, "Fit a guard", status="done") for code in codes[::2]),
        network=Network(modes=tuple(codes[:5]), transitions=(Transition(codes[0], codes[1], 0.3),)),
    )
    return store_snapshot(source, plant)


def pages_of(study):
    places = {("study_id",): study, ("plant_id",): study.plant}
    pages = {
        route: url(route, places[parameters])
        for route, parameters in PARAMETERS.items()
        if parameters in places and RULES[route].get
    }
    mode, link = study.failure_modes.first(), link_of(study)
    for route in ("row", "mode-disagreement", "network-risk"):
        pages[route] += f"?code={mode.code}"
    pages["response"] = url("response", study, study.current_round.responses.first().pk)
    pages["round-results"] = url("round-results", study, 1)
    experts = {
        "welcome": "",
        "step": f"mode-{mode.pk}/",
        "nearby": f"mode-{mode.pk}/nearby/",
        "review": "review/",
    }
    return pages | {f"expert's {name}": link + path for name, path in experts.items()}


def counts(client, study):
    found = {}
    for name, address in pages_of(study).items():
        for view in ("first", "again"):
            Job.objects.all().delete()
            with CaptureQueriesContext(connection) as queries:
                status = client.get(address).status_code
            found[name, view] = (status, len(queries))
    return found


def test_each_page_makes_as_many_queries_at_2000_failure_modes_as_at_20(owner, monkeypatch):
    # A small study's own form is filled at once and a large one's by a job. Compare like with like.
    monkeypatch.setattr("scoring.exchange.jobs.is_large", lambda *_: True)
    small, large = (counts(owner, study_of(size, owner.user)) for size in (20, 2000))
    assert sum(status == 200 for status, _ in small.values()) > 80
    assert {page: (count, large[page]) for page, count in small.items() if count != large[page]} == {}
