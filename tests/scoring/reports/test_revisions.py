import json

import pytest
from django.db.models import F

from scoring.comparisons import before_after
from scoring.models import RevisionFile
from scoring.reports.as_issued import study_as_issued
from scoring.reports.files import ISSUED_FILES
from scoring.reports.revisions import make_files
from surveys.common.editing import editing
from surveys.common.jobs.worker import run_waiting_jobs
from surveys.models import Rating
from tests.scoring.reports.conftest import NAME
from tests.scoring.reports.opening import csv_records, pdf_pages
from tests.scoring.reports.test_downloads import add_action, text_of
from tests.site import notices, snapshot_of, store, url
from tests.studies import document, response, results_of


def issue(client, study):
    return client.post(url("issue-report", study), {"after": study.revisions.count()})


def issued(client, study, name, number=1, **query):
    return client.get(url("revision-file", study, number, name), query)


def put_fm2_first(study):
    with editing(study, None):
        Rating.objects.filter(failure_mode__code="FM2").update(term=9)
        study.current_round.responses.update(version=F("version") + 1)


def test_a_revision_holds_the_study_and_downloads_unchanged_as_that_moves_on(facilitator, viewer, small):
    def everything():
        names = [*ISSUED_FILES, "study.json", "results.json"]
        return {name: issued(facilitator, small, name).content for name in names}

    assert issue(facilitator, small).url == url("revision", small, 1)
    before = everything()
    assert small.revisions.get().snapshot() == snapshot_of(small)
    assert json.loads(before["results.json"]) == results_of(json.loads(before["study.json"]))
    assert "Revision 1" in pdf_pages(before["report.pdf"])[0]
    assert small.changes.filter(kind="report", subject="Revision 1", user=facilitator.user).count() == 1

    put_fm2_first(small)
    make_files(small.revisions.get())
    assert everything() == before
    for name in ("report.pdf", "report.xlsx", "answers.csv"):
        assert NAME in text_of(issued(facilitator, small, name))
        assert NAME not in text_of(issued(viewer, small, name))
        assert (
            issued(facilitator, small, name, experts="codes").content == issued(viewer, small, name).content
        )
    assert issued(viewer, small, "study.json").status_code == 403


def test_a_double_click_issues_one(facilitator, large):
    for _ in range(2):
        assert facilitator.post(url("issue-report", large), {"after": 0}).url == url("revision", large, 1)
    assert large.revisions.count() == large.jobs.count() == 1


def test_nothing_is_issued_by_a_viewer_or_without_a_ranking(viewer, facilitator, small, draft):
    assert issue(viewer, small).status_code == 403
    pages = [each.get(url("reports", small)).text for each in (viewer, facilitator)]
    assert [url("issue-report", small) in page for page in pages] == [False, True]
    assert notices(facilitator.get(issue(facilitator, draft).url, follow=True)) == ["error"]
    assert not draft.revisions.exists()


def test_files_made_later_show_the_study_as_it_was_when_issued(facilitator, large):
    issue(facilitator, large)
    assert issued(facilitator, large, "ranking.csv").url == url("revision", large, 1)
    assert "<progress" in facilitator.get(url("revision", large, 1)).text
    put_fm2_first(large)
    run_waiting_jobs()
    assert csv_records(issued(facilitator, large, "ranking.csv").content)[0]["Code"] == "FM1"
    assert csv_records(facilitator.get(url("download", large, "ranking.csv")).content)[0]["Code"] == "FM2"


def test_files_whose_making_was_cut_off_are_made_when_the_page_is_opened(facilitator, large):
    issue(facilitator, large)
    large.jobs.all().delete()
    facilitator.get(url("revision", large, 1))
    run_waiting_jobs()
    assert RevisionFile.objects.count() == 9


