"""What an expert sees of the others in a second look."""

import re

import pytest
from django.test import Client

from tests.scoring.confidence.panels import COMMENTS, NAMES, vying_document, words
from tests.site import fields_of, link_of, rating_key, save, snapshot_of, store, submit, term
from tests.studies import response

SECOND_LOOK = {"purpose": "second-look", "cells": [["B", "O"]], "responses": []}


@pytest.fixture
def first_round():
    study = vying_document()
    study["rounds"][0]["responses"][1]["shared_comments"] = ["B"]
    return study


def second_look(plant, study, *between):
    return store(plant, study | {"rounds": [*study["rounds"], *between, SECOND_LOOK]})


def step_of(study, code="E1"):
    return f"{link_of(study, code)}mode-{study.failure_modes.get(code='B').pk}/"


def seen_by(study, code="E1"):
    return Client().get(step_of(study, code))


def comments_seen(study, code):
    return re.findall(r'<li class="written"><bdi>(.*?)</bdi></li>', seen_by(study, code).text)


def test_an_expert_sees_their_answer_the_distribution_and_the_comments_let_through(plant, first_round):
    study = second_look(plant, first_round)
    page = seen_by(study)
    assert fields_of(page)[rating_key(study, "B", "O")] == term(study, "O", "3")
    assert rating_key(study, "B", "S") not in page.text
    assert "3 Your earlier answer 1 of 4 chose this 4 1 of 4 chose this 5 6 7 8 9 2 of 4 chose this" in words(
        page
    )
    assert comments_seen(study, "E1") == ["Twice last &lt;b&gt;winter&lt;/b&gt;"]
    assert comments_seen(study, "E2") == []


def test_a_cell_that_they_never_rated_does_not_skip_those_before_it(plant, first_round):
    del first_round["rounds"][0]["responses"][0]["ratings"]["D"]
    first_round["rounds"].append(SECOND_LOOK | {"cells": [[code, "O"] for code in "ABD"]})
    study = store(plant, first_round)

    def welcome():
        page = Client().get(link_of(study)).context
        return page["route"].has_started, page["done"], page["route"].positions[page["resume"]]

    assert welcome() == (False, 0, 0)
    save(study, {rating_key(study, "A", "O"): "2"})
    assert welcome() == (True, 1, 1)


def test_no_page_holds_anything_about_another_expert(plant, first_round):
    study = second_look(plant, first_round)
    home, step = link_of(study), step_of(study)
    secrets = [*NAMES[1:], "example.org", COMMENTS["E4"], *(link_of(study, f"E{n}") for n in (2, 3, 4))]
    for address in (home, step, f"{step}nearby/", f"{home}review/"):
        page = Client().get(address)
        assert page.status_code == 200
        assert not [secret for secret in secrets if secret in page.text]
        assert not re.search(r"\bE[234]\b", page.text.replace(home, ""))


def test_the_page_is_the_same_whoever_gave_which_answer(plant, first_round):
    study = second_look(plant, first_round)

    def shown():
        return re.sub(r"\d{13}", "the time", seen_by(study).text)

    before, responses = shown(), study.rounds.first().responses
    spare = study.experts.create(code="E5", name="Stand-in")
    second, third = (study.experts.get(code=code) for code in ("E2", "E3"))
    for old, new in ((second, spare), (third, second), (spare, third)):
        responses.filter(expert=old).update(expert=new)
    assert shown() == before


def test_comments_come_in_no_stable_order(plant, first_round):
    remarks = [f"Remark {number}" for number in range(12)]
    for number, remark in enumerate(remarks):
        first_round["experts"].append({"code": f"X{number}", "name": f"Operator {number}"})
        given = response(f"X{number}", {"B": (5, 5, 5)}, comments={"B": remark}, shared_comments=["B"])
        first_round["rounds"][0]["responses"].append(given)
    study = second_look(plant, first_round)
    one, other = comments_seen(study, "E1"), comments_seen(study, "E3")
    assert one != other and sorted(one) == sorted(other) != one
    assert [text for text in one if text in remarks] != remarks


@pytest.mark.parametrize(("gaps", "shown"), [(1, True), (2, False)])
@pytest.mark.parametrize("gap", [{"submitted": False}, {"ratings": {"B": {"O": None}}}, {"ratings": {}}])
def test_fewer_than_three_answers_show_no_distribution(plant, first_round, gap, gaps, shown):
    for given in first_round["rounds"][0]["responses"][-gaps:]:
        given |= gap
    page = seen_by(second_look(plant, first_round))
    assert ("chose this" in page.text, "<meter" in page.text) == (shown, shown)


def test_answers_of_this_round_do_not_show_to_others(plant, first_round):
    study = second_look(plant, first_round)
    before = words(seen_by(study))
    comment = f"comment:{study.failure_modes.get(code='B').pk}"
    save(study, {rating_key(study, "B", "O"): "0", comment: "On second thoughts"}, "E2")
    submit(study, "E2")
    assert words(seen_by(study)) == before


def test_a_later_look_shows_the_latest_answers_and_no_comment_that_was_replaced(plant, first_round):
    changed = response("E2", {"B": (..., 3, ...)}, comments={"B": "I was wrong"})
    study = second_look(plant, first_round, SECOND_LOOK | {"responses": [changed]})
    page, question = seen_by(study), rating_key(study, "B", "O")
    spread = page.context["feedback"].spreads[question]
    assert (spread.counts, spread.total) == ({"3": 2, "4": 1, "9": 1}, 4)
    assert fields_of(page)[question] == term(study, "O", "3")
    assert comments_seen(study, "E1") == []


def test_keeping_an_answer_without_javascript_changes_nothing(plant, first_round):
    study = second_look(plant, first_round)
    Client().post(step_of(study), fields_of(seen_by(study)))
    submit(study)
    [later] = snapshot_of(study).rounds[1].responses
    assert later.submitted and (later.ratings == -1).all()


def test_the_rating_from_before_an_action_stands_where_the_expert_could_not_judge_it(plant, first_round):
    unsure = {"purpose": "reassessment", "responses": [response("E1", {"B": (..., None, ...)})]}
    study = second_look(plant, first_round, unsure)
    page = seen_by(study)
    assert fields_of(page)[rating_key(study, "B", "O")] == term(study, "O", "3")
    assert words(page) == words(seen_by(second_look(plant, first_round, SECOND_LOOK)))


def test_another_experts_name_is_withheld_from_what_has_been_done(plant, first_round):
    done = {"failure_mode": "B", "description": "Expert E2 replaced the seal", "status": "done"}
    first_round["experts"][1]["name"] = "Expert E2"
    rounds = [*first_round["rounds"], SECOND_LOOK | {"purpose": "reassessment"}]
    study = store(plant, first_round | {"rounds": rounds, "actions": [done]})
    assert "(name withheld) replaced the seal" in words(seen_by(study))
