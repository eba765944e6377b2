from tests.studies import document, results_of


def panel(**settings):
    return document({"E1": {"A": (1, 2, 3)}, "E2": {"A": (1, 2, 3)}}, settings=settings)


def test_factor_importance_that_rests_on_some_experts_only_is_noted():
    study = panel(factor_weights="importance")
    study["rounds"][0]["responses"][0]["factor_importance"] = dict.fromkeys("SOD", "Important")
    [note] = [note for note in results_of(study)["notes"] if "importance" in note]
    assert "E2" in note and "E1" not in note


def test_a_blank_trait_is_noted():
    study = panel(expert_weights="traits")
    study["experts"][0]["traits"], study["experts"][1]["traits"] = {"Title": 3, "Diploma": 2}, {"Title": 3}
    assert any("score of 0" in note and "E2 under “Diploma”" in note for note in results_of(study)["notes"])
