import io
import zipfile
from datetime import timedelta

import pytest
from django.utils import timezone

from scoring.models import DraftFile
from scoring.reports import drafts
from scoring.reports.files import FILES
from surveys.common.jobs.worker import run_waiting_jobs
from surveys.models import Job
from tests.scoring.reports.conftest import NAME
from tests.scoring.reports.opening import pdf_pages
from tests.site import url


def text_of(response):
    assert response.status_code == 200
    if response.content.startswith(b"%PDF"):
        return " ".join(pdf_pages(response.content))
    if response.content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(response.content)) as book:
            return " ".join(book.read(name).decode() for name in book.namelist())
    return response.text


def add_action(client, study, description, **more):
    client.post(url("actions", study), {"code": "FM2", "description": description, "status": "open"} | more)


@pytest.mark.parametrize("name", FILES)
def test_viewers_get_every_file_by_code(viewer, small, name):
    text = text_of(viewer.get(url("download", small, name), {"experts": "names"}))
    assert "FM1" in text
    assert NAME.lower() not in text.lower()


def test_facilitators_choose_between_names_and_codes(facilitator, small):
    address = url("download", small, "answers.csv")
    named, by_code = facilitator.get(address), facilitator.get(address, {"experts": "codes"})
    assert NAME in named.text
    assert NAME not in by_code.text
    assert "study-by-code-answers.csv" in by_code["Content-Disposition"]
    assert facilitator.get(url("download", small, "report.doc")).status_code == 404


def test_a_draft_is_dated_so_that_it_marks_overdue_actions(facilitator, small):
    first_page = pdf_pages(facilitator.get(url("download", small, "report.pdf")).content)[0]
    assert f"Draft, {timezone.localdate()}" in first_page
    assert "overdue" in first_page


def test_a_study_without_answers_has_its_downloads(facilitator, draft):
    assert url("issue-report", draft) not in facilitator.get(url("reports", draft)).text
    assert [facilitator.get(url("download", draft, name)).status_code for name in FILES] == [200] * len(FILES)


def test_a_large_studys_file_is_made_once_in_the_background(facilitator, viewer, large):
    address = url("download", large, "answers.csv")
    waiting = facilitator.get(address).url
    assert facilitator.get(address).url == waiting
    assert "<progress" in facilitator.get(waiting).text
    run_waiting_jobs()
    ready = facilitator.get(waiting).context["address"]
    assert NAME in facilitator.get(ready).text
    assert facilitator.get(address).content == facilitator.get(ready).content
    assert viewer.get(waiting).status_code == viewer.get(ready).status_code == 404
    assert viewer.get(address).url != waiting


def test_a_change_asks_for_a_new_file_and_whoever_waited_still_gets_theirs(facilitator, large):
    address = url("download", large, "answers.csv")
    waiting = facilitator.get(address).url
    run_waiting_jobs()
    add_action(facilitator, large, "Train the crew")
    assert facilitator.get(address).url != waiting
    assert "FM1" in facilitator.get(f"{waiting}file").text


def test_old_and_surplus_files_are_dropped_with_their_jobs(facilitator, large, monkeypatch):
    def make(description):
        add_action(facilitator, large, description)
        waiting = facilitator.get(url("download", large, "answers.csv")).url
        run_waiting_jobs()
        return waiting

    monkeypatch.setattr(drafts, "MOST_KEPT_FOR_A_STUDY", 2)
    first, *_ = map(make, "abc")
    assert DraftFile.objects.count() == 2
    gone = facilitator.get(f"{first}file", follow=True)
    assert gone.status_code == 200 and gone.templates[0].name == "reports/draft.html"
    assert not gone.context.get("job")
    DraftFile.objects.update(made_at=timezone.now() - timedelta(days=2))
    make("d")
    assert DraftFile.objects.count() == Job.objects.count() == 1
