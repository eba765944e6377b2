"""A small site with a row in every table."""

from dataclasses import replace

import pytest

from riskapp.accounts.models import User
from riskapp.backups.tables import tables_after
from riskapp.database import known_migrations, migrate
from scoring.analysis import analyse, results_document
from scoring.reports.revisions import files_job, issue_revision
from surveys.common.jobs.worker import run_waiting_jobs
from surveys.models import Membership, Plant, Role, Scale, Upload
from surveys.storage.storing import scale_fields, store_snapshot
from surveys.studyfile import read_study_document, write_study
from surveys.teams.invitations import invite
from tests.installations import OWNER
from tests.released.every_key import study_with_every_key, unused_keys
from tests.site import PASSWORD, link_of


def fill_every_table():
    """Study 1 is the study file's. Study 2 is the same, but open. Gives what a later version must find."""
    source = read_study_document(study_with_every_key(), warn=pytest.fail)
    assert not unused_keys(source), f"Give these a value in every_key.py: {unused_keys(source)}"
    migrate()
    owner = User.objects.create_user(OWNER, "Plant manager", PASSWORD)
    plant = Plant.objects.create(name=source.plant)
    Membership.objects.create(plant=plant, user=owner, role=Role.OWNER)
    closed, running = (store_snapshot(replace(source, closed=flag), plant, owner) for flag in (True, False))
    revision = issue_revision(closed, owner, after="0")
    files_job(revision)
    run_waiting_jobs()
    invite(plant, "viewer@example.org", Role.VIEWER, owner)
    Scale.objects.create(plant=plant, **scale_fields(source.scales[0]))
    Upload.objects.create(
        plant=plant, user=owner, key="0" * 32, filename="modes.csv", content=b"Mode\nLeak\n"
    )
    results = results_document(analyse(source))
    del results["notes"]  # Their wording is free to change.
    expected = {"email": OWNER, "password": PASSWORD, "link": link_of(running, "E3"), "results": results}
    empty = [name for name, table in tables_after(known_migrations()).items() if not table.has_rows()]
    assert not empty, f"Give these tables a row in filling.py: {empty}"
    issued = {file.name: file.content for file in revision.files.filter(named=False)}
    return write_study(source), expected, issued
