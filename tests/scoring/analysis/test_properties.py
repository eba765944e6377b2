import json
from itertools import combinations, permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scoring.methods.ahp import WEIGHTINGS
from scoring.methods.fuzzy import DEFUZZIFICATIONS
from surveys.domain.shipped_scales import IMPORTANCE, INFLUENCE
from surveys.studyfile import read_study_document, study_document
from tests.studies import analysis_of, document, flattened, results_of

seeded = settings(derandomize=True, max_examples=60, deadline=None, database=None)
CHOICES = {
    "expert_weights": ["equal", "given", "traits", "ahp", "importance"],
    "factor_weights": ["equal", "given", "pairwise", "importance"],
    "ahp": WEIGHTINGS,
    "comparison_mean": ["geometric", "arithmetic"],
    "aggregation": ["similarity", "mean"],
    "beta": [0, 0.5, 1],
    "defuzzification": list(DEFUZZIFICATIONS),
}


def judgments(random, items):
    pairs = [random.sample(pair, 2) for pair in combinations(items, 2) if random.random() < 0.8]
    return [[*pair, str(random.randint(1, 9))] for pair in pairs]


def random_study(random):
    modes, experts = ([f"{kind}{n}" for n in range(random.randint(1, 5))] for kind in "ME")
    answers = [*range(1, 11), None, ...]
    study = document(
        {expert: {mode: random.choices(answers, k=3) for mode in modes} for expert in experts},
        settings={name: random.choice(values) for name, values in CHOICES.items()},
        expert_comparisons={"by_trait": {"Title": judgments(random, experts)}},
    )
    for factor in study["factors"]:
        factor["weight"] = random.randint(0, 3)
    for expert, response in zip(study["experts"], study["rounds"][0]["responses"], strict=True):
        expert["weight"], expert["traits"] = random.randint(0, 3), {"Title": random.randint(1, 5)}
        expert["importance"] = random.choice(IMPORTANCE.labels)
        response["factor_comparisons"] = judgments(random, "SOD")
        response["factor_importance"] = {code: random.choice(IMPORTANCE.labels) for code in "SOD"}
        response["influences"] = [[*pair, random.choice(INFLUENCE.labels)] for pair in permutations(modes, 2)]
        response["cause_comparisons"] = {mode: judgments(random, modes) for mode in modes}
    return study


studies = st.randoms(use_true_random=True).map(random_study)


def figures(study):
    return {
        path: value for path, value in flattened(results_of(study)).items() if not isinstance(value, list)
    }


@seeded
@given(studies, st.randoms(use_true_random=True))
def test_the_order_of_rows_experts_factors_and_terms_changes_nothing(study, random):
    before = figures(study)
    rows = [study[key] for key in ("failure_modes", "experts", "factors")]
    for each in (*rows, study["rounds"][0]["responses"], study["scales"][0]["terms"]):
        random.shuffle(each)
    assert figures(study) == pytest.approx(before)


@seeded
@given(studies)
def test_weights_and_shares_sum_to_one(study):
    group = analysis_of(study).group
    assert group.factor_weights.crisp.sum() == pytest.approx(1)
    assert group.expert_weights.sum() == pytest.approx(min(len(group.expert_weights), 1))
    for cells in group.aggregates:
        assert cells.shares.sum(axis=0) == pytest.approx(np.ones(len(group.modes)))


@seeded
@given(studies)
def test_an_aggregate_lies_between_its_inputs(study):
    group = analysis_of(study).group
    for mode, factor in np.ndindex(group.factor_scores.shape):
        chosen = group.choices[:, mode, factor]
        for reading in ("fuzzy", "intuitionistic"):
            inputs = getattr(group.scales[factor], reading)[chosen[chosen >= 0]]
            result = getattr(group, reading)[mode, factor]
            assert result == pytest.approx(result.clip(inputs.min(axis=0), inputs.max(axis=0)))


@seeded
@given(studies)
def test_export_then_import_changes_nothing(study):
    snapshot = read_study_document(study)
    exported = json.loads(json.dumps(study_document(snapshot)))
    assert read_study_document(exported) == snapshot
    assert results_of(exported) == results_of(study)
