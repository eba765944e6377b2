import pytest

from tests.site import command, type_in, url
from tests.surveys.editor.worksheets import PANEL, ROWS, cells, column, rated, worksheet


def test_an_effect_that_is_split_off_has_its_own_severity(facilitator, plant):
    for source in ("FM1", "FM3"):
        study = worksheet(plant, [("Fill", "Leak", "Spill", cause) for cause in "ABCD"])
        type_in(facilitator, study, source, "rating:S", "7")
        command(facilitator, study, "share", rows=[source, "FM1", "FM2", "FM3", "FM4"], column="rating:S")
        shared = column(study, "shares")
        token = command(facilitator, study, "split", rows=["FM3", "FM4"], column="effect").json()["undo"]
        assert rated(study) == "7* 7* 7* 7*"
        token = command(facilitator, study, "undo", token=token).json()["undo"]
        assert column(study, "shares") == shared
        command(facilitator, study, "undo", token=token)
        type_in(facilitator, study, "FM3", "rating:S", "3")
        assert rated(study) == "7* 7* 3* 3*"


def test_a_row_that_gets_another_effect_stops_sharing_severity(facilitator, plant):
    study = worksheet(plant, [("Fill", "Leak", "Spill", cause) for cause in "ABC"])
    type_in(facilitator, study, "FM1", "rating:S", "7")
    command(facilitator, study, "share", rows=["FM1", "FM2", "FM3"], column="rating:S")
    command(facilitator, study, "split", rows=["FM3"], column="name")
    type_in(facilitator, study, "FM1", "effect", "SPILL")
    assert column(study, "shares") == [{}, {"S": "FM1"}, {"S": "FM1"}]
    token = type_in(facilitator, study, "FM3", "effect", "Stain").json()["undo"]
    assert (column(study, "shares"), rated(study)) == ([{}, {"S": "FM1"}, {}], "7* 7* 7*")
    command(facilitator, study, "undo", token=token)
    assert column(study, "shares") == [{}, {"S": "FM1"}, {"S": "FM1"}]


def test_mending_an_effects_spelling_changes_no_rating_and_says_what_it_does(facilitator, plant):
    study = worksheet(plant, answers=[{"FM1": "10 2 2", "FM3": "5 2 2"}])
    command(facilitator, study, "share", rows=["FM1", "FM3"], column="rating:S")
    assert "FM3" in type_in(facilitator, study, "FM1", "after:S", "6").json()["note"]
    assert "FM3" in type_in(facilitator, study, "FM1", "effect", "Spill.").json()["note"]
    assert (rated(study), rated(study, after_action=True)) == ("10 - 10* -", "6* - 6* -")


@pytest.mark.parametrize("parting", ["split", "unshare"])
@pytest.mark.parametrize("has_action", [False, True])
def test_a_row_leaves_another_rows_result_behind(facilitator, plant, parting, has_action):
    study = worksheet(plant, ROWS[:2], actions=[{"failure_mode": "FM2", "description": "Guard"}] * has_action)
    type_in(facilitator, study, "FM1", "rating:S", "8")
    command(facilitator, study, "share", rows=["FM1", "FM2"], column="rating:S")
    type_in(facilitator, study, "FM1", "after:S", "5")
    command(facilitator, study, parting, rows=["FM2"], column="effect" if parting == "split" else "rating:S")
    note = type_in(facilitator, study, "FM2", "rating:S", "9").json()["note"]
    assert (rated(study), rated(study, after_action=True)) == ("8* 9*", "5* 5*" if has_action else "5* -")
    assert ("FM2" in note) == has_action


@pytest.mark.parametrize(("after", "ranked_by"), [("7", "10*"), ("4", "4*")])
def test_a_severity_that_an_action_left_unchanged_follows_its_correction(
    facilitator, plant, after, ranked_by
):
    study = worksheet(plant, ROWS[:1])
    for key, value in (("rating:S", "7"), ("rating:O", "3"), ("after:S", after), ("after:O", "3")):
        type_in(facilitator, study, "FM1", key, value)
    type_in(facilitator, study, "FM1", "rating:O", "5")
    token = type_in(facilitator, study, "FM1", "rating:S", "10").json()["undo"]
    assert [rated(study, factor, after_action=True) for factor in "SO"] == [ranked_by, "3*"]
    command(facilitator, study, "undo", token=token)
    assert (rated(study), rated(study, after_action=True)) == ("7*", f"{after}*")


def test_a_waiting_severity_after_action_follows_too_but_a_pasted_one_wins(facilitator, plant):
    def paste(*lines):
        heading = "ID\tStep\tFailure mode\tEffect\tS\tCause\tNew S"
        facilitator.post(url("paste-rows", study), {"rows": "\n".join([heading, *lines])})

    study = worksheet(plant, [])
    paste("A\tFill\tLeak\tSpill\t6\tSeal", "B\tFill\tLeak\tSpill\t6\tDirt\t6")
    token = type_in(facilitator, study, "A", "rating:S", "9").json()["undo"]
    assert column(study, "after_action") == [{}, {"S": "9"}]
    command(facilitator, study, "undo", token=token)
    command(facilitator, study, "accept_imported")
    assert rated(study, after_action=True) == "6* 6*"
    paste("B\tFill\tLeak\tSpill\t9\tDirt\t4")
    assert (rated(study), rated(study, after_action=True)) == ("9* 9*", "4* 4*")


@pytest.mark.parametrize("way", ["pasted", "form of 1.0"])
def test_the_severity_follows_the_effect_however_it_is_changed(facilitator, plant, way):
    study = worksheet(plant, [("Fill", "Leak", "Spill", cause) for cause in "ABC"])
    type_in(facilitator, study, "FM1", "rating:S", "7")
    command(facilitator, study, "share", rows=["FM1", "FM2", "FM3"], column="rating:S")
    if way == "pasted":
        facilitator.post(url("paste-rows", study), {"rows": "ID\tFailure mode\tEffect\nFM1\tLeak\tFire"})
    else:
        facilitator.post(url("modes", study) + "?edit=FM1", {"do": "edit", "name": "Leak", "effect": "Fire"})
    type_in(facilitator, study, "FM1", "rating:S", "10")
    assert (column(study, "shares"), rated(study)) == ([{}, {}, {"S": "FM2"}], "10* 7* 7*")


def test_the_severity_offered_is_one_that_can_be_shared(facilitator, plant):
    study = worksheet(plant, answers=PANEL)
    type_in(facilitator, study, "FM1", "after:S", "5")
    [effect] = facilitator.get(url("shared-severity", study)).context["listing"].page
    assert effect.choices == [("9", "FM1"), ("4", "FM2")]


def test_one_effect_is_offered_one_severity(facilitator, plant):
    study = worksheet(plant, answers=PANEL)
    [effect] = facilitator.get(url("shared-severity", study)).context["listing"].page
    assert (effect.text, effect.choices, rated(study)) == ("Spill", [("9", "FM3"), ("4", "FM2")], "9 4 9 -")
    page = facilitator.post(url("shared-severity", study), {"source": "FM3"}, follow=True)
    assert "FM2 4 → 9" in page.text and rated(study) == "9 9 9 -"
    assert [state for *_, state in cells(facilitator, study, "rating:S")] == ["panel-rating shared"] * 2 + [
        ""
    ]
    opened = facilitator.get(url("rating", study), {"code": "FM1", "column": "rating:O"}).context
    assert [(term.label, count) for term, count in opened["terms"] if count] == [("4", 1), ("2", 1)]
