"""Which side has changed, and what the person is warned of."""

from datetime import date

import pytest

from surveys.common.editing import editing
from surveys.editor import changes
from surveys.models import Action, Upload
from tests.scoring.exchange.forms import COMPANY, PLAIN, edited
from tests.scoring.exchange.steps import compared, download, edit, found, line, start, take
from tests.site import snapshot_of, url
from tests.surveys.worksheets.sheets import as_text, as_xlsx


@pytest.mark.parametrize("choice", ["keep", "expert", "ask"])
def test_an_unchanged_file_changes_nothing(facilitator, plant, choice):
    study = start(facilitator, plant, choice=choice)
    before, history = snapshot_of(study), study.changes.count()
    assert download(facilitator, study) == COMPANY
    assert {side for side, *_ in found(compared(study, COMPANY))} == (
        {"earlier"} if choice == "ask" else set()
    )
    take(facilitator, study, COMPANY, everything=True)
    assert (snapshot_of(study), study.changes.count(), Upload.objects.count()) == (before, history, 0)


def test_an_older_download_does_not_undo_newer_edits(facilitator, plant):
    study = start(facilitator, plant)
    edit(study, ("FM1", "rating:O", "5"))
    older = download(facilitator, study)
    edit(study, ("FM1", "rating:O", "8"), ("FM1", "action:description", "Pin the stop"))
    with editing(study, None):
        changes.insert_below(study, "FM12", "step")
    newer = download(facilitator, study)
    file = edited(older, H9="End stop creeps when it vibrates")
    assert (comparison := compared(study, file)).is_older
    assert [one[:2] for one in found(comparison)] == [
        ("file", "cause"),
        ("here", "rating O"),
        ("here", "action"),
        ("here", "row"),
    ]
    take(facilitator, study, file, everything=True)
    assert (line(study, "FM1").get("rating O"), Action.objects.count(), line(study, "FM13").retired) == (
        "8",
        6,
        False,
    )
    # One old value in an otherwise new file is asked about.
    assert ("back", "rating O", "8", "5") in found(compared(study, edited(newer, J9=5)))


def test_a_text_file_and_the_workbook_made_from_it_both_come_back(facilitator, plant):
    study = start(facilitator, plant, as_text(PLAIN), name="Line.csv")
    ours = download(facilitator, study)
    assert found(compared(study, edited(ours, F2=9))) == [("file", "rating O", "3", "9")]
    again = as_text(PLAIN.replace("Worn chuck ", "Worn chucks"))
    assert found(compared(study, again, "Line.csv")) == [("file", "cause", "Worn chuck", "Worn chucks")]


def test_a_study_with_no_workbook_gets_our_sheet_which_comes_back_unchanged(facilitator, study):
    report = facilitator.get(url("download", study, "report.xlsx")).content
    assert found(compared(study, report)) == []
    edit(study, (study.failure_modes.first().code, "special_class", "CC"))
    assert found(compared(study, report)) == []  # It has no such column.
    ours = download(facilitator, study)
    comparison = compared(study, edited(ours, B6="Dosing"))
    assert [one[:2] for one in found(comparison)] == [("file", "step")] and not comparison.may_be_the_form


def test_an_unclear_date_is_pointed_out_and_replaces_no_date(facilitator, plant):
    form = edited(as_xlsx(PLAIN), I1="Action", J1="Responsibility and date", I2="Bund", J2="Bo, 2027-01-20")
    study = start(facilitator, plant, form)
    file = edited(form, J2="Bo, 03/04/2027", I4="Chuck", J4="Cem 05/06/2027")
    assert len(compared(study, file).doubts) == 2
    take(facilitator, study, file, everything=True)
    assert list(Action.objects.order_by("pk").values_list("owner", "due__day")) == [
        ("Bo", 20),
        ("Cem 05/06/2027", None),
    ]


def test_a_placeholder_that_would_remove_a_value_is_pointed_out(facilitator, plant):
    form = edited(as_xlsx(PLAIN), I1="Action", J1="Due", I2="Bund", J2=date(2027, 1, 20))
    comparison = compared(start(facilitator, plant, form), edited(form, J2="TBD", F4="TBD", H4=None))
    assert found(comparison) == [("file", "due", "2027-01-20", ""), ("file", "rating O", "5", "")]
    assert [text[:5] for text in comparison.doubts] == ["Row 2", "Row 4"]


def test_changed_row_numbers_are_pointed_out_once_and_change_no_code(facilitator, plant):
    form = as_xlsx("No.|Failure mode|S|O\n1|Leak|8|3\n2|Jam|2|2\n3|Rust|4|4")
    study, file = start(facilitator, plant, form), edited(form, A2=2, A3=1)
    [warning] = compared(study, file).doubts
    assert ["FM1" in warning, "FM2" in warning, "FM3" in warning] == [True, True, False]
    take(facilitator, study, file)
    assert (line(study, "FM1").get("failure_mode"), compared(study, file).doubts) == ("Leak", [])
