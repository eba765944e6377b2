"""The own-form page and the import-again page."""

import pytest

from scoring.exchange import exchanges, forms, jobs
from surveys.common.jobs.worker import run_waiting_jobs
from surveys.history.erasure import erase
from surveys.history.identity import identity_of
from surveys.models import Expert, KeptWorkbook, Rating, Upload
from tests.scoring.confidence.test_short_survey import lenient_study
from tests.scoring.exchange.forms import COMPANY, edited, opened
from tests.scoring.exchange.steps import compared, download, edit, found, line, start
from tests.site import fields_of, notices, snapshot_of, store, url
from tests.surveys.history.scanning import columns_holding
from tests.surveys.imports.uploading import as_file


def send(client, study, content, name="Stem.xlsx"):
    return client.post(url("own-form", study), {"file": as_file(content, name)}, follow=True)


def decide(page, button="ticked", **changed):
    address = f"{page.request['PATH_INFO']}?{page.request['QUERY_STRING']}"
    return page.client.post(address, fields_of(page) | {"do": button} | changed, follow=True)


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
    assert found(page.context["comparison"]) == [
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
    assert {side for side, *_ in found(compared(study, file))} == {"earlier"}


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


@pytest.mark.parametrize("share", [0.5, 1])
def test_the_page_says_when_leniency_has_moved_an_only_answer(plant, share):
    study = store(plant, lenient_study(share))
    assert (exchanges.CORRECTED in exchanges.fill(study, agreed_only=False).notes) == (share < 1)
    assert exchanges.fill(study, agreed_only=True).notes == []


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
