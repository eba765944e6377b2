import json

from scoring.models import DraftFile, RevisionFile
from scoring.reports.drafts import make_draft
from scoring.reports.erasure import forget_expert
from scoring.reports.revisions import make_files
from surveys.common.jobs.worker import run_waiting_jobs
from tests.scoring.reports.conftest import ADDRESS, NAME
from tests.scoring.reports.test_revisions import issue, issued
from tests.site import url
from tests.studies import results_of


def test_only_the_edition_by_code_is_left_and_the_ratings_stay(facilitator, viewer, small):
    issue(facilitator, small)
    by_code = issued(viewer, small, "report.pdf").content
    small.experts.filter(code="E1").update(name="Expert E1", email="")
    for _ in range(2):
        forget_expert(small, "E1")
    assert not RevisionFile.objects.filter(named=True).exists()
    assert issued(facilitator, small, "report.pdf").content == by_code
    study_file = issued(facilitator, small, "study.json").text
    assert NAME.lower() not in study_file.lower()
    assert ADDRESS not in study_file
    assert "Expert E2" in study_file
    assert results_of(json.loads(study_file)) == issued(facilitator, small, "results.json").json()
    page = facilitator.get(url("revision", small, 1)).text
    assert "only the edition by code is left" in page
    assert "With names" not in page


def test_a_revision_that_never_held_the_name_is_untouched(facilitator, large):
    issue(facilitator, large)
    before = large.revisions.values().get()
    large.experts.create(code="E3", name="Super")
    forget_expert(large, "E3")
    assert large.revisions.values().get() == before


def test_kept_drafts_go_and_files_on_their_way_do_not_bring_the_name_back(facilitator, large):
    facilitator.get(url("download", large, "answers.csv"))
    run_waiting_jobs()
    issue(facilitator, large)
    draft_job, revision = large.jobs.first(), large.revisions.get()
    forget_expert(large, "E1")
    make_draft(draft_job, **draft_job.arguments)
    make_files(revision)
    assert not DraftFile.objects.exists()
    assert list(RevisionFile.objects.values_list("named", flat=True)) == [False] * 5
