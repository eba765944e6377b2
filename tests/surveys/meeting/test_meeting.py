import re

import pytest
from django.test import Client
from django.urls import reverse

from scoring.analysis import analyse
from surveys.common.editing import editing
from surveys.common.jobs.worker import run_waiting_jobs
from surveys.meeting.joining import room_code
from surveys.meeting.moves import MOVES
from surveys.models import Action, Guest, Job, Rating, Response, Vote
from surveys.questionnaire import visit
from surveys.rounds.links import replace_link
from tests.site import fresh, link_of, rating_key, save, snapshot_of, store, term, url
from tests.studies import document, response
from tests.surveys.meeting.room import SCRIPT, Room, cell_key

SURVEY = {
    "E1": {"A": (3, 5, 5), "B": (5, 5, 5)},
    "E2": {"A": (4, 5, 5), "B": (5, 5, 5)},
    "E3": {"A": (8, 5, 5), "B": (5, 5, 5)},
}


@pytest.fixture
def room(facilitator, plant):
    return Room(facilitator, store(plant, document(SURVEY)), [("A", "S"), ("A", "O"), ("B", "S")])


def mean(study, row, factor, when="today"):
    sheet = analyse(snapshot_of(study)).worksheet
    return getattr(sheet, when).mean_ranks[sheet.rows[row], "SOD".index(factor)]


def without_form_keys(page):
    return re.sub(r'name="(csrfmiddlewaretoken|form_key)" value="\w+"', "", page.text)


def test_nothing_tells_one_hidden_vote_from_another(room, facilitator):
    def all_that_others_see():
        routes = ("results-json", "export-study", "history", "collect")
        pages = [room.page(), room.page("meeting-shortlist"), room.page("minutes")]
        pages += [facilitator.get(url(route, room.study)) for route in routes]
        news = Client().get(f"{room.phone_of('E2')}news/").json()
        texts = [re.sub(r'data-(seen|state)="[^"]*"', "", without_form_keys(page)) for page in pages]
        return texts, news["state"], news["screen"], fresh(room.study).version

    room.do("ask")
    study = snapshot_of(room.study)
    room.votes(E1="1")
    low = all_that_others_see()
    room.votes(E1="10")
    assert all_that_others_see() == low and snapshot_of(room.study) == study
    assert room.page().context["voted"] == 1

    room.do("reveal")
    assert mean(room.study, "A", "S") == pytest.approx((10 + 4 + 8) / 3)
    columns = [column["counts"] for column in room.page().context["columns"]]
    assert columns == [{"3": 1, "4": 1, "8": 1}, {"10": 1}]


def test_the_last_ballot_is_the_answer_and_the_earlier_ones_are_kept(room):
    room.do("ask")
    room.votes(E1="1", E2="2", E3=None)
    room.do("reveal", "vote-again")
    assert mean(room.study, "A", "S") == 1.5 and room.page().context["columns"] == []
    room.votes(E1="6", E3="8")
    room.do("reveal", "vote-again", "reveal")  # Nobody votes in the third.
    assert (mean(room.study, "A", "S"), Vote.objects.count()) == (pytest.approx((6 + 4 + 8) / 3), 5)
    room.agree("9", "It reaches the operator")
    assert mean(room.study, "A", "S") == 9
    room.do("vote-again", "park")
    assert mean(room.study, "A", "S") == pytest.approx(6)


@pytest.mark.parametrize("move", ["park", "end"])
def test_hidden_votes_count_when_the_cell_is_left(room, move):
    room.do("ask")
    room.votes(E1="10", E2="10", E3="10")
    room.do(move)
    assert mean(room.study, "A", "S") == pytest.approx(10)


def test_a_late_vote_lands_nowhere_and_a_repeated_one_changes_nothing(room):
    room.do("ask")
    first = room.meeting.ballot
    room.vote("E1", "7", at=2000)
    assert room.vote("E1", "2", at=1000).json() == {"chosen": term(room.study, "S", "7")}
    for moves in (["reveal"], ["vote-again"], ["park", "ask"], ["end"]):
        room.do(*moves)
        statuses = [room.vote(*each, first).status_code for each in (("E1", "7"), ("E1", "3"), ("E2", "3"))]
        assert statuses == [200, 400, 400]
    assert list(Vote.objects.values_list("ballot", "expert__code", "term")) == [(first.pk, "E1", "7")]


