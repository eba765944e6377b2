from itertools import combinations, permutations
from math import sqrt

import numpy as np
import pytest

from scoring.methods import dematel
from tests.scoring.network.networks import INFLUENCES, RATINGS, entered, rated
from tests.studies import analysis_of, document, example, flattened, results_of

ANSWER = {"influences": INFLUENCES}


def noted(results, *words):
    return any(all(word in note for word in words) for note in results["notes"])


def links_of(study):
    return {link.cause + link.effect: link for link in analysis_of(study).network.links}


def test_a_study_without_the_stage_never_sees_it():
    study = example("chemical-plant")
    assert analysis_of(study).network is None
    assert not any(
        "network" in f"{path} {value}".lower() for path, value in flattened(results_of(study)).items()
    )


def test_earth_dams_last_risk_comes_second_once_interactions_count():
    methods = results_of(example("earth-dams"))["methods"]
    assert (methods["fuzzy-rpn"]["R7"]["rank"], methods["network"]["R7"]["rank"]) == (9, 2)


def test_influences_are_averaged_under_the_expert_weights():
    study = rated({"influences": [["A", "B", "Very high"]]}, {"influences": []}, {})
    study["settings"] = {"expert_weights": "given"}
    for expert, weight in zip(study["experts"], (3, 1, 50), strict=True):
        expert["weight"] = weight
    mean = np.tile([0, 0, 0.25], (4, 4, 1))
    mean[0, 1] = 0.75 * np.array([0.75, 1, 1]) + 0.25 * np.array([0, 0, 0.25])
    by_hand, results = dematel(mean), results_of(study)
    assert results["influence"]["threshold"] == pytest.approx(by_hand.mean)
    assert results["influence"]["modes"]["A"] == pytest.approx(
        {"given": by_hand.given[0], "received": by_hand.received[0]}
    )
    assert ["A", "B"] in results["influence"]["links"]
    assert noted(results, "leave out E3")


def test_until_experts_compare_the_chances_are_a_labelled_estimate():
    network = analysis_of(rated(ANSWER)).network
    cells, links = network.influence.links, links_of(rated(ANSWER))
    assert set(links) == {"AB", "AC", "AD", "BC", "BD"}
    c = cells["A", "C"] / (cells["A", "C"] + cells["B", "C"])
    e = cells["A", "C"] / (cells["A", "B"] + cells["A", "C"] + cells["A", "D"])
    assert (links["AC"].chance, links["AC"].source) == (pytest.approx(sqrt(c * e)), "estimate")
    assert network.estimated
    assert noted(results_of(rated(ANSWER)), "estimate", "5 of 5")


def test_comparisons_give_chances_by_buckley_and_expected_value():
    answer = ANSWER | {
        "cause_comparisons": {"C": [["B", "A", "3"]]},
        "effect_comparisons": {"B": [["C", "D", "1"]]},
    }
    links = links_of(rated(answer, ANSWER, settings={"ahp": "eigenvector"}))
    means = np.sqrt([[2, 3, 3, 4], [1 / 4, 1 / 3, 1 / 3, 1 / 2]])
    weights = (means / means.sum(axis=0)[::-1]).mean(axis=1)
    assert links["BC"].chance == pytest.approx(sqrt(weights[0] / weights.sum() * 0.5))
    assert [links[pair].source for pair in ("BC", "AC", "AD")] == ["compared", "partly-compared", "estimate"]


def test_comparisons_that_do_not_connect_are_left_out_with_a_note():
    study = rated(ANSWER | {"effect_comparisons": {"A": [["B", "C", "5"]]}})
    assert links_of(study) == links_of(rated(ANSWER))
    assert noted(results_of(study), "E1", "effects", " A")


def test_an_override_sets_adds_or_cuts_its_own_link_and_no_other():
    before = links_of(rated(ANSWER))
    after = links_of(rated(ANSWER, network={"overrides": [["A", "B", 0], ["A", "C", 0.9], ["D", "C", 0.1]]}))
    assert {pair: link.chance for pair, link in after.items() if link.source == "entered"} == {
        "AB": 0,
        "AC": 0.9,
        "DC": 0.1,
    }
    assert (after["AC"].replaced, after["BD"]) == (before["AC"].chance, before["BD"])


def test_transitions_are_the_whole_network_even_beside_influences():
    results = results_of(rated(ANSWER, network={"transitions": [["D", "A", 0.5]]}))
    assert [(link["cause"], link["effect"]) for link in results["network_links"]] == [("D", "A")]
    assert len(results["influence"]["links"]) == 5
    assert noted(results, "Isolated", "B and C")


def test_a_threshold_above_every_cell_leaves_no_links():
    results = results_of(rated(ANSWER, network={"threshold": 50}))
    assert results["influence"]["links"] == []
    assert results["network"]["A"]["frequency"] == results["network"]["A"]["spontaneous"]
    assert noted(results, "threshold of 50")


def test_no_influence_at_all_is_an_answer():
    results = results_of(rated({"influences": []}))
    assert "influence" not in results
    assert results["network"]["A"]["consequence"] == pytest.approx(8)
    assert noted(results, "No expert sees any influence")


@pytest.mark.parametrize("label", ["Low", "Very high"])
def test_equal_row_sums_are_explained(label):
    results = results_of(rated({"influences": [[*pair, label] for pair in permutations(RATINGS, 2)]}))
    assert not {"influence", "network"} & set(results)
    assert noted(results, "singular")


