from concurrent.futures import ThreadPoolExecutor, wait

import pytest
from django.db import connection

from surveys.common.editing import editing
from surveys.domain.answers import count_answers
from surveys.domain.shipped_scales import SHIPPED_SCALES
from surveys.domain.snapshot import CANNOT_JUDGE, NO_ANSWER
from surveys.models import Change, Rating, Response
from surveys.questionnaire import views
from surveys.rounds.workflow import open_round
from surveys.scales.factor_scales import give_scale
from tests.site import fields_of, link_of, rating_key, save, snapshot_of, submit, term, url


@pytest.fixture
def severity(open_study):
    return rating_key(open_study, "FM1", "S")


def first_response(study):
    return snapshot_of(study).rounds[-1].responses[0]


def first_step(study):
    return f"{link_of(study)}mode-{study.failure_modes.first().pk}/"


def test_an_answer_sent_twice_is_stored_once(open_study, severity):
    replies = [save(open_study, {severity: "4"}, at=1000).json() for _ in range(2)]
    assert [(reply["newer"], reply["refused"]) for reply in replies] == [({}, [])] * 2
    assert list(Rating.objects.values_list("term", flat=True)) == ["5"]
    assert not Change.objects.filter(kind="answer").exists()


def test_a_request_sent_twice_does_not_overrule_itself(client, open_study, severity):
    answers = [
        {"question": severity, "value": "4", "at": 1000},
        {"question": f"not-my-row:{open_study.failure_modes.first().pk}", "value": "1", "at": 2000},
    ]
    body = {"round": open_study.rounds.get().pk, "answers": answers}
    for _ in range(2):
        reply = client.post(f"{link_of(open_study)}save/", body, content_type="application/json").json()
        assert (reply["newer"], reply["refused"]) == ({}, [])
        assert first_response(open_study).ratings[0].tolist() == [CANNOT_JUDGE] * 3


def test_a_late_request_does_not_overwrite_a_newer_answer(open_study, severity):
    save(open_study, {severity: "7"}, at=2000)
    assert save(open_study, {severity: "4"}, at=1000).json()["newer"] == {
        severity: term(open_study, "S", "8")
    }
    assert Rating.objects.get().term == "8"


def test_choosing_the_same_term_again_also_outlasts_a_late_request(open_study, severity):
    for position, at in (("4", 1000), ("4", 3000), ("7", 2000)):
        save(open_study, {severity: position}, at=at)
    assert Rating.objects.get().term == "5"


def test_a_device_with_a_fast_clock_cannot_lock_an_answer(client, open_study, severity):
    save(open_study, {severity: "4"}, at=2**50)
    client.post(first_step(open_study), fields_of(client.get(first_step(open_study))) | {severity: "8"})
    assert Rating.objects.get().term == "9"


@pytest.mark.django_db(transaction=True)
def test_requests_that_race_leave_the_latest_answer(open_study, severity):
    link_of(open_study)

    def send(position):
        try:
            return save(open_study, {severity: str(position)}, at=1000 + position).status_code
        finally:
            connection.close()

    with ThreadPoolExecutor(5) as pool:
        assert set(pool.map(send, [3, 9, 0, 7, 1, 8, 2, 6, 4, 5])) == {200}
    assert (Response.objects.count(), Rating.objects.get().term) == (1, "10")


def test_cannot_judge_is_kept_apart_from_no_answer(open_study, severity):
    save(open_study, {severity: str(CANNOT_JUDGE)})
    assert first_response(open_study).ratings[0].tolist() == [CANNOT_JUDGE, NO_ANSWER, NO_ANSWER]


def test_one_impossible_answer_does_not_take_the_others_with_it(open_study, study, severity):
    elsewhere, occurrence = rating_key(study, "FM1", "S"), rating_key(open_study, "FM1", "O")
    reply = save(open_study, {severity: "10", elsewhere: "1", "nonsense": "1", occurrence: "2"}).json()
    assert reply["refused"] == [severity, elsewhere, "nonsense"]
    assert first_response(open_study).ratings[0].tolist() == [NO_ANSWER, 2, NO_ANSWER]


def test_a_comment_survives_characters_that_databases_refuse(open_study):
    save(open_study, {f"comment:{open_study.failure_modes.first().pk}": "Leaks\x00 <b>daily</b> \ud83d"})
    assert first_response(open_study).comments == {"FM1": "Leaks <b>daily</b> ?"}


@pytest.mark.parametrize(
    "body",
    [
        "",
        "[]",
        "{}",
        '{"round": 1, "answers": [1]}',
        '{"round": 1, "answers": [{"question": "a"}]}',
        "[" * 9999,
    ],
)
def test_a_malformed_request_is_refused_with_a_reason(client, open_study, body):
    reply = client.post(f"{link_of(open_study)}save/", body, content_type="application/json")
    assert (reply.status_code, "Expected" in reply.json()["message"]) == (400, True)


