import pytest

from scoring.analysis import analyse
from scoring.confidence import advise_round, assess, minutes_for, running_minutes, what_moved
from surveys.studyfile import read_study_document
from tests.studies import analysis_of, document, response

# A is first whatever anyone says, and D last. B and C vie for second place, and B's Occurrence is in doubt.
VYING = {
    f"E{n}": {"A": (10, 10, last), "B": (6, occurrence, 6), "C": (6, 6, 6), "D": (1, 1, 2 * n)}
    for n, (occurrence, last) in enumerate([(3, 7), (9, 10), (4, 7), (9, 10)], 1)
}


def vying(*later):
    study = document(VYING, settings={"shortlist": 2})
    study["rounds"] += [
        {"purpose": "second-look", "cells": [["B", "O"], ["C", "O"]], "responses": responses}
        for responses in later
    ]
    return read_study_document(study)


def answering(occurrences, **more):
    return [response(expert, {"B": (..., rank, ...)}, **more) for expert, rank in occurrences.items()]


def advice_for(study):
    return advise_round(assess(analyse(study)), what_moved(study))


def test_a_doubtful_cell_at_the_shortlists_edge_comes_before_wider_ones_elsewhere():
    cells = [question.cell for question in assess(analyse(vying())).ask_next]
    assert cells[0] == ("B", "O")
    assert {mode for mode, _ in cells[:6]} == {"B", "C"}


def test_cells_nobody_could_rate_come_first_and_retired_ones_never():
    study = document({"E1": {"A": (5, 5, 5), "B": (5, 5, 6), "U": (9, None, 9), "R": (None, 5, 5)}})
    study["failure_modes"][3]["retired"] = True
    confidence = assess(analysis_of(study))
    cells = confidence.document()["ask_next"]
    assert cells[0] == ["U", "O"]
    assert sorted(cells) == sorted([mode, factor] for mode in "ABU" for factor in "SOD")
    assert (advise_round(confidence).worthwhile, advise_round(confidence).cells) == (True, 1)


def test_a_study_without_answers_has_questions_but_no_figures():
    confidence = assess(analysis_of(document(VYING, rounds=[])))
    assert (confidence.modes, confidence.sentences, len(confidence.ask_next)) == ((), (), 12)
    assert not advise_round(confidence).worthwhile


def test_cells_of_one_failure_mode_cost_less_than_scattered_ones():
    assert minutes_for([]) == 0
    assert minutes_for([(mode, factor) for mode in "ABC" for factor in "SOD"]) == 3
    assert minutes_for([(mode, "S") for mode in "ABCDEFGHI"]) == 4


def test_the_minutes_add_up_cell_by_cell():
    confidence = assess(analyse(vying()))
    cells = [question.cell for question in confidence.ask_next[:5]]
    assert cells[0] == ("B", "O")
    assert list(running_minutes(cells)) == [confidence.minutes(count) for count in range(1, 6)]


def test_a_round_shows_what_moved():
    moved = what_moved(vying(answering({"E1": 3, "E2": 3, "E4": 4})))
    assert moved.sentences == [
        "In round 2, 3 of 4 experts answered, and changed 2 of 6 ratings.",
        "First place stayed with “\u2068Failure A\u2069”.",
        "The shortlist changed: “\u2068Failure C\u2069” joined; “\u2068Failure B\u2069” left.",
    ]
    assert [(move.code, move.before, move.after) for move in moved.ranks] == [("C", 3, 2), ("B", 2, 3)]
    answered, kept = moved.cells
    assert answered.after.score == pytest.approx(3.5)
    assert answered.after.disagreement < answered.before.disagreement
    assert (kept.failure_mode, kept.answered, kept.changed, kept.before) == ("C", 3, 0, kept.after)


@pytest.mark.parametrize(("purpose", "answered"), [("second-look", 4), ("rating", 24), ("reassessment", 1)])
def test_an_answer_left_alone_counts_as_kept_wherever_the_expert_saw_it(purpose, answered):
    study = document(VYING)
    cells = [] if purpose == "rating" else [["B", "O"], ["C", "O"]]
    responses = [*answering({"E2": 3}), response("E1", {})]
    study["rounds"].append({"purpose": purpose, "cells": cells, "responses": responses})
    moved = what_moved(read_study_document(study))
    assert (moved.responded, moved.changed, moved.answered) == (2, 1, answered)


def test_earlier_rounds_stay_readable():
    second = answering({"E2": 3, "E4": 4})
    study = vying(second, answering({"E2": 10, "E4": 10}))
    assert what_moved(study, 2) == what_moved(vying(second))
    assert what_moved(study).change.joined == ("B",)
    assert what_moved(study, 1) is what_moved(study, 4) is None


def test_unfinished_answers_move_nothing_unless_asked_for():
    study = vying(answering({"E2": 1}, submitted=False))
    moved = what_moved(study)
    assert (moved.responded, moved.answered, moved.changed, moved.ranks) == (0, 0, 0, ())
    assert len(moved.sentences) == 1  # It says nothing of first place or the shortlist.
    assert what_moved(study, include_unfinished=True).changed == 1
    assert what_moved(study, include_unfinished=True).answered == 1


def test_a_meeting_that_only_agreed_ratings_says_what_they_moved():
    study = document(VYING, settings={"shortlist": 2})
    agreed = {"B": {"O": {"label": "1"}}}
    study["rounds"].append({"purpose": "meeting", "cells": [["B", "O"]], "responses": [], "agreed": agreed})
    first, *_, last = what_moved(read_study_document(study)).sentences
    assert first == "In round 2, the team agreed 1 rating."
    assert last == "The shortlist changed: “\u2068Failure C\u2069” joined; “\u2068Failure B\u2069” left."


def test_rating_an_agreed_cell_again_is_no_first_answer():
    study = document(VYING)
    study["rounds"][0]["agreed"] = {"B": {"O": {"label": "5"}}}
    again = answering({"E1": 3, "E2": 2})
    study["rounds"].append({"purpose": "reassessment", "cells": [["B", "O"]], "responses": again})
    [cell] = what_moved(read_study_document(study)).cells
    assert (cell.answered, cell.changed, cell.new) == (2, 1, 0)


def test_a_round_is_advised_while_the_shortlist_is_in_doubt():
    advice = advice_for(vying())
    assert advice.worthwhile and 1 <= advice.cells <= 6


def test_no_round_is_advised_once_the_shortlist_is_settled():
    advice = advice_for(vying(answering({"E2": 3, "E4": 3})))
    assert not advice.worthwhile and "little or nothing" in advice.sentence


def test_no_round_is_advised_when_the_experts_held_their_ground():
    kept = {"E1": 3, "E2": 9, "E3": 4, "E4": 9}
    assert "kept nearly all their answers" in advice_for(vying(answering(kept))).sentence
    assert advice_for(vying(answering({"E1": 3}))).worthwhile
