import random
from dataclasses import replace

import pytest

from scoring.reports.files import FILES
from surveys.common.editing import editing
from surveys.common.jobs.worker import run_waiting_jobs
from surveys.editor import paging
from surveys.models import Action, Response
from surveys.rounds.workflow import open_round
from tests.riskapp.route_table import RULES
from tests.riskapp.test_routes import PARAMETERS
from tests.site import command, fields_of, fresh, rating_key, save, snapshot_of, submit, term, type_in, url
from tests.surveys.editor.worksheets import ROWS, column, rated, worksheet

PANEL = [{"FM1": "9 2 3", "FM2": "4 5 5", "FM3": "9 6 5"}, {"FM1": "9 4 3"}]


def shown(client, study, **asked):
    return [mode.code for mode in client.get(url("modes", study), asked).context["sheet"].modes]


def cells(client, study, key, **asked):
    sheet = client.get(url("modes", study), asked).context["sheet"]
    found = (cell for line in sheet.lines for cell in line.cells if cell.column.key == key)
    return [(cell.text, cell.lines, cell.state) for cell in found]


def test_cells_span_and_empty_columns_stay_away(facilitator, viewer, plant):
    actions = [{"failure_mode": "FM1", "description": text} for text in ("Guard", "Train")]
    study = worksheet(plant, answers=PANEL, actions=actions)
    command(facilitator, study, "add", rows=["FM3"])
    type_in(facilitator, study, "FM4", "rating:S", "2")
    assert cells(viewer, study, "step") == [("Fill", 5, ""), ("Cap", 1, "")]
    differs = "panel-rating differs"
    assert cells(viewer, study, "rating:S") == [
        ("9", 2, differs),
        ("4", 1, differs),
        ("9", 2, differs),
        ("2", 1, "agreed"),
    ]
    assert [text for text, *_ in cells(viewer, study, "rpn")] == ["81", "100", "270", "", ""]
    orders = {
        form: " ".join(
            each.key for each in viewer.get(url("modes", study), {"form": form}).context["sheet"].columns
        )
        for form in ("aiag", "vda")
    }
    assert orders["aiag"].startswith(
        "step name effect rating:S code cause rating:O rating:D rpn priority action:"
    )
    assert orders["vda"].startswith(
        "step effect rating:S name code cause rating:O rating:D priority rpn action:"
    )


def test_filters_reach_the_whole_study_and_pages_keep_a_step_together(facilitator, plant, monkeypatch):
    monkeypatch.setattr(paging, "ROWS_ON_A_PAGE", 3)
    rows = [*ROWS, *[("Box", "Torn", "", "")] * 3, *[("", "Lost", "", "")] * 4]
    study = worksheet(plant, rows, PANEL, actions=[{"failure_mode": "FM1", "description": "Guard"}])
    type_in(facilitator, study, "FM9", "special_class", "CC")
    assert [len(shown(facilitator, study, page=page)) for page in range(1, 6)] == [3, 1, 3, 3, 1]
    for asked, codes in [
        ({"edit": "FM11"}, ["FM11"]),
        ({"step": "FM6"}, ["FM5", "FM6", "FM7"]),
        ({"class": "CC"}, ["FM9"]),
        ({"priority": "H"}, ["FM3"]),
        ({"no_action": 1, "q": "LEAK"}, ["FM2"]),
        ({"page": "²\x00", "row": "\x00", "step": "FM4"}, ["FM4"]),
    ]:
        assert shown(facilitator, study, **asked) == codes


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


def test_a_spanning_text_is_one_line_of_history_that_each_row_finds(facilitator, plant):
    study = worksheet(plant)
    type_in(facilitator, study, "FM2", "step", "Dose")
    [change] = study.changes.filter(kind="failure-mode")
    assert (change.before, change.after, change.user) == ("Fill", "Dose", facilitator.user)
    found = [facilitator.get(url("history", study), {"q": code}).context["lines"] for code in ("FM3", "FM4")]
    assert list(map(len, found)) == [1, 0]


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


def test_undo_leaves_someone_elses_later_edit_alone(facilitator, owner, plant):
    study = worksheet(plant)
    token = type_in(facilitator, study, "FM1", "cause", "Mine").json()["undo"]
    type_in(owner, study, "FM1", "cause", "Theirs")
    assert command(facilitator, study, "undo", token=token).status_code == 422
    token = command(facilitator, study, "add", rows=["FM4"]).json()["undo"]
    type_in(owner, study, "FM5", "cause", "Theirs")
    assert command(facilitator, study, "undo", token=token).status_code == 422
    assert column(study, "cause")[::4] == ["Theirs", "Theirs"]


def test_a_study_with_no_experts_has_every_page_and_file(transactional_db, facilitator, plant):
    facilitator.post(
        url("plant", plant), fields_of(facilitator.get(url("plant", plant))) | {"title": "Line 2"}
    )
    study = plant.studies.get()
    facilitator.post(url("paste-rows", study), {"rows": "Failure mode\tS\tO\tD\nLeak\t8\t4\t5\nJam\t3\t3\t3"})
    type_in(facilitator, study, "FM1", "action:description", "New seal")
    type_in(facilitator, study, "FM1", "after:O", "2")
    scores = facilitator.get(url("results-json", study)).json()["methods"]["rpn-mean"]
    assert [scores[code]["score"] for code in ("FM1", "FM2")] == [80, 27]
    [warning] = facilitator.get(url("results", study)).context["board"]["lowered_before_done"]
    assert "Leak" in warning and "Jam" not in warning
    assert "experts=codes" not in facilitator.get(url("reports", study)).text
    pages = [
        url(route, study)
        for route, names in PARAMETERS.items()
        if names == ("study_id",) and RULES[route].get
    ]
    pages += [url("download", study, name) for name in FILES]
    for _before_and_after_the_jobs in range(2):
        assert [page for page in pages if facilitator.get(page, {"code": "FM1"}).status_code >= 500] == []
        pages = [url(route, study) for route in ("results", "confidence")]
        run_waiting_jobs()
    assert set(study.jobs.values_list("status", flat=True)) == {"done"}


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


