"""What Progress says of experts' mail, and whom its buttons reach."""

import re

import pytest

from surveys.common.editing import editing
from surveys.common.jobs.worker import run_waiting_jobs
from surveys.models import Job, Study
from tests.mail_server import run_jobs_that_are_due_later
from tests.site import fields_of, link_of, rating_key, save, submit, url


@pytest.fixture
def panel(inbox, open_study):
    for code in ("E1", "E2", "E3"):
        open_study.experts.filter(code=code).update(email=f"{code.lower()}@example.org")
    return open_study


@pytest.fixture
def press(facilitator, panel, inbox):
    """Returns the mails that the button has sent."""

    def post(route, **fields):
        inbox.clear()
        facilitator.post(url(route, panel), fields)
        run_waiting_jobs()
        return inbox.counts()

    return post


def shown(client, study):
    delivery = client.get(url("collect", study)).context["delivery"]
    states = {
        trouble["state"]: {
            reason.partition("It said: ")[2]: codes(experts) for reason, experts in trouble["reasons"].items()
        }
        for trouble in delivery["troubles"]
    }
    return states, codes(delivery["not_invited"])


def codes(experts):
    return [expert.code for expert in experts]


def change_address(client, study, code, address):
    page = url("expert", study, study.experts.get(code=code).pk)
    assert client.post(page, fields_of(client.get(page)) | {"email": address}).status_code == 302


def test_each_button_mails_just_its_own_group_with_the_mail_that_it_missed(facilitator, panel, inbox, press):
    inbox.refusals = {"e2@example.org": "550 Mailbox full", "e3@example.org": "451 Greylisted"}
    assert press("remind") == {"e1@example.org": 1}
    change_address(facilitator, panel, "E4", "e4@example.org")
    troubles = {"not-delivered": {"550 Mailbox full": ["E2"]}, "delayed": {"451 Greylisted": ["E3"]}}
    assert shown(facilitator, panel) == (troubles, ["E4"])
    assert "1 not delivered" in facilitator.get(url("collect", panel)).text
    inbox.refusals = {}
    assert press("invite", only="not-invited") == {"e4@example.org": 1}
    assert press("invite", only="not-invited") == press("invite", only="nonsense") == {}
    assert press("invite", only="not-delivered") == {"e2@example.org": 1}
    assert inbox["e2@example.org"][0]["Subject"].startswith("Reminder")
    press("invite", only="delayed")
    run_jobs_that_are_due_later()
    assert (inbox.counts(), shown(facilitator, panel)) == ({"e3@example.org": 1}, ({}, []))


def test_a_corrected_address_ends_the_misdelivered_link_and_is_mailed_at_once(
    client, facilitator, panel, inbox, press
):
    press("invite")
    misdelivered, untouched = link_of(panel, "E1"), [link_of(panel, code) for code in ("E2", "E4")]
    for code, address in (("E1", "right@example.org"), ("E2", "E2@example.org"), ("E4", "e4@example.org")):
        change_address(facilitator, panel, code, address)
    assert [client.get(link).status_code for link in (misdelivered, *untouched)] == [404, 200, 200]
    assert shown(facilitator, panel) == ({}, ["E1", "E4"])
    assert panel.changes.get(field="link renewed").subject == "E1"
    assert press("invite", expert="E1") == {"right@example.org": 1}
    assert (
        client.get(re.search(r"/r/\w+/", inbox["right@example.org"][0].get_content())[0]).status_code == 200
    )


def test_a_delayed_reminder_is_dropped_once_the_expert_has_submitted(panel, inbox, press):
    inbox.refusals = {"e1@example.org": "451 Greylisted"}
    press("remind", expert="E1")
    save(panel, {rating_key(panel, "FM1", "S"): "3"})
    submit(panel)
    inbox.refusals = {}
    run_jobs_that_are_due_later()
    assert (inbox, Job.objects.get(title="Reminder").mail_state) == ({}, "not-needed")


def test_an_expert_whom_the_round_asks_nothing_gets_no_mail(facilitator, panel, press):
    with editing(panel, None):
        panel.experts.filter(code="E2").update(steps=["A step with no rows"])
    assert "e2@example.org" in press("remind")  # The factors are still theirs to compare.
    Job.objects.all().delete()
    with editing(panel, None):
        Study.objects.filter(pk=panel.pk).update(settings=panel.settings | {"factor_weights": "equal"})
    assert press("remind") == {"e1@example.org": 1, "e3@example.org": 1}
    assert shown(facilitator, panel) == ({}, [])
