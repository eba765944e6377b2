from scoring.analysis.priorities import needing_action
from tests.studies import analysis_of, document

RATINGS = {
    "top": (6, 7, 10),
    "priority": (7, 8, 1),
    "severe": (9, 1, 1),
    "unranked": (10, ..., 1),
    "mild": (5, 5, 5),
}


def needs(study):
    return {risk.mode.code: risk[1:] for risk in needing_action(analysis_of(study))}


def test_each_reason_alone_calls_for_an_action_until_there_is_one_or_a_reason_for_none():
    study = document({"E1": RATINGS}, settings={"shortlist": 1})
    assert list(needs(study).items()) == [
        ("top", (1, True, False, False)),
        ("priority", (3, False, True, False)),
        ("severe", (4, False, False, True)),
        ("unranked", (None, False, False, True)),
    ]
    study["actions"] = [
        {"failure_mode": "top", "description": "Guard", "status": "dropped"},
        {"failure_mode": "priority", "description": "Guard"},
    ]
    study["failure_modes"][2]["no_action_needed"] = "It cannot happen while the line is in use."
    study["failure_modes"][3]["retired"] = True
    assert list(needs(study)) == ["top"]


def test_a_gap_in_a_fourth_factor_does_not_hide_a_high_priority():
    study = document({"E1": RATINGS})
    study["factors"].append({"code": "C", "name": "Cost", "scale": "Ten"})
    assert list(needs(study)) == ["priority", "severe", "unranked"]
