"""Installations whose commands run as real processes, on the kind of database that the tests use."""

import os
import secrets
import shutil
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
from django.apps import apps
from django.db import connection

from benchmarks.installation import Installation, welcome_path
from riskapp.backups.tables import NOT_SAVED
from tests.settings import DATA
from tests.site import PASSWORD

# A module that needs PostgreSQL says `__test__ = ON_POSTGRESQL`, and is otherwise not collected.
ON_POSTGRESQL = connection.vendor == "postgresql"
MIGRATED = Path(DATA, "migrated.sqlite3")  # See `django_db_setup`.
OWNER = "owner@example.org"


def _postgresql_url(name):
    return urlsplit(os.environ["DATABASE_URL"])._replace(path=f"/{name}").geturl()


@contextmanager
def empty_installation(folder, **variables):
    """Mark its tests `database`."""
    if not ON_POSTGRESQL:
        with Installation(folder, **variables) as installation:
            yield installation
        return
    name = f"test_riskapp_{secrets.token_hex(6)}"
    with psycopg.connect(os.environ["DATABASE_URL"], autocommit=True) as server:
        server.execute(f"CREATE DATABASE {name}")
        try:
            with Installation(folder, DATABASE_URL=_postgresql_url(name), **variables) as installation:
                yield installation
        finally:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")


def skip_migrating(folder):
    """Gives an installation on SQLite its empty tables, where the test is not about making them."""
    if MIGRATED.exists():
        (folder / "data").mkdir(parents=True)
        shutil.copy(MIGRATED, folder / "data/riskapp.sqlite3")
    return folder


def installation_on_the_test_database(folder):
    """For a test with `transactional_db`."""
    name = connection.settings_dict["NAME"]
    return Installation(folder, DATABASE_URL=_postgresql_url(name) if ON_POSTGRESQL else f"sqlite:///{name}")


def create_first_account(visitor, output):
    reply = visitor.post_form(welcome_path(output), name="Owner", email=OWNER, password=PASSWORD)
    assert reply.status == 302


def refusal(finished):
    assert finished.returncode != 0
    assert "Traceback" not in finished.stderr
    return finished.stderr


def contents():
    """Every row that a backup must keep. A restore renews each study's version, and each job's task."""
    rows = {
        model._meta.label_lower: list(model._base_manager.order_by("pk").values())
        for model in apps.get_models(include_auto_created=True)
        if model.__module__.startswith(("riskapp.", "surveys.", "scoring."))
        and model._meta.label_lower not in NOT_SAVED
    }
    for table, column in (("surveys.study", "version"), ("surveys.job", "task_id")):
        for row in rows[table]:
            del row[column]
    return rows
