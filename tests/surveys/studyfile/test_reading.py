import json

import pytest

from surveys.domain import limits
from surveys.domain.snapshot import CANNOT_JUDGE, NO_ANSWER
from surveys.errors import InputError
from surveys.studyfile import parse_study, read_study
from tests.surveys.studyfile.documents import RESPONSE, SMALL, parsed


def refusal(content):
    with pytest.raises(InputError) as raised:
        parse_study(content) if isinstance(content, bytes) else parsed(content)
    return str(raised.value)


def test_ratings_are_placed_by_code_and_label():
    [response] = parsed({}).rounds[0].responses
    assert response.ratings.tolist() == [[CANNOT_JUDGE, NO_ANSWER], [1, 3]]
    assert response.submitted


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_any_unicode_encoding_gives_the_same_study(encoding):
    assert parse_study(json.dumps(SMALL, ensure_ascii=False).encode(encoding)) == parsed({})


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b'{\n"a": 1,\n}', "Line 3, column 1"),
        (b'{\n"a": "\xfd"}', "Line 2 is not UTF-8"),
        (b'{"a": 1, "a": 2}', "“a” appears twice"),
        (b'{"\\ud800": 1, "\\ud800": 2}', "“\\ud800” appears twice"),
        (b'{"a": NaN}', "NaN"),
        (b'{"a\\"": "NaN",\n"b": -Infinity}', "Line 2: the JSON holds -Infinity"),
        (b"[" * 100_000, "nested too deeply"),
        (b"1" * 5000, "too many digits"),
        (b"[]", "not a study file"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_broken_json_names_its_cause(content, message):
    assert message in refusal(content)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"version": 3}, "version 3, newer"),
        ({"version": True}, "version: expected a number"),
        ({"title": ""}, "title: this cannot be empty"),
        ({"title": "a\x00"}, "title: text cannot hold a NUL"),
        ({"title": "\ud800"}, 'title: text cannot hold half of a Unicode character (found "\\ud800")'),
        ({"failure_modes.1": {"code": "B"}}, "failure_modes[1].name: this is required"),
        ({"failure_modes.1.code": "A"}, "failure_modes[1]: “A” appears twice"),
        ({"failure_modes.0.after_action": {"S": "7"}}, "after_action.S: “7” is not a term"),
        ({"experts.0.weight": "0.5"}, "experts[0].weight: expected a number"),
        ({"factors": SMALL["factors"][:1]}, "at least 2 factors"),
        ({"factors.0.scale": "Three"}, "factors[0].scale: “Three” is not a scale"),
        ({"scales.0.terms.0.rank": 11}, "term “High”, rank: 11 is above the top"),
        ({"settings": {"bta": 0.5}}, "settings.bta: there is no such setting"),
        ({"settings": {"expert_weights": "given"}}, "E1 needs a weight"),
        ({f"{RESPONSE}.expert": "E2"}, "“E2” is not an expert"),
        ({f"{RESPONSE}.ratings.C": {}}, "“C” is not a failure mode"),
        ({f"{RESPONSE}.ratings.A.D": "1"}, "ratings.A: “D” is not a factor"),
        (
            {f"{RESPONSE}.ratings.A.S": "Medium"},
            "“Medium” is not a term of “Two”. The choices are: High, Low",
        ),
        ({f"{RESPONSE}.factor_comparisons": [["S", "S", "3"]]}, "S is compared with itself"),
        ({f"{RESPONSE}.factor_comparisons": [["S", "O", "3"], ["O", "S", "2"]]}, "appears twice"),
        ({f"{RESPONSE}.factor_comparisons": [7]}, "factor_comparisons[0]: expected a list of three"),
        ({f"{RESPONSE}.influences": [["A", "A", "Low"]]}, "A cannot be its own cause"),
        ({"network": {"transitions": [["A", "B", 1.5]]}}, "network.transitions[0]"),
        ({"actions": [{"failure_mode": "C", "description": "Fix"}]}, "actions[0].failure_mode"),
        ({"actions": [{"failure_mode": "A", "description": "Fix", "due": "03/04/2026"}]}, "actions[0].due"),
    ],
)
def test_a_fault_is_named_with_its_place(changes, message):
    assert message in refusal(changes)


@pytest.mark.parametrize(
    ("path", "limit"),
    [
        ("failure_modes", limits.FAILURE_MODES),
        ("experts", limits.EXPERTS),
        ("factors", limits.FACTORS),
        ("rounds", limits.ROUNDS),
        ("scales.0.terms", limits.TERMS),
    ],
)
def test_a_limit_is_named_before_anything_else_is_checked(path, limit):
    assert f"The limit is {limit.most:,} {limit.what}" in refusal({path: [0] * (limit.most + 1)})


@pytest.mark.parametrize("path", ["actions", f"{RESPONSE}.shared_comments"])
def test_a_long_list_of_faults_is_refused_at_its_first(path):
    assert len(refusal({path: [0] * 1000}).splitlines()) == 1


def test_an_unknown_key_is_warned_of_once():
    warnings = []
    study = parsed({"failure_modes.0.colour": "red", "failure_modes.1.colour": "red"}, warnings.append)
    assert study == parsed({})
    assert warnings == [
        "failure_modes[0].colour: the key “colour” is not part of a study file, and was ignored."
    ]


def test_a_missing_file_is_an_input_error(tmp_path):
    with pytest.raises(InputError, match="cannot be read"):
        read_study(tmp_path / "absent.json")
