"""One invented file for each kind of fault that real worksheets have shown."""

import json
from dataclasses import astuple

import pytest

from scoring.analysis import analyse
from tests.surveys.worksheets.sheets import SAMPLES, read, texts

HARD = SAMPLES / "hard"
EXPECTED = json.loads((HARD / "expected.json").read_text())


@pytest.mark.parametrize("name", EXPECTED)
def test_each_file_gives_its_numbers_and_keeps_its_texts(name):
    expected, result = EXPECTED[name], read((HARD / name).read_bytes())
    study, modes = result.study, result.study.failure_modes
    rpns = analyse(study).rankings["rpn-mean"].scores
    assert (result.questions, len(modes), len(rpns)) == ((), expected["rated_rows"], expected["rated_rows"])
    assert expected["sum_of_rpn"] in (None, round(rpns.sum()))
    assert len(study.experts) == expected.get("experts", 1)
    assert result.check is None if "experts" in expected else result.check.agreeing == len(modes)
    kept = str([astuple(each) for each in (*modes, *study.actions, *study.experts)])
    assert [text for text in expected["must_keep"] if text not in kept] == []
    assert not {mode.name for mode in modes} & set(expected["must_not_be_rows"])
    controls = {line for mode in modes for line in mode.controls.split("\n")}
    assert set(expected.get("in_controls", ())) <= controls
    assert not controls & set(expected.get("not_in_controls", ()))
    assert len(study.actions) == expected.get("actions", len(study.actions))
    assert expected.get("steps", {}).items() <= dict(texts(result, "name", "step")).items()
    assert "scale_top" not in expected or {scale.top for scale in study.scales} == {expected["scale_top"]}


def test_a_company_form_comes_in_whole():
    result = read((HARD / "company_form.xlsx").read_bytes())
    study = result.study
    assert (study.header["FMEA number"], study.header["Revision"], len(study.header)) == ("PF-0427", "C", 10)
    assert texts(result, "function", "special_class", "prevention", "detection", "shares")[4] == (
        "Join the folding hinge to the stem",
        "CC",
        "Program chosen by fixture tag",
        "Robot refuses an unknown tag",
        {"S": "FM3"},
    )
    assert study.scales[0].terms[-1].description == "Rider hurt with no warning"


def test_structure_levels_are_carried_down_from_the_left():
    result = read((HARD / "three_structure_levels.csv").read_bytes())
    assert texts(result, "structure", "step")[3] == (("Chairlift", "Carriers"), "Footrest hinge")