def test_a_survey_after_agreed_ratings_shows_where_the_panel_differs(facilitator, plant):
    study = worksheet(plant, ROWS[2:], experts=[{"code": "E1", "name": "Ana"}])
    said = {("FM1", "S"): "55", ("FM1", "O"): "23", ("FM2", "D"): "82"}
    for (row, factor), (agreed, _answer) in said.items():
        type_in(facilitator, study, row, f"rating:{factor}", agreed)
    with editing(study, None):
        open_round(study)
    save(study, {rating_key(study, *cell): term(study, cell[1], labels[1]) for cell, labels in said.items()})
    submit(study)
    assert (
        Response.objects.get().round.number == 2
        and facilitator.get(url("modes", study)).context["was_surveyed"]
    )

    def listed():
        page = facilitator.get(url("panel-differences", study)).context["listing"].page
        return [(each.mode.code, each.agreed.label, each.panel, each.ranks) for each in page]

    assert listed() == [("FM2", "8", "2", -6), ("FM1", "2", "3", 1)]
    facilitator.post(url("panel-differences", study), {"row": "FM2", "column": "rating:D", "value": "8"})
    assert (len(listed()), rated(study, "D")) == (1, "- 8*")
    type_in(facilitator, study, "FM2", "rating:D", "")
    assert len(listed()) == 2


def test_pasted_rows_update_by_code_and_their_ratings_after_action_wait(facilitator, plant):
    study = worksheet(plant, ROWS[:1])
    rows = [
        "ID\tStep\tFailure mode\tEffect\tS\tCause\tO\tD\tRecommended action\tNew S\tNew O\tNew D\tShift",
        "FM1\tFill\tLeak\tSpill\t8\tHard seal\t4\t5\tNew seal\t8\t2\t5\tNight",
        "X1\tFill\tLeak\tSpill\t8\tDirt\t3\t3",
        "X2\tFill\tLeak\tSpill\t6\tHeat\t2\t2",
    ]
    refused = facilitator.post(url("paste-rows", study), {"rows": "\n".join(rows).replace("\t6\t", "\t16\t")})
    assert "Row 4, Severity: “16”" in refused.text and column(study, "cause") == ["Worn seal"]
    for _twice in range(2):
        facilitator.post(url("paste-rows", study), {"rows": "\n".join(rows)})
    assert (column(study, "cause"), rated(study)) == (["Hard seal", "Dirt", "Heat"], "8* 8* 6*")
    assert (column(study, "shares"), Action.objects.count()) == ([{}, {"S": "FM1"}, {}], 1)
    assert cells(facilitator, study, "after:O")[0] == ("2", 1, "imported")

    def rpn():
        return facilitator.get(url("results-json", study)).json()["methods"]["rpn-mean"]["FM1"]["score"]

    assert rpn() == 160
    command(facilitator, study, "accept_imported")
    assert rpn() == 80

    form = fields_of(facilitator.get(url("worksheet-headings", study)))
    form |= {"heading-1": "Part", "text-1": "Pump", "column-1": "Crew", "column-2": "Crew"}
    assert fields_of(facilitator.post(url("worksheet-headings", study), form))["text-1"] == "Pump"
    facilitator.post(url("worksheet-headings", study), form | {"column-2": "Cost"})
    assert (fresh(study).header, fresh(study).own_columns) == ([["Part", "Pump"]], ["Crew", "Cost"])
    assert column(study, "extra")[0] == {"Crew": "Night"}


def test_the_forms_of_release_1_still_save(facilitator, plant):
    study = worksheet(plant, rows=[("Fill", "Leak", "Spill", "Seal"), ("Fill", "Drip", "Spill", "Valve")])
    address, seen = url("modes", study), "4d02a7f1f5fc1d91"  # As release 1.0 writes it for FM1.
    edit = {"do": "edit", "seen": seen, "step": "Cap", "name": "Leak", "effect": "Spill", "cause": "Worn"}
    facilitator.post(f"{address}?edit=FM1", edit)
    refused = facilitator.post(f"{address}?edit=FM1", edit | {"cause": "Too late"}, follow=True)
    assert "Too late" in refused.text
    facilitator.post(address, {"do": "add", "new-step": "Fill", "new-name": "Foam", "new-controls": "Eye"})
    facilitator.post(address, {"do": "paste", "rows": "Pack\tDent"})
    assert [
        (mode.step, mode.name, mode.cause, mode.controls) for mode in snapshot_of(study).failure_modes
    ] == [
        ("Cap", "Leak", "Worn", ""),
        ("Fill", "Drip", "Valve", ""),
        ("Fill", "Foam", "", "Eye"),
        ("Pack", "Dent", "", ""),
    ]
