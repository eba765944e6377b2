"""Walks every route as owner, facilitator, viewer, another plant's owner, an expert and a stranger."""

import copy
from contextlib import contextmanager, nullcontext
from itertools import product

import pytest
from django.apps import apps
from django.db import connection, transaction
from django.test import Client
from django.urls import get_resolver, reverse
from django.utils import timezone

from riskapp.accounts.tokens import create_token
from scoring.reports.drafts import Draft, kept_or_started
from scoring.reports.files import FILES, ISSUED_FILES
from surveys.actions.owners import key_of, owners_by_key
from surveys.common.editing import editing
from surveys.common.jobs.worker import run_waiting_jobs
from surveys.common.rate_limit import RateLimit
from surveys.models import Action, Expert, Job, Meeting, Role, Scale, Upload
from surveys.questionnaire import visit
from surveys.questionnaire.plan import current_plan
from surveys.teams.invitations import invite
from tests.riskapp.route_table import (
    ANYONE,
    API_TABLE,
    EXPERTS,
    NOBODY,
    RULES,
    SAY_IT_IS_GONE,
    SHOW_ACTIONS_AS_TYPED,
    SIGNED_IN,
    VIEWERS,
)
from tests.scoring.network.networks import INFLUENCES, rated
from tests.site import fresh, link_of, store, url
from tests.surveys.history.scanning import holds, readable
from tests.surveys.imports.uploading import upload

NAMES = {"E1": "Nightfitter", "E2": "Daywelder"}
ADDRESS = "confidential@example.org"
# Looking at a page may work out results, start a job or make an expert's link.
NOT_THE_STUDY = {
    "Job",
    "Link",
    "Owner",
    "OwnerLink",
    "SearchIndex",
    "SearchWord",
    "StoredResult",
    "DraftFile",
}


def routes(patterns=None, inherited=()):
    """Each route's name, with the names of its parameters."""
    for each in get_resolver().url_patterns if patterns is None else patterns:
        parameters = (*inherited, *each.pattern.regex.groupindex)
        if getattr(each, "namespace", None) == "api":  # Walked below, by its own description.
            continue
        if hasattr(each, "url_patterns"):
            yield from routes(each.url_patterns, parameters)
        else:
            yield each.name or str(each.pattern), parameters


PARAMETERS = dict(routes())


def furnished_study(plant, user):
    """With one of everything that a route can name, and experts mentioned wherever people write."""
    document = rated({"influences": INFLUENCES}, {"influences": INFLUENCES[:3]})
    for expert in document["experts"]:
        expert |= {"name": NAMES[expert["code"]], "email": ADDRESS}
    mode, mention = document["failure_modes"][0]["code"], f"Ask {NAMES['E2']} at {ADDRESS}"
    document["rounds"][0]["responses"][0]["comments"] = {mode: mention}
    document["rounds"].append({"responses": document["rounds"][0]["responses"][:1]})
    document["actions"] = [{"failure_mode": mode, "description": mention, "owner": NAMES["E1"]}]
    study = store(plant, document)
    leaver = Expert.objects.create(study=study, code="E9", name="Storekeeper")
    with editing(study, user):
        leaver.delete()
    meeting = Meeting.objects.create(
        study=study, round=study.rounds.first(), state="ended", ended_at=timezone.now()
    )
    meeting.attendees.set(study.experts.all())
    cell = {"failure_mode": study.failure_modes.first(), "factor": study.factors.first()}
    meeting.decisions.create(**cell, outcome="parked", reason=mention)
    return fresh(study)


def ids_in(study, client):
    """A value for each parameter, all belonging to this study and its plant."""
    plant, user, scale = study.plant, client.user, study.scales.first()
    kept = Scale.objects.create(plant=plant, name=f"Kept {study.pk}", top=scale.top, terms=scale.terms)
    upload(client, plant, shown=study.pk)
    key, expert = plant.uploads.latest("pk").key, study.experts.get(code="E2")
    sheet = client.get(url("rating-sheet", study)).content
    paper = Upload.objects.create(
        key=f"paper{study.pk}",
        plant=plant,
        user=user,
        content=sheet,
        round=study.current_round,
        expert=expert,
    )
    return {
        "plant_id": plant.pk,
        "study_id": study.pk,
        "scale_id": kept.pk,
        "member_id": plant.memberships.order_by("role").first().pk,
        "invitation_id": invite(plant, "quality@example.org", Role.VIEWER, user).pk,
        "job_id": kept_or_started(Draft("answers.csv", False, False), study, user).pk,
        "meeting_id": study.meetings.get().pk,
        "mode_id": study.failure_modes.first().pk,
        "factor_id": study.factors.first().pk,
        "expert_id": expert.pk,
        "response_id": expert.responses.first().pk,
        "action_id": Action.objects.get(failure_mode__study=study).pk,
        "owner_id": owners_by_key(plant, [key_of(NAMES["E1"])]).popitem()[1].pk,
        "change_id": study.changes.get(field="removed").pk,
        "key": key,
        "paper_key": paper.key,
    }


