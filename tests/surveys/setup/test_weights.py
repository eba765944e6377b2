import pytest

from tests.site import fields_of, fresh, notices, url
from tests.studies import expected


def change(client, study, route="weights", **fields):
    page = fields_of(client.get(url(route, study)))
    return client.post(url(route, study), page | fields, follow=True)


def weights(client, study, whose="expert_weights"):
    return list(client.get(url("results-json", study)).json()[whose].values())


def by_expert(study, values, suffix=""):
    return {
        f"experts-{expert.pk}{suffix}": value
        for expert, value in zip(study.experts.all(), values, strict=False)
    }


def test_given_weights(facilitator, study):
    change(facilitator, study, expert_weights="given", factor_weights="given")
    change(
        facilitator,
        study,
        **by_expert(study, [2, "1,0", "", 0]),
        **{f"factors-{study.factors.first().pk}": 2},
    )
    assert weights(facilitator, study) == [0.5, 0.25, 0.25]
    assert weights(facilitator, study, "factor_weights") == [0.5, 0.25, 0.25]


@pytest.mark.parametrize("typed", [[0, 0, 0, 0], [-1], ["nan"], ["1e99"], ["1,000"]])
def test_impossible_weights_are_refused(facilitator, study, typed):
    change(facilitator, study, expert_weights="given")
    assert change(facilitator, study, **by_expert(study, typed)).context["experts"].errors
    assert weights(facilitator, study) == [0.25] * 4


def test_comparisons_on_paper_are_one_click_away_while_they_are_asked(facilitator, open_study, draft):
    links = facilitator.get(url("weights", open_study)).context["comparison_links"]
    assert [facilitator.get(link).status_code for _, link in links] == [200] * 4
    assert "comparison_links" not in change(facilitator, draft, factor_weights="pairwise").context


def test_importance_in_words(facilitator, study):
    change(facilitator, study, expert_weights="importance")
    change(
        facilitator, study, **by_expert(study, ["Very important", "Important", "Medium", "Very unimportant"])
    )
    raw = [0.9, 0.75 / 0.95, 0.5 / 0.95, 0.1]
    assert weights(facilitator, study) == pytest.approx([each / sum(raw) for each in raw])


def test_trait_scores_follow_edits_to_their_levels(facilitator, plant, study):
    study.expert_comparisons = {}
    study.save()
    change(facilitator, study, expert_weights="traits")
    change(facilitator, study, **by_expert(study, ["5.0", "3.0", "1.0", "1.0"], "-0"))
    assert weights(facilitator, study) == pytest.approx([0.5, 0.3, 0.1, 0.1])
    change(
        facilitator, study, "traits", **{"name-0": "Post", "levels-0": "Senior academic = 15\nEngineer = 3"}
    )
    assert study.experts.first().traits == {"Post": 15}
    assert weights(facilitator, study) == pytest.approx([0.75, 0.15, 0.05, 0.05])


def test_a_malformed_level_is_named(facilitator, study):
    assert (
        "Write “Engineer: three” like"
        in change(facilitator, study, "traits", **{"levels-0": "Engineer: three"}).text
    )


def test_imported_comparisons_survive_saving_and_renaming_a_trait(facilitator, study):
    change(facilitator, study)
    change(facilitator, study, "traits", **{"name-0": "Renamed"})
    assert "Renamed" in fresh(study).expert_comparisons["by_trait"]
    published = list(expected()["recomputed"]["expert_weights"].values())
    assert weights(facilitator, study) == pytest.approx(published, abs=1e-6)


def test_two_levels_cannot_share_a_score(facilitator, study):
    assert (
        "same score" in change(facilitator, study, "traits", **{"levels-0": "Engineer = 2\nFitter = 2"}).text
    )


def test_a_source_of_factor_weights_that_needs_new_answers_says_so(facilitator, study):
    for route, source in (("weights", "pairwise"), ("settings", "importance")):
        assert "warning" in notices(change(facilitator, study, route, factor_weights=source))


def test_traits_that_swap_rows_keep_their_own_scores(facilitator, study):
    study.traits = [{"name": name, "levels": [["Low", 4], ["High", 5]]} for name in ("Title", "Years")]
    study.save()
    study.experts.update(traits={"Title": 5, "Years": 4})
    change(facilitator, study, "traits", **{"name-0": "Years", "name-1": "Title"})
    assert [trait["name"] for trait in fresh(study).traits][:2] == ["Years", "Title"]
    assert study.experts.first().traits == {"Title": 5, "Years": 4}


def test_removing_an_expert_says_that_their_comparisons_go_too(facilitator, draft):
    page = facilitator.post(url("remove-expert", draft, draft.experts.first().pk), follow=True)
    assert notices(page) == ["warning", "success"]
