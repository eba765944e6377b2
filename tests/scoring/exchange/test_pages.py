import json

import pytest
from django.core.management import CommandError, call_command

from scoring.analysis.worksheet import rate_study
from scoring.exchange import exchanges, forms, jobs
from surveys.common.editing import editing
from surveys.common.jobs.worker import run_waiting_jobs
from surveys.editor import changes
from surveys.editor.changes import Edit
from surveys.history.erasure import erase
from surveys.history.identity import identity_of
from surveys.models import Action, Expert, KeptWorkbook, Rating, Study, Upload
from surveys.studyfile import write_study
from tests.scoring.confidence.test_short_survey import lenient_study
from tests.scoring.exchange.forms import COMPANY, PLAIN, edited, opened
from tests.site import fields_of, fresh, notices, snapshot_of, store, url
from tests.surveys.history.scanning import columns_holding
from tests.surveys.imports.uploading import as_file, press, upload
from tests.surveys.worksheets.sheets import as_text, as_xlsx


def start(client, plant, content=COMPANY, choice="keep", name="Stem.xlsx"):
    page = upload(client, plant, content, name)
    press(page, "keep", one_expert="on") if choice == "expert" else press(page, choice)
    return Study.objects.get()


def edit(study, *edits):
    with editing(study, None):
        changes.set_cells(study, None, [Edit(*one) for one in edits])


def download(client, study, query=""):
    return client.post(url("download-form", study) + query).content


def send(client, study, content, name="Stem.xlsx"):
    return client.post(url("own-form", study), {"file": as_file(content, name)}, follow=True)


def decide(page, button="ticked", **changed):
    address = f"{page.request['PATH_INFO']}?{page.request['QUERY_STRING']}"
    return page.client.post(address, fields_of(page) | {"do": button} | changed, follow=True)


def found(page):
    return [
        (one.side, one.field, one.ours[:14], one.theirs[:14])
        for one in page.context["comparison"].differences
    ]


def line(study, code):
    return next(one for one in exchanges.todays(fresh(study)).lines if one.code == code)


@pytest.mark.parametrize("choice", ["keep", "expert", "ask"])
def test_an_unchanged_file_changes_nothing(facilitator, plant, choice):
    study = start(facilitator, plant, choice=choice)
    before, history = snapshot_of(study), study.changes.count()
    assert download(facilitator, study) == COMPANY
    page = send(facilitator, study, COMPANY)
    assert {side for side, *_ in found(page)} == ({"earlier"} if choice == "ask" else set())
    decide(page, "all")
    assert (snapshot_of(study), study.changes.count(), Upload.objects.count()) == (before, history, 0)


def test_the_page_says_what_will_change_and_can_leave_out_the_panels_ratings(facilitator, plant):
    study = start(facilitator, plant, choice="expert")
    Rating.objects.filter(failure_mode__code="FM1", factor__code="O").update(term="9")
    edit(study, ("FM1", "rating:D", "2"))
    shown = [
        facilitator.get(url("own-form", study) + query).context["filled"] for query in ("", "?agreed=only")
    ]
    assert [[one.address for one in filled.changes] for filled in shown] == [["J9", "L9"], ["L9"]]
    assert opened(download(facilitator, study, "?agreed=only"), values=True).active["M9"].value == 5 * 3 * 2
    assert download(facilitator, study) == download(facilitator, study) == shown[0].content


def test_each_sides_changes_are_told_apart_and_only_the_ticked_ones_come_in(facilitator, plant):
    study = start(facilitator, plant)
    edit(study, ("FM1", "cause", "End stop creeps"), ("FM2", "rating:O", "6"))
    file = edited(
        COMPANY,
        O4="D",
        A9="OP 10 Saw",
        F9=6,
        J10=7,
        L11=12,
        N12="Degrease",
        O10="Toolroom, 2026-05-01",
        R10=1,
    )
    page = send(facilitator, study, file)
    assert found(page) == [
        ("both", "rating O", "6", "7"),
        ("file", "header Revision", "C", "D"),
        ("file", "step", "OP 10 Cut tube", "OP 10 Saw"),
        ("file", "rating S", "5", "6"),
        ("file", "after O", "2", "1"),
        ("file", "due", "2026-02-13", "2026-05-01"),
        ("file", "rating D", "6", "12"),
        ("file", "action", "", "Degrease · Ope"),
        ("here", "cause", "End stop creep", "End stop creep"),
    ]
    named = {one.field: one.of_action for one in page.context["comparison"].differences if one.of_action}
    assert named == {"due": line(study, "FM2").actions[0]["action"]}
    decide(page)
    second = line(study, "FM2")
    assert [second.get(name) for name in ("step", "rating S", "rating O", "after O")] == [
        "OP 10 Saw",
        "6",
        "6",
        "1",
    ]
    assert (second.actions[0]["due"], second.shares) == ("2026-05-01", {"S": "FM1"})
    assert (line(study, "FM1").get("cause"), line(study, "FM3").get("rating D")) == ("End stop creeps", "6")
    assert line(study, "FM4").actions == [{"action": "Degrease", "status": "Open"}]
    assert (snapshot_of(study).header["Revision"], bytes(KeptWorkbook.objects.get().content)) == ("D", file)
    assert {side for side, *_ in found(send(facilitator, study, file))} == {"earlier"}


