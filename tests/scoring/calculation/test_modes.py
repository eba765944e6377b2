from dataclasses import replace

import numpy as np
import pytest

from scoring.analysis import analyse
from scoring.analysis.pipeline import Ranking
from scoring.calculation import mode_calculation, whole_calculation
from scoring.methods import Table
from surveys.examples import EXAMPLES, read_example
from tests.scoring.reading import records, table_in
from tests.studies import analysis_of, document

RATINGS = {"A": {"F1": (2, 5, 5), "F2": (9, 1, 1)}, "B": {"F1": (2, 5, None)}, "C": {"F1": (8, ..., 5)}}


def test_words_lead_through_agreement_and_shares_to_the_group_rating():
    sections = mode_calculation(analysis_of(document(RATINGS)), "F1")
    answers = records(table_in(sections, "Answers and their readings"))
    assert [row["Answer"] for row in answers] == [*"228", "5", "5", "No answer", "5", "Cannot judge", "5"]
    similarity = table_in(sections, "Similarity of the answers: Severity")
    assert list(similarity.rows[0]) == ["2", pytest.approx(1), pytest.approx(0.4)]
    severity = records(table_in(sections, "Each expert's share"))[:3]
    assert [row["Average agreement"] for row in severity] == pytest.approx([0.7, 0.7, 0.4])
    shares = [(1 / 3 + agreed / 1.8) / 2 for agreed in (0.7, 0.7, 0.4)]
    assert [row["Share"] for row in severity] == pytest.approx(shares)
    group = records(table_in(sections, "The group's fuzzy number"))[0]
    assert group["b"] == pytest.approx(np.dot(shares, [0.2, 0.2, 0.8]))


def test_the_plain_mean_shows_no_agreement():
    sections = mode_calculation(analysis_of(document(RATINGS, settings={"aggregation": "mean"})), "F1")
    shares = records(table_in(sections, "Each expert's share"))
    assert shares[3] == {"Factor": "Occurrence", "Expert": "A", "Weight": 0.5, "Share": 0.5}


def test_answers_stay_with_their_failure_mode_when_one_before_it_is_unranked():
    analysis = analysis_of(document({"A": {"F1": (1, None, 1), "F2": (7, 8, 9)}}))
    answers = records(table_in(mode_calculation(analysis, "F2"), "Answers and their readings"))
    assert [row["Answer"] for row in answers] == ["7", "8", "9"]
    assert "no rating" in mode_calculation(analysis, "F1")[0].sentence


def test_a_new_methods_tables_are_labelled_as_they_were_computed():
    analysis = analysis_of(document(RATINGS))
    known = analysis.rankings["fuzzy-rpn"]
    tables = {
        "turned": Table("Turned", ("expert", "mode"), np.array([[1, 2], [3, np.nan], [5, 6]])),
        "single": Table("Single", ("mode",), np.array([7.0, 8.0])),
    }
    analysis = replace(analysis, rankings={"new": Ranking(known.method, known.scores, known.ranks, tables)})
    one, whole = mode_calculation(analysis, "F2"), whole_calculation(analysis)
    assert list(table_in(one, "Turned").rows) == [["A", 2], ["B", None], ["C", 6]]
    assert list(table_in(one, "Single").rows) == [[8]]
    assert records(table_in(whole, "Turned"))[0] == {"Expert": "A", "F1": 1, "F2": 2}
    assert list(table_in(whole, "Single").rows) == [["F1", 7], ["F2", 8]]


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_method_ends_in_its_own_score_and_no_expert_is_named(name):
    study = read_example(name)
    analysis = analyse(replace(study, experts=tuple(replace(each, name="Secret") for each in study.experts)))
    last = mode_calculation(analysis, analysis.group.modes[-1].code)
    scores = {section.title: section.tables[-1].rows[0] for section in last}
    for ranking in analysis.rankings.values():
        assert scores[ranking.method.title] == [ranking.scores[-1], ranking.ranks[-1]]
    sections = [*last, *whole_calculation(analysis)]
    shown = [
        (section.sentence, table.note, table.shown()) for section in sections for table in section.tables
    ]
    assert "Secret" not in str(shown)
    assert ("Interacting risks" in [section.title for section in sections]) == (name == "earth-dams")