def test_a_second_tab_or_a_double_press_skips_nothing(room):
    assert [name for name, move in MOVES.items() if move.leads_to in move.allowed_in] == ["agree"]
    room.do("ask", "park")
    seen = room.meeting.moves
    room.do("ask", "park")
    assert not any(room.does(move, seen=seen) for move in MOVES)
    room.do("ask")
    assert not room.does("ask") and room.meeting.ballot.codes == ("B", "S")
    room.do("park")
    assert not room.does("ask")
    room.do("ask", cell=cell_key(room.study, "A", "S"))
    assert (room.meeting.ballot.codes, room.meeting.ballot.number) == (("A", "S"), 2)


def test_a_poll_with_no_news_is_one_query_that_no_limit_counts(room, django_assert_num_queries, monkeypatch):
    room.do("ask")
    address = f"{room.phone_of('E1')}news/"
    seen = {"X-State-Seen": Client().get(address).json()["state"]}
    room.votes(E2="3")
    with monkeypatch.context() as patch, django_assert_num_queries(1):
        patch.setattr(visit.link_requests, "most_a_minute", 0)
        assert Client().get(address, headers=seen).status_code == 204
    room.do("reword", row="A", name="Seal leaks")
    assert "Seal leaks" in Client().get(address, headers=seen).json()["screen"]


def test_the_rooms_code_opens_the_meeting_alone_and_only_while_it_lasts(room, client):
    room.do("ask")
    door = reverse("join-meeting", args=[room_code(room.meeting)])
    known, new, stranger = (
        room.knock(name, key * 32) for name, key in (("expert e1", "a"), ("Fitter", "b"), ("X", "c"))
    )
    assert room.knock("Fitter", "b" * 32) == new
    assert not any("Failure A" in client.get(address).text for address in (door, known))
    assert room.vote(known, "5").status_code == 400

    waiting = room.page().context["waiting"]
    assert [expert and expert.code for _guest, expert in waiting] == ["E1", None, None]
    room.do("let-in", guest=waiting[0][0].pk, expert=waiting[0][1].pk)
    room.do("let-in", guest=waiting[1][0].pk)
    assert not room.does("let-in", guest=waiting[1][0].pk)
    assert [room.vote(each, "5").status_code for each in (known, new)] == [200, 200]
    assert set(Vote.objects.values_list("expert__name", flat=True)) == {"Expert E1", "Fitter"}
    assert {client.get(re.sub("^/[a-z]+/", "/r/", each)).status_code for each in (door, known)} == {404}

    replace_link(room.study.experts.get(code="E1"), revoked=True)
    assert room.vote(known, "6").status_code == 404
    room.do("end")
    assert [client.get(each).status_code for each in (door, stranger)] == [404, 404]
    assert "Failure A" not in client.get(new).text and not Guest.objects.exclude(name="")


def test_the_presenter_edits_the_study_without_leaving_the_cell(room):
    room.do("ask")
    ballot, expert = room.meeting.ballot, room.study.experts.get(code="E3")
    room.do("add-cause", row="A", cause="Worn seal")
    new = room.study.failure_modes.get(cause="Worn seal")
    assert (new.name, new.shares) == ("Failure A", {"S": "A"})
    assert room.meeting.round.cells == [["A", "S"], ["A", "O"], [new.code, "O"], [new.code, "D"], ["B", "S"]]

    assert not room.does("reword", row="A", name="Mine", **{"seen-name": "What another tab showed"})
    assert not room.does("record-action", row="A", description="Fit a guard", due="soon")
    room.do("record-action", row="A", description="Fit a guard", owner="Maintenance", due="2031-01-31")
    assert list(room.meeting.actions.all()) == list(
        Action.objects.filter(owner="Maintenance", due="2031-01-31")
    )

    assert not room.does("enter-vote", ballot=ballot.pk, expert=expert.pk, answer="11")
    room.do("enter-vote", ballot=ballot.pk, expert=expert.pk, answer="۹")
    room.facilitator.post(url("remove-expert", room.study, expert.pk))
    room.do("reveal")
    [entered] = room.meeting.round.responses.all()
    assert (entered.entered_by_facilitator, entered.ratings.get().term, room.meeting.ballot) == (
        True,
        "9",
        ballot,
    )


