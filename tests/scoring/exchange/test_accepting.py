"""What an import does to rows, shared ratings and ratings after action."""

import pytest

from scoring.analysis.worksheet import rate_study
from surveys.common.editing import editing
from surveys.editor import changes
from surveys.models import Action, Rating
from tests.scoring.exchange.forms import PLAIN, edited, opened
from tests.scoring.exchange.steps import download, edit, line, start, take
from tests.site import snapshot_of, url
from tests.surveys.worksheets.sheets import as_xlsx


def test_rows_come_and_go_and_answers_stay_with_theirs(facilitator, plant):
    study = start(facilitator, plant, as_xlsx(PLAIN), "expert")
    answers = set(Rating.objects.values_list("failure_mode__code", "factor__code", "term"))
    moved = """
    Lot | Step    | Failure mode | Effect | Severity | Cause        | Occurrence | Detection
    7   | Capping | Loose cap    | Leak   | 6        | Worn chucks  | 5          | 7
        |         |              |        |          | Cold caps    | 2          | 2
        | Filling | Overfill     | Spill  | 8        | Stuck valve  | 3          | 4
    """
    take(facilitator, study, as_xlsx(moved))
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
    take(facilitator, study, file)
    assert [(one.get("prevention"), one.actions) for one in (line(study, "FM1"), line(study, "FM3"))] == [
        ("Service", [{"action": "New valve", "owner": "Bo", "status": "Done"}]),
        ("Gauge", [{"action": "New chuck", "owner": "Cem", "status": "Done"}]),
    ]


def test_one_of_the_rows_that_repeat_a_severity_can_get_its_own(facilitator, plant):
    form = edited(as_xlsx(PLAIN), D3=8)
    study = start(facilitator, plant, form)
    take(facilitator, study, edited(form, D3=4, H3=40))
    assert [line(study, code).get("rating S") for code in ("FM1", "FM2")] == ["8", "4"]


def test_a_row_that_gets_another_effect_in_the_file_stops_sharing_severity(facilitator, plant):
    form = edited(as_xlsx(PLAIN), D3=8)
    study = start(facilitator, plant, form)
    take(facilitator, study, edited(form, C3="Fire"))
    edit(study, ("FM2", "rating:S", "10"))
    assert [line(study, code).get("rating S") for code in ("FM1", "FM2")] == ["8", "10"]


def test_a_row_that_stops_sharing_keeps_the_severity_that_the_file_shows(facilitator, plant):
    study = start(facilitator, plant, edited(as_xlsx(PLAIN), D3=4, H3=40))
    with editing(study, None):
        changes.share(study, ["FM2"], "FM1")
    take(facilitator, study, edited(download(facilitator, study), C3="Fire"))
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
    take(facilitator, study, edited(download(facilitator, study), **blanks))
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
    take(facilitator, study, edited(file, J3=1))
    assert (ranked_severities(study), results(study, "FM2")) == (["5", "5"], ["5", "1", "5"])
    take(facilitator, study, edited(file, J3=1, I2=3))
    assert (ranked_severities(study), results(study, "FM2")) == (["3", "5"], ["5", "1", "5"])


@pytest.mark.parametrize(
    ("cells", "ranked"), [({"D2": 10, "D3": 10}, ["10", "10"]), ({"D3": 10}, ["8", "10"])]
)
def test_a_severity_that_is_raised_in_the_file_counts_where_no_action_changed_it(
    facilitator, plant, cells, ranked
):
    study = start(facilitator, plant, edited(as_xlsx(PLAIN), **RESULTS, D3=8))
    edit(study, ("FM1", "after:S", "8"), ("FM1", "after:O", "1"))
    take(facilitator, study, edited(download(facilitator, study), **cells))
    assert ranked_severities(study) == ranked


@pytest.mark.parametrize(("cells", "after"), [({"J4": 1}, "9"), ({"I4": 4}, "4")])
def test_a_severity_after_action_follows_a_corrected_one_and_the_message_names_its_row(
    facilitator, plant, cells, after
):
    form = edited(as_xlsx(PLAIN), **RESULTS, I4=6, J4=2, K4=7)
    study = start(facilitator, plant, form)
    message = take(facilitator, study, edited(form, D4=9, **cells))
    assert (results(study, "FM3")[0], "FM3" in message) == (after, after == "9")


def test_a_typed_total_follows_ratings_that_were_changed_in_the_file(facilitator, plant):
    lines = """
    Failure mode | Effect | Severity | Cause | Occurrence | Detection | RPN | AP
    Overfill     | Spill  | 7        | Valve | 4          | 5         | 140 | M
                 |        |          | Meter | 5          | 3         | 105 | M
                 |        |          | Foam  | 4          | 2         | 56  | M
    Loose cap    | Leak   | 6        | Chuck | 5          | 7         | 210 | M
    No label     | Recall | 3        | Glue  | 2          | 2         | 12  | L
    """
    study = start(facilitator, plant, as_xlsx(lines, ["A2:A4", "B2:B4", "C2:C4"]))
    file = download(facilitator, study)
    for cells, totals in (
        ({"C2": 9}, [180, "H", 135, "H", 72, "H"]),
        ({"C2": 2, "E2": 1, "E3": 2, "E4": 3}, [10, "L", 12, "L", 12, "L"]),
    ):
        take(facilitator, study, edited(file, **cells))
        file = download(facilitator, study)
        assert [cell.value for row in opened(file).active["G2:H6"] for cell in row] == [
            *totals,
            *(210, "M", 12, "L"),
        ]


def test_a_waiting_severity_follows_one_that_is_corrected_with_another_result(facilitator, plant):
    study = start(
        facilitator, plant, edited(as_xlsx(PLAIN), **RESULTS, D4=5, H4=175, I4=5, J4=2, K4=4, L4=40)
    )
    take(facilitator, study, edited(download(facilitator, study), D4=8, J4=1))
    row = [cell.value for cell in opened(download(facilitator, study)).active[4]]
    assert (results(study, "FM3"), row[7:]) == (["8", "1", "4"], [280, 8, 1, 4, 32])
