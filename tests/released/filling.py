"""A small site with a row in every table."""

from dataclasses import replace

import pytest
from django.test import Client
from django.test.utils import setup_test_environment

from riskapp.accounts.models import SignOnLink, User
from riskapp.accounts.tokens import create_token
from riskapp.backups.tables import tables_after
from riskapp.database import known_migrations, migrate
from scoring.analysis import analyse, results_document
from scoring.meeting.sitting import start_meeting
from scoring.reports.approvals import approve, name_approver
from scoring.reports.revisions import files_job, issue_revision
from surveys.actions import owners
from surveys.common.editing import editing
from surveys.common.jobs.worker import run_waiting_jobs
from surveys.meeting import joining, moves, votes
from surveys.models import Action, Membership, Plant, Role, Scale, Upload
from surveys.rounds import suggestions
from surveys.rounds.workflow import open_round
from surveys.storage.storing import scale_fields, store_snapshot
from surveys.studyfile import read_study_document, write_study
from surveys.teams.invitations import invite
from tests.installations import OWNER
from tests.released.every_key import study_with_every_key, unused_keys
from tests.scoring.exchange.forms import COMPANY
from tests.site import PASSWORD, link_of, save, term, url
from tests.surveys.imports.uploading import press, upload


def fill_every_table():
    """Gives what a later version must find.

    Study 1 is the study file's. Study 2 is the same, but open. Study 3 came from a workbook.
    """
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
    name_approver(revision, str(owner.pk), owner, named=True)
    approve(revision, owner)
    SignOnLink.objects.create(user=owner, issuer="https://login.example.org", subject="1")
    invite(plant, "viewer@example.org", Role.VIEWER, owner)
    Scale.objects.create(plant=plant, **scale_fields(source.scales[0]))
    Upload.objects.create(
        plant=plant, user=owner, key="0" * 32, filename="modes.csv", content=b"Mode\nLeak\n"
    )
    results = results_document(analyse(source))
    del results["notes"]  # Their wording is free to change.
    expected = {"email": OWNER, "password": PASSWORD, "link": link_of(running, "E3"), "results": results}
    expected |= {
        "token": create_token(owner, "Reports", read_only=True),
        "pages": _use_a_workbook(plant, owner),
    }
    empty = [name for name, table in tables_after(known_migrations()).items() if not table.has_rows()]
    assert not empty, f"Give these tables a row in filling.py: {empty}"
    issued = {file.name: file.content for file in revision.files.filter(named=False)}
    return write_study(source), expected, issued


def _use_a_workbook(plant, owner):
    """Gives addresses, each with a text that its page must hold."""
    setup_test_environment()
    client = Client()
    client.force_login(owner, backend="django.contrib.auth.backends.ModelBackend")
    press(upload(client, plant, COMPANY, "Stem.xlsx"), "keep")
    study = plant.studies.latest("pk")
    assert client.post(url("download-form", study)).content.startswith(b"PK")
    row = study.failure_modes.first()
    with editing(study, owner):
        expert = study.experts.create(code="E1", name="Shift lead")
        open_round(study, share=0.5)
    Client().post(link_of(study), {"round": study.current_round.pk})
    save(study, {f"new-cause:{row.pk}": "Worn die\nCold oil"})
    suggestions.decline(study, owner, suggestions.waiting_suggestions(study)[0])

    with editing(study, owner):
        meeting = start_meeting(study, [(row.code, "O")])
        action = Action.objects.create(failure_mode=row, description="Fit a gauge", owner="Toolroom")
    meeting.actions.add(action)
    joining.knock(meeting, "Night fitter", "fa", "1")
    moves.ask(meeting, meeting.moves)
    sent = term(study, "O", "4")
    votes.cast_vote(meeting.pk, meeting.ballot_id, expert.pk, sent, 1)
    moves.reveal(meeting, meeting.moves)
    moves.agree(meeting, meeting.moves, owner, sent, "Seen in March")
    [toolroom] = owners.link_paths(owners.owners_by_key(plant, [owners.key_of("Toolroom")]).values()).values()
    return {
        url("minutes", study, meeting.pk): "Seen in March",
        url("present", study, meeting.pk): "Night fitter",
        url("own-form", study): "Stem.xlsx",
        url("collect", study): "Cold oil",
        toolroom: "Fit a gauge",
    }
