import json

import pytest

from scoring.analysis import analyse, results_document
from surveys.examples import EXAMPLES, read_example
from surveys.storage.storing import store_snapshot
from surveys.studyfile import parse_study, read_study_document
from tests.site import snapshot_of, store, url
from tests.studies import document, response


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_loads_and_exports_with_the_same_results(facilitator, plant, name):
    facilitator.post(url("load-example", plant, name))
    exported = parse_study(facilitator.get(url("export-study", plant.studies.get())).content)
    assert results_document(analyse(exported)) == results_document(analyse(read_example(name)))
    assert snapshot_of(store_snapshot(exported, plant)) == exported


def test_every_kind_of_answer_comes_back_from_the_database(plant):
    ratings = {"A": (1, None, ...), "B/1": (10, 2, 3), "C": (4, 4, 4)}
    first = response(
        "E1",
        ratings,
        comments={"A": "نشت <b>"},
        shared_comments=["A"],
        factor_comparisons=[["D", "S", "3"], ["S", "O", "1"]],
        factor_importance={"O": "Important"},
        influences=[["A", "C", "High"], ["C", "A", "None"]],
        cause_comparisons={"A": [["C", "B/1", "9"]]},
        effect_comparisons={"C": [["A", "B/1", "2"]]},
    )
    second = response("E2", {}, submitted=False, entered_by_facilitator=True, influences=[])
    rounds = [
        {"responses": [first, second]},
        {"purpose": "second-look", "cells": [["A", "S"]], "deadline": "2030-01-31", "responses": []},
    ]
    source = document({"E1": ratings, "E2": {}}, plant=plant.name, rounds=rounds, closed=True)
    source["actions"] = [{"failure_mode": "C", "description": "Guard", "due": "2030-02-01", "status": "done"}]
    source["actions"][0] |= {"owner_email": "lead@example.org", "proposed_due": "2030-03-01"}
    source["actions"][0] |= {"reported_on": "2030-01-02", "verified_by": "Lead", "verified_on": "2030-01-03"}
    source["failure_modes"][2] |= {"retired": True, "after_action": {"S": "2"}, "no_action_needed": "Spare"}
    source["review_due"] = "2031-01-01"
    assert snapshot_of(store(plant, source)) == read_study_document(source)


def test_the_exported_file_holds_no_link(facilitator, study):
    facilitator.get(url("collect", study))
    exported = json.dumps(facilitator.get(url("export-study", study)).json())
    assert not any(
        link.salt in exported or link.digest in exported for link in study.experts.first().links.all()
    )
    assert study.experts.first().links.exists()