def test_rows_come_and_go_and_answers_stay_with_theirs(facilitator, plant):
    study = start(facilitator, plant, as_xlsx(PLAIN), "expert")
    answers = set(Rating.objects.values_list("failure_mode__code", "factor__code", "term"))
    moved = """
    Lot | Step    | Failure mode | Effect | Severity | Cause        | Occurrence | Detection
    7   | Capping | Loose cap    | Leak   | 6        | Worn chucks  | 5          | 7
        |         |              |        |          | Cold caps    | 2          | 2
        | Filling | Overfill     | Spill  | 8        | Stuck valve  | 3          | 4
    """
    decide(send(facilitator, study, as_xlsx(moved)))
    modes = snapshot_of(study).failure_modes
    assert [(one.code, one.cause, one.retired) for one in modes] == [
        ("FM1", "Stuck valve", False),
        ("FM2", "Meter drift", True),
        ("FM3", "Worn chucks", False),
        ("FM4", "Cold caps", False),
    ]
    assert (modes[2].extra, modes[3].shares) == ({"Lot": "7"}, {"S": "FM3"})
    assert [line(study, "FM4").get(f"rating {factor}") for factor in "SOD"] == ["6", "2", "2"]
    assert set(Rating.objects.values_list("failure_mode__code", "factor__code", "term")) == answers
    assert facilitator.get(url("own-form", study)).context["filled"].changes == []


@pytest.mark.parametrize("is_downloaded", [False, True])
def test_the_blanks_of_an_added_column_erase_nothing(facilitator, plant, is_downloaded):
    file = edited(as_xlsx(PLAIN), I1="Recommended action", I2="New valve", I4="New chuck")
    study = start(facilitator, plant, file)
    Action.objects.filter(description="New valve").update(owner="Bo", status="done")
    edit(study, ("FM1", "prevention", "Service"))
    file = download(facilitator, study) if is_downloaded else file
    file = edited(file, J1="Responsibility", J4="Cem", K1="Status", K4="Done", L1="Prevention", L4="Gauge")
    decide(send(facilitator, study, file))
    assert [(one.get("prevention"), one.actions) for one in (line(study, "FM1"), line(study, "FM3"))] == [
        ("Service", [{"action": "New valve", "owner": "Bo", "status": "Done"}]),
        ("Gauge", [{"action": "New chuck", "owner": "Cem", "status": "Done"}]),
    ]


def test_one_of_the_rows_that_repeat_a_severity_can_get_its_own(facilitator, plant):
    form = edited(as_xlsx(PLAIN), D3=8)
    study = start(facilitator, plant, form)
    decide(send(facilitator, study, edited(form, D3=4, H3=40)))
    assert [line(study, code).get("rating S") for code in ("FM1", "FM2")] == ["8", "4"]


def test_a_row_that_gets_another_effect_in_the_file_stops_sharing_severity(facilitator, plant):
    form = edited(as_xlsx(PLAIN), D3=8)
    study = start(facilitator, plant, form)
    decide(send(facilitator, study, edited(form, C3="Fire")))
    edit(study, ("FM2", "rating:S", "10"))
    assert [line(study, code).get("rating S") for code in ("FM1", "FM2")] == ["8", "10"]


def test_a_row_that_stops_sharing_keeps_the_severity_that_the_file_shows(facilitator, plant):
    study = start(facilitator, plant, edited(as_xlsx(PLAIN), D3=4, H3=40))
    with editing(study, None):
        changes.share(study, ["FM2"], "FM1")
    decide(send(facilitator, study, edited(download(facilitator, study), C3="Fire")))
    assert (line(study, "FM2").get("rating S"), line(study, "FM2").shares) == ("8", {})


RESULTS = {
    "I1": "Revised Severity",
    "J1": "Revised Occurrence",
    "K1": "Revised Detection",
    "L1": "Revised RPN",
}


def results(study, code):
    return [line(study, code).get(f"after {factor}") for factor in "SOD"]


def ranked_severities(study):
    today = rate_study(snapshot_of(study)).today
    return [today.labels(row)[0] for row in (0, 1)]


