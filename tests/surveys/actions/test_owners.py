"""An owner's link, page and mail, and erasing an owner."""

import threading
from datetime import timedelta

import pytest
from django.db import connection
from django.db.models import F
from django.test import Client

from benchmarks.installation import wait_for
from riskapp.logs import SECRET_PATH
from surveys.actions.candidates import candidates
from surveys.actions.mail import mail_all_owners
from surveys.actions.views import my_actions
from surveys.common.jobs.worker import Worker, run_waiting_jobs
from surveys.common.rate_limit import RateLimit
from surveys.models import Action, Change, Owner
from tests.site import fields_of, url
from tests.surveys.actions.test_pages import days_from_now, with_actions
from tests.surveys.history.scanning import columns_holding, holds, readable

ADDRESS = "fitter@example.org"
FITTER = {"owner": "Işık Fitter", "owner_email": ADDRESS}


def owners(client, study):
    """By name: the owner's id and link."""
    rows = client.get(url("owners", study)).context["listing"].page
    return {person.name: (owner.pk, link) for person, owner, link in rows}


def own_actions(link):
    return [form.instance.description for form in Client().get(link).context["forms"]]


def report(link, action, **fields):
    return Client().post(link, {"action": action.pk, "status": "open", "evidence": ""} | fields)


@pytest.fixture
def planned(plant):
    return with_actions(plant, FITTER, {"failure_mode": "FM2", "description": "Theirs", "owner": "Stores"})


@pytest.fixture
def link(facilitator, planned):
    return owners(facilitator, planned)["Işık Fitter"][1]


def test_a_link_shows_its_owners_actions_in_the_plant_and_no_others(link, plant, outsider, facilitator):
    with_actions(
        plant,
        {"description": "Typed otherwise", "owner": " ISIK  fitter"},
        {"description": "Dropped", "status": "dropped"} | FITTER,
    )
    with_actions(outsider.user.memberships.get().plant, {"description": "Another plant's"} | FITTER)
    deleted = with_actions(plant, {"description": "Deleted"} | FITTER)
    facilitator.post(url("delete-study", plant, deleted.pk))
    assert own_actions(link) == ["Fit a guard", "Typed otherwise"]
    with_actions(
        plant, {"description": "A namesake's", "owner": "Işık Fitter", "owner_email": "b@example.org"}
    )
    assert own_actions(link) == ["Fit a guard"]
    theirs = Action.objects.get(description="Theirs")
    assert report(link, theirs, status="in-progress").status_code == 409
    assert not Action.objects.filter(status="in-progress").exists()


def test_a_link_is_secret_limited_and_can_be_ended(link, facilitator, planned, settings, monkeypatch):
    page, token = Client().get(link, headers={"Accept-Language": "fa"}), link.split("/")[-2]
    assert (page["Cache-Control"], dict(page.cookies), 'dir="rtl"' in page.text) == ("no-store", {}, True)
    assert not columns_holding(token) and token[:20] not in SECRET_PATH.sub("", link[:-5])
    assert Client().get(f"/r/{token}/").status_code == 404
    pk, _ = owners(facilitator, planned)["Işık Fitter"]
    facilitator.post(url("renew-owner-link", planned, pk))
    _, renewed = owners(facilitator, planned)["Işık Fitter"]
    assert (Client().get(link).status_code, own_actions(renewed)) == (404, ["Fit a guard"])
    with monkeypatch.context() as patch:
        patch.setattr(my_actions, "link_requests", RateLimit(1))
        assert [Client().get(renewed).status_code for _ in range(2)] == [200, 429]
    facilitator.post(url("revoke-owner-link", planned, pk))
    assert (owners(facilitator, planned)["Işık Fitter"][1], Client().get(renewed).status_code) == ("", 404)


def test_the_owner_reports_and_the_facilitator_decides(link, facilitator, planned):
    action, later = Action.objects.first(), str(days_from_now(9))
    for bad in (
        {"status": "dropped"},
        {"status": "done"},
        {"proposed_due": "2001-01-01"},
        {"evidence": "\0"},
    ):
        assert report(link, action, **bad).status_code == 400
    report(link, action, proposed_due=later, due=later, description="Nothing")
    assert Action.objects.values_list("due", "description").first() == (None, "Fit a guard")
    facilitator.post(url("answer-proposal", planned, action.pk), {"accept": "2090-01-01"})
    assert Action.objects.first().due is None
    facilitator.post(url("answer-proposal", planned, action.pk), {"accept": later})
    assert Action.objects.values_list("due", "proposed_due").first() == (days_from_now(9), None)

    shown = fields_of(Client().get(link)) | {"status": "done", "evidence": "Work order 7"}
    shown["proposed_due"] = str(days_from_now(12))  # It is dropped, which the second tap must not mind.
    assert [Client().post(link, shown).status_code for _ in range(2)] == [302, 302]
    assert planned.changes.get(field="status").by_owner
    assert Action.objects.first().awaits_verification and not candidates(planned)[0].suggested
    facilitator.post(url("verify-action", planned, action.pk))
    assert Action.objects.first().verified_by == "Facilitator" and candidates(planned)[0].suggested
    refused = report(link, action, evidence="It came loose")
    assert (refused.status_code, "It came loose" in refused.text) == (409, True)

    address = url("action", planned, action.pk)
    for change, verified_by in (
        ({"evidence": "Order 7"}, "Facilitator"),
        ({"description": "Another job"}, ""),
    ):
        facilitator.post(address, fields_of(facilitator.get(address)) | change)
        assert Action.objects.first().verified_by == verified_by
    facilitator.post(address, fields_of(facilitator.get(address)) | {"status": "open"})
    assert Action.objects.values_list("done_at", "reported_on", "verified_on").first() == (None, None, None)
    assert Client().post(link, shown).status_code == 400  # Their page is from before that.


