from scoring.reports.files import FILES
from surveys.common.editing import editing
from surveys.common.jobs.worker import run_waiting_jobs
from surveys.editor import paging
from surveys.models import Action, Response
from surveys.rounds.workflow import open_round
from tests.riskapp.route_table import RULES
from tests.riskapp.test_routes import PARAMETERS
from tests.site import command, fields_of, fresh, rating_key, save, snapshot_of, submit, term, type_in, url
from tests.surveys.editor.worksheets import PANEL, ROWS, cells, column, rated, worksheet


def shown(client, study, **asked):
    return [mode.code for mode in client.get(url("modes", study), asked).context["sheet"].modes]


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


def test_a_spanning_text_is_one_line_of_history_that_each_row_finds(facilitator, plant):
    study = worksheet(plant)
    type_in(facilitator, study, "FM2", "step", "Dose")
    [change] = study.changes.filter(kind="failure-mode")
    assert (change.before, change.after, change.user) == ("Fill", "Dose", facilitator.user)
    found = [facilitator.get(url("history", study), {"q": code}).context["lines"] for code in ("FM3", "FM4")]
    assert list(map(len, found)) == [1, 0]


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