class Site:
    def __init__(self, plant, people):
        owner, self.people = people["owner"], people
        self.study = study = furnished_study(plant, owner.user)
        self.link, self.client = link_of(study, "E2"), Client()
        self.mode, self.effect = study.failure_modes.values_list("code", flat=True)[:2]
        people["expert"].get(self.link)
        self.values = ids_in(study, owner) | {
            "slug": current_plan(study.pk, study.version).steps[0].slug,
            "user_id": owner.user.pk,
            "name": "answers.csv",
            "language": "en",
            "number": 1,
        }
        Job.objects.update(user=people["viewer"].user)  # Viewers may retry their own jobs only.
        run_waiting_jobs()

    def issue_revisions(self):
        for after in ("0", "1"):
            self.people["owner"].post(url("issue-report", self.study), {"after": after})

    def path(self, route, who, **other):
        values = self.values | {"token": self.link.split("/")[2] if who == "expert" else "a" * 32}
        values |= {"load-example": {"name": "engine-shaft"}, "paper-check": {"key": values["paper_key"]}}.get(
            route, {}
        )
        chosen = {name: (values | other)[name] for name in PARAMETERS[route]}
        query = {"code": self.mode, "cause": self.mode, "effect": self.effect, "from": 1, "to": 2}
        return reverse(route, kwargs=chosen, query=query)

    def ask(self, who, method, route, **other):
        self.client.cookies = copy.deepcopy(self.people[who].cookies)
        posted = [{"round": self.study.current_round.pk}] if method == "post" else []
        return getattr(self.client, method)(self.path(route, who, **other), *posted)


@pytest.fixture
def site(transactional_db, plant, owner, facilitator, viewer, outsider, monkeypatch):
    monkeypatch.setattr(visit, "wrong_links", RateLimit(1000))
    signed_in = {"owner": owner, "facilitator": facilitator, "viewer": viewer, "outsider": outsider}
    return Site(plant, signed_in | {"expert": Client(), "stranger": Client()})


@contextmanager
def undone():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


def everything_entered():
    """In plain SQL, because it is read after every route."""
    rows = {}
    with connection.cursor() as cursor:
        for app in ("accounts", "surveys", "scoring"):
            for model in apps.get_app_config(app).get_models():
                if model.__name__ not in NOT_THE_STUDY:
                    cursor.execute(f"SELECT * FROM {model._meta.db_table} ORDER BY {model._meta.pk.column}")
                    rows[model.__name__] = cursor.fetchall()
    return rows


def outcome(response):
    if response.status_code == 302 and response["Location"].startswith("/sign-in/?next="):
        return "sign in"
    return "admitted" if response.status_code in (200, 302, 400) else response.status_code


def expected(rule, method, who):
    is_button = method == "get" and rule.get is None
    allowed = rule.post if is_button else getattr(rule, method)
    if who in allowed:
        return 405 if is_button else "admitted"
    if allowed in (EXPERTS, NOBODY):
        return 404
    if who not in SIGNED_IN:
        return "sign in"
    return 403 if who in VIEWERS else 404


def test_the_table_knows_every_route():
    assert sorted(name for name, _ in routes()) == sorted(RULES)


def test_each_route_admits_the_people_in_the_table_and_get_changes_nothing(site):
    site.issue_revisions()
    before, wrong = everything_entered(), []
    for route, rule in RULES.items():
        harmless = [("get", who) for who in ANYONE] + [("post", who) for who in ANYONE - rule.post]
        with undone():
            for method, who in harmless:
                if (got := outcome(site.ask(who, method, route))) != expected(rule, method, who):
                    wrong.append((route, method, who, got))
            if everything_entered() != before:
                wrong.append((route, "a GET or a refused POST changed something"))
        for who in rule.post:
            with undone():
                if (got := outcome(site.ask(who, "post", route))) != "admitted":
                    wrong.append((route, "post", who, got))
    assert wrong == []