@pytest.mark.parametrize("chance", [1, 1 - 1e-12, 1 - 1e-7])
def test_an_endless_loop_is_named_instead_of_scored(chance):
    results = results_of(entered([["B", "C", 1], ["C", "B", chance], ["A", "B", 0.5], ["C", "D", 0.5]]))
    assert "network" not in results
    assert "network" not in results["methods"]
    assert noted(results, "B and C", "endless")


def test_each_others_only_link_is_an_endless_loop():
    results = results_of(
        rated(
            {"influences": [["A", "B", "Very high"], ["B", "A", "High"], ["C", "D", "Very low"]]},
            network={"threshold": 0.85},
        )
    )
    assert results["influence"]["links"] == [["A", "B"], ["B", "A"]]
    assert noted(results, "A and B", "endless")
    assert noted(results, "chance of 1")


def test_a_nearly_endless_loop_has_figures_and_a_warning():
    results = results_of(entered([["A", "B", 1], ["B", "A", 0.99]], spontaneous={"A": 0.5, "B": 0}))
    assert results["network"]["A"]["frequency"] == pytest.approx(50)
    assert noted(results, "close to feeding itself")


def test_links_that_multiply_without_a_loop_give_no_huge_number():
    ratings = {f"R{number}": (5, 5, 5) for number in range(40)}
    results = results_of(entered([[*pair, 1] for pair in combinations(ratings, 2)], ratings))
    assert "network" not in results
    assert noted(results, "multiply")


def test_an_unanswered_stage_waits():
    results = results_of(rated({}, network={"modes": ["A", "B"]}))
    assert "network" not in results
    assert noted(results, "no expert has rated influences")


def test_partial_cover_is_listed_but_neither_leads_nor_merges():
    study = entered([["A", "B", 0.5], ["B", "C", 0.5]], modes=["B", "A"])
    study["settings"] = {"headline": "network", "merge": ["network", "fuzzy-rpn"]}
    analysis, results = analysis_of(study), results_of(study)
    assert list(results["methods"]["network"]) == ["A", "B"]
    assert (analysis.headline.method.name, analysis.merged_from) == ("fuzzy-rpn", ("fuzzy-rpn",))
    assert noted(results, "covers 2 of 4") and noted(results, "leads instead") and noted(results, "merged")


def test_full_cover_can_lead_and_merge():
    study = example("earth-dams") | {"settings": {"headline": "network", "merge": ["network"]}}
    analysis = analysis_of(study)
    assert analysis.headline.method.name == "network"
    assert analysis.rankings["borda"].ranks.tolist() == analysis.headline.ranks.tolist()


def test_a_retired_failure_mode_takes_its_links_with_it():
    study = entered([["A", "B", 0.5], ["B", "C", 0.5]])
    study["failure_modes"][1]["retired"] = True
    results = results_of(study)
    assert (list(results["network"]), results["network_links"]) == (["A", "C", "D"], [])
    assert noted(results, "retired: B")


def test_an_unranked_failure_mode_takes_part_only_on_entered_figures_and_is_never_ranked():
    ratings, links = RATINGS | {"B": (5, None, 4)}, [["A", "B", 0.5]]
    without = results_of(entered(links, ratings))
    assert "B" not in without["network"]
    assert noted(without, "unranked: B")
    given = results_of(entered(links, ratings, spontaneous={"B": 0.1}, impacts={"B": 4}))
    assert given["network"]["A"]["consequence"] == pytest.approx(10)
    assert list(given["methods"]["network"]) == ["A", "C", "D"]


@pytest.mark.parametrize(("factor", "key"), [("O", "spontaneous"), ("S", "impacts")])
def test_a_missing_factor_must_be_made_up_for_by_entries(factor, key):
    study = entered([["A", "B", 0.5]])
    study["factors"] = [each for each in study["factors"] if each["code"] != factor]
    for ratings in study["rounds"][0]["responses"][0]["ratings"].values():
        del ratings[factor]
    assert "network" not in results_of(study)
    assert noted(results_of(study), f"({factor})")
    study["network"][key] = dict.fromkeys(RATINGS, 0.5)
    assert len(results_of(study)["methods"]["network"]) == 4


def test_very_rare_risks_keep_their_order():
    study = entered([], spontaneous=dict.fromkeys(RATINGS, 1e-20))
    assert analysis_of(study).network.ranks == {"D": 1, "A": 2, "B": 3, "C": 4}


def test_past_the_limit_only_linked_failure_modes_take_part():
    ratings = {f"R{number}": (5, 5, 5) for number in range(201)}
    assert list(results_of(entered([["R9", "R3", 0.5]], ratings))["network"]) == ["R3", "R9"]


def test_influences_need_no_ratings():
    study = document({"E1": dict.fromkeys(RATINGS, (..., ..., ...))})
    study["rounds"][0]["responses"][0] |= ANSWER
    results = results_of(study)
    assert len(results["influence"]["links"]) == 5
    assert results["methods"] == {}


def test_a_failure_mode_that_nobody_rated_an_influence_of_is_noted():
    def notes(influences):
        return " ".join(results_of(rated({"influences": influences}))["notes"])

    assert "No expert rated any influence to or from D," in notes([["A", "B", "High"], ["B", "C", "Low"]])
    assert "to or from" not in notes(INFLUENCES) + notes([])


def test_an_entered_link_to_a_failure_mode_that_does_not_take_part_is_named():
    results = results_of(entered([["A", "B", 0.5], ["A", "C", 0.5]], modes=["A", "B"]))
    assert noted(results, "A → C") and [link["effect"] for link in results["network_links"]] == ["B"]
