import io

import openpyxl
import pytest

from surveys.common.editing import editing
from surveys.domain.snapshot import CANNOT_JUDGE, NO_ANSWER
from surveys.models import Response, Upload
from surveys.questionnaire.saving import now_in_milliseconds
from surveys.rounds.workflow import open_round, set_closed
from tests.site import fresh, notices, rating_key, save, snapshot_of, store, submit, url
from tests.studies import document
from tests.surveys.imports.uploading import as_file, path_of, press, words_on
from tests.surveys.worksheets.sheets import saved

FILLED = "Code|S|O|D|Comment\nA|8|3|?|Seen twice\nB|6|5||"
AS_FILLED = [[7, 2, CANNOT_JUDGE], [5, 4, NO_ANSWER]]


@pytest.fixture
def study(plant):
    panel = document({"E1": {"A": (1, 1, 1), "B": (1, 1, 1)}, "E2": {}})
    return store(plant, panel | {"rounds": [{"responses": []}], "settings": {"factor_weights": "pairwise"}})


@pytest.fixture
def send(facilitator, study):
    def post(content=FILLED, **more):
        form = {"round": fresh(study).current_round.pk, "expert": "E1", "file": as_file(content)}
        return facilitator.post(url("paper", study), form | more, follow=True)

    return post


def response_of(study):
    return snapshot_of(study).rounds[-1].responses[0]


def start_round(study, purpose, **more):
    with editing(study, None):
        open_round(study, purpose, **more)


def blank_sheet(client, study):
    return openpyxl.load_workbook(io.BytesIO(client.get(url("rating-sheet", study)).content))


def test_the_downloaded_sheet_comes_back_as_a_submitted_response(facilitator, study, send):
    workbook = blank_sheet(facilitator, study)
    for cell, value in {"C6": 8, "D6": 3, "E6": "?", "F6": "Seen twice", "C7": 6, "D7": 5}.items():
        workbook["Ratings"][cell] = value
    assert "1 rating was left blank" in words_on(send(saved(workbook)))
    response = response_of(study)
    assert response.ratings.tolist() == AS_FILLED
    assert response.comments == {"A": "Seen twice"}
    assert response.submitted and response.entered_by_facilitator
    assert study.changes.get(field="entered from paper").user == facilitator.user
    assert facilitator.get(url("results", study)).context["results"].submitted == 1


def test_sending_a_sheet_twice_is_sending_it_once(study, send):
    send()
    assert notices(send()) == ["info"] and not Upload.objects.exists()
    assert study.changes.filter(field="entered from paper").count() == 1


def test_a_faulty_row_refuses_the_whole_sheet(send):
    assert "Row 3" in send(FILLED.replace("|6|", "|60|")).context["file_problem"]
    assert not Response.objects.exists()


@pytest.mark.parametrize(("button", "severity"), [("replace", 7), ("add", 1)])
def test_online_answers_are_replaced_only_when_asked(facilitator, study, send, button, severity):
    ahead = now_in_milliseconds() + 1500
    save(study, {rating_key(study, "A", "S"): "1", rating_key(study, "B", "D"): "9"}, at=ahead)
    submit(study)
    before = response_of(study)
    page = send()
    assert [clash[1:] for clash in page.context["found"].clashes] == [("A Severity", "2", "8")]
    assert response_of(study) == before
    press(page, button)
    press(page, button)
    assert response_of(study).ratings.tolist() == [[severity, 2, CANNOT_JUDGE], [5, 4, 9]]
    assert response_of(study).submitted and response_of(study).entered_by_facilitator
    changes = list(study.changes.filter(kind="answer").values_list("user", "before", "after"))
    assert changes == ([(facilitator.user.pk, "2", "8")] if button == "replace" else [])
    assert not Upload.objects.exists()


def test_cancelling_leaves_an_unfinished_response_as_it_was(study, send):
    save(study, {rating_key(study, "B", "D"): "9"})
    before, page = response_of(study), send()
    assert "has not submitted" in words_on(page)
    press(page, "cancel")
    assert response_of(study) == before and not Upload.objects.exists()


def test_an_answer_given_after_the_question_was_put_is_not_replaced_unseen(study, send):
    save(study, {rating_key(study, "A", "S"): "1"})
    page = send()
    save(study, {rating_key(study, "B", "S"): "0"})
    page = press(page, "replace")
    assert notices(page) == ["warning"] and len(page.context["found"].clashes) == 2
    assert response_of(study).ratings[:, 0].tolist() == [1, 0]
    press(page, "replace")
    assert response_of(study).ratings.tolist() == AS_FILLED


def test_a_second_look_asks_and_takes_only_its_cells(facilitator, study, send):
    start_round(study, "second-look", cells=[["B", "O"]])
    assert [cell.value for cell in blank_sheet(facilitator, study)["Ratings"]["A"][4:]] == ["Code", "B"]
    assert "A was not asked, so its comment is left out" in words_on(send())
    assert response_of(study).ratings.tolist() == [[NO_ANSWER] * 3, [NO_ANSWER, 4, NO_ANSWER]]


def test_a_sheet_meant_for_the_round_before_is_not_saved(study, send):
    first = study.current_round.pk
    save(study, {rating_key(study, "A", "S"): "1"})
    page = send()
    start_round(study, "rating")
    assert "Another round has started" in words_on(press(page, "replace"))
    assert "Another round has started" in words_on(send(round=first))
    assert not Response.objects.filter(entered_by_facilitator=True).exists()


def test_a_round_without_ratings_has_no_sheet(facilitator, study, send):
    start_round(study, "influences")
    page = facilitator.get(url("paper", study))
    assert page.context["ratings"] == 0 and 'type="file"' not in page.text
    assert notices(facilitator.get(url("rating-sheet", study), follow=True)) == ["error"]
    assert notices(send()) == ["error"] and not Response.objects.exists()


def test_a_closed_study_and_a_draft_take_no_sheets(facilitator, study, draft, send):
    with editing(study, None):
        set_closed(study, True)
    assert "reopen it first" in words_on(facilitator.get(url("paper", study)))
    assert "not open" in words_on(send()) and not Response.objects.exists()
    assert "Open the study first" in words_on(facilitator.get(url("paper", draft)))


@pytest.mark.parametrize("expert", ["", "E9", "\x00"])
def test_an_expert_of_the_study_must_be_chosen(send, expert):
    assert send(expert=expert).context["form"].errors["expert"]


def test_sheets_are_for_facilitators_and_a_waiting_one_for_its_uploader(owner, viewer, outsider, study, send):
    save(study, {rating_key(study, "A", "S"): "1"})
    waiting = path_of(send())
    assert owner.get(waiting).url == url("paper", study)
    for path in (waiting, url("paper", study), url("rating-sheet", study)):
        assert (viewer.post(path).status_code, outsider.get(path).status_code) == (403, 404)


def test_the_blank_sheet_says_which_end_of_detection_is_the_bad_one(facilitator, study):
    legend = dict(blank_sheet(facilitator, study)["Scales"].values)
    assert legend["Detection [D]"].splitlines() == [
        "Would it be caught in time?",
        "1 = Best: sure to be caught",
        "10 = Worst: will not be caught",
    ]
