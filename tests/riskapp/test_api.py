import io
import json
import os

import pytest
import schemathesis
from django.core.management import call_command
from django.core.signals import request_finished, request_started
from django.db import close_old_connections
from django.test import Client
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from riskapp.accounts.models import ApiToken
from riskapp.accounts.tokens import create_token
from riskapp.api.urls import api
from riskapp.wsgi import application
from scoring.reports import files
from surveys.common.jobs.worker import run_waiting_jobs
from surveys.models import Action
from tests.site import fields_of, link_of, store
from tests.studies import document, example, results_of

EXAMPLES = int(os.environ.get("RISKAPP_API_EXAMPLES", 2))  # For each operation. Raise it for a long run.


class Script:
    def __init__(self, user, *, read_only=False):
        self.token = create_token(user, "Test", read_only=read_only)

    def __call__(self, method, path, body=""):
        headers = {"Authorization": f"Bearer {self.token}"}
        sent = body if isinstance(body, str) else json.dumps(body)
        return Client().generic(method, f"/api/v1/{path}", sent, "application/json", headers=headers)

    def items(self, path):
        return self("GET", path).json()["items"]


@pytest.fixture
def script(facilitator):
    return Script(facilitator.user)


def test_a_study_file_goes_in_and_comes_out_with_its_results(script, plant):
    padded = json.dumps(example()) + " " * 6_000_000  # Past the limit for pasted text.
    study = f"studies/{script('POST', f'plants/{plant.pk}/studies', padded).json()['id']}"
    assert (
        results_of(script("GET", study).json())
        == script("GET", f"{study}/results").json()
        == results_of(example())
    )
    assert script.items("plants") == [{"id": plant.pk, "name": plant.name, "role": "facilitator"}]
    page = script("GET", f"{study}/results/table?limit=2&offset=1").json()
    assert ([row["rank"] for row in page["items"]], page["count"]) == ([2, 3], 7)


def test_a_worksheet_is_typed_rated_and_acted_on_with_a_history(script, facilitator, plant):
    stored = store(plant, document({}, rounds=[]))
    study = f"studies/{stored.pk}"
    for cause in ("Wear", "Heat"):
        script(
            "POST", f"{study}/rows", {"name": "Leak", "cause": cause, "prevention": "Grease", "class": "CC"}
        )
    changed = script("PATCH", f"{study}/rows/FM2", {"extra": {"Cost": "9"}, "structure": ["Line"]}).json()
    assert (changed["class"], changed["shares"], changed["extra"], changed["structure"]) == (
        "CC",
        {"S": "FM1"},
        {"Cost": "9"},
        ["Line"],
    )
    cells = [("FM1", "S", "9"), ("FM2", "O", "4"), ("FM2", "D", "5")]
    ratings = [{"failure_mode": row, "factor": factor, "label": label} for row, factor, label in cells]
    script("PUT", f"{study}/agreed-ratings", ratings)
    first, unranked = script.items(f"{study}/results/table")
    assert (first["code"], first["rpn"], first["action_priority"], unranked["rank"], unranked["severe"]) == (
        "FM2",
        180,
        "H",
        None,
        True,
    )
    script(
        "PUT",
        f"{study}/agreed-ratings",
        [ratings[1] | {"label": "2", "after_action": True}, ratings[2] | {"label": None}],
    )
    listed = [
        (each["factor"], each["label"], each["after_action"])
        for each in script.items(f"{study}/agreed-ratings")
    ]
    assert listed == [("S", "9", False), ("S", "9", False), ("O", "4", False), ("O", "2", True)]

    action = script(
        "POST", f"{study}/actions", {"failure_mode": "FM2", "description": "Cool it", "owner": "A\nB"}
    ).json()
    script("PATCH", f"{study}/actions/{action['id']}", {"status": "done"})
    assert script.items(f"plants/{plant.pk}/actions") == [action | {"status": "done"}]
    assert Action.objects.get().done_at and script("DELETE", f"{study}/rows/FM2").json()["retired"]
    assert set(stored.changes.exclude(field="created").values_list("user", flat=True)) == {
        facilitator.user.pk
    }


def test_a_survey_is_opened_and_closed(script, draft):
    study = f"studies/{draft.pk}"
    code = script("POST", f"{study}/experts", {"name": "Fitter", "email": "a@example.org"}).json()["code"]
    assert script("POST", f"{study}/rounds", {}).json()["open"]
    link = script.items(f"{study}/links")[-1]["link"]
    assert link.endswith(link_of(draft, code))
    script("PATCH", f"{study}/experts/{code}", {"email": "b@example.org"})
    assert Client().get(link).status_code == 404
    assert script("DELETE", f"{study}/experts/{code}").status_code == 204
    assert not script("POST", f"{study}/rounds/close").json()["open"]


def test_what_a_change_leaves_out_stays_exactly_as_it_was(script, viewer, plant):
    action = {
        "failure_mode": "FM1",
        "description": "Guard",
        "owner": " A\r\nB ",
        "owner_email": "a@example.org",
    }
    stored = store(plant, example() | {"actions": [action]})
    study, rating = f"studies/{stored.pk}", {"failure_mode": "FM1", "factor": "S", "label": "9"}
    changed = script("PATCH", f"{study}/actions/{Action.objects.get().pk}", {"status": "done"}).json()
    assert action.items() <= changed.items()
    assert Script(viewer.user).items(f"{study}/actions") == [changed | {"owner_email": ""}]
    for sent in (rating | {"reason": "Burns"}, rating):
        script("PUT", f"{study}/agreed-ratings", [sent])
    assert [each["reason"] for each in script.items(f"{study}/agreed-ratings")] == ["Burns"]