def test_a_reassigned_action_leaves_the_old_link_and_address(link, facilitator, planned):
    address = url("action", planned, Action.objects.first().pk)
    facilitator.post(address, fields_of(facilitator.get(address)) | {"owner": "stores"})
    assert own_actions(link) == []
    [(_, theirs)] = owners(facilitator, planned).values()
    assert own_actions(theirs) == ["Fit a guard", "Theirs"]


def test_one_mail_at_most_weekly_and_only_with_news(inbox, plant, facilitator, settings):
    def mails_after(**time):
        Owner.objects.update(mailed_at=F("mailed_at") - timedelta(**time))
        Change.objects.update(at=F("at") - timedelta(**time))
        inbox.clear()
        mail_all_owners()
        mail_all_owners()
        run_waiting_jobs()
        return inbox.counts().get(ADDRESS, 0)

    study = with_actions(plant, FITTER, {"description": "Far off", "due": "2090-01-01"} | FITTER)
    assert mails_after(hours=2) == 0  # The site's address is not known yet.
    pk, link = owners(facilitator, study)["Işık Fitter"]
    facilitator.post(url("owner-language", study, pk), {"language": "tr"})
    address = url("action", study, Action.objects.first().pk)
    facilitator.post(address, fields_of(facilitator.get(address)) | {"description": "Fit a rail"})
    assert [mails_after(minutes=59), mails_after(minutes=2)] == [0, 1]
    body = inbox[ADDRESS][0].get_content()
    assert all(text in body for text in (link, "Fit a rail", "Far off", "Yeni"))
    assert mails_after(days=8) == 0
    Action.objects.filter(description="Far off").update(due=days_from_now(3))
    assert [mails_after(days=1), mails_after(days=6), mails_after(days=1)] == [1, 0, 1]
    assert "Fit a rail" not in inbox[ADDRESS][0].get_content()
    facilitator.post(url("revoke-owner-link", study, pk))
    assert mails_after(days=8) == 0


def test_actions_in_a_mail_that_failed_are_still_new(inbox, planned, facilitator):
    inbox.refusals[ADDRESS] = "550 No such user"
    for sent in ({}, {ADDRESS: 1}):
        facilitator.post(url("mail-owners", planned))
        run_waiting_jobs()
        assert inbox.counts() == sent
        inbox.refusals.clear()
        Owner.objects.update(mailed_at=F("mailed_at") - timedelta(days=7))


def test_the_worker_sends_the_mail_by_itself(inbox, planned, settings):
    settings.SITE_URL = "https://fmea.example.org"
    Change.objects.update(at=F("at") - timedelta(hours=2))
    worker = Worker()
    thread = threading.Thread(target=lambda: (worker.run(), connection.close()))
    thread.start()
    try:
        wait_for(lambda: inbox)
    finally:
        worker.stopping = True
        thread.join()
    assert "https://fmea.example.org/a/" in inbox[ADDRESS][0].get_content()


def test_an_erased_owner_is_left_nowhere(transactional_db, link, facilitator, planned, plant):
    other = with_actions(plant, FITTER | {"evidence": "Ask Işık Fitter"})
    facilitator.post(url("issue-report", planned), {"after": "0"})
    address = url("action", other, Action.objects.last().pk)
    facilitator.post(address, fields_of(facilitator.get(address)) | {"owner": "Stores"})
    pk, _ = owners(facilitator, planned)["Işık Fitter"]
    assert facilitator.post(url("erase-owner", planned, pk)).status_code == 302
    facilitator.get(url("revision", planned, 1))
    run_waiting_jobs()
    assert columns_holding("Işık Fitter", ADDRESS) == set()
    assert holds(readable(facilitator.get(url("revision-file", planned, 1, "report.xlsx")).content), "Stores")
    assert (Client().get(link).status_code, list(owners(facilitator, planned))) == (404, ["Stores"])


def test_erasing_an_expert_also_ends_their_link_as_an_owner(facilitator, plant):
    study = with_actions(plant, FITTER, experts=[{"code": "E1", "name": "Isik Fitter"}])
    [(_, link)] = owners(facilitator, study).values()
    facilitator.post(url("erase-expert", study, study.experts.get().pk))
    assert (columns_holding("Fitter", ADDRESS), Client().get(link).status_code) == (set(), 404)
    assert Action.objects.get().owner_email == ""
