from copy import deepcopy

from scoring.comparisons import changed_answers, compare_revisions
from surveys.studyfile import read_study_document
from tests.scoring.reading import records
from tests.studies import document, results_of

OLDER = document(
    {"A": {"F1": (8, 6, 5), "F2": (4, 5, 5), "F3": (1, 1, 1)}},
    actions=[{"failure_mode": "F1", "description": "Fit a guard"}],
)


def compared(newer, older_results=None):
    tables = compare_revisions(
        read_study_document(OLDER),
        older_results or results_of(OLDER),
        read_study_document(newer),
        results_of(newer),
    )
    return {table.title: table for table in tables}


def test_reordering_rows_and_terms_changes_no_input():
    newer = deepcopy(OLDER)
    for rows in (newer["failure_modes"], newer["factors"], newer["scales"][0]["terms"]):
        rows.reverse()
    tables = compared(newer)
    assert list(tables) == ["Ranking"]
    assert {row["Moved"] for row in records(tables["Ranking"])} == {"Same"}


def test_scores_are_the_stored_ones():
    stored = results_of(OLDER)
    stored["methods"]["fuzzy-rpn"]["F1"] = {"score": 12.5, "rank": 3}
    first = records(compared(OLDER, stored)["Ranking"])[0]
    assert (first["Fuzzy RPN before"], first["Moved"]) == (12.5, "Up 2")


def test_each_kind_of_change_is_listed_without_a_name():
    newer = document(
        {"A": {"F1": (8, None, 5), "F2": (9, 5, 5), "F4": (2, 2, 2)}, "B": {"F1": (8, 1, 5)}},
        settings={"beta": 0.25},
        actions=[{"failure_mode": "F1", "description": "Fit a guard", "status": "done"}],
    )
    newer["rounds"][0]["responses"][0]["factor_comparisons"] = [["S", "O", "3"]]
    tables = compared(newer)
    moved = {row["Code"]: row["Moved"] for row in records(tables["Ranking"])}
    assert moved == {"F2": "Up 1", "F1": "Down 1", "F4": "Newly ranked", "F3": "No longer ranked"}
    assert tables["Study and settings"].rows == [["Scoring", "β", "0.5", "0.25"]]
    assert ["A", "Weight in the results", "1.000", "0.500"] in tables["Panel"].rows
    assert [row[:2] for row in tables["Failure modes"].rows] == [["F4", "Added"], ["F3", "Removed"]]
    assert ["A", "F1", "Occurrence", "6", "Cannot judge"] in tables["Answers"].rows
    assert ["A", "O and S", "Which factor matters more", "No answer", "S over O: 3"] in tables["Answers"].rows
    assert tables["Actions"].rows == [["F1: Fit a guard", "Status", "Open", "Done"]]
    assert "Expert B" not in str([table.rows for table in tables.values()])


def test_a_long_list_of_changed_answers_says_how_many_there_are(monkeypatch):
    monkeypatch.setattr(changed_answers, "MOST_LISTED", 4)
    tables = compared(OLDER | {"rounds": []})
    assert (len(tables["Answers"].rows), tables["Answers"].note) == (4, "The first 4 of 9 changes.")
    assert {row["Moved"] for row in records(tables["Ranking"])} == {"No longer ranked"}


def test_each_side_is_ranked_by_the_method_that_it_was_issued_with():
    ranking = compared(OLDER | {"settings": {"headline": "fuzzy-vikor"}})["Ranking"]
    first = records(ranking)[0]
    assert (round(first["Fuzzy RPN before"]), first["Fuzzy VIKOR after"]) == (240, 1)
    assert ranking.note.startswith("By Fuzzy RPN before and by Fuzzy VIKOR after")
