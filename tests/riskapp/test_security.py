"""Limits on requests, logs, the content security policy, the deployment check and the error pages."""

import logging
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from riskapp.accounts.views import reset_path, welcome_path
from riskapp.logs import SECRET_PATH, TokenFreeFormatter
from surveys.common import rate_limit
from surveys.models import Rating, Role
from surveys.plants import views as plant_views
from surveys.questionnaire import visit
from surveys.teams.invitations import invite, join_path
from tests.site import fields_of, link_of, rating_key, save, store, url
from tests.studies import example

TLS = {"RISKAPP_URL": "https://risk.example.org"}


@pytest.fixture
def clock(monkeypatch):
    """Stands still, with the limits as configured and nothing counted yet. Set `clock[0]` to move it."""
    seconds = [0]
    monkeypatch.setattr(rate_limit, "monotonic", lambda: seconds[0])
    for name in ("link_requests", "wrong_links"):
        monkeypatch.setattr(visit, name, rate_limit.RateLimit(getattr(visit, name).most_a_minute))
    return seconds


def use_up(link):
    while visit.link_requests.allows(link):
        pass


def crash(*_):
    raise RuntimeError("The inner workings")


def run(tmp_path, *arguments, **variables):
    inherited = {name: value for name, value in os.environ.items() if name != "DATABASE_URL"}
    own = {"RISKAPP_DATA_DIR": str(tmp_path), "DJANGO_SETTINGS_MODULE": "riskapp.settings"}
    command = [sys.executable, *arguments]
    return subprocess.run(command, env=inherited | own | variables, capture_output=True, text=True)


def test_a_workshop_of_200_behind_one_address_is_not_limited(clock, plant, client):
    experts = [{"code": f"E{number}", "name": f"Operator {number}"} for number in range(200)]
    study = store(plant, example() | {"experts": experts, "settings": {}, "rounds": [{"responses": []}]})
    visit.link_requests.most_a_minute = 1  # So any counting by address would show.
    assert {client.get(link_of(study, each["code"])).status_code for each in experts} == {200}


def test_an_answer_that_was_turned_away_is_not_confirmed_and_arrives_on_retry(clock, open_study):
    answer = {rating_key(open_study, "FM1", "S"): "2"}
    use_up(link_of(open_study))
    reply = save(open_study, answer)
    assert (reply.status_code, reply["Retry-After"], list(reply.json())) == (429, "60", ["message"])
    assert save(open_study, answer, "E2").status_code == 200
    clock[0] = 60
    assert "now" in save(open_study, answer).json()
    assert Rating.objects.get(response__expert__code="E1").term == "3"


def test_a_form_that_was_turned_away_comes_back_ready_to_send_again(clock, open_study, client):
    link, key = link_of(open_study), rating_key(open_study, "FM1", "S")
    steps = client.get(link).context["plan"].steps
    path = link + next(f"{step.slug}/" for step in steps if key in [each.key for each in step.questions])
    posted = fields_of(client.get(path)) | {key: "2"}
    use_up(link)
    page = client.post(path, posted)
    assert page.status_code == 429
    clock[0] = 60
    client.post(path, fields_of(page))
    assert Rating.objects.get().term == "3"


def test_wrong_links_are_limited_by_address_while_right_ones_work(clock, open_study, client):
    statuses = [client.get(f"/r/guess{number}/").status_code for number in range(61)]
    assert statuses == [404] * 60 + [429]
    assert client.get(link_of(open_study)).status_code == 200
    assert client.get("/r/guess/", REMOTE_ADDR="192.0.2.9").status_code == 404


def test_finding_and_counting_a_link_takes_one_query(clock, open_study, client, rf):
    link = link_of(open_study)
    client.get(link)
    with CaptureQueriesContext(connection) as queries:
        visit.expert_view(lambda request, found: {})(rf.get(link), link.split("/")[2])
    assert len(queries) == 1


@pytest.mark.parametrize(
    ("proxies", "forwarded", "address"),
    [
        (0, "192.0.2.1", "127.0.0.1"),
        (1, "192.0.2.1, 192.0.2.2", "192.0.2.2"),
        (2, "192.0.2.1, 192.0.2.2, 192.0.2.3", "192.0.2.2"),
        (1, "192.0.2.1:4711", "192.0.2.1"),
        (1, "[2001:db8::1]:4711", "2001:db8::1"),
        (1, "", "127.0.0.1"),
        (3, "unknown", "127.0.0.1"),
    ],
)
def test_only_our_own_proxies_are_believed(rf, settings, proxies, forwarded, address):
    settings.RISKAPP_PROXIES = proxies
    assert rate_limit.client_address(rf.get("/", HTTP_X_FORWARDED_FOR=forwarded)) == address


