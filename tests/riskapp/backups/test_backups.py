import json
import threading
from datetime import timedelta
from zipfile import ZipFile

import pytest
from django.core.management import CommandError, call_command
from django.db import connections
from django.db.migrations.recorder import MigrationRecorder
from django.test import Client
from django.utils import timezone

from riskapp.accounts.models import User
from riskapp.backups import archive
from riskapp.backups.tables import Table
from surveys.common.jobs.queue import start_job
from surveys.common.jobs.worker import run_waiting_jobs
from surveys.models import Plant, Rating, Study, Upload
from tests.installations import contents
from tests.site import PASSWORD, link_of, rating_key, save, store, url
from tests.studies import example
from tests.surveys.jobs import chores

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture
def backup(tmp_path, owner, study):
    awkward = 'İş \\N "güvenliği"\t\r\n\u2028 ایمنی 😀'
    Study.objects.update(introduction=awkward, traits=[{"name": awkward}])
    Upload.objects.create(plant=study.plant, user=owner.user, key="k", content=bytes(range(256)))
    return back_up(tmp_path)


def back_up(folder):
    call_command("backup", folder / "site.backup")
    return folder / "site.backup"


def restore_into_nothing(backup):
    call_command("flush", interactive=False)
    call_command("restore", backup)


def elsewhere(work):
    """On another connection, as a request to the running site is."""
    done = []
    thread = threading.Thread(target=lambda: (done.append(work()), connections.close_all()))
    thread.start()
    thread.join()
    return done[0]


def rewrite(path, member, change):
    with ZipFile(path) as original:
        members = {name: original.read(name) for name in original.namelist()}
    with ZipFile(path, "w") as changed:
        for name, content in members.items():
            changed.writestr(name, json.dumps(change(json.loads(content))) if name == member else content)


def test_every_row_comes_back_and_new_ones_can_follow(backup):
    before = contents()
    restore_into_nothing(backup)
    assert contents() == before
    assert store(Plant.objects.create(name="New"), example()).pk > before["surveys.study"][0]["id"]


def test_results_links_and_passwords_survive_another_secret_key(tmp_path, owner, study, settings):
    link, results = link_of(study), owner.get(url("results-json", study)).json()
    backup = back_up(tmp_path)
    with ZipFile(backup) as packed:
        unpacked = b"".join(map(packed.read, packed.namelist())).decode()
    for secret in (link.split("/")[2], settings.SECRET_KEY, owner.session.session_key, PASSWORD):
        assert secret not in unpacked
    assert backup.stat().st_mode & 0o077 == 0
    settings.SECRET_KEY = "another key " * 5
    restore_into_nothing(backup)
    client = Client()
    assert client.get(link).status_code == 200
    client.post("/sign-in/", {"username": owner.user.email, "password": PASSWORD})
    assert client.get(url("results-json", study)).json() == results


def test_data_is_replaced_only_when_asked(backup, study, owner):
    before = contents()
    Plant.objects.create(name="Made after the backup")
    with pytest.raises(CommandError, match=r"already holds data.*--replace"):
        call_command("restore", backup)
    assert Plant.objects.count() == 2
    call_command("restore", backup, "--replace")
    assert contents() == before
    assert Study.objects.get().version != study.version  # Or a running site would show what it remembers.
    assert owner.get("/").status_code == 302


def test_a_backup_is_of_one_moment_and_lets_experts_go_on(tmp_path, open_study, monkeypatch):
    link_of(open_study)
    before, batches = contents(), Table.batches
    answer = {rating_key(open_study, open_study.failure_modes.first().code, "S"): "1"}

    def answer_midway(table):
        if table.model._meta.model_name == "rating":
            assert elsewhere(lambda: save(open_study, answer).status_code) == 200
        return batches(table)

    monkeypatch.setattr(Table, "batches", answer_midway)
    backup = back_up(tmp_path)
    assert Rating.objects.count() == 1
    restore_into_nothing(backup)
    assert contents() == before


def test_the_site_shows_the_old_data_until_a_restore_is_whole(backup, monkeypatch):
    Plant.objects.update(name="Renamed")
    seen, load = [], archive.Backup.load

    def look_midway(self):
        load(self)
        seen.append(elsewhere(lambda: Plant.objects.get().name))

    monkeypatch.setattr(archive.Backup, "load", look_midway)
    call_command("restore", backup, "--replace")
    assert (seen, Plant.objects.get().name) == (["Renamed"], "Household chemicals plant")


def test_unfinished_jobs_run_after_a_restore_each_at_its_time(tmp_path, plant):
    for days in (0, 1):
        moment = timezone.now() + timedelta(days=days)
        start_job(plant, chores.double, key=str(days), title="Reminder", not_before=moment, number=1)
    restore_into_nothing(back_up(tmp_path))
    run_waiting_jobs()
    assert [job.status for job in plant.jobs.all()] == ["done", "waiting"]


def cut_short(path):
    path.write_bytes(path.read_bytes()[:-100])


def flip_a_byte(path):
    with ZipFile(path) as packed:
        position = packed.getinfo("tables/surveys.rating.jsonl").header_offset + 200
    content = bytearray(path.read_bytes())
    content[position] ^= 0xFF
    path.write_bytes(content)


def changing(member, change):
    return lambda path: rewrite(path, member, change)


RATINGS = "tables/surveys.rating.jsonl"
REFUSED = [
    (lambda path: path.unlink(), "cannot be read: No such file"),
    (lambda path: path.write_text("{}"), "not a riskapp backup"),
    (cut_short, "damaged or cut short"),
    (flip_a_byte, f"damaged, in {RATINGS}"),
    (changing(RATINGS, lambda rows: rows[1:]), f"damaged, in {RATINGS}"),
    (changing(RATINGS, lambda rows: [[1]]), f"damaged, in {RATINGS}"),
    (changing(RATINGS, lambda rows: [rows[1], *rows[1:]]), "does not fit this database, which is unchanged"),
    (changing("manifest.json", lambda old: old | {"tables": {}}), "damaged, in manifest.json"),
    (changing("manifest.json", lambda old: old | {"version": 2, "riskapp": "9.0"}), r"newer riskapp \(9.0\)"),
    (changing("manifest.json", lambda old: old | {"migrations": [["surveys", "9999"]]}), "newer riskapp"),
]


def test_a_damaged_or_newer_backup_is_refused_and_changes_nothing(backup):
    whole = backup.read_bytes()
    User.objects.update(name="Changed since")
    before = contents()
    for spoil, message in REFUSED:
        backup.write_bytes(whole)
        spoil(backup)
        with pytest.raises(CommandError, match=message):
            call_command("restore", backup, "--replace")
        assert contents() == before


def test_a_backup_overwrites_only_another_backup(backup, tmp_path):
    back_up(tmp_path)
    (other := tmp_path / "riskapp.sqlite3").write_text("precious")
    for path, message in [(other, "is not a riskapp backup"), (tmp_path / "no" / "b", "cannot be written")]:
        with pytest.raises(CommandError, match=message):
            call_command("backup", path)
    assert (other.read_text(), sorted(tmp_path.iterdir())) == ("precious", [other, backup])


def test_a_database_from_a_newer_riskapp_is_left_alone(tmp_path):
    record = MigrationRecorder.Migration.objects.create(app="surveys", name="9999_future")
    try:
        for command in (["prepare"], ["backup", tmp_path / "b"]):
            with pytest.raises(CommandError, match="last used by a newer riskapp"):
                call_command(*command)
    finally:
        record.delete()
