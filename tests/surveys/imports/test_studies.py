import json
from dataclasses import replace
from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone
from django_tasks_db.models import DBTaskResult

from scoring.analysis import analyse
from surveys.common.jobs.queue import enqueue
from surveys.common.jobs.worker import run_waiting_jobs
from surveys.domain import limits
from surveys.domain.shipped_scales import OCCURRENCE, PROCESS_DETECTION, PROCESS_SEVERITY
from surveys.imports import new_study, readings
from surveys.models import Job, Study, Upload
from surveys.studyfile import read_study_document
from surveys.worksheets import preview
from surveys.worksheets.responses import as_agreed
from tests.site import notices, rating_key, save, snapshot_of, url
from tests.studies import example
from tests.surveys.imports.uploading import LINE, path_of, press, upload, words_on
from tests.surveys.worksheets.sheets import SAMPLES, as_xlsx, zipped

STUDY_FILE = json.dumps(example()).encode()
LARGE = "Failure mode|S|O|D\n" + "\n".join(f"Leak {row}|{row % 10 + 1}|4|7" for row in range(1001))


def test_a_worksheet_is_previewed_before_any_study_is_stored(facilitator, plant):
    page = upload(facilitator, plant)
    assert (page.context["rows"].total, page.context["doubtful"], page.context["skipped"]) == (2, 0, 0)
    assert "Stuck valve" in words_on(page)
    assert not Study.objects.exists()


@pytest.mark.parametrize("sheet", [LINE, "Failure mode | Cause\nOverfill | Stuck valve\nLoose cap | Wear"])
def test_asking_the_experts_gives_a_draft_on_the_described_scales(facilitator, plant, sheet):
    page = press(upload(facilitator, plant, sheet), "ask", title="Bottling")
    study = Study.objects.get()
    stored = snapshot_of(study)
    assert path_of(page) == url("experts", study)
    assert (study.title, study.stage, stored.experts) == ("Bottling", "draft", ())
    assert stored.settings.factor_weights == "pairwise"
    assert stored.scales == (PROCESS_SEVERITY, OCCURRENCE, PROCESS_DETECTION)
    assert [mode.name for mode in stored.failure_modes] == ["Overfill", "Loose cap"]
    assert not Upload.objects.exists()


def test_kept_ratings_are_ranked_and_more_experts_can_answer(facilitator, plant):
    page = press(upload(facilitator, plant), "keep", one_expert="on")
    study = Study.objects.get()
    assert (path_of(page), study.title) == (url("results", study), "Line 2")
    assert words_on(page).index("Loose cap") < words_on(page).index("Overfill")
    facilitator.post(url("add-experts", study), {"people": "Shift lead"})
    save(study, {rating_key(study, "FM1", "S"): "1"}, "E2")
    sheet, expert = snapshot_of(study).rounds[0].responses
    assert (sheet.ratings + 1).tolist() == [[8, 3, 4], [6, 5, 7]]
    assert expert.ratings[0, 0] == 1


@pytest.mark.parametrize("name", ["company-form.xlsx", "french.txt", "merged-cells.xlsx", "persian.csv"])
def test_the_browser_stores_what_the_reader_reads(facilitator, plant, name):
    content = (SAMPLES / name).read_bytes()
    press(upload(facilitator, plant, content, name), "keep")
    stored = snapshot_of(Study.objects.get())
    assert stored == replace(as_agreed(preview(content, name).study), plant=plant.name)
    assert (stored.experts, stored.rounds[0].responses) == ((), ())
    assert analyse(stored).headline_ranks == analyse(preview(content, name).study).headline_ranks


def test_a_panels_preview_shows_no_product_of_mean_ratings(facilitator, plant):
    page = upload(facilitator, plant, "Failure mode | E1 S | E1 O | E2 S | E2 O\nLeak | 8 | 3 | 7 | 4")
    assert "8 · 7" in page.text and 'data-label="RPN"' not in page.text


def test_skipped_and_doubtful_rows_are_listed_by_number_and_cause(facilitator, plant):
    page = upload(facilitator, plant, "Bottling FMEA" + LINE.replace("96", "90").replace("| 5 ", "| <b> "))
    remarks = [(remark.row, remark.kind) for remark in page.context["remarks"].page]
    assert remarks == [(3, "doubtful"), (4, "doubtful")]
    assert "RPN is 90, but 8 × 3 × 4 is 96" in words_on(page)
    assert "Only 1 of the 2" in words_on(page)
    assert "“&lt;b&gt;” is not a number" in page.text


