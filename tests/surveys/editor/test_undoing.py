import random
from dataclasses import replace

import pytest

from tests.site import command, snapshot_of, type_in
from tests.surveys.editor.worksheets import PANEL, column, worksheet


def test_two_people_conflict_only_in_the_same_cell(facilitator, owner, plant):
    study = worksheet(plant, answers=PANEL)
    type_in(owner, study, "FM1", "cause", "Rust", seen="Worn seal")
    type_in(owner, study, "FM1", "rating:O", "7", seen="3")
    assert type_in(facilitator, study, "FM1", "detection", "Leak test", seen="").status_code == 200
    for key, seen, theirs in (("cause", "Worn seal", "Rust"), ("rating:O", "3", "7")):
        reply = type_in(facilitator, study, "FM1", key, "5", seen=seen)
        assert (reply.status_code, reply.json()["theirs"]) == (409, theirs)
    assert (column(study, "cause")[0], column(study, "detection")[0]) == ("Rust", "Leak test")
    command(owner, study, "remove", rows=["FM1", "FM4"])
    for code in ("FM1", "FM4"):  # One is retired, and one deleted.
        assert f"{code} has been removed" in type_in(facilitator, study, code, "cause", "x").json()["problem"]


def test_every_command_is_undone_and_done_again_exactly(facilitator, plant):
    study, chance, done = worksheet(plant, answers=PANEL), random.Random(3), []
    typed = {
        "step": "Cap",
        "structure:1": "Line",
        "rating:S": "3",
        "after:O": "1",
        "action:description": "Fix",
    }
    steps = [("set", key, value) for key, value in typed.items()] + [("set", key, "") for key in typed]
    steps += [
        (do, key, "") for do in ("add", "duplicate", "up", "down", "split") for key in ("cause", "name")
    ]
    steps += [
        (do, "rating:S", "") for do in ("remove", "share", "unshare") * 2 + ("add_action", "accept_panel")
    ]

    def state():
        return replace(snapshot_of(study), removed_codes={})

    for do, key, value in chance.sample(steps, len(steps)):
        before, rows = state(), chance.sample(column(study, "code"), 2)
        edits = [{"row": rows[0], "column": key, "value": value}] * (do == "set")
        if token := command(facilitator, study, do, rows=rows, column=key, edits=edits).json().get("undo"):
            after, token = state(), command(facilitator, study, "undo", token=token).json()["undo"]
            assert state() == before, (do, key)
            command(facilitator, study, "undo", token=token)
            assert state() == after, (do, key)
            done.append(do)
    assert len(set(done)) > 8


@pytest.mark.parametrize("codes", [["FM1"], ["FM4", "FM1"], ["FM1", "FM2", "FM3", "FM4"]])
def test_deleted_rows_return_to_the_top(facilitator, plant, codes):
    study = worksheet(plant)
    before = snapshot_of(study)
    token = command(facilitator, study, "remove", rows=codes).json()["undo"]
    command(facilitator, study, "undo", token=token)
    assert snapshot_of(study) == before


def test_undo_leaves_someone_elses_later_edit_alone(facilitator, owner, plant):
    study = worksheet(plant)
    token = type_in(facilitator, study, "FM1", "cause", "Mine").json()["undo"]
    type_in(owner, study, "FM1", "cause", "Theirs")
    assert command(facilitator, study, "undo", token=token).status_code == 422
    token = command(facilitator, study, "add", rows=["FM4"]).json()["undo"]
    type_in(owner, study, "FM5", "cause", "Theirs")
    assert command(facilitator, study, "undo", token=token).status_code == 422
    assert column(study, "cause")[::4] == ["Theirs", "Theirs"]
