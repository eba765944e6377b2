from django.utils import timezone

from scoring.common import store as results_store
from scoring.models import StoredResult
from surveys.common.jobs.worker import run_waiting_jobs
from surveys.models import Study
from tests.site import url
from tests.surveys.actions.test_pages import days_from_now, with_actions


def top_risks(client, plant):
    studies = client.get(url("plant", plant)).context["studies"]
    return [shortlist.value and [risk["code"] for risk in shortlist.value] for _, shortlist in studies]


def test_a_view_works_out_one_study_and_then_none(viewer, plant, draft, transactional_db, monkeypatch):
    for _ in range(3):
        with_actions(plant)
    assert top_risks(viewer, plant) == [["FM6", "FM5"], None, None]
    assert StoredResult.objects.count() == 1
    run_waiting_jobs()
    monkeypatch.delattr(results_store, "_analysis")
    assert top_risks(viewer, plant) == [["FM6", "FM5"]] * 3


def test_open_and_overdue_actions_are_counted_without_those_of_deleted_studies(viewer, plant):
    late = {"due": str(days_from_now(-1))}
    with_actions(plant, late, {"status": "in-progress"}, late | {"status": "done"})
    deleted = with_actions(plant, late, title="Old line")
    Study.objects.filter(pk=deleted.pk).update(deleted_at=timezone.now())
    page = viewer.get(url("plant", plant)).text
    assert "2 open actions, 1 overdue" in page
    assert "Old line" not in page
