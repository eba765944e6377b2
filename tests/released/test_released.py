"""What each released version wrote still opens. When one of these fails, mend the code, never the fixture."""

import gzip
import hashlib
import json
import re
import sqlite3
import time
from contextlib import closing
from pathlib import Path

import pytest

from benchmarks.installation import Installation, wait_for
from benchmarks.visitor import Visitor
from riskapp import __version__
from riskapp.database import known_migrations
from surveys.studyfile import parse_study, study_document
from tests.installations import empty_installation, skip_migrating
from tests.studies import flattened, results_of

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/expected.json"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def read(release, name):
    return json.loads((release / name).read_bytes())


def check_results(release, results):
    found = flattened(results)
    for path, value in flattened(read(release, "expected.json")["results"]).items():
        assert found[path] == (pytest.approx(value, abs=1e-9) if isinstance(value, float) else value), path


def check_site(release, site):
    """The site has a new secret key."""
    expected = read(release, "expected.json")
    site.serve()
    with Visitor(site.port) as owner, Visitor(site.port) as expert:
        signing_in = owner.post_form("/sign-in/", username=expected["email"], password=expected["password"])
        assert signing_in.status == 302
        assert owner.get("/studies/1/study.json").json() == read(release, "every-key.study.json")
        check_results(release, owner.get("/studies/1/results.json").json())
        for name, digest in expected["issued"].items():
            issued = owner.get(f"/studies/1/reports/revisions/1/{name}?experts=codes")
            assert hashlib.sha256(issued.content).hexdigest() == digest, name
        assert "viewer@example.org" in owner.get("/plants/1/team/").text
        for address, text in expected.get("pages", {}).items():
            assert text in owner.get(address).text, address
        if token := expected.get("token"):
            assert expert.get("/api/v1/plants", {"Authorization": f"Bearer {token}"}).status == 200

        link = expected["link"]
        round_id = int(re.search(r'data-round="(\d+)"', expert.get(link).text)[1])
        answer = {"question": "rating:6:5", "value": "6", "at": time.time_ns() // 1_000_000}
        assert expert.post_json(f"{link}save/", {"round": round_id, "answers": [answer]}).status == 200
        stored = owner.get("/studies/2/study.json").json()["rounds"][-1]["responses"][-1]
        assert (stored["expert"], stored["ratings"]) == ("E3", {"A": {"O": "7"}})


def test_this_version_has_its_fixtures():
    assert __version__ in [release.name for release in RELEASES]


@each_release
def test_its_study_file_reads_as_it_was_written_and_gives_the_same_results(release):
    study = parse_study((release / "every-key.study.json").read_bytes(), warn=pytest.fail)
    assert study_document(study) == read(release, "every-key.study.json")
    check_results(release, results_of(study_document(study)))


@each_release
def test_its_database_opens_and_its_queued_job_runs(release, tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "data/riskapp.sqlite3").write_bytes(
        gzip.decompress((release / "riskapp.sqlite3.gz").read_bytes())
    )
    with closing(sqlite3.connect(tmp_path / "data/riskapp.sqlite3", isolation_level=None)) as database:
        # As if its job had still been in the queue.
        database.execute("UPDATE surveys_job SET status = 'waiting'")
        database.execute("UPDATE django_tasks_database_dbtaskresult SET status = 'READY'")
        was = set(database.execute("SELECT app, name FROM django_migrations")) & known_migrations()
        versions = set(database.execute("SELECT version FROM surveys_study"))
        with Installation(tmp_path) as site:
            check_site(release, site)
            if release.name == "1.0.0":  # A 1.0 server that still runs must drop its cached questions.
                assert not versions & set(database.execute("SELECT version FROM surveys_study"))
            assert site.processes[0].output.startswith("Upgrading") == (was != known_migrations())
            wait_for(lambda: database.execute("SELECT status FROM surveys_job").fetchone() == ("done",), 30)


@pytest.mark.database
@each_release
def test_its_backup_restores(release, tmp_path):
    """It was made on SQLite, so with the tests on PostgreSQL this is the move from one to the other."""
    with empty_installation(skip_migrating(tmp_path)) as site:
        assert site.run("restore", release / "site.backup").stderr == ""
        check_site(release, site)
