from surveys.models import Expert, FailureMode, Rating
from tests.site import command, fields_of, fresh, link_of, refused_fields, save, snapshot_of, url


def test_pasted_rows_are_added_after_the_others(facilitator, draft):
    rows = 'Filling\tCap loose\t"Leaks\nin transport"\tTorque slips\tSpot check\n\t=1+1\t\t\t\n'
    facilitator.post(url("paste-rows", draft), {"rows": rows})
    added = snapshot_of(draft).failure_modes[7:]
    assert [(mode.code, mode.name, mode.effect) for mode in added] == [
        ("FM8", "Cap loose", "Leaks\nin transport"),
        ("FM9", "=1+1", ""),
    ]


def test_a_paste_past_the_limit_adds_nothing_and_keeps_the_text(facilitator, draft):
    rows = "\n".join(f"Failure {number}" for number in range(4_994))
    page = facilitator.post(url("paste-rows", draft), {"rows": rows})
    assert "5,000" in page.text and fields_of(page)["rows"] == rows
    assert draft.failure_modes.count() == 7


def test_a_failure_mode_with_answers_is_retired_and_can_be_restored(facilitator, study):
    mode = study.failure_modes.get(code="FM3")
    facilitator.post(url("remove-mode", study, mode.pk))
    assert Rating.objects.filter(failure_mode=mode).count() == 12
    assert "FM3" not in facilitator.get(url("results-json", study)).json()["factor_scores"]
    facilitator.post(url("restore-mode", study, mode.pk))
    assert facilitator.get(url("results-json", study)).json()["methods"]["fuzzy-rpn"]["FM3"]["rank"] == 1


def test_a_comment_alone_keeps_a_failure_mode_from_deletion(facilitator, open_study):
    commented, untouched = open_study.failure_modes.all()[:2]
    save(open_study, {f"comment:{commented.pk}": "Seen twice"})
    for mode in (commented, untouched):
        facilitator.post(url("remove-mode", open_study, mode.pk))
    assert list(FailureMode.objects.filter(code__in=["FM1", "FM2"]).values_list("code", "retired")) == [
        ("FM1", True)
    ]


def test_a_failure_mode_added_late_shows_as_unanswered(client, facilitator, study):
    command(facilitator, study, "add")
    assert facilitator.get(url("collect", study)).text.count("3 unanswered") == 4
    assert "1 item" in client.get(link_of(study)).text
    assert facilitator.get(url("results-json", study)).json()["unranked"] == ["FM8"]


def test_an_expert_with_answers_cannot_be_removed(facilitator, study):
    facilitator.post(url("remove-expert", study, study.experts.first().pk))
    assert study.experts.count() == 4


def test_a_removed_expert_leaves_no_comparison_behind(facilitator, draft):
    facilitator.post(url("remove-expert", draft, draft.experts.get(code="E4").pk))
    assert "E4" not in str(fresh(draft).expert_comparisons)
    assert len(fresh(draft).expert_comparisons["by_trait"]["title"]) == 3


def test_the_201st_expert_is_refused(facilitator, draft):
    Expert.objects.bulk_create(Expert(study=draft, code=f"E{n}", name="Operator") for n in range(5, 201))
    page = facilitator.post(url("experts", draft), {"name": "One more", "language": "en"})
    assert refused_fields(page) == ["__all__"] and draft.experts.count() == 200


def test_a_copy_has_the_set_up_and_no_answers(facilitator, study):
    facilitator.post(url("copy-study", study))
    original, copy = snapshot_of(study), snapshot_of(study.plant.studies.first())
    assert copy.rounds == () and copy.title.endswith(f" {original.title}")
    for part in ("failure_modes", "experts", "scales", "settings", "expert_comparisons"):
        assert getattr(copy, part) == getattr(original, part)


def test_one_person_cannot_be_added_twice(facilitator, draft):
    for address in ("fitter@example.org", "Fitter@example.org"):
        page = facilitator.post(url("experts", draft), {"name": "Fitter", "email": address, "language": "en"})
    assert refused_fields(page) == ["email"] and draft.experts.count() == 5
