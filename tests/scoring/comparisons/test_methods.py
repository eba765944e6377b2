import re

import pytest

from scoring.analysis import analyse
from scoring.common.wording import by_name
from scoring.comparisons import agreement
from surveys.examples import read_example
from tests.scoring.reading import records
from tests.studies import analysis_of, document


def test_methods_that_agree_list_no_differences():
    found = agreement(analysis_of(document({"A": {"F1": (2, 2, 2), "F2": (9, 9, 9), "F3": (5, 5, 5)}})))
    assert by_name(["Failure F2"]) in found.first_place and "agree closely" in found.whole_order
    assert not found.differences.rows
    assert [(row["Code"], row["Flag"]) for row in records(found.ranks)] == [
        ("F2", "Severity 9-10"),
        ("F3", ""),
        ("F1", ""),
    ]


def test_the_chemical_plants_methods_are_divided():
    found = agreement(analyse(read_example("chemical-plant")))
    assert re.findall(r"(\d) for \W+(\w+)", found.first_place) == [
        ("4", "Electricity"),
        ("3", "Exhaust"),
        ("1", "Waste"),
    ]
    assert "Fuzzy RPN and Fuzzy product ignore the factor weights" in found.ranks.note
    gaps = sum((row["Classic RPN"] - row["Fuzzy RPN"]) ** 2 for row in records(found.ranks))
    assert records(found.correlations)[0]["Fuzzy RPN"] == pytest.approx(1 - 6 * gaps / (7 * 48))
    sixth = next(row for row in records(found.differences) if row["Code"] == "FM6")
    assert (sixth["Highest rank"], sixth["Highest under"], sixth["Lowest rank"]) == (1, "Classic RPN", 4)


@pytest.mark.parametrize(
    ("study", "words"),
    [
        (document({"A": {"F1": (2, 2, 2)}}, rounds=[]), "nothing to compare"),
        (document({"A": {"F1": (2, 2, 2)}}), "nothing to compare"),
        (document({"A": {"F1": (2, 2, 2), "F2": (2, 2, 2)}}), "ties all"),
    ],
)
def test_no_order_gives_words_and_no_correlation(study, words):
    found = agreement(analysis_of(study))
    assert words in found.sentence
    assert all(value is None for row in found.correlations.rows for value in row[1:])
