"""What the home page and a plant's page say needs attention."""

from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from scoring.common import store as results_store
from surveys.common.jobs.worker import run_waiting_jobs
from surveys.models import Job, Membership, Plant, Role, Study
from tests.site import url
from tests.surveys.actions.test_pages import GUARD, days_from_now, with_actions

LATE = {"due": str(days_from_now(-1))}


def risks(page):
    """How many need an action, and the studies that are still being worked out."""
    return page.context["needing"], page.context["changed"]


def test_a_changed_study_is_named_as_such_until_the_worker_has_scored_it(
    facilitator, plant, draft, transactional_db
):
    first, second = with_actions(plant), with_actions(plant)
    assert risks(facilitator.get("/")) == (0, [second, first])
    run_waiting_jobs()
    assert risks(facilitator.get("/")) == risks(facilitator.get(url("plant", plant))) == (4, [])
    facilitator.post(url("actions", first), GUARD | {"code": "FM6"})
    assert risks(facilitator.get("/")) == (2, [first])
    run_waiting_jobs()
    assert risks(facilitator.get("/")) == (3, [])
    first.rounds.get().responses.update(submitted_at=None)
    assert risks(facilitator.get("/")) == (2, [first])


def test_only_the_members_own_living_studies_count(viewer, outsider, plant):
    due = with_actions(plant, LATE, {}, LATE | {"status": "done"}, review_due=str(days_from_now(30)))
    with_actions(plant, review_due=str(days_from_now(31)))
    hidden = {"title": "Old line", "review_due": LATE["due"]}
    Study.objects.filter(pk=with_actions(plant, LATE, **hidden).pk).update(deleted_at=timezone.now())
    with_actions(outsider.user.memberships.get().plant, LATE, **hidden)
    for address, listed in (("/", 1), (url("plant", plant), 2)):
        page = viewer.get(address)
        found = page.context
        assert (found["actions"].total, found["overdue"], found["reviews"]) == (listed, 1, [due])
        assert "Old line" not in page.text


def test_more_studies_and_plants_cost_no_more_queries_and_no_scoring(
    viewer, plant, transactional_db, monkeypatch
):
    def queries():
        for address in ("/", url("plant", plant)):
            Job.objects.all().delete()
            with monkeypatch.context() as patch, CaptureQueriesContext(connection) as captured:
                patch.delattr(results_store, "_analysis")
                viewer.get(address)
            yield len(captured)

    def before_and_after_scoring():
        counts = list(queries())
        viewer.get("/")
        run_waiting_jobs()
        return counts, list(queries())

    with_actions(plant, LATE, review_due=LATE["due"])
    few = before_and_after_scoring()
    for name in "ABC":
        other = Plant.objects.create(name=name)
        Membership.objects.create(plant=other, user=viewer.user, role=Role.VIEWER)
        for each in (plant, other):
            with_actions(each, LATE, {"proposed_due": "2090-01-01"}, review_due=LATE["due"])
    assert before_and_after_scoring() == few
