"""The processor time of issuing a revision of 2,000 rows and 50 experts, with all of its files.

Run as `python -m benchmarks.issuing`. `--beside FOLDER` also times the checkout of release 1.0 there.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

ROWS, EXPERTS = 2_000, 50
TARGET = 1 / 5


def issue() -> float:
    """Runs in either release, so it imports only what both have."""
    import django

    django.setup()
    from benchmarks.reports import described
    from riskapp.accounts.models import User
    from riskapp.database import migrate
    from surveys.models import Plant
    from surveys.storage.storing import store_snapshot

    revisions = import_module(
        "scoring.pages.reports.revisions" if find_spec("scoring.pages") else "scoring.reports.revisions"
    )
    migrate()
    user = User.objects.create_user("owner@example.org", "Owner")
    study = store_snapshot(described(ROWS, EXPERTS).study, Plant.objects.create(name="Benchmark plant"))
    start = time.process_time()
    revisions.make_files(revisions.issue_revision(study, user, after="0"))
    return time.process_time() - start


def seconds_in(checkout: Path) -> float:
    with tempfile.TemporaryDirectory(prefix="riskapp-benchmark-") as folder:
        settings = {"DJANGO_SETTINGS_MODULE": "riskapp.settings", "RISKAPP_DATA_DIR": folder}
        environment = os.environ | settings | {"PYTHONPATH": str(checkout), "DATABASE_URL": ""}
        printed = subprocess.check_output([sys.executable, "-P", __file__, "--here"], env=environment)
    return float(printed.split()[-1])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--beside", type=Path, metavar="FOLDER")
    parser.add_argument("--here", action="store_true", help=argparse.SUPPRESS)
    flags = parser.parse_args()
    if flags.here:
        print(issue())
        return
    now = seconds_in(Path(__file__).parents[1])
    print(f"Issuing {ROWS:,} rows and {EXPERTS} experts: {now:.1f} s")
    if flags.beside:
        before = seconds_in(flags.beside.resolve())
        outcome = "met" if now <= TARGET * before else "MISSED"
        print(f"Release 1.0: {before:.1f} s. That makes {now / before:.2f} of its time: {outcome}")


if __name__ == "__main__":
    main()