def finds_nothing(site, method, route, name, value):
    def reply(value):
        page = site.ask("owner", method, route, **{name: value})
        return page.status_code, page.get("Content-Type"), [each.name for each in page.templates]

    return reply(value) == reply(0) if route in SAY_IT_IS_GONE else reply(value)[0] == 404


def test_an_id_from_another_study_or_plant_finds_nothing(site):
    owner, outsider = site.people["owner"], site.people["outsider"]
    foreign = ids_in(furnished_study(outsider.user.memberships.get().plant, outsider.user), outsider)
    sibling = ids_in(furnished_study(site.study.plant, owner.user), owner)
    before = everything_entered()
    tries = [
        (method, route, name, ids["paper_key" if route == "paper-check" else name])
        for route, parameters in PARAMETERS.items()
        for name in foreign.keys() & parameters[1:]
        # An owner belongs to the plant.
        for ids in ((foreign, sibling) if parameters[0] == "study_id" and name != "owner_id" else (foreign,))
        for method in (("get", "post") if RULES[route].get else ("post",))
    ]
    assert [each for each in tries if not finds_nothing(site, *each)] == []
    assert everything_entered() == before
    assert {name for _, _, name, _ in tries} == foreign.keys() - {"plant_id", "paper_key"}


def test_no_page_or_download_shows_a_viewer_an_experts_name_or_address(site):
    site.issue_revisions()
    files = {"download": FILES, "revision-file": [*ISSUED_FILES, "results.json", "study.json"]}
    named_draft = kept_or_started(Draft("answers.csv", True, False), site.study, site.people["owner"].user)
    visits = [
        (route, {"name": name})
        for route, rule in RULES.items()
        if "viewer" in (rule.get or ())
        for name in files.get(route, [None])
    ] + [(route, {"job_id": named_draft.pk}) for route in ("draft", "draft-file")]

    def showing_names(who, wanted):
        pages = [(each, site.ask(who, "get", each[0], **each[1])) for each in wanted]
        return [each for each, page in pages if holds(readable(page.content), ADDRESS, *NAMES.values())]

    showing_names("owner", [each for each in visits if each[0] not in files])  # Fills what is stored for all.
    run_waiting_jobs()
    leaks = showing_names("viewer", visits)
    assert {route for route, _ in leaks} <= SHOW_ACTIONS_AS_TYPED
    with editing(site.study, None):
        Action.objects.update(description="Fit a guard", owner="Maintenance")
    assert showing_names("viewer", leaks) == []
    named = [("revision-file", {"name": name}) for name in ("report.pdf", "report.xlsx", "answers.csv")]
    assert showing_names("owner", named) == named


def test_each_api_operation_admits_the_tokens_in_the_table_and_shows_a_viewer_no_name(site):
    paths = Client().get("/api/v1/openapi.json").json()["paths"]
    operations = {
        each["operationId"]: (method, path) for path in paths for method, each in paths[path].items()
    }
    rules = {
        name: (allowed, at < 3) for at, (allowed, names) in enumerate(API_TABLE) for name in names.split()
    }
    assert operations.keys() == rules.keys()
    tokens = {who: create_token(site.people[who].user, who, read_only=False) for who in SIGNED_IN}
    tokens |= {"reader": create_token(site.people["owner"].user, "reader", read_only=True)}
    tokens |= {"expert": site.link.split("/")[2], "stranger": ""}
    before, wrong = everything_entered(), []
    for (name, (method, path)), (who, token) in product(operations.items(), tokens.items()):
        address = path.format(**site.values, code="E2" if "experts" in path else site.mode)
        allowed, reads = rules[name]
        admitted = who in allowed or (who == "reader" and reads)
        refusal = {"expert": 401, "stranger": 401, "outsider": 404}.get(who, 403)
        with undone() if admitted and not reads else nullcontext():
            client = site.people["owner"] if who == "stranger" else Client()  # A session opens nothing.
            reply = client.generic(
                method, address, "{}", "application/json", headers={"Authorization": f"Bearer {token}"}
            )
        if reply.status_code not in ((200, 201, 204, 422) if admitted else (refusal,)):
            wrong.append((name, who, reply.status_code))
        if (
            who == "viewer"
            and "actions" not in name
            and holds(readable(reply.content), ADDRESS, *NAMES.values())
        ):
            wrong.append((name, "shows a name"))
    assert (wrong, everything_entered()) == ([], before)
