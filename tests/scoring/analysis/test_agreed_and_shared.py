import numpy as np
import pytest

from scoring.analysis import analyse
from scoring.calculation import mode_calculation
from scoring.comparisons import before_after
from surveys.errors import InputError
from surveys.studyfile import read_study_document, study_document
from tests.scoring.reading import records
from tests.studies import analysis_of, document, flattened, response, results_of

PANEL = {"E1": {"A": (8, 6, 3), "B": (2, 5, 5)}, "E2": {"A": (5, 3, 4), "B": (3, 9, 2)}}


def agreed(**rows):
    return {
        row: {factor: {"label": str(rank)} for factor, rank in zip("SOD", ranks, strict=True) if rank}
        for row, ranks in rows.items()
    }


def scores(study):
    return flattened(results_of(study)["methods"])


def test_an_agreed_rating_counts_as_if_every_expert_had_given_it():
    study = document(PANEL)
    study["rounds"][0]["agreed"] = agreed(A=(9, 0, 0))
    alike = {expert: rows | {"A": (9, *rows["A"][1:])} for expert, rows in PANEL.items()}
    assert scores(study) == pytest.approx(scores(document(alike)))
    assert analysis_of(study).severe.tolist() == [True, False]
    assert mode_calculation(analysis_of(study), "A")[0].tables[1].rows == [
        ["A", "Severity", "9", "", 1, "E1: 8, E2: 5"]
    ]


def test_a_study_with_no_experts_ranks_like_one_expert_and_is_reassessed():
    study = document(PANEL, rounds=[{"agreed": agreed(**PANEL["E1"])}])
    del study["experts"]
    assert scores(study) == pytest.approx(scores(document({"E1": PANEL["E1"]})))
    assert results_of(study)["expert_weights"] == {}
    study["rounds"].append({"purpose": "reassessment", "agreed": agreed(A=(0, 2, 0))})
    sheet = analysis_of(study).worksheet
    assert (sheet.initial.rpn().tolist(), sheet.today.rpn().tolist()) == ([144, 50], [48, 50])
    [row] = records(before_after(read_study_document(study)))
    assert (row["Code"], row["Change"], row["Rated again by"]) == ("A", pytest.approx(-2 / 3), "Agreed")


def test_a_shared_rating_counts_as_if_each_answer_had_been_copied():
    study = document(PANEL)
    study["failure_modes"][1]["shares"] = {"S": "A"}
    copied = {expert: rows | {"B": (rows["A"][0], *rows["B"][1:])} for expert, rows in PANEL.items()}
    assert scores(study) == pytest.approx(scores(document(copied)))


@pytest.mark.parametrize("shares", [("A", None), ("B", "A"), ("Z", None)])
def test_sharing_that_leads_nowhere_is_refused_with_its_place(shares):
    study = document(PANEL)
    for mode, source in zip(study["failure_modes"], shares, strict=True):
        mode["shares"] = source and {"S": source}
    with pytest.raises(InputError, match=r"failure_modes\[0\]\.shares"):
        read_study_document(study)


def test_the_worksheet_rating_is_the_nearest_term_with_halves_going_up():
    sheet = analysis_of(document(PANEL | {"E3": {"C": (7, ..., None)}})).worksheet.today
    assert [sheet.labels(row) for row in range(3)] == [["7", "5", "4"], ["3", "7", "4"], ["7", None, None]]
    assert np.isnan(sheet.rpn()[2]) and sheet.action_priorities() == ["M", "L", None]


def test_a_partial_reassessment_rests_on_those_who_answered_it():
    study = document(PANEL)
    study["rounds"].append({"purpose": "reassessment", "responses": [response("E1", {"A": (..., 1, None)})]})
    analysis = analyse(read_study_document(study))
    assert analysis.group.mean_ranks[0].tolist() == [6.5, 1, 3.5]
    assert any("fewer than all 2 experts: A on 1" in note for note in analysis.notes)
    assert not any(note.startswith("Missing") for note in analysis.notes)


def test_a_file_says_version_2_only_where_release_1_would_go_wrong():
    study = document(PANEL, header={"Part": "Pump"})
    row = {
        "class": "CC",
        "prevention": "Training",
        "detection": "Gauge",
        "structure": ["Line"],
        "extra": {"Cost": "9"},
    }
    study["failure_modes"][0] |= row
    written = study_document(read_study_document(study, warn=pytest.fail))
    assert written["failure_modes"][0] == study["failure_modes"][0] | {"controls": "Training\nGauge"}
    assert (written["version"], study_document(read_study_document(written))) == (1, written)
    study["rounds"][0]["agreed"] = agreed(A=(9, 0, 0))
    assert study_document(read_study_document(study))["version"] == 2
