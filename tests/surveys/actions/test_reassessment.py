import pytest

from surveys.models import Action
from tests.site import command, fields_of, fresh, rating_key, save, submit, term, type_in, url
from tests.surveys.actions.test_pages import GUARD, of_size, with_actions
from tests.surveys.editor.worksheets import ROWS, rated, worksheet


@pytest.fixture
def acted(plant):
    """FM1 and FM4 are dealt with, FM2 only in part, FM3 not at all."""
    statuses = [("FM1", "done"), ("FM2", "done"), ("FM2", "open"), ("FM3", "dropped")]
    statuses += [("FM4", "done"), ("FM4", "dropped")]
    return with_actions(plant, *({"failure_mode": code, "status": status} for code, status in statuses))


def form_of(client, study):
    return fields_of(client.get(url("reassessment", study)))


def reassess(client, study, **changes):
    return client.post(url("reassessment", study), form_of(client, study) | {"do": "open"} | changes)


def test_those_whose_actions_are_all_done_are_ticked_and_timed(facilitator, acted):
    response = facilitator.get(url("reassessment", acted))
    assert [mode.code for mode in response.context["offered"]] == ["FM1", "FM2", "FM4"]
    assert fields_of(response)["modes"] == ["FM1", "FM4"]
    assert (len(response.context["chosen"]), response.context["minutes"]) == (2, 2)


def test_a_double_click_opens_one_round_with_every_factor_of_the_ticked(facilitator, acted):
    form = form_of(facilitator, acted) | {"do": "open", "modes": ["FM5", "FM1"], "deadline": "2040-01-31"}
    for _ in range(2):
        assert facilitator.post(url("reassessment", acted), form).url == url("collect", acted)
    round_ = fresh(acted).current_round
    assert (round_.number, round_.purpose, str(round_.deadline)) == (2, "reassessment", "2040-01-31")
    assert round_.cells == [[mode, factor] for mode in ("FM1", "FM5") for factor in "SOD"]
    assert acted.changes.filter(kind="round", subject="2", field="added").exists()


def test_a_reassessed_failure_mode_is_ticked_again_only_after_another_action(facilitator, acted):
    reassess(facilitator, acted)
    save(acted, {rating_key(acted, "FM1", "O"): "0"})
    assert form_of(facilitator, acted)["modes"] == ["FM1", "FM4"]
    submit(acted)
    assert form_of(facilitator, acted)["modes"] == ["FM4"]

    address = url("action", acted, Action.objects.first().pk)
    facilitator.post(address, fields_of(facilitator.get(address)) | {"evidence": "Work order 12"})
    assert form_of(facilitator, acted)["modes"] == ["FM4"]
    facilitator.post(url("actions", acted), GUARD | {"description": "Add an alarm", "status": "done"})
    assert form_of(facilitator, acted)["modes"] == ["FM1", "FM4"]


def test_the_actions_page_suggests_a_reassessment_until_one_is_open(facilitator, acted):
    def suggested():
        page = facilitator.get(url("actions", acted))
        return page.context["to_reassess"], 'class="next-step mb-3"' in page.text

    assert suggested() == (2, True)
    reassess(facilitator, acted)
    assert suggested() == (0, False)


@pytest.mark.parametrize(
    ("bad", "message"),
    [({"modes": ["FM99", "\x00"]}, "Tick at least one"), ({"deadline": "soon"}, "Enter a valid date")],
)
def test_bad_input_opens_nothing(facilitator, acted, bad, message):
    assert message in reassess(facilitator, acted, **bad).text
    assert acted.rounds.count() == 1


def test_it_warns_of_the_responses_that_it_would_cut_off(facilitator, open_study):
    save(open_study, {rating_key(open_study, "FM1", "S"): "1"})
    page = facilitator.get(url("reassessment", open_study))
    assert (page.context["unfinished"], page.context["not_started"]) == (1, 3)
    assert open_study.experts.get(code="E1").name in page.text
    assert "counts only if you count it as submitted" in page.text


def test_searching_a_long_list_keeps_the_ticks_and_opens_nothing(facilitator, plant):
    study = of_size(plant, 200)
    response = facilitator.post(url("reassessment", study), {"modes": ["FM1", "FM2"], "find": "fm198"})
    assert [mode.code for mode in response.context["others"]] == ["FM2", "FM198"]
    assert fields_of(response)["modes"] == ["FM1", "FM2"]
    assert study.rounds.count() == 1


def test_invitations_can_go_out_with_it(facilitator, acted, settings):
    settings.EMAIL_HOST = "localhost"
    acted.experts.update(email="lead@example.org")
    reassess(facilitator, acted, do="invite")
    assert [job.title for job in acted.jobs.all()] == ["Invitation"]


def test_ratings_that_the_team_typed_are_reassessed_by_a_first_survey(facilitator, plant):
    done = {"failure_mode": "FM1", "description": "Guard", "status": "done"}
    study = worksheet(plant, ROWS[:1], experts=[{"code": "E1", "name": "Ana"}], actions=[done])
    for factor in "SOD":
        type_in(facilitator, study, "FM1", f"rating:{factor}", "6")
    assert url("reassessment", study) in facilitator.get(url("reports", study)).text  # As a tab.
    form = form_of(facilitator, study) | {"do": "open"}
    for _double_click in range(2):
        facilitator.post(url("reassessment", study), form)
    save(study, {rating_key(study, "FM1", "O"): term(study, "O", "2")})
    submit(study)
    assert [each.purpose for each in study.rounds.all()] == ["rating", "reassessment"]
    assert (rated(study, "O"), rated(study, "O", after_action=True)) == ("6*", "2")
    assert facilitator.get(url("results-json", study)).json()["methods"]["rpn-mean"]["FM1"]["score"] == 72


def test_a_row_that_is_added_meanwhile_is_not_reassessed(facilitator, acted):
    reassess(facilitator, acted)
    assert command(facilitator, acted, "add", rows=["FM1"]).json()["row"]
    assert {code for code, _factor in fresh(acted).current_round.cells} == {"FM1", "FM4"}


def test_a_draft_has_nothing_to_reassess(facilitator, draft):
    response = facilitator.post(url("reassessment", draft), {"do": "open", "after": "0", "modes": "FM1"})
    assert response.status_code == 200 and "after" not in fields_of(response)
    assert not draft.rounds.exists()