def test_a_submitted_answer_can_be_corrected_and_goes_on_counting(facilitator, open_study, severity):
    save(open_study, {severity: "4"}, at=1)
    submit(open_study)
    submit(open_study)
    assert Change.objects.filter(field="submitted").count() == 1
    facilitator.post(url("reopen-response", open_study, Response.objects.get().pk))
    save(open_study, {severity: "5"})
    assert count_answers(snapshot_of(open_study)).responses["E1"].ratings[0, 0] == 5
    change = Change.objects.get(kind="answer")
    assert (change.expert, change.field, change.before, change.after) == ("E1", "FM1 Severity", "5", "6")


def answer_late(client, study, severity, end_the_round):
    page = fields_of(client.get(first_step(study)))
    end_the_round()
    return client.post(first_step(study), page | {severity: "3"})


def test_an_answer_from_before_the_actions_never_counts_as_a_reassessment(client, open_study, severity):
    def reassess():
        with editing(open_study, None):
            open_round(open_study, "reassessment", cells=[["FM1", "S"]])

    assert "This round has ended" in answer_late(client, open_study, severity, reassess).text
    assert list(Rating.objects.values_list("response__round__number", "term")) == [(1, "4")]


def test_an_answer_from_a_page_with_another_scale_is_asked_again(facilitator, open_study, severity):
    def give(name):
        facilitator.post(url("close-study", open_study))
        with editing(open_study, None):
            give_scale(open_study.factors.get(code="S"), SHIPPED_SCALES[name], warn=print)
        facilitator.post(url("reopen-study", open_study))

    give("Five words")
    very_high = term(open_study, "S", "Very high")
    for name in ("Seven words", "Severity 1-10, process"):
        give(name)
        for sent in (very_high, "4"):  # The second is from a page of release 1.0.
            assert save(open_study, {severity: sent}).json()["refused"] == [severity]
    assert not Rating.objects.exists()


def test_an_answer_to_a_round_that_was_taken_back_is_refused_aloud(client, facilitator, open_study, severity):
    def start_again():
        for route in ("withdraw-round", "open-study"):
            facilitator.post(url(route, open_study))

    assert "could not be saved" in answer_late(client, open_study, severity, start_again).text
    assert not Rating.objects.exists()


def test_a_form_posted_to_a_closed_study_can_be_sent_again(client, facilitator, open_study, severity):
    closed = answer_late(
        client, open_study, severity, lambda: facilitator.post(url("close-study", open_study))
    )
    assert closed.status_code == 410 and not Rating.objects.exists()
    facilitator.post(url("reopen-study", open_study))
    client.post(first_step(open_study), fields_of(closed))
    assert Rating.objects.get().term == "4"


def test_a_stale_form_says_that_a_newer_answer_was_kept(client, open_study, severity):
    stale = fields_of(client.get(first_step(open_study)))
    save(open_study, {severity: "7"}, at=int(stale["shown_at"]) + 1)
    page = client.post(first_step(open_study), stale | {severity: "2"}, follow=True)
    assert page.redirect_chain[0][0].endswith("?not-saved=newer")
    assert fields_of(page)[severity] == term(open_study, "S", "8")


def test_an_old_offline_answer_never_moves_past_a_submitted_one(client, facilitator, open_study, severity):
    def answer_elsewhere_and_start_again():
        save(open_study, {severity: "8"})
        submit(open_study)
        facilitator.post(url("open-study", open_study), {"after": 1})

    answer_late(client, open_study, severity, answer_elsewhere_and_start_again)
    assert list(Rating.objects.values_list("term", flat=True)) == ["9"]


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize(("route", "status"), [("remove-mode", 200), ("remove-expert", 404)])
def test_a_first_answer_that_meets_a_removal_is_refused_aloud(
    facilitator, open_study, severity, monkeypatch, route, status
):
    removed = (open_study.failure_modes if route == "remove-mode" else open_study.experts).first()

    def remove_then_save(visit, answers):
        monkeypatch.undo()
        facilitator.post(url(route, open_study, removed.pk))
        return views.save_answers(visit, answers)

    monkeypatch.setattr(views, "save_answers", remove_then_save)
    reply = save(open_study, {severity: "3"})
    assert (reply.status_code, reply.json().get("refused", [severity])) == (status, [severity])
    assert not Response.objects.exists()


@pytest.mark.django_db(transaction=True)
def test_an_answer_waits_for_a_removal_that_has_begun(open_study, severity):
    link_of(open_study)

    def answer():
        try:
            return save(open_study, {severity: "3"}).json()["refused"]
        finally:
            connection.close()

    with ThreadPoolExecutor(1) as pool:
        with editing(open_study, None):
            open_study.failure_modes.first().delete()
            reply = pool.submit(answer)
            assert not wait([reply], timeout=0.3).done
        assert reply.result() == [severity]


def test_an_overruled_comment_is_kept_in_the_history(open_study):
    comment = f"comment:{open_study.failure_modes.first().pk}"
    save(open_study, {comment: "ok"}, at=2000)
    save(open_study, {comment: "A long note from the cellar"}, at=1000)
    assert Change.objects.get(kind="answer").before == "A long note from the cellar"
