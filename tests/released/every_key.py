"""A study that gives every key of the study file a value other than its default."""

from dataclasses import fields, is_dataclass

from surveys.domain import snapshot
from tests.studies import document, response

BASE_CLASSES = (snapshot.Statements, snapshot.RoundPlan, snapshot.Setup)
NEIGHBOURS = [["C", "causes", "A", "B"], ["A", "effects", "B", "C"]]


def study_with_every_key():
    study = document(
        {
            "E1": {"A": (8, 3, 5), "B": (4, 6, 2), "C": (9, 2, 7), "D": (2, 2, 2), "X": (1, 1, 1)},
            "E2": {"A": (7, 5, None), "B": (5, 6, 3), "C": (6, 3, 8), "D": (3, ..., 4)},
            "E3": {"A": (9, 4, 4), "B": (3, 8, 2), "C": (8, 1, 6), "D": (2, 3, 3)},
        },
        plant="Kuzey fabrikası",
        title="Filling line: خط پرکن",
        source="Made up, to use every key",
        introduction="Two lines,\nwith “quotes” and a back\\slash.",
        closed=True,
        review_due="2031-01-31",
        header={"FMEA number": "PF-7"},
        removed_codes={"failure_modes": ["Y"], "experts": ["E9"]},
        traits=[{"name": "Years", "levels": [["Few", 1], ["Many", 3]]}, {"name": "Training"}],
        expert_comparisons={
            "traits": [["Years", "Training", "2"]],
            "by_trait": {
                trait: [["E1", "E2", "2"], ["E1", "E3", "3"], ["E2", "E3", "2"]]
                for trait in ("Years", "Training")
            },
        },
        settings=_settings(),
        network=_network(),
        actions=[
            {"failure_mode": "A", "description": "Fit a guard", "owner": "Maintenance"}
            | {"due": "2031-03-04", "status": "done", "evidence": "Work order 12"}
            | {"owner_email": "fitter@example.org", "proposed_due": "2031-04-01", "reported_on": "2026-03-01"}
            | {"verified_by": "Plant manager", "verified_on": "2026-03-02"}
        ],
    )
    _describe(study)
    _add_rounds(study)
    return study


def _settings():
    return {
        "expert_weights": "ahp",
        "factor_weights": "pairwise",
        "importance_scale": "Matters",
        "ahp": "eigenvector",
        "comparison_mean": "arithmetic",
        "comparison_scale": "Times",
        "aggregation": "mean",
        "beta": 0.25,
        "defuzzification": "graded-mean",
        "merge": ["rpn-mean", "fuzzy-rpn", "fuzzy-topsis"],
        "headline": "fuzzy-topsis",
        "shortlist": 2,
    }


def _network():
    return {
        "modes": ["A", "B", "C"],
        "threshold": 0.1,
        "transitions": [["A", "B", 0.3], ["A", "C", 0.2], ["B", "C", 0.4]],
        "overrides": [["B", "C", 0.25]],
        "spontaneous": {"A": 0.05},
        "impacts": {"C": 12.5},
        "coefficient": 4,
        "exponent": 7,
    }


def _describe(study):
    low = {"label": "Little", "description": "Hardly", "fuzzy": [0, 1, 3], "intuitionistic": [0.2, 0.7]}
    high = {"label": "Much", "fuzzy": [2, 3, 4, 5], "intuitionistic": [0.8, 0.1]}
    study["scales"] += [
        {"name": "Matters", "top": 5, "terms": [low, high]},
        {"name": "Times", "terms": [{"label": str(rank), "rank": rank} for rank in (1, 2, 3)]},
    ]
    study["factors"][0] |= {"weight": 2, "question": "How bad is it?"}
    study["failure_modes"][0] |= {"step": "Filling", "effect": "Spill", "cause": "Worn seal"}
    study["failure_modes"][0] |= {"controls": "=Daily check", "after_action": {"O": "2"}}
    study["failure_modes"][1] |= {"structure": ["Line 2"], "step": "Filling", "function": "Fill to the mark"}
    study["failure_modes"][1] |= {"requirement": "500 ml", "class": "CC", "extra": {"Station": "40"}}
    study["failure_modes"][1] |= {"prevention": "New seals", "detection": "Scale"}
    study["failure_modes"][3] |= {"shares": {"S": "C"}, "no_action_needed": "The line closes in May"}
    study["failure_modes"][-1]["retired"] = True
    study["experts"][0]["steps"] = ["Filling"]
    study["experts"][1] |= {"weight": 2, "importance": "Medium", "traits": {"Years": 3, "Training": 1}}
    study["experts"][1] |= {"email": "lead@example.org", "language": "tr"}


def _add_rounds(study):
    first, second, _ = study["rounds"][0]["responses"]
    first |= {"factor_comparisons": [["S", "O", "2"], ["S", "D", "3"], ["O", "D", "2"]]}
    first |= {"comments": {"A": "Seen twice"}, "shared_comments": ["A"]}
    second |= {
        "factor_importance": {"S": "Much", "O": "Little", "D": "Little"},
        "entered_by_facilitator": True,
    }
    influences = [["A", "B", "High"], ["A", "C", "Low"], ["B", "C", "High"]]
    links = {"cause_comparisons": {"C": [["A", "B", "2"]]}, "effect_comparisons": {"A": [["B", "C", "3"]]}}
    again = [response("E1", {"A": (..., 4, ...)}), response("E2", {"A": (..., 9, ...)}, submitted=False)]
    study["rounds"][0]["share"] = 0.8
    votes = [response("E1", {"B": (..., 5, ...)}), response("E3", {"B": (..., 7, ...)})]
    study["rounds"] += [
        {"purpose": "meeting", "cells": [["B", "O"]], "responses": votes}
        | {"agreed": {"B": {"O": {"label": "6", "reason": "Twice a month"}}}},
        {
            "purpose": "reassessment",
            "cells": [["C", "D"]],
            "responses": [response("E3", {"C": (..., ..., 2)})],
        },
        {"agreed": {"D": {"O": {"label": "2"}}}, "survey": True},
        {"purpose": "influences", "responses": [response("E1", {}, influences=influences)]},
        {"purpose": "link-comparisons", "pairs": NEIGHBOURS, "responses": [response("E1", {}, **links)]},
        {"purpose": "second-look", "cells": [["A", "O"]], "deadline": "2999-01-01", "responses": again},
    ]


def unused_keys(study):
    """Of a snapshot: the fields that are missing from it, or at their default wherever they occur."""
    unused = {
        (kind.__name__, field.name)
        for kind in vars(snapshot).values()
        if is_dataclass(kind) and kind.__module__ == snapshot.__name__ and kind not in BASE_CLASSES
        for field in fields(kind)
    }
    waiting = [study]
    while waiting:
        node = waiting.pop()
        if isinstance(node, tuple):
            waiting += node
        elif isinstance(node, dict):
            waiting += node.values()
        elif is_dataclass(node):
            for field in fields(node):
                waiting.append(value := getattr(node, field.name))
                default = field.default_factory() if callable(field.default_factory) else field.default
                if field.name == "ratings" or value != default:
                    unused.discard((type(node).__name__, field.name))
    return unused
