"""An empty site for a benchmark, and the table that it prints."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

from django.db import connection
from django.test import Client

from benchmarks.installation import Installation, free_port
from benchmarks.measuring import verdict
from benchmarks.site import FOLDER
from benchmarks.site.postgresql import PostgreSQL, own_postgresql
from benchmarks.visitor import Visitor
from riskapp.accounts.models import User
from riskapp.database import migrate
from surveys.domain.snapshot import Snapshot
from surveys.models import Membership, Plant, Role, Study
from surveys.storage.storing import store_snapshot


@dataclass
class Bench:
    site: Installation
    postgresql: PostgreSQL | None
    plant: Plant
    session: str
    missed: bool = False

    def store(self, study: Snapshot) -> Study:
        stored = store_snapshot(study, self.plant)
        if self.postgresql:
            with connection.cursor() as cursor:
                cursor.execute("VACUUM ANALYZE")  # As PostgreSQL would by itself within a minute.
        return stored

    def owner(self) -> Visitor:
        visitor = Visitor(self.site.port)
        visitor.cookies["sessionid"] = self.session
        return visitor

    def row(self, what: str, figures: str, met: bool | None = None) -> None:
        """Without `met`, the figures have no target."""
        self.missed |= met is False
        outcome = "" if met is None else verdict(met)
        print(f"  {connection.display_name:<11}{what:<44}{outcome:<8}{figures}", flush=True)


def on_both_databases(title: str, measure: Callable[[Bench], None]) -> None:
    """Django takes its database at start-up, so the program runs again for each. A miss exits with 1."""
    if FOLDER in os.environ:
        sys.exit(_measure(measure))
    print(title, flush=True)
    postgresql = f"postgres://postgres@127.0.0.1:{free_port()}/postgres"
    sys.exit(max(_run_again(url) for url in ("", postgresql)))


def _run_again(database_url: str) -> int:
    with tempfile.TemporaryDirectory(prefix="riskapp-benchmark-") as folder:
        site = Installation(Path(folder), DATABASE_URL=database_url, **{FOLDER: folder})
        return subprocess.call([sys.executable, *sys.orig_argv[1:]], env=site.environment)


def _measure(measure: Callable[[Bench], None]) -> int:
    with ExitStack() as stack:
        port = connection.settings_dict["PORT"]
        postgresql = stack.enter_context(own_postgresql(port)) if port else None
        site = Installation(Path(os.environ[FOLDER]), DATABASE_URL=os.environ["DATABASE_URL"])
        migrate()
        user = User.objects.create_user("owner@example.org", "Owner")
        plant = Plant.objects.create(name="Benchmark plant")
        Membership.objects.create(plant=plant, user=user, role=Role.OWNER)
        client = Client()
        client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
        bench = Bench(stack.enter_context(site), postgresql, plant, client.cookies["sessionid"].value)
        measure(bench)
        return int(bench.missed)