def test_logs_hold_no_token_even_in_a_traceback(open_study, request, caplog, monkeypatch):
    paths, owner = [welcome_path(), link_of(open_study)], request.getfixturevalue("owner")
    invitation = invite(open_study.plant, "quality@example.org", Role.VIEWER, owner.user)
    paths += [join_path(invitation), reset_path(owner.user)]
    tokens = [path.split("/")[-2][-32:] for path in paths] + [owner.session.session_key]

    def crash_with_tokens(*_):
        raise RuntimeError(f"While handling {tokens} and ?next=%2Fjoin%2F{tokens[2]}%2F")

    caplog.handler.setFormatter(TokenFreeFormatter())
    client = Client(raise_request_exception=False, enforce_csrf_checks=True)
    for path in paths:
        client.post(path), client.get(f"{path}no/such/page/"), client.get(path[:-5] + "/")
    monkeypatch.setattr(visit, "current_plan", crash_with_tokens)
    assert client.get(paths[1]).status_code == 500
    assert "Traceback" in caplog.text
    assert "Not Found: /join/[secret]/no/such/page/" in caplog.text
    assert [token for token in tokens if token[:16] in caplog.text] == []


@pytest.mark.parametrize("name", ["django.request", "django.server", "gunicorn.error", "waitress", "axes"])
def test_every_logger_writes_through_the_token_free_formatter(name):
    logger, handlers = logging.getLogger(name), []
    while logger:
        handlers += [each for each in logger.handlers if not type(each).__module__.startswith("_pytest")]
        logger = logger.propagate and logger.parent
    formatters = {type(each.formatter) for each in handlers if not isinstance(each, logging.NullHandler)}
    assert formatters == {TokenFreeFormatter}


def test_the_deployment_check_is_clean_behind_tls(tmp_path):
    outcome = run(tmp_path, "-m", "riskapp", "check", "--deploy", "--fail-level", "WARNING", **TLS)
    assert "no issues (2 silenced)" in outcome.stdout, outcome.stderr  # The two flags of HSTS.


def test_hsts_binds_this_host_alone_for_the_set_time(tmp_path):
    script = (
        "import riskapp.wsgi, django.test; "
        "page = django.test.Client().get('/static/common/riskapp.css', secure=True, HTTP_HOST='localhost'); "
        "print(page['Strict-Transport-Security'])"
    )
    assert run(tmp_path, "-c", script, **TLS, RISKAPP_HSTS_SECONDS="600").stdout == "max-age=600\n"


@pytest.mark.parametrize(
    ("variables", "printed"),
    [({}, "0"), (TLS, "1"), (TLS | {"RISKAPP_PROXIES": "2"}, "2"), ({"RISKAPP_PROXIES": "-1"}, "0 or more.")],
)
def test_one_proxy_is_expected_behind_tls(tmp_path, variables, printed):
    outcome = run(tmp_path, "-c", "from riskapp.settings import *; print(RISKAPP_PROXIES)", **variables)
    assert (outcome.stdout + outcome.stderr).strip().endswith(printed)


def test_only_signed_in_pages_may_style_inline_and_none_may_script_inline(study, viewer, client):
    def policy(page):
        return dict(part.split(" ", 1) for part in page["Content-Security-Policy"].split("; "))

    strict = policy(client.get(link_of(study)))
    assert (strict["default-src"], strict["script-src"], strict["style-src"]) == (
        "'none'",
        "'self'",
        "'self'",
    )
    assert policy(client.get("/sign-in/")) == strict
    charts = policy(viewer.get(url("results", study)))
    assert set(charts.pop("style-src").split()) == {"'self'", "'unsafe-inline'"}
    assert charts.items() < strict.items()


def test_the_error_pages_render(study, viewer, monkeypatch):
    viewer.raise_request_exception = False
    monkeypatch.setattr(plant_views, "PlantForm", crash)
    pages = [
        (400, "cannot be used", viewer.get("/", HTTP_HOST="forged.invalid")),
        (403, "Your role does not allow this", viewer.get(url("experts", study))),
        (403, "The page has expired", Client(enforce_csrf_checks=True).post("/sign-in/")),
        (404, "There is no such page", viewer.get("/studies/0/")),
        (404, "There is no such page", Client().get("/nowhere/")),
        (500, "Something went wrong on our side", viewer.get("/")),
    ]
    for status, heading, page in pages:
        assert (page.status_code, f"{heading}</h1>" in page.text) == (status, True)
        assert "inner workings" not in page.text


def test_the_nginx_site_in_the_manual_hides_the_same_links_as_our_own_log():
    manual = (Path(__file__).parents[2] / "docs/deploying.md").read_text(encoding="utf-8")
    assert re.search(r"<kind>([\w|]+)", manual)[1] == re.search(r"\(\?:([\w|]+)", SECRET_PATH.pattern)[1]


def test_the_api_refuses_a_wrong_method_and_its_bare_address_in_json(client):
    assert list(client.get("/api/v1/").json()) == ["message"]
    reply = client.delete("/api/v1/studies/1/rows")
    assert (reply.status_code, reply["Allow"], list(reply.json())) == (405, "GET, POST", ["message"])