def test_a_study_file_is_imported_at_once_with_its_warnings(facilitator, plant):
    page = upload(facilitator, plant, json.dumps(example() | {"colour": "red"}).encode(), "a.json")
    stored, expected = snapshot_of(Study.objects.get()), read_study_document(example())
    assert stored == replace(expected, plant=plant.name)
    assert "colour" in words_on(page)
    assert not Upload.objects.exists()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"%PDF-1.7", "PDF"),
        (as_xlsx(LINE)[:900], "damaged"),
        (zipped({"encrypted-package": "x"}), "password"),
        (json.dumps(example() | {"version": 3}).encode(), "newer"),
        (b"Failure mode,S,O\n" + b"".join(b"Leak %d,3,7\n" % row for row in range(5001)), "5,000"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_cannot_be_read_is_refused_beside_the_field(facilitator, plant, content, cause):
    page = upload(facilitator, plant, content)
    assert cause in page.context["file_problem"]
    assert 'aria-invalid="true"' in page.text
    assert not Upload.objects.exists() and not Study.objects.exists()


def test_the_field_and_the_server_hold_a_file_to_the_same_size(facilitator, plant):
    page = upload(facilitator, plant, b"x" * (limits.FILE.most + 1))
    assert f'data-most-bytes="{limits.FILE.most}"' in page.text
    assert f'data-too-large="{page.context["file_problem"]}"' in page.text


def test_a_form_without_a_file_asks_for_one(facilitator, plant):
    assert "Choose a file first" in words_on(facilitator.post(url("upload", plant)))


def test_a_double_click_makes_one_study_and_lands_on_it(facilitator, plant):
    page = upload(facilitator, plant)
    assert path_of(press(page, "ask")) == path_of(press(page, "ask")) == url("experts", Study.objects.get())
    first, second = (upload(facilitator, plant, STUDY_FILE, form_key="1") for _ in range(2))
    assert path_of(first) == path_of(second)
    assert (Study.objects.count(), Upload.objects.count()) == (2, 0)
    upload(facilitator, plant, LINE, form_key="1")  # Another file is no repeat.
    assert Upload.objects.count() == 1


def test_another_process_can_finish_the_import(facilitator, plant):
    page = upload(facilitator, plant)
    readings._preview.cache_clear()
    press(page, "keep")
    assert Study.objects.get().failure_modes.count() == 2


@pytest.mark.django_db(transaction=True)
def test_a_large_import_waits_for_a_worker_and_is_safe_to_repeat(facilitator, plant):
    page = press(upload(facilitator, plant, LARGE), "ask")
    assert "<progress" in page.text and not Study.objects.exists()
    run_waiting_jobs()
    job = page.context["job"]
    enqueue(job)  # As when its worker died before it could say that it was done.
    run_waiting_jobs()
    # A worker that was only slow still holds the job as it was before.
    assert new_study.import_upload(job, **job.arguments)["study"] == Study.objects.get().pk
    assert Study.objects.get().failure_modes.count() == 1001
    assert facilitator.get(path_of(page)).url == url("experts", Study.objects.get())


@pytest.mark.django_db(transaction=True)
def test_cancelling_deletes_the_file_and_stops_a_waiting_import(facilitator, plant):
    page = press(upload(facilitator, plant, LARGE), "keep")
    facilitator.post(f"{path_of(page)}cancel/")
    run_waiting_jobs()
    assert not Upload.objects.exists() and not Study.objects.exists()
    assert notices(facilitator.get(path_of(page), follow=True)) == ["info", "info"]  # Cancelled, and gone.


@pytest.mark.django_db(transaction=True)
def test_an_import_that_fails_half_way_stores_nothing_and_can_be_retried(facilitator, plant, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("surveys.storage.storing.insert_rows", lambda *rows: 1 / 0)
        page = press(upload(facilitator, plant, LARGE), "keep", one_expert="on")
        run_waiting_jobs()
    page = facilitator.get(path_of(page))
    retry = url("retry-job", plant, page.context["job"].pk)
    assert page.context["job"].status == "failed" and retry in page.text and not Study.objects.exists()
    facilitator.post(retry)
    run_waiting_jobs()
    assert Study.objects.count() == 1


@pytest.mark.django_db(transaction=True)
def test_an_upload_that_is_left_is_deleted_after_a_day(facilitator, plant):
    upload(facilitator, plant)
    run_waiting_jobs()
    assert Upload.objects.exists()
    assert abs(DBTaskResult.objects.get().run_after - timezone.now() - timedelta(days=1)).total_seconds() < 60
    DBTaskResult.objects.update(run_after=timezone.now())
    run_waiting_jobs()
    assert not Upload.objects.exists() and not Job.objects.exists()


def test_an_upload_is_its_uploaders_alone(facilitator, owner, viewer, outsider, plant):
    path = path_of(upload(facilitator, plant))
    assert owner.get(path).url == url("plant", plant)
    owner.post(f"{path}cancel/")
    assert Upload.objects.exists()
    assert (viewer.get(path).status_code, outsider.get(path).status_code) == (403, 404)
    assert (upload(viewer, plant).status_code, upload(outsider, plant).status_code) == (403, 404)


def test_a_preview_makes_as_many_queries_for_2000_rows_as_for_20(facilitator, plant):
    counts = []
    for rows in (20, 2000):
        sheet = "Failure mode|S|O\n" + "\n".join(f"Leak {row}|{row % 12}|7" for row in range(rows))
        path = path_of(upload(facilitator, plant, sheet))
        with CaptureQueriesContext(connection) as queries:
            page = facilitator.get(path, {"list": "rows", "page": "last", "sort": "name"})
        assert f"Leak {rows - 1}" in page.text
        counts.append(len(queries))
    assert counts[0] == counts[1]


@pytest.mark.django_db(transaction=True)
def test_a_large_file_is_read_by_a_job_and_so_is_each_correction(facilitator, plant, monkeypatch):
    monkeypatch.setattr(readings, "MOST_BYTES_AT_ONCE", 1)
    content = (SAMPLES / "hard/company_form.xlsx").read_bytes()
    page = upload(facilitator, plant, content, "form.xlsx")
    assert "<progress" in page.text
    run_waiting_jobs()
    page = facilitator.get(path_of(page))
    assert page.context["read"] == preview(content, "form.xlsx")
    assert "<progress" in press(page, "scales", worst_S="lowest").text
    run_waiting_jobs()
    assert facilitator.get(path_of(page)).context["read"].scales[0].reverse
    facilitator.post(f"{path_of(page)}cancel/")
    assert not Job.objects.filter(function="read_upload").exists()
