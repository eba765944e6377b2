from datetime import timedelta

import pytest
from django.utils import timezone

from surveys.models import Action
from tests.site import fields_of, refused_fields, store, url
from tests.studies import document

GUARD = {"code": "FM1", "description": "Fit a guard", "owner": "Maintenance", "status": "open"}
RATINGS = {"E1": {f"FM{number}": (number, number, number) for number in range(1, 7)}}


def days_from_now(days):
    return timezone.localdate() + timedelta(days=days)


def with_actions(plant, *actions, **more):
    listed = [{"failure_mode": "FM1", "description": "Fit a guard"} | action for action in actions]
    return store(plant, document(RATINGS, actions=listed, **more))


def of_size(plant, modes):
    ratings = {"E1": {f"FM{number}": (number % 10 + 1, 3, 4) for number in range(1, modes + 1)}}
    actions = [{"failure_mode": code, "description": "Check", "status": "done"} for code in ratings["E1"]]
    return store(plant, document(ratings, actions=actions[::2]))


def listed(response):
    return [action.description for action in response.context["listing"].page]


def test_a_double_click_adds_one_action_and_records_it(facilitator, study):
    for _ in range(2):
        assert facilitator.post(url("actions", study), GUARD | {"form_key": "1"}).status_code == 302
    action = Action.objects.get()
    assert (action.failure_mode.code, action.owner, action.due) == ("FM1", "Maintenance", None)
    assert study.changes.filter(kind="action", field="added", user=facilitator.user).count() == 1


def test_rows_that_look_alike_are_offered_with_what_differs(facilitator, plant):
    source = document(RATINGS)
    rows = [{"effect": "Fire"}, {"effect": "Slip"}, *({"cause": "", "structure": [line]} for line in "AB")]
    for mode, row in zip(source["failure_modes"], rows, strict=False):
        mode |= {"name": "Leak", "cause": "Wear"} | row
    form = facilitator.get(url("actions", store(plant, source))).context["form"]
    assert [name for _, name in form.fields["code"].choices[1:6]] == [
        *(
            "FM1 Leak – Fire (Wear)",
            "FM2 Leak – Slip (Wear)",
            "FM3 Leak – A",
            "FM4 Leak – B",
            "FM5 Failure FM5",
        )
    ]


def test_a_link_preselects_the_failure_mode(facilitator, study):
    assert fields_of(facilitator.get(url("actions", study), {"code": "FM3"}))["code"] == "FM3"
    assert fields_of(facilitator.get(url("actions", study), {"code": "\x00", "show": "x"}))["code"] == ""


@pytest.mark.parametrize(
    "bad", [{"code": "FM99"}, {"code": "\x00"}, {"due": "soon"}, {"status": "x"}, {"owner": "\x00"}]
)
def test_bad_input_keeps_what_was_typed(facilitator, study, bad):
    response = facilitator.post(url("actions", study), GUARD | bad)
    assert list(response.context["form"].errors) == list(bad)
    assert fields_of(response)["description"] == "Fit a guard"
    assert not Action.objects.exists()


def test_the_most_pressing_come_first_and_only_unfinished_ones_are_overdue(viewer, plant):
    study = with_actions(
        plant,
        {"description": "done", "due": str(days_from_now(-9)), "status": "done"},
        {"description": "undated"},
        {"description": "today", "due": str(days_from_now(0))},
        {"description": "late", "due": str(days_from_now(-1)), "status": "in-progress"},
    )
    response = viewer.get(url("actions", study))
    assert listed(response) == ["late", "today", "undated", "done"]
    assert response.text.count("⚠ Overdue") == 1
    assert listed(viewer.get(url("actions", study), {"show": "overdue"})) == ["late"]
    assert listed(viewer.get(url("actions", study), {"sort": "due"})) == ["done", "late", "today", "undated"]


def test_editing_twice_is_no_conflict_but_a_colleagues_change_is(facilitator, owner, plant):
    study = with_actions(plant, {})
    address = url("action", study, Action.objects.get().pk)
    shown = fields_of(facilitator.get(address))
    for _ in range(2):
        assert facilitator.post(address, shown | {"status": "done"}).status_code == 302
    assert refused_fields(owner.post(address, shown | {"owner": "Stores"})) == ["__all__"]
    assert Action.objects.values_list("status", "owner").get() == ("done", "")


def test_an_action_on_a_retired_failure_mode_can_still_be_edited(facilitator, plant):
    study = with_actions(plant, {})
    study.failure_modes.filter(code="FM1").update(retired=True)
    address = url("action", study, Action.objects.get().pk)
    facilitator.post(address, fields_of(facilitator.get(address)) | {"status": "dropped"})
    assert Action.objects.get().status == "dropped"
    assert "code" in facilitator.post(url("actions", study), GUARD).context["form"].errors


def test_removing_touches_only_this_studys_action(facilitator, plant, study):
    other = with_actions(plant, {})
    pk = Action.objects.get().pk
    facilitator.post(url("remove-action", study, pk))
    assert Action.objects.exists()
    for _ in range(2):
        assert facilitator.post(url("remove-action", other, pk)).status_code == 302
    assert not Action.objects.exists()


def test_viewers_only_read(viewer, plant):
    study = with_actions(plant, {})
    pk, page = Action.objects.get().pk, viewer.get(url("actions", study))
    assert listed(page) == [GUARD["description"]] and GUARD["description"] in page.text
    assert "description" not in fields_of(page) and '#add"' not in page.text
    assert url("action", study, pk) not in page.text
    for address in (url("actions", study), url("action", study, pk), url("remove-action", study, pk)):
        assert viewer.post(address, GUARD).status_code == 403


def test_a_high_risk_is_named_until_it_has_an_action_or_a_reason_for_none(facilitator, plant):
    def named():
        return [risk["code"] for risk in facilitator.get(url("actions", study)).context["risks"].page]

    study = with_actions(plant, {"failure_mode": "FM6", "status": "dropped"})
    assert named() == ["FM6", "FM5"]
    facilitator.post(url("actions", study), GUARD | {"code": "FM5"})
    address = url("no-action", study) + "?code=FM6"
    assert list(facilitator.post(address, {"reason": " "}).context["form"].errors) == ["reason"]
    facilitator.post(address, {"reason": "The line is taken out in May."})
    assert named() == []
    assert study.changes.get(field="no_action_needed").after == "The line is taken out in May."
    facilitator.post(address, {"withdraw": "yes"})
    assert named() == ["FM6"]


def test_in_a_long_list_the_code_is_typed(facilitator, plant):
    study = of_size(plant, 150)
    response = facilitator.get(url("actions", study), {"code": "FM140"})
    assert '<option value="FM150">FM150 Failure FM150</option></datalist>' in response.text
    facilitator.post(url("actions", study), fields_of(response) | {"description": "Replace the seal"})
    assert Action.objects.get(description="Replace the seal").failure_mode.code == "FM140"
