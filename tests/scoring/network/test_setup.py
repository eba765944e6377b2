import pytest

from surveys.questionnaire.plan import plan_for
from tests.scoring.network.networks import entered
from tests.scoring.network.stages import address, influenced, many, send, survives_export
from tests.site import fields_of, fresh, notices, rating_key, refused_fields, save, snapshot_of, store, url
from tests.studies import example
from tests.surveys.editor.worksheets import worksheet

PAGES = ("network-setup", "network-modes", "network-links", "network-risks")


def plan(study):
    return snapshot_of(study).network


def open_influences(client, study):
    return client.post(url("open-influences", study), {"after": 1}, follow=True)


def test_looking_at_the_set_up_does_not_start_the_stage(facilitator, study, draft):
    for each in (study, draft):
        assert [facilitator.get(url(page, each)).status_code for page in PAGES] == [200] * 4
        assert not fresh(each).has_network


def test_the_round_asks_about_the_top_twelve_and_takes_as_long_as_was_said(facilitator, plant):
    study = store(plant, many(20))
    page = facilitator.get(url("network-setup", study))
    open_influences(facilitator, study)
    open_influences(facilitator, study)  # A double click.
    study = fresh(study)
    asked = plan_for(study, study.current_round)
    assert [each.purpose for each in study.rounds.all()] == ["rating", "influences"]
    assert {step.mode.code for step in asked.steps} == {"M20", *(f"M{number}" for number in range(1, 12))}
    assert "12 screens" in page.text
    assert f"about {asked.minutes} min" in page.text
    assert survives_export(study)


def test_a_draft_cannot_skip_its_ratings(facilitator, draft):
    assert notices(open_influences(facilitator, draft)) == ["error"]
    assert not draft.rounds.exists()


def test_ratings_that_the_team_agreed_need_no_survey_first(facilitator, plant):
    study = worksheet(plant, experts=[{"code": "E1", "name": "Ana"}])
    rows = "".join(f"\nFM{number}\tLeak\t5\t{number}\t5" for number in range(1, 5))
    facilitator.post(url("paste-rows", study), {"rows": f"ID\tFailure mode\tS\tO\tD{rows}"})
    assert facilitator.get(url("network-setup", study)).context["not_started"] == 0
    facilitator.post(url("open-influences", study), {"after": 0})
    assert [each.purpose for each in study.rounds.all()] == ["rating", "influences"]


def test_failure_modes_are_added_and_left_out_one_by_one(facilitator, plant):
    study = store(plant, many(20))
    send(facilitator, url("network-modes", study), count=2)
    for route, code in [("add", "M7"), ("add", "M7"), ("remove", "M1"), ("remove", "M7"), ("add", "\x00")]:
        facilitator.post(url(f"{route}-network-mode", study), {"code": code})
    assert set(plan(study).modes) == {"M7", "M20"}  # The last two stay.


def test_more_than_200_are_refused(facilitator, plant):
    study = store(plant, many(201))
    assert refused_fields(send(facilitator, url("network-modes", study), count=201)) == ["count"]
    send(facilitator, url("network-modes", study), count=200)
    assert "error" in notices(facilitator.post(url("add-network-mode", study), {"code": "M200"}, follow=True))
    assert len(plan(study).modes) == 200


def test_unfinished_responses_are_named_before_their_round_ends(facilitator, open_study):
    save(open_study, {rating_key(open_study, "FM1", "S"): "3"})
    page = facilitator.get(url("network-setup", open_study))
    [unfinished] = page.context["named"]
    assert (unfinished.expert.code, page.context["not_started"]) == ("E1", 3)
    assert unfinished.expert.name in page.text


def test_the_comparison_round_asks_as_many_questions_as_were_shown(facilitator, plant):
    study = store(plant, influenced())
    shown = fields_of(facilitator.get(url("network-setup", study)))
    stale = facilitator.post(url("open-link-comparisons", study), shown | {"questions": 99}, follow=True)
    assert (notices(stale), study.rounds.count()) == (["error"], 1)
    for _ in range(2):
        facilitator.post(url("open-link-comparisons", study), shown)
    study = fresh(study)
    assert study.rounds.count() == 2
    assert plan_for(study, study.current_round).answers_needed == int(shown["questions"]) > 0
    assert survives_export(study)
    button = url("open-link-comparisons", study)
    assert button not in facilitator.get(url("network-setup", study)).text
    send(facilitator, url("network-links", study), threshold=0)
    assert button in facilitator.get(url("network-setup", study)).text


