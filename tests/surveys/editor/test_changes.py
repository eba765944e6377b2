import random
from contextlib import suppress

import pytest

from surveys.common.editing import editing
from surveys.domain.snapshot import FailureMode
from surveys.editor import changes
from surveys.editor.changes import Edit
from surveys.errors import InputError
from surveys.models import Action
from surveys.storage.storing import store_snapshot
from tests.site import snapshot_of
from tests.surveys.editor.worksheets import column, rated, worksheet


def do(study, change, *arguments, **options):
    with editing(study, None):
        return change(study, *arguments, **options)


def type_in(study, *cells, **options):
    do(study, changes.set_cells, None, [Edit(*cell, **options) for cell in cells])


def test_a_spanning_text_is_edited_once_and_experts_stay_with_their_step(plant):
    study = worksheet(plant, experts=[{"code": "E1", "name": "Ana", "steps": ["Fill"]}])
    type_in(
        study, ("FM2", "step", "Dose\r\nand fill"), ("FM1", "effect", "Fire"), ("FM4", "structure:0", "Line")
    )
    assert column(study, "step") == ["Dose\nand fill"] * 3 + ["Cap"]
    assert column(study, "effect") == ["Fire", "Fire", "Spill", "Returns"]
    assert column(study, "structure") == [(), (), (), ("Line",)]
    assert study.experts.get().steps == ["Dose\nand fill"]
    type_in(study, ("FM2", "effect", "Smell"), alone=True)
    assert column(study, "effect")[:2] == ["Fire", "Smell"]


def test_rows_are_added_and_moved_where_one_is(plant):
    study = worksheet(plant, answers=[{"FM1": "9", "FM2": "4"}])
    for kind in ("cause", "name", "step"):
        do(study, changes.insert_below, "FM1", kind)
    assert column(study, "code") == ["FM1", "FM5", "FM2", "FM6", "FM3", "FM7", "FM4"]
    assert rated(study) == "9 9 4 - - - -"
    do(study, changes.move, "FM4", "step", up=True)
    do(study, changes.move, "FM1", "name", up=False)
    do(study, changes.move, "FM2", up=False)
    assert column(study, "code") == ["FM6", "FM1", "FM5", "FM2", "FM3", "FM4", "FM7"]
    assert column(study, "name")[1:5] == ["Leak", "Leak", "Overfill", "Overfill"]
    assert rated(study) == "- 9 9 4 - - -"


def test_whatever_is_done_the_spans_are_those_of_the_same_rows_stored_anew(plant):
    study, chance = worksheet(plant), random.Random(1)
    for _ in range(20):
        code = chance.choice(column(study, "code"))
        key = chance.choice(["structure:1", "step", "name", "effect", "cause"])
        with suppress(InputError):
            chance.choice(
                [
                    lambda code, key: type_in(
                        study, (code, key, chance.choice("AB")), alone=chance.random() < 0.5
                    ),
                    lambda code, key: do(study, changes.move, code, key, up=chance.random() < 0.5),
                    lambda code, key: do(study, changes.insert_below, code, key),
                    lambda code, key: do(study, changes.duplicate, code),
                    lambda code, key: do(study, changes.remove_rows, [code]),
                ]
            )(code, key)
        anew = store_snapshot(snapshot_of(study), plant)
        spans = [sorted(each.spans.values_list("column", "text")) for each in (study, anew)]
        assert spans[0] == spans[1]


def test_sharing_is_undone_without_losing_a_rating(plant):
    study = worksheet(plant, answers=[{"FM1": "9", "FM2": "4"}])
    with pytest.raises(changes.CellError, match="FM1 would lose"):
        do(study, changes.share, ["FM1"], "FM3")
    do(study, changes.share, ["FM2", "FM3", "FM4"], "FM1")
    assert rated(study) == "9 9 9 9"
    do(study, changes.unshare, None, "FM2")
    assert rated(study) == "9 4 9 9"
    do(study, changes.remove_rows, ["FM1"])
    assert (column(study, "retired")[0], rated(study)) == (True, "9 4 9 9")
    do(study, changes.unshare, None, "FM1")
    assert rated(study) == "9 4 9* 9*"
    assert column(study, "shares") == [{}, {}, {}, {"S": "FM3"}]
    circle = [FailureMode("A", "a", shares={"S": "B"}), FailureMode("B", "b", shares={"S": "A"})]
    with pytest.raises(changes.CellError, match="A cannot take the rating of B"):
        do(study, changes.add_rows, circle)


def test_ratings_are_agreed_accepted_and_withdrawn(plant):
    study = worksheet(plant, answers=[{"FM1": "9 2", "FM2": "4"}, {"FM1": "6"}])
    type_in(study, ("FM2", "rating:S", "۷"), ("FM3", "rating:S", "2,0"), ("FM1", "after:O", "1"))
    assert (rated(study), rated(study, "O", after_action=True)) == ("8 7* 2* -", "1* - - -")
    assert do(study, changes.accept_panel, None) == 2
    assert (rated(study), rated(study, "O")) == ("8* 7* 2* -", "2* - - -")
    type_in(study, ("FM2", "rating:S", ""), ("FM1", "after:O", ""))
    assert (rated(study), study.rounds.count()) == ("8* 4 2* -", 1)


def test_an_agreement_is_withdrawn_though_an_expert_who_is_left_out_rated_after_it(plant):
    experts = [{"code": "E1", "name": "Visitor", "weight": 0}]
    later = {"responses": [{"expert": "E1", "ratings": {"FM1": {"S": "2"}}}]}
    rounds = [{"agreed": {"FM1": {"S": {"label": "9"}}}}, later]
    study = worksheet(plant, version=2, experts=experts, rounds=rounds, settings={"expert_weights": "given"})
    assert rated(study) == "9* - - -"
    type_in(study, ("FM1", "rating:S", ""))
    assert rated(study) == "- - - -"


def test_an_action_is_typed_into_its_cells(plant):
    study = worksheet(plant)
    cells = {"status": "do", "due": "25.3.2040", "owner": "Ana", "description": "New seal"}
    type_in(study, *(("FM1", f"action:{field}", value, "") for field, value in cells.items()))
    action = Action.objects.get()
    assert (action.status, str(action.due), action.owner) == ("done", "2040-03-25", "Ana")
    assert action.done_at
    type_in(study, ("FM1", "action:status", "in progress", "Done"))
    assert Action.objects.get().done_at is None


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        (("FM2", "rating:O", "11"), "FM2, Occurrence: “11” is not on the scale"),
        (("FM2", "name", " "), "FM2, Failure mode: a failure mode needs a name"),
        (("FM2", "cause", "x" * 32_001), "FM2, Cause: the limit is 32000"),
        (("FM2", "action:owner", "Ana"), "FM2, Owner: first write"),
        (("FM2", "extra:Gone", "x"), "FM2, Gone: the worksheet has no such column"),
        (("FM2", "cause", "Mine", "What I saw"), "FM2, Cause: someone else"),
    ],
)
def test_bad_input_names_the_cell_and_the_cause_and_changes_nothing(plant, cell, message):
    study = worksheet(plant)
    before = snapshot_of(study)
    with pytest.raises(changes.CellError, match=message):
        type_in(study, ("FM1", "cause", "Fine"), cell)
    assert snapshot_of(study) == before
