from datetime import timedelta

import pytest
import segno
from django.utils import timezone
from django_tasks_db.models import DBTaskResult

from surveys.common.jobs.worker import run_waiting_jobs
from surveys.models import Job, Response
from tests.site import fresh, link_of, notices, rating_key, save, submit, url

with_jobs = pytest.mark.django_db(transaction=True)


@pytest.fixture
def panel(open_study):
    """E1 has submitted, E2 is part-way, E3 has not started, and E4 has no address."""
    for code in ("E1", "E2", "E3"):
        open_study.experts.filter(code=code).update(email=f"{code.lower()}@example.org")
    for code in ("E1", "E2"):
        save(open_study, {rating_key(open_study, "FM1", "S"): "3"}, code)
    submit(open_study, "E1")
    return open_study


def test_progress_tells_the_three_states_apart(facilitator, panel):
    page = facilitator.get(url("collect", panel))
    assert page.context["counts"] == {"submitted": 1, "part_way": 1, "not_started": 2}
    progress = [row["progress"] for row in page.context["listing"].page]
    assert [(each.state, each.answered, each.asked) for each in progress] == [
        ("submitted", 1, 24),
        ("part-way", 1, 24),
        ("not-started", 0, 24),
        ("not-started", 0, 24),
    ]
    assert "1 of 4" in page.text and "1 of 24" in page.text


def test_without_a_mail_server_inviting_warns_and_queues_nothing(facilitator, panel):
    assert notices(facilitator.post(url("invite", panel), follow=True)) == ["warning"]
    assert not Job.objects.exists()


@with_jobs
def test_reminders_reach_those_who_have_not_submitted_once_each(facilitator, panel, inbox):
    page = facilitator.post(url("remind", panel), follow=True)
    facilitator.post(url("remind", panel))
    run_waiting_jobs()
    assert {address: len(mails) for address, mails in inbox.items()} == {
        "e2@example.org": 1,
        "e3@example.org": 1,
    }
    assert f"http://testserver{link_of(panel, 'E3')}" in inbox["e3@example.org"][0].get_content()
    # The whole questionnaire's minutes would be untrue for E2, who is part-way.
    assert ["It takes about" in inbox[f"e{n}@example.org"][0].get_content() for n in (2, 3)] == [False, True]
    assert "Nothing was sent to Technician" in page.text
    assert link_of(panel, "E3") not in str(list(Job.objects.values()))


@with_jobs
def test_an_invitation_is_in_the_experts_language_and_a_title_cannot_add_headers(facilitator, panel, inbox):
    panel.experts.filter(code="E3").update(language="tr")
    facilitator.post(url("details", panel), {"title": "Line 2 & <b>\r\nBcc: other@example.org"})
    facilitator.post(url("invite", panel), {"expert": "E3"})
    run_waiting_jobs()
    [[mail]] = inbox.values()
    assert mail["Subject"].strip() == "Görüşünüz isteniyor: Line 2 & <b> Bcc: other@example.org"
    assert mail["Bcc"] is None and "Merhaba Production assistant," in mail.get_content()
    assert "Line 2 & <b>" in mail.get_content()


@with_jobs
def test_a_reminder_goes_out_before_the_deadline_that_stands(facilitator, panel, inbox):
    for days in (5, 9):
        facilitator.post(url("deadline", panel), {"deadline": timezone.localdate() + timedelta(days=days)})
    run_waiting_jobs()
    assert not inbox
    due = DBTaskResult.objects.order_by("run_after").values_list("run_after", flat=True)
    assert [(moment.date() - timezone.localdate()).days for moment in due] == [3, 7]
    DBTaskResult.objects.update(run_after=timezone.now())
    run_waiting_jobs()
    assert {address: len(mails) for address, mails in inbox.items()} == {
        "e2@example.org": 1,
        "e3@example.org": 1,
    }


def test_a_renewed_link_replaces_the_old_one_and_keeps_the_answers(client, facilitator, panel):
    old, expert = link_of(panel, "E2"), panel.experts.get(code="E2")
    facilitator.post(url("revoke-link", panel, expert.pk))
    assert client.get(old).status_code == 404
    assert "Revoked" in facilitator.get(url("collect", panel)).text
    facilitator.post(url("renew-link", panel, expert.pk))
    assert client.get(old).status_code == 404
    assert "Continue" in client.get(link_of(panel, "E2")).text


def test_a_qr_code_holds_the_experts_link(facilitator, panel):
    [card] = facilitator.get(url("qr-codes", panel), {"expert": "E2"}).context["cards"]
    drawn = segno.make(f"http://testserver{link_of(panel, 'E2')}", error="m").svg_data_uri(scale=5)
    assert card["image"] == drawn


def test_a_study_opens_once_however_often_the_button_is_pressed(facilitator, draft):
    for _ in range(2):
        facilitator.post(url("open-study", draft))
    assert (fresh(draft).stage, draft.rounds.count()) == ("open", 1)


def test_a_study_without_experts_does_not_open(facilitator, draft):
    draft.experts.all().delete()
    assert "Add at least one expert" in facilitator.post(url("open-study", draft), follow=True).text
    assert fresh(draft).stage == "draft"


def test_only_a_round_without_answers_can_be_taken_back(facilitator, panel):
    submit(panel, "E2")
    facilitator.post(url("open-study", panel), {"after": 1})
    for _ in range(2):
        page = facilitator.post(url("withdraw-round", panel), follow=True)
    assert notices(page) == ["error"]
    assert (panel.rounds.count(), Response.objects.count()) == (1, 2)


def test_an_unfinished_response_can_be_read_and_counted(facilitator, panel):
    response = Response.objects.get(expert__code="E2")
    assert "Severity</bdi>: <bdi>4</bdi>" in facilitator.get(url("response", panel, response.pk)).text
    facilitator.post(url("count-response", panel, response.pk))
    assert facilitator.get(url("results", panel)).context["results"].submitted == 2


def test_closing_names_those_whose_answers_will_not_count(facilitator, panel):
    [warning] = facilitator.post(url("close-study", panel), follow=True).context["messages"]
    named = [expert.code for expert in panel.experts.all() if expert.name in warning.message]
    assert (warning.level_tag, named, fresh(panel).stage) == ("warning", ["E2"], "closed")


def test_a_deadline_cannot_lie_in_the_past(facilitator, panel, draft):
    for study, route in ((panel, "deadline"), (draft, "open-study")):
        page = facilitator.post(url(route, study), {"deadline": "2020-01-01"}, follow=True)
        assert "has already passed" in page.text and not study.rounds.exclude(deadline=None)


def test_an_open_progress_page_follows_the_experts(facilitator, panel):
    seen = {"X-State-Seen": facilitator.get(url("collect", panel)).context["state"]}
    assert facilitator.get(url("collect", panel), headers=seen).status_code == 204
    submit(panel, "E2")
    assert "2 of 4 submitted" in facilitator.get(url("collect", panel), headers=seen).text


def test_links_that_work_on_this_computer_only_are_warned_of_before_any_is_mailed(
    facilitator, draft, settings
):
    for address, warned in (("http://127.0.0.1:8000", True), ("http://risk.example.org", False)):
        settings.SITE_URL = address
        page = facilitator.get(url("collect", draft))
        assert page.context["only_local"] == ("--host" in page.text) == warned


def test_signing_in_again_after_a_button_leads_back_to_its_page(client, panel):
    reply = client.post(url("deadline", panel), headers={"Referer": url("collect", panel)})
    assert reply.url == f"/sign-in/?next={url('collect', panel)}"