def test_a_meeting_needs_no_experts_and_no_survey(facilitator, plant):
    start = document(SURVEY, experts=[], rounds=[])
    start["failure_modes"][1]["shares"] = {"S": "A"}
    room = Room(facilitator, store(plant, start))
    assert room.meeting.round.cells == [["A", "S"], ["A", "O"], ["A", "D"], ["B", "O"], ["B", "D"]]
    for label in "92345":
        room.do("ask", "reveal")
        room.agree(label)
        assert room.page("meeting-shortlist").status_code == 200
    room.do("end")
    assert analyse(snapshot_of(room.study)).worksheet.today.rpn().tolist() == [54, 180]
    assert room.meeting.shortlist_after == [["B", 1]]


def test_after_a_reassessment_the_meeting_rates_the_plant_as_it_is_now(facilitator, plant):
    start, later = document(SURVEY), [response(code, {"A": (..., 2, ...)}) for code in SURVEY]
    start["rounds"].append({"purpose": "reassessment", "cells": [["A", "O"]], "responses": later})
    room = Room(facilitator, store(plant, start), [("A", "O")])
    room.do("ask", "reveal")
    assert room.page().context["earlier"].answers == {"2": 3}
    room.agree("3")
    assert [mean(room.study, "A", "O", when) for when in ("initial", "today")] == [pytest.approx(5), 3]


def test_the_rest_of_the_site_waits_for_the_meeting_and_goes_on_after_it(room, facilitator, client):
    study, link = room.study, link_of(room.study)

    def press(route, **fields):
        facilitator.post(url(route, study), fields)
        return fresh(study).stage, study.rounds.count()

    assert client.get(link).url == room.phone_of("E1")
    question = rating_key(study, "A", "S")
    assert save(study, {question: term(study, "S", "1")}).json()["refused"] == [question]
    assert {press(route, after=2) for route in ("close-study", "withdraw-round", "open-study")} == {
        ("open", 2)
    }
    assert facilitator.get(url("rating-sheet", study)).status_code == 302

    room.do("ask")
    room.votes(E1="9")
    assert not room.does("end", withdraw="") and room.meeting.state == "voting"
    room.do("end")
    assert {press(route) for route in ("reopen-study", "withdraw-round")} == {("closed", 2)}
    assert client.get(link).status_code == 410
    for route in ("collect", "paper", "second-look", "results", "history", "reports", "meeting", "preview"):
        assert facilitator.get(url(route, study)).status_code == 200
    run_waiting_jobs()
    assert not Job.objects.filter(status=Job.Status.FAILED)
    assert press("open-study", after=2) == ("open", 3)
    assert client.get(room.phone_of("E1")).url == link


def test_taking_a_meeting_back_leaves_the_survey_as_it_was(room, facilitator):
    ratings = Rating.objects.count(), Response.objects.count()
    room.do("end", withdraw="")
    facilitator.post(url("reopen-study", room.study))
    assert (fresh(room.study).stage, room.study.rounds.count(), room.study.meetings.count()) == ("open", 1, 0)
    assert (Rating.objects.count(), Response.objects.count()) == ratings


def test_bad_input_is_refused_and_a_retired_row_is_passed_over(room, client):
    with editing(room.study, None):
        room.study.failure_modes.filter(code="A").update(retired=True)
    room.do("ask")
    assert room.meeting.ballot.codes == ("B", "S")
    ballot = room.meeting.ballot.pk
    for sent in ({"ballot": ballot, "rating:": "4"}, {"ballot": "9" * 30, "rating:": "-2"}, {}):
        assert client.post(f"{room.phone_of('E1')}vote/", sent, headers=SCRIPT).status_code == 400
    room.do("reveal")
    bad = [
        ("agree", {}),
        ("agree", {"term": "-2"}),
        ("park", {"reason": "\0"}),
        ("dance", {}),
        ("let-in", {"guest": 10**30}),
    ]
    assert not any(room.does(move, **fields) for move, fields in bad)
    assert not Vote.objects.exists()