@pytest.mark.parametrize(
    ("both_reassessed", "cleared", "left"), [(False, "3", "8"), (True, "3", "5"), (True, "23", "8")]
)
def test_clearing_one_rows_results_keeps_the_severity_that_another_row_needs(
    facilitator, plant, both_reassessed, cleared, left
):
    # The imported result must not come back from under the one that is cleared.
    study = start(facilitator, plant, edited(as_xlsx(PLAIN), **RESULTS, J3=2))
    edit(study, ("FM2", "after:S", "5"), ("FM2", "after:O", "1"))
    # Without these, a cleared file is most like the first upload, and so counts as an older copy.
    edit(study, *((code, f"rating:{factor}", "9") for code in ("FM1", "FM2", "FM3") for factor in "OD"))
    edit(study, ("FM3", "after:O", "1"))
    if both_reassessed:
        edit(study, ("FM1", "after:O", "2"))
    blanks = {column + row: None for column in "IJK" for row in cleared}
    decide(send(facilitator, study, edited(download(facilitator, study), **blanks)))
    assert ranked_severities(study) == [left, left]
    assert results(study, "FM2") == (["5", "9", "9"] if left == "5" else ["", "", ""])


def test_a_shared_severity_after_action_is_written_for_each_row_that_it_ranks(facilitator, plant):
    study = start(facilitator, plant, edited(as_xlsx(PLAIN), **RESULTS))
    edit(study, ("FM2", "action:description", "Bund"), ("FM1", "after:S", "5"))
    file = download(facilitator, study)
    assert [[cell.value for cell in row] for row in opened(file).active["I2:L3"]] == [
        [5, 3, 4, 60],
        [5, 2, 5, 50],
    ]
    decide(send(facilitator, study, edited(file, J3=1)))
    assert (ranked_severities(study), results(study, "FM2")) == (["5", "5"], ["5", "1", "5"])
    decide(send(facilitator, study, edited(file, J3=1, I2=3)))
    assert (ranked_severities(study), results(study, "FM2")) == (["3", "5"], ["5", "1", "5"])


@pytest.mark.parametrize(
    ("cells", "ranked"), [({"D2": 10, "D3": 10}, ["10", "10"]), ({"D3": 10}, ["8", "10"])]
)
def test_a_severity_that_is_raised_in_the_file_counts_where_no_action_changed_it(
    facilitator, plant, cells, ranked
):
    study = start(facilitator, plant, edited(as_xlsx(PLAIN), **RESULTS, D3=8))
    edit(study, ("FM1", "after:S", "8"), ("FM1", "after:O", "1"))
    decide(send(facilitator, study, edited(download(facilitator, study), **cells)))
    assert ranked_severities(study) == ranked


def test_an_unclear_date_is_pointed_out_and_replaces_no_date(facilitator, plant):
    form = edited(as_xlsx(PLAIN), I1="Action", J1="Responsibility and date", I2="Bund", J2="Bo, 2027-01-20")
    study = start(facilitator, plant, form)
    page = send(facilitator, study, edited(form, J2="Bo, 03/04/2027", I4="Chuck", J4="Cem 05/06/2027"))
    decide(page, "all")
    assert len(page.context["comparison"].doubts) == 2
    assert list(Action.objects.order_by("pk").values_list("owner", "due__day")) == [
        ("Bo", 20),
        ("Cem 05/06/2027", None),
    ]


@pytest.mark.parametrize("share", [0.5, 1])
def test_the_page_says_when_leniency_has_moved_an_only_answer(plant, share):
    study = store(plant, lenient_study(share))
    assert (exchanges.CORRECTED in exchanges.fill(study, agreed_only=False).notes) == (share < 1)
    assert exchanges.fill(study, agreed_only=True).notes == []


def test_an_older_download_does_not_undo_newer_edits(facilitator, plant):
    study = start(facilitator, plant)
    edit(study, ("FM1", "rating:O", "5"))
    older = download(facilitator, study)
    edit(study, ("FM1", "rating:O", "8"), ("FM1", "action:description", "Pin the stop"))
    with editing(study, None):
        changes.insert_below(study, "FM12", "step")
    newer = download(facilitator, study)
    page = send(facilitator, study, edited(older, H9="End stop creeps when it vibrates"))
    assert page.context["comparison"].is_older
    assert [one[:2] for one in found(page)] == [
        ("file", "cause"),
        ("here", "rating O"),
        ("here", "action"),
        ("here", "row"),
    ]
    decide(page, "all")
    assert (line(study, "FM1").get("rating O"), Action.objects.count(), line(study, "FM13").retired) == (
        "8",
        6,
        False,
    )
    # One old value in an otherwise new file is asked about.
    assert ("back", "rating O", "8", "5") in found(send(facilitator, study, edited(newer, J9=5)))


