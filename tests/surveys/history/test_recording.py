"""Each kind of change, made as people make it, and read back from the History page."""

import pytest

from surveys.common.editing import editing
from surveys.models import Action
from tests.site import fields_of, fresh, rating_key, refused_fields, save, submit, type_in, url


def lines(client, study):
    return [
        (line.change.kind, line.change.subject, line.what, line.before, line.after)
        for line in client.get(url("history", study)).context["lines"]
    ]


def edit(client, path, **changes):
    page = client.post(path, fields_of(client.get(path)) | changes)
    assert page.status_code == 302


def test_a_failure_mode(facilitator, study):
    mode = study.failure_modes.get(code="FM1")
    type_in(facilitator, study, "FM1", "controls", "Daily check")
    assert lines(facilitator, study)[0] == (
        "failure-mode",
        "FM1",
        "Current controls",
        mode.controls,
        "Daily check",
    )
    assert (study.changes.first().user, study.changes.first().about) == (facilitator.user, mode.name)


def test_a_rating_after_action_is_told_from_a_rating(facilitator, study):
    factor = study.factors.get(code="O")
    for column in ("rating:O", "after:O"):
        type_in(facilitator, study, "FM1", column, factor.scale.frozen().labels[1])
    recorded = [change.after["factor"] for change in study.changes.filter(kind="agreement")]
    assert recorded == [f"{factor.name} after action", factor.name]


def test_a_term_of_a_scale_shows_only_what_differs(facilitator, draft):
    scale = draft.factors.get(code="S").scale
    with editing(draft, facilitator.user):
        rank = scale.terms[1]["rank"]
        scale.terms[1]["rank"] = 2.5
        scale.save()
    assert lines(facilitator, draft)[0] == ("scale", scale.name, "Term 2", f"rank: {rank:g}", "rank: 2.5")


def test_a_setting_and_a_weight(facilitator, draft):
    with editing(draft, None):
        draft.settings |= {"expert_weights": "equal", "beta": 0.5}
        draft.save()
        draft.experts.update(weight=1)
    edit(facilitator, url("settings", draft), expert_weights="given", beta="0.25")
    edit(facilitator, url("expert", draft, draft.experts.get(code="E2").pk), weight="3")
    assert set(lines(facilitator, draft)[:3]) == {
        ("setting", "", "Expert weights", "All the same", "A number for each"),
        ("setting", "", "β", "0.5", "0.25"),
        ("expert", "E2", "Weight", "1", "3"),
    }


def test_a_changed_answer_and_a_submission(facilitator, open_study):
    key, factor = rating_key(open_study, "FM1", "S"), open_study.factors.get(code="S")
    save(open_study, {key: "0"}, at=1000), save(open_study, {key: "2"}, at=2000), submit(open_study)
    labels = factor.scale.frozen().labels
    assert lines(facilitator, open_study)[:2] == [
        ("response", "E1", "Submitted", "", ""),
        ("answer", "E1", f"FM1 {factor.name}", labels[0], labels[2]),
    ]


def test_an_action_from_start_to_end(facilitator, study):
    action = Action(failure_mode=study.failure_modes.get(code="FM2"), description="Fit a guard")
    for step in (
        action.save,
        lambda: Action.objects.filter(pk=action.pk).update(status="in-progress"),
        action.delete,
    ):
        with editing(study, facilitator.user):
            step()
    removed, changed, added = lines(facilitator, study)[:3]
    assert changed == ("action", "FM2", "Status", "Open", "In progress")
    assert (added[2], removed[2]) == ("Added", "Removed")
    assert "Fit a guard" in added[4]
    assert "Fit a guard" in removed[3]


def test_opening_closing_and_revoking(facilitator, draft):
    for route, *ids in (["open-study"], ["close-study"], ["revoke-link", draft.experts.first().pk]):
        facilitator.post(url(route, draft, *ids))
    assert [line[:3] for line in lines(facilitator, draft)] == [
        ("expert", "E1", "Link revoked"),
        ("study", "", "Closed"),
        ("round", "1", "Opened"),
        ("study", "", "Created"),
    ]


@pytest.mark.parametrize(
    ("column", "value", "expected"),
    [
        ("network", {}, ("Switched on", "", "")),
        ("network", {"overrides": [["FM1", "FM2", 0.25]]}, ("Chances set by hand", "", "FM1 → FM2: 0.25")),
        ("expert_comparisons", {"traits": [["Title", "Age", "3"]]}, ("Comparisons", "", "Title over Age: 3")),
    ],
)
def test_the_network_and_comparisons(facilitator, draft, column, value, expected):
    draft.expert_comparisons = {}
    draft.save()
    version = draft.version
    with editing(draft, facilitator.user):
        setattr(draft, column, value)
        draft.save()
    assert expected in [line[2:] for line in lines(facilitator, draft)]
    assert fresh(draft).version != version


def test_saving_without_a_change_records_nothing(facilitator, study):
    edit(facilitator, url("details", study))
    assert (study.changes.count(), fresh(study).version) == (1, study.version)


@pytest.mark.parametrize("page", ["details", "expert", "settings"])
def test_the_second_of_two_facilitators_gets_a_conflict_message(owner, facilitator, study, page):
    path, field, first, second = {
        "details": (url("details", study), "title", "First title", "Second title"),
        "expert": (url("expert", study, study.experts.first().pk), "name", "Fitter", "Welder"),
        "settings": (url("settings", study), "beta", "0.125", "0.75"),
    }[page]
    stale = fields_of(facilitator.get(path))
    edit(owner, path, **{field: first})
    refused = facilitator.post(path, stale | {field: second})
    assert refused_fields(refused) == ["__all__"]
    assert first in refused.text
    assert str(study.changes.first().after) == first
    facilitator.post(path, fields_of(refused))
    assert lines(owner, study)[0][3:] == (first, second)
