import os
import re
import signal
import socket
from pathlib import Path

import pytest
from django.core.management import CommandError

from benchmarks.installation import Installation, free_port, wait_for, welcome_path
from benchmarks.visitor import Visitor
from riskapp.management.commands.serve import _listen
from tests.installations import OWNER, create_first_account, empty_installation, refusal, skip_migrating
from tests.site import PASSWORD
from tests.studies import expected


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with empty_installation(skip_migrating(tmp_path_factory.mktemp("site"))) as installation:
        installation.server = installation.serve("--demo")
        yield installation


@pytest.fixture(scope="module")
def first_owner(site):
    with Visitor(site.port) as visitor:
        create_first_account(visitor, site.server.output)
        assert visitor.post_form("/plants/1/examples/chemical-plant/").status == 302  # Study 2.
        yield visitor


def workers_of(server):
    children = Path(f"/proc/{server.popen.pid}/task").glob("*/children")
    return [int(pid) for listing in children for pid in listing.read_text().split()]


def has_ended(pid):
    try:
        return "zombie" in Path(f"/proc/{pid}/status").read_text()
    except OSError:
        return True


def test_the_link_creates_the_first_account_once_and_stays_out_of_the_log(site, first_owner):
    link = welcome_path(site.server.output)
    assert f"http://127.0.0.1:{site.port}{link}" in site.server.output
    assert first_owner.get("/").status == 200
    assert first_owner.get(link).status == 404
    assert site.server.output.count(link) == 1


def test_an_example_gives_the_published_ranking(first_owner):
    ranks = first_owner.get("/studies/2/results.json").json()["methods"]["fuzzy-rpn"]
    published = expected()["recomputed"]["methods"]["fuzzy-rpn"]
    assert {code: row["rank"] for code, row in ranks.items()} == {
        code: row["rank"] for code, row in published.items()
    }


def test_every_file_of_the_dashboard_is_served_to_keep(first_owner):
    files = re.findall(r'"(/static/[^"]+)"', first_owner.get("/studies/2/ranking/").text)
    assert any("plotly" in address for address in files)
    for address in files:
        reply = first_owner.get(address)
        assert (reply.status, "max-age=31536000" in reply.headers["Cache-Control"]) == (200, True), address


def test_debug_is_off_and_the_secret_key_is_private(site, first_owner):
    assert "URLconf" not in first_owner.get("/nowhere/").text
    assert first_owner.get("/", {"Host": "elsewhere.example.org"}).status == 400
    assert first_owner.get("/healthz", {"Host": "elsewhere.example.org"}).status == 200
    key = site.folder / "data" / "secret-key"
    assert (key.stat().st_mode & 0o077, len(key.read_text()) >= 50) == (0, True)


def test_jobs_run_with_nothing_else_started_even_after_the_worker_died(site, first_owner):
    [worker] = wait_for(lambda: workers_of(site.server))
    os.kill(worker, signal.SIGKILL)
    assert "<progress" in first_owner.get("/studies/2/ranking/?unfinished=1").text
    wait_for(lambda: "<progress" not in first_owner.get("/studies/2/ranking/?unfinished=1").text)
    wait_for(lambda: "is done" in site.server.output)


def test_a_taken_port_is_named(site):
    assert f"port {site.port}: " in refusal(site.run("serve", "--port", site.port))


def test_a_taken_port_is_refused_even_where_the_system_would_share_it(monkeypatch, settings):
    """SO_REUSEPORT does on Linux what waitress's SO_REUSEADDR does on Windows."""
    monkeypatch.setattr(socket, "SO_REUSEADDR", socket.SO_REUSEPORT)
    settings.ALLOWED_HOSTS = []
    with socket.create_server(("127.0.0.1", 0)) as first, pytest.raises(CommandError, match="Cannot listen"):
        _listen("127.0.0.1", first.getsockname()[1])


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_a_later_start_changes_nothing_and_its_worker_ends_with_it(site, first_owner, ending):
    signal.signal(signal.SIGINT, signal.default_int_handler)  # Background jobs ignore it, and pass that on.
    port = free_port()
    server = site.start(*site.command, "serve", "--demo", "--port", str(port))
    server.wait_until_healthy(port)
    with Visitor(port) as again:
        again.cookies = first_owner.cookies
        assert [again.get(f"/studies/{pk}/details/").status for pk in (1, 3)] == [200, 404]
    assert welcome_path(server.output) is None
    [worker] = wait_for(lambda: workers_of(server))
    server.popen.send_signal(ending)
    wait_for(lambda: has_ended(worker) and server.popen.poll() is not None)
    assert "Traceback" not in server.output


def test_a_running_site_shows_a_restored_backup_and_nothing_that_it_remembers(site, first_owner):
    before = first_owner.get("/studies/1/results.json").json()
    assert site.run("backup", "site.backup").stderr == ""
    assert first_owner.post_form("/studies/1/failure-modes/1/remove/").status == 302
    assert first_owner.get("/studies/1/results.json").json() != before
    assert site.run("restore", "site.backup", "--replace").stderr == ""
    assert first_owner.post_form("/sign-in/", username=OWNER, password=PASSWORD).status == 302
    assert first_owner.get("/studies/1/results.json").json() == before


def test_a_database_that_does_not_answer_is_named_without_its_password(tmp_path):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        url = f"postgres://riskapp:hush-hush@127.0.0.1:{closed.getsockname()[1]}/plant"
        message = refusal(Installation(tmp_path, DATABASE_URL=url).run("serve", "--port", 0))
    assert "The database plant cannot be used" in message
    assert "Connection refused" in message
    assert "hush-hush" not in message


def test_a_database_address_that_cannot_be_read_is_explained(tmp_path):
    message = refusal(Installation(tmp_path, DATABASE_URL="mysql://127.0.0.1/plant").run("serve"))
    assert message == "riskapp: DATABASE_URL must start with postgres:// or sqlite://.\n"
