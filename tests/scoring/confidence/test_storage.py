import json

import pytest

from scoring.confidence import assess, assess_disagreement, assess_sensitivity, what_moved
from surveys.domain.json_values import from_json, to_json
from tests.studies import analysis_of, document, example

STUDIES = {
    "words": example("chemical-plant-words"),
    "network": example("earth-dams"),
    "unanswered": document({"E1": {"A": (..., ..., ...)}}),
    "unranked": document({"E1": {"A": (None, 5, 5)}, "E2": {"A": (None, 5, 5)}}),
    "no failure modes": document({"E1": {}}),
}


@pytest.mark.parametrize("name", STUDIES)
@pytest.mark.parametrize(
    "compute", [assess, assess_sensitivity, assess_disagreement, lambda analysis: what_moved(analysis.study)]
)
def test_results_survive_strict_json_with_their_tables_and_sentences(name, compute):
    result = compute(analysis_of(STUDIES[name] | {"rounds": STUDIES[name]["rounds"] * 2}))
    back = from_json(type(result), json.loads(json.dumps(to_json(result), allow_nan=False, sort_keys=True)))
    assert back == result
    assert back.sentences == result.sentences
    for table in (each for each in dir(result) if each.endswith("table")):
        assert getattr(back, table)().shown() == getattr(result, table)().shown()