def test_what_changed_is_measured_from_the_last_revision(facilitator, small):
    issue(facilitator, small)
    put_fm2_first(small)
    assert "revision 1" in pdf_pages(facilitator.get(url("download", small, "report.pdf")).content)[0]
    issue(facilitator, small)
    assert "revision 1" in pdf_pages(issued(facilitator, small, "report.pdf", 2).content)[0]
    assert "revision 2" in pdf_pages(facilitator.get(url("download", small, "report.pdf")).content)[0]


def test_two_revisions_are_compared_in_order_and_by_code_for_viewers(facilitator, viewer, large):
    issue(facilitator, large)
    put_fm2_first(large)
    add_action(facilitator, large, "Train the crew", owner=NAME)
    issue(facilitator, large)
    address = url("compare-revisions", large)
    response = facilitator.get(address, {"from": 2, "to": 1})
    ranking, *others = response.context["tables"]
    assert ranking.rows[0][:5] == ["FM2", "Failure FM2", 2, 1, "Up 1"]
    assert [table.title for table in others] == ["Answers", "Actions"]
    assert NAME in response.text
    assert NAME not in text_of(viewer.get(address, {"from": 1, "to": 2}))
    for bad in ({}, {"from": 1, "to": 1}, {"from": 1, "to": "9" * 30}, {"from": "\x00", "to": 2}):
        assert viewer.get(address, bad).url == url("reports", large)
    assert viewer.get(url("revision", large, 10**30)).status_code == 404


def test_named_members_approve_a_revision_and_its_files_stay(facilitator, viewer, outsider, small):
    def post(client, route, member=None):
        client.post(url(route, small, 1), {"member": member.user.pk} if member else {})
        return dict(small.revisions.get().approvals.values_list("approver", "approved_at"))

    issue(facilitator, small)
    files = list(RevisionFile.objects.values_list("content", flat=True))
    assert post(viewer, "approve-revision") == post(viewer, "name-approver", viewer) == {}
    assert post(facilitator, "name-approver", outsider) == {}
    assert post(facilitator, "name-approver", viewer) == {viewer.user.pk: None}
    assert post(facilitator, "approve-revision") == {viewer.user.pk: None}
    given = post(viewer, "approve-revision")
    assert given[viewer.user.pk] and post(viewer, "approve-revision") == given
    post(facilitator, "name-approver", facilitator)
    assert post(facilitator, "remove-approver", facilitator) == given
    assert post(facilitator, "remove-approver", viewer) == given
    assert small.changes.filter(field="approved", user=viewer.user).count() == 1
    assert list(RevisionFile.objects.values_list("content", flat=True)) == files

    RevisionFile.objects.filter(name="brief.pdf").delete()  # As release 1.0 issued it.
    assert list(viewer.get(url("revision", small, 1)).context["files"]) == list(ISSUED_FILES)[1:]


@pytest.mark.parametrize(("counted_as", "rpn"), [("reassessment", 50), ("second-look", 125)])
def test_files_that_are_made_again_keep_the_issued_numbers(facilitator, plant, counted_as, rpn):
    """Release 1.0 counted a partial reassessment as it counted a second look."""
    source = document({"E1": {"A": (5, 8, 5)}, "E2": {"A": (5, 8, 5)}})
    again = {"cells": [["A", "O"]], "responses": [response("E1", {"A": (..., 2, ...)})]}

    def with_round(purpose):
        return source | {"rounds": [*source["rounds"], again | {"purpose": purpose}]}

    study = store(plant, with_round("reassessment"))
    issue(facilitator, study)
    study.revisions.update(results_file=json.dumps(results_of(with_round(counted_as))))
    RevisionFile.objects.all().delete()
    make_files(study.revisions.get())
    [row] = csv_records(issued(facilitator, study, "ranking.csv").content)
    assert float(row["Classic RPN"]) == pytest.approx(rpn)
    assert before_after(study_as_issued(study.revisions.get())).rows[0][-1] == "1 of 2"
    issue(facilitator, study)
    [ranking, *_] = facilitator.get(url("compare-revisions", study), {"from": 1, "to": 2}).context["tables"]
    assert ("without a new answer" in ranking.note) == (counted_as == "second-look")