def test_a_text_file_and_the_workbook_made_from_it_both_come_back(facilitator, plant):
    study = start(facilitator, plant, as_text(PLAIN), name="Line.csv")
    ours = download(facilitator, study)
    assert found(send(facilitator, study, edited(ours, F2=9))) == [("file", "rating O", "3", "9")]
    again = as_text(PLAIN.replace("Worn chuck ", "Worn chucks"))
    assert found(send(facilitator, study, again, "Line.csv")) == [
        ("file", "cause", "Worn chuck", "Worn chucks")
    ]


def test_a_study_with_no_workbook_gets_our_sheet_which_comes_back_unchanged(facilitator, study):
    report = facilitator.get(url("download", study, "report.xlsx")).content
    assert found(send(facilitator, study, report)) == []
    edit(study, (study.failure_modes.first().code, "special_class", "CC"))
    assert found(send(facilitator, study, report)) == []  # It has no such column.
    ours = download(facilitator, study)
    page = send(facilitator, study, edited(ours, B6="Dosing"))
    assert [one[:2] for one in found(page)] == [("file", "step")] and not page.context["choice"].as_form


def test_a_choice_is_kept_from_page_to_page_and_refused_once_the_study_has_changed(
    facilitator, plant, monkeypatch
):
    monkeypatch.setattr(forms, "PAGE_SIZE", 1)
    study = start(facilitator, plant)
    page = decide(send(facilitator, study, edited(COMPANY, J9=9, J10=9, J11=9)), "", turn="2", take=[])
    decide(page)
    assert [line(study, code).get("rating O") for code in ("FM1", "FM2", "FM3")] == ["3", "9", "9"]
    page = send(facilitator, study, edited(COMPANY, J9=1, J10=9, J11=9))
    edit(study, ("FM1", "rating:O", "2"))
    assert notices(decide(page, "all")) == ["warning"] and line(study, "FM1").get("rating O") == "2"


def test_a_large_workbook_is_filled_compared_and_imported_by_jobs(facilitator, plant, monkeypatch):
    study = start(facilitator, plant)
    monkeypatch.setattr(jobs, "MOST_ROWS_AT_ONCE", 1)

    def finished(page):
        assert not page.context["job"].finished
        run_waiting_jobs()
        return facilitator.get(page.redirect_chain[-1][0], follow=True)

    assert notices(finished(decide(finished(send(facilitator, study, edited(COMPANY, J9=9)))))) == ["success"]
    edit(study, ("FM1", "rating:D", "2"))
    page = finished(facilitator.get(url("own-form", study), follow=True))
    content = download(facilitator, study, f"?job={page.context['job'].pk}")
    assert opened(content, values=True).active["M9"].value == 5 * 9 * 2


@pytest.mark.parametrize("content", [b"%PDF-1.7", COMPANY[:900], b'{"format": "riskapp-study"}', b""])
def test_what_is_no_worksheet_is_refused_beside_the_field(facilitator, study, content):
    assert send(facilitator, study, content).context["file_problem"] and not Upload.objects.exists()


@pytest.mark.parametrize(("author", "stays"), [("Nightfitter", False), ("Someone else", True)])
def test_erasing_a_name_drops_a_workbook_that_holds_it(facilitator, plant, author, stays):
    study = start(facilitator, plant, edited(COMPANY, O10=author))
    download(facilitator, study)
    erase(
        identity_of(Expert.objects.create(study=study, code="E1", name="Nightfitter")),
        facilitator.user,
        in_wording=False,
    )
    assert columns_holding("Nightfitter") == set()
    assert KeptWorkbook.objects.exists() == study.exchanges.exists() == stays


def test_the_command_line_fills_a_form_that_has_no_codes(facilitator, plant, tmp_path):
    study = start(facilitator, plant)
    edit(study, ("FM2", "cause", "Swarf is trapped against the stop"), ("FM2", "rating:O", "9"))
    document = json.loads(write_study(snapshot_of(study)))
    document["failure_modes"].reverse()
    file, form, output = (tmp_path / name for name in ("study.json", "form.xlsx", "out.xlsx"))
    file.write_text(json.dumps(document))
    form.write_bytes(COMPANY)
    call_command("report", file, "-o", output, "--into", form, "--sheet", "PFMEA")
    sheet = opened(output.read_bytes(), values=True)["PFMEA"]
    assert [sheet[cell].value for cell in ("H10", "M10")] == ["Swarf is trapped against the stop", 225]
    for wrong in (["-o", form], ["-o", tmp_path / "out.pdf"], ["-o", output, "--sheet", "Line 9"]):
        with pytest.raises(CommandError):
            call_command("report", file, "--into", form, *wrong)
    assert form.read_bytes() == COMPANY