def test_a_short_survey_asks_an_expert_about_their_steps(script, draft):
    study = f"studies/{draft.pk}"
    script("POST", f"{study}/rows", {"name": "Leak", "step": "Fill"})
    script("PATCH", f"{study}/experts/E1", {"steps": ["Fill"]})
    assert script("PATCH", f"{study}/experts/E1", {"language": "fa"}).json()["steps"] == ["Fill"]
    assert script("POST", f"{study}/rounds", {"share": 0.5}).json()["share"] == 0.5


def test_a_wrong_address_is_refused_in_json(script):
    assert script("GET", "plants/").json().keys() == {"message"}


@pytest.mark.parametrize(
    ("method", "path", "body", "place"),
    [
        ("POST", "rows", {"name": "Leak", "cuase": "Wear"}, "cuase"),
        ("POST", "rows", "{", "body"),
        ("POST", "rows", {"name": " "}, "name"),
        ("PATCH", "experts/E1", {"steps": ["Nowhere"]}, "steps"),
        ("POST", "experts", {"name": "Fitter", "email": "nobody"}, "email"),
        ("POST", "actions", {"failure_mode": "FM99", "description": "Guard"}, "failure_mode"),
        ("POST", "rounds", {"purpose": "reassessment"}, "failure_modes"),
        (
            "PUT",
            "agreed-ratings",
            [{"failure_mode": "FM1", "factor": "S", "label": each} for each in ("5", "11")],
            "FM1",
        ),
    ],
)
def test_bad_input_names_its_place_and_changes_nothing(script, study, method, path, body, place):
    before = script("GET", f"studies/{study.pk}").json()
    reply = script(method, f"studies/{study.pk}/{path}", body)
    assert (reply.status_code, reply.json()["message"].startswith(place)) == (422, True)
    assert script("GET", f"studies/{study.pk}").json() == before


def test_a_large_report_is_made_in_the_background(script, study, transactional_db, monkeypatch):
    monkeypatch.setattr(files, "MOST_MODES_AT_ONCE", 1)
    path = f"studies/{study.pk}/reports/answers.csv"
    assert script("GET", path).status_code == 202
    run_waiting_jobs()
    assert study.experts.first().name in script("GET", path).content.decode()


def test_a_token_is_shown_once_stored_hashed_and_revoked(facilitator, viewer):
    script = Script(viewer.user)
    form = fields_of(facilitator.get("/account/")) | {"name": "Power BI"}
    script.token = facilitator.post("/account/", form, follow=True).context["secret"]
    token = facilitator.user.api_tokens.get()
    assert (
        token.read_only
        and script.token not in str(ApiToken.objects.values()) + facilitator.get("/account/").text
    )
    viewer.post("/account/revoke/", {"token": token.pk})
    assert script("GET", "plants").status_code == 200
    facilitator.post("/account/revoke/", {"token": token.pk})
    assert script("GET", "plants").status_code == 401


@pytest.mark.django_db(transaction=True)
def test_the_command_prints_a_token_that_ends_with_its_account(script, facilitator):
    call_command("create_token", facilitator.user.email.upper(), stdout=(printed := io.StringIO()))
    script.token = printed.getvalue().split()[-1]
    assert script("GET", "plants").status_code == 200
    type(facilitator.user).objects.update(is_active=False)
    assert script("GET", "plants").status_code == 401


@pytest.fixture
def same_connection():
    """As Django's own test client does, so that requests see the test's transaction."""
    for signal in (request_started, request_finished):
        signal.disconnect(close_old_connections)
    yield
    for signal in (request_started, request_finished):
        signal.connect(close_old_connections)


def test_generated_requests_get_the_replies_that_are_described(script, study, same_connection):
    action = Action.objects.create(failure_mode=study.failure_modes.first(), description="Guard")
    known = {"plant_id": study.plant_id, "study_id": study.pk, "action_id": action.pk, "name": "ranking.csv"}
    schema = schemathesis.openapi.from_wsgi("/api/v1/openapi.json", application)
    wanted = [not_a_server_error, checks.status_code_conformance, checks.response_schema_conformance]
    operations = [each.ok() for each in schema.get_all_operations()]
    assert len(operations) == sum(map(len, api.get_openapi_schema()["paths"].values()))
    for operation in operations:
        modes = [operation.as_strategy(generation_mode=mode) for mode in schemathesis.GenerationMode]

        @settings(
            max_examples=EXAMPLES,
            derandomize=True,
            deadline=None,
            database=None,
            suppress_health_check=list(HealthCheck),
        )
        @given(case=st.one_of(modes))
        def send(case):
            code = {"code": "E4" if "experts" in case.path else "FM1"}
            case.path_parameters = {name: (known | code)[name] for name in case.path_parameters or ()}
            case.call_and_validate(
                headers={"Authorization": f"Bearer {script.token}", "Accept-Encoding": "identity"},
                checks=wanted,
            )

        send()
