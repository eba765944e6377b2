"""What the facilitator is told, and what experts keep, once a study has had several rounds."""

import pytest

from surveys.actions.candidates import candidates
from surveys.domain.answers import count_answers
from surveys.models import Action, Rating, Response
from surveys.questionnaire.saving import now_in_milliseconds
from tests.site import (
    command,
    fields_of,
    fresh,
    link_of,
    notices,
    rating_key,
    save,
    snapshot_of,
    store,
    submit,
    term,
    url,
)
from tests.studies import document, response

RATINGS = {"A": (8, 6, 5), "B": (4, 5, 5)}


def with_rounds(plant, *later, submitted=True):
    first = {"responses": [response("E1", RATINGS, submitted=submitted)]}
    return store(plant, document({"E1": RATINGS}, rounds=[first, *later]))


def counted(study):
    return count_answers(snapshot_of(study)).responses["E1"].ratings.tolist()


@pytest.mark.parametrize(
    ("between", "occurrence"),
    [
        ({"purpose": "influences", "responses": [{"expert": "E1", "influences": []}]}, "6"),
        ({"purpose": "second-look", "responses": [response("E1", {"A": (..., 2, ...)})]}, "2"),
        (
            {
                "purpose": "reassessment",
                "responses": [response("E1", {"A": (None, 2, ...)}, submitted=False)],
            },
            "2",
        ),
    ],
)
def test_a_full_round_goes_on_from_unfinished_ratings_without_copying_them(
    client, facilitator, plant, between, occurrence
):
    study = with_rounds(plant, between, submitted=False)
    stored = Rating.objects.count()
    facilitator.post(url("open-study", study), {"after": 2})
    page = fields_of(client.get(f"{link_of(study)}mode-{study.failure_modes.first().pk}/"))
    assert page[rating_key(study, "A", "S")] == term(study, "S", "8")
    assert page[rating_key(study, "A", "O")] == term(study, "O", occurrence)
    submit(study)
    assert counted(study) == [[7, int(occurrence) - 1, 4], [3, 4, 4]]
    results = facilitator.get(url("reports", study)).context["results"]
    assert (Rating.objects.count(), results.submitted, results.part_way, results.unfinished) == (
        stored,
        1,
        0,
        0,
    )


def test_a_full_round_that_nobody_answered_is_taken_back_though_someone_was_part_way(facilitator, plant):
    study = with_rounds(plant, submitted=False)
    before = snapshot_of(study).rounds
    facilitator.post(url("open-study", study), {"after": 1})
    facilitator.post(url("withdraw-round", study))
    assert snapshot_of(study).rounds == before


def test_a_failure_mode_added_in_a_later_round_shows_as_unanswered(facilitator, plant):
    study = with_rounds(plant, {})
    save(study, {rating_key(study, "A", "S"): "1"})
    submit(study)
    assert "unanswered" not in facilitator.get(url("collect", study)).text
    command(facilitator, study, "add")
    assert "3 unanswered" in facilitator.get(url("collect", study)).text
    page = facilitator.get(url("response", study, Response.objects.get(round__number=2).pk)).text
    assert (page.count("<i>as before</i>"), page.count("<i>unanswered</i>")) == (5, 3)


@pytest.mark.parametrize(
    ("round_", "advice"),
    [
        ({}, "open their link again"),
        ({"purpose": "second-look", "cells": [["A", "O"]]}, "open their link again"),
        ({"purpose": "reassessment", "cells": [["A", "O"]]}, "New full round"),
        ({"purpose": "influences"}, "New full round"),
    ],
)
def test_the_advice_on_asking_about_a_new_failure_mode_fits_the_round(facilitator, plant, round_, advice):
    assert advice in command(facilitator, with_rounds(plant, round_), "add").json()["note"]


def test_a_closed_full_round_needs_only_to_be_reopened(facilitator, study):
    facilitator.post(url("close-study", study))
    assert "Reopen the study" in command(facilitator, study, "add").json()["note"]


def test_a_failure_mode_that_nobody_could_judge_is_still_to_be_reassessed(facilitator, plant):
    unsure = {"purpose": "reassessment", "responses": [response("E1", {"A": (None, None, None)})]}
    study = with_rounds(plant, unsure)
    Action.objects.create(failure_mode=study.failure_modes.first(), description="Guard", status="done")
    assert [each.suggested for each in candidates(study)] == [True, False]
    assert "<bdi>Failure A</bdi>" in facilitator.get(url("reassessment", study)).text


def test_late_answers_stay_in_their_reassessment_and_withdraw_nothing(client, facilitator, plant):
    study = with_rounds(plant, {"purpose": "reassessment", "cells": [["A", "S"], ["A", "O"]]})
    ended = fresh(study).current_round.pk
    save(study, {rating_key(study, "A", "S"): "1"}, at=1)
    facilitator.post(url("open-study", study), {"after": 2})
    late = [
        {"question": rating_key(study, "A", factor), "value": value, "at": now_in_milliseconds()}
        for factor, value in (("S", "-2"), ("O", "1"))
    ]
    client.post(f"{link_of(study)}save/", {"round": ended, "answers": late}, content_type="application/json")
    submit(study)
    reassessed, full = (round_.responses[0].ratings[0].tolist() for round_ in snapshot_of(study).rounds[1:])
    assert (reassessed, full, counted(study)[0]) == ([-2, 1, -1], [-1, -1, -1], [7, 1, 4])


def test_a_deadline_that_changed_meanwhile_is_not_overwritten(facilitator, plant):
    study = with_rounds(plant)
    seen = {"seen": fields_of(facilitator.get(url("collect", study)))["seen"]}
    facilitator.post(url("deadline", study), seen | {"deadline": "2099-01-01"})
    page = facilitator.post(url("deadline", study), seen | {"deadline": "2099-02-02"}, follow=True)
    assert notices(page) == ["success", "error"]
    assert str(fresh(study).current_round.deadline) == "2099-01-01"