def test_a_threshold_is_tried_before_it_is_saved(facilitator, plant):
    study = store(plant, influenced())
    tried = address("network-links", study, threshold=0.001)
    assert facilitator.get(tried).context["listing"].total == 12
    assert plan(study) is None
    assert send(facilitator, tried).context["listing"].total == 12
    assert plan(study).threshold == 0.001
    assert send(facilitator, url("network-links", study), clear="").context["listing"].total < 12
    assert plan(study).threshold is None


@pytest.mark.parametrize(("cause", "effect"), [("R1", "R2"), ("R2", "R1")])
def test_a_chance_is_entered_and_cleared_without_touching_the_files_links(facilitator, plant, cause, effect):
    study = store(plant, example("earth-dams"))
    before, page = plan(study), address("network-link", study, cause=cause, effect=effect)
    send(facilitator, page, chance=0.5)
    send(facilitator, page, chance=0)
    assert plan(study).overrides == ((cause, effect, 0),)
    assert survives_export(study)
    send(facilitator, page, clear="")
    assert plan(study) == before


def test_probabilities_impacts_and_the_formula_are_entered_and_cleared(facilitator, study):
    page = address("network-risk", study, code="FM2")
    send(facilitator, page, spontaneous=0, impact=250)
    send(facilitator, url("network-risks", study), coefficient=2, exponent=6.5)
    assert (plan(study).spontaneous, plan(study).impacts) == ({"FM2": 0}, {"FM2": 250})
    assert (plan(study).coefficient, plan(study).exponent) == (2, 6.5)
    assert survives_export(study)
    assert study.changes.filter(kind="network", field="exponent", after=6.5).exists()
    send(facilitator, page, clear="")
    assert plan(study).spontaneous == plan(study).impacts == {}


@pytest.mark.parametrize("value", ["-1", "1e999", "nan", "1e13", "x", "\x00"])
def test_a_bad_number_is_refused(facilitator, plant, value):
    study = store(plant, influenced())
    for page, field in [
        (address("network-link", study, cause="A", effect="B"), "chance"),
        (address("network-risk", study, code="A"), "spontaneous"),
        (address("network-risk", study, code="A"), "impact"),
        (address("network-links", study, threshold=value), "threshold"),
        (url("network-risks", study), "exponent"),
        (url("network-modes", study), "count"),
    ]:
        assert field in send(facilitator, page, **{field: value}).context["form"].errors
    assert plan(study) is None


def test_a_risk_cannot_be_its_own_cause(facilitator, study):
    for effect in ("FM1", "unknown"):
        page = address("network-link", study, cause="FM1", effect=effect)
        assert notices(facilitator.post(page, {"chance": 1}, follow=True)) == ["error"]
    assert plan(study) is None


def test_someone_elses_entry_is_not_overwritten_unseen(facilitator, owner, study):
    page = address("network-link", study, cause="FM1", effect="FM2")
    mine = fields_of(facilitator.get(page))
    send(owner, page, chance=0.2)
    for change in ({"chance": 0.9}, {"clear": ""}):
        assert refused_fields(facilitator.post(page, mine | change)) == ["__all__"]
    assert plan(study).overrides == (("FM1", "FM2", 0.2),)


def test_the_stage_is_dropped_with_its_unanswered_round(facilitator, study):
    open_influences(facilitator, study)
    facilitator.post(url("drop-network", study))
    assert not fresh(study).has_network
    assert study.rounds.count() == 1


def test_entered_links_can_be_dropped_but_answers_cannot(facilitator, plant, study):
    from_file, imported = store(plant, entered([["A", "B", 0.5]])), store(plant, influenced())
    open_influences(facilitator, study)
    save(study, {f"reviewed:{study.failure_modes.first().pk}": "1"})
    for each in (from_file, imported, study):
        facilitator.post(url("drop-network", each))
    assert [fresh(each).has_network for each in (from_file, imported, study)] == [False, True, True]
