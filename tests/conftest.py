import gc
import os

import pytest
from django.contrib.contenttypes.management import create_contenttypes
from django.db import connection
from django.db.models.signals import post_migrate
from django.test import Client

from riskapp.accounts.models import User
from surveys.models import Membership, Plant, Role
from tests.installations import MIGRATED, ON_POSTGRESQL
from tests.mail_server import mail_server, set_up_mail
from tests.site import PASSWORD, store
from tests.studies import example

pytest_plugins = ["tests.browser.fixtures"]
# Locks, constraints, search and storage, and one visit to every page. CI has no time to repeat the rest.
DIFFERS_BY_DATABASE = (
    "tests/riskapp/backups/test_moving.py",
    "tests/riskapp/test_postgresql.py",
    "tests/riskapp/test_query_counts.py",
    "tests/surveys/common/",
    "tests/surveys/editor/test_changes.py",
    "tests/surveys/history/test_erasure.py",
    "tests/surveys/jobs/test_queue.py",
    "tests/surveys/meeting/",
    "tests/surveys/questionnaire/",
    "tests/surveys/search/",
    "tests/surveys/storage/",
    "tests/surveys/teams/",
)

# riskapp reads neither table, and Django would fill both again each time that it empties the database.
post_migrate.disconnect(dispatch_uid="django.contrib.auth.management.create_permissions")
post_migrate.disconnect(create_contenttypes)


@pytest.fixture(scope="session")
def django_db_setup(django_db_setup, django_db_blocker):
    """Keeps a copy of the empty database, because making another takes five seconds."""
    if not ON_POSTGRESQL:
        with django_db_blocker.unblock(), connection.cursor() as cursor:
            cursor.execute("VACUUM INTO %s", [str(MIGRATED)])


@pytest.fixture
def plant(db):
    return Plant.objects.create(name="Household chemicals plant")


def _signed_in(name, plant, role):
    user = User.objects.create_user(f"{name}@example.org", name.title(), PASSWORD)
    Membership.objects.create(plant=plant, user=user, role=role)
    client = Client()
    client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
    client.user = user
    return client


@pytest.fixture
def owner(plant):
    """A signed-in client, as are the next three. Each has its account as `.user`."""
    return _signed_in("owner", plant, Role.OWNER)


@pytest.fixture
def facilitator(plant):
    return _signed_in("facilitator", plant, Role.FACILITATOR)


@pytest.fixture
def viewer(plant):
    return _signed_in("viewer", plant, Role.VIEWER)


@pytest.fixture
def outsider(db):
    return _signed_in("outsider", Plant.objects.create(name="Another plant"), Role.OWNER)


@pytest.fixture
def study(plant):
    """The chemical-plant example: open, and all four experts have submitted."""
    return store(plant, example())


@pytest.fixture
def open_study(plant):
    """The same before anyone has answered, with the factors compared in pairs."""
    return store(
        plant, example() | {"rounds": [{"responses": []}], "settings": {"factor_weights": "pairwise"}}
    )


@pytest.fixture
def draft(plant):
    return store(plant, example() | {"rounds": []})


@pytest.fixture
def inbox(transactional_db, settings, monkeypatch):
    """The site's mail server."""
    with mail_server() as received:
        set_up_mail(settings, monkeypatch, f"smtp://fmea:{received.password}@{received.place}")
        yield received


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(items):
    """Marks what is worth running again on another database, and puts the slow browser tests first."""
    for item in items:
        fixtures = set(item.fixturenames)
        uses_one = fixtures & {"db", "transactional_db"} or item.get_closest_marker("django_db")
        if uses_one and item.nodeid.startswith(DIFFERS_BY_DATABASE):
            item.add_marker("database")
    gc.freeze()  # Or the collector walks through every module and test, again and again.
    gc.set_threshold(50_000)
    yield
    # Run last, they would leave one process waiting for the other.
    items.sort(key=lambda item: not item.nodeid.startswith("tests/browser/"))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """In CI nothing may be left untested for want of a tool."""
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
    return report
