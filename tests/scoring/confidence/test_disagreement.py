import numpy as np
import pytest

from scoring.confidence import assess_disagreement
from scoring.confidence.spread import agreement
from tests.studies import analysis_of, document, example

ROWS = {f"M{n}": (n, n * 3 % 10 + 1, n * 7 % 10 + 1) for n in range(1, 11)}


def disagreement(ratings):
    return assess_disagreement(analysis_of(document(ratings)))


def changed(change):
    return {mode: change(*ranks) for mode, ranks in ROWS.items()}


def cell_of(*ranks):
    found = disagreement({f"E{n}": {"A": (rank, 5, 5)} for n, rank in enumerate(ranks)})
    return found, found.modes[0].cells[0]


def test_a_cell_shows_its_answers_and_their_mean_distance():
    found, cell = cell_of(2, 2, 5, None, ...)
    assert cell.disagreement == pytest.approx(2 / (29 / 3 - 1))  # The term 10 has its centroid at 9⅔.
    assert (found.answers(cell), cell.cannot_judge, cell.level) == ("2 (×2), 5 (×1)", 1, "medium")


@pytest.mark.parametrize(("ranks", "expected"), [((4, 4), 0), ((1, 10), 1), ((4, None), None)])
def test_disagreement_runs_from_0_to_1(ranks, expected):
    assert cell_of(*ranks)[1].disagreement == expected


def test_comments_stand_beside_their_failure_mode():
    study = document({"E1": ROWS, "E2": ROWS})
    study["rounds"][0]["responses"][1]["comments"] = {"M2": "Seen twice last year"}
    first, second, *_ = assess_disagreement(analysis_of(study)).modes
    assert not first.comments
    assert [(each.expert, each.text) for each in second.comments] == [("E2", "Seen twice last year")]


def test_agreement_is_krippendorffs_alpha():
    # Pairs (0, 0), (0, ½) and (1, 1): observed ½ / 6, expected 14.5 / 30.
    counts = np.array([[2, 0, 0], [1, 1, 0], [0, 0, 2], [0, 1, 0]], dtype=float)
    assert agreement((counts, np.array([0, 0.5, 1]))) == pytest.approx(1 - (0.5 / 6) / (14.5 / 30))


def test_one_expert_has_no_agreement_and_twins_have_all():
    assert disagreement({"E1": ROWS}).agreement is None
    assert disagreement({"E1": ROWS, "E2": ROWS}).agreement == 1


def test_a_split_cell_is_shown_as_two_camps():
    found, _ = cell_of(2, 9, 3, 9)
    assert found.split_table().rows == [["A", "Failure A", "Severity", "2 (×1), 3 (×1)", "9 (×2)"]]


@pytest.mark.parametrize("ranks", [(1, 3, 5, 7, 9), (2, 2, 2, 9), (4, 4, 6, 6), (1, 10)])
def test_an_even_spread_a_lone_voice_or_a_small_gap_is_no_split(ranks):
    assert not cell_of(*ranks)[1].split


def test_a_split_panel_gets_a_ranking_for_each_camp():
    others = changed(lambda s, o, d: (11 - s, 11 - o, d))
    found = disagreement({"E1": ROWS, "E2": others, "E3": ROWS, "E4": others, "E5": ROWS})
    larger, smaller = found.camps
    assert (larger.experts, larger.weight, larger.first) == (("E1", "E3", "E5"), pytest.approx(0.6), ("M9",))
    assert (smaller.experts, smaller.first) == (("E2", "E4"), ("M1",))
    assert "E1, E3 and E5 put M9 first; E2 and E4 put M1 first" in found.sentences[1]


def test_one_dissenter_is_not_a_camp():
    assert not disagreement(
        {"E1": ROWS, "E2": ROWS, "E3": ROWS, "E4": changed(lambda s, o, d: (o, d, s))}
    ).camps


def flags_beside_two_others(rows):
    flags = disagreement({"E1": ROWS, "E2": rows, "E3": changed(lambda s, o, d: (s % 10 + 1, o, d))}).flags
    return [(flag.expert, flag.kind, flag.factors) for flag in flags]


def test_reading_detection_backwards_is_flagged():
    backwards = changed(lambda s, o, d: (s, o, 11 - d))
    assert flags_beside_two_others(backwards) == [("E2", "detection-backwards", ("D",))]


def test_of_two_experts_neither_is_blamed_alone():
    flags = disagreement({"E1": ROWS, "E2": changed(lambda s, o, d: (s, o, 11 - d))}).flags
    assert ["one may have it backwards" in flag.sentence for flag in flags] == [True, True]


def test_a_harsh_expert_is_not_flagged():
    assert not flags_beside_two_others(changed(lambda s, o, d: (s, o, min(d + 5, 10))))


def test_one_answer_throughout_is_flagged():
    assert flags_beside_two_others(changed(lambda *_: (5, 5, 5))) == [("E2", "one-answer", ("S", "O", "D"))]
    assert flags_beside_two_others(changed(lambda s, o, d: (s, 5, d))) == [("E2", "one-answer", ("O",))]


def test_one_severity_that_everyone_shares_is_not_flagged_as_one_answer():
    flags = disagreement(dict.fromkeys(["E1", "E2", "E3"], changed(lambda s, o, d: (9, o, d)))).flags
    assert {flag.kind for flag in flags} == {"nearly-identical"}


def test_the_order_of_a_scales_terms_changes_nothing():
    study = example()
    turned = study | {"scales": [scale | {"terms": scale["terms"][::-1]} for scale in study["scales"]]}
    assert assess_disagreement(analysis_of(turned)) == assess_disagreement(analysis_of(study))


def test_one_slip_on_a_factor_that_never_varies_is_not_taken_for_discord():
    same = {f"F{number}": (8, number, 10 - number) for number in range(1, 7)}
    found = disagreement({"E1": same, "E2": same, "E3": same | {"F1": (7, 1, 9)}})
    assert found.factors[0].agreement == pytest.approx(0)
    assert found.agreement == pytest.approx(1 - 2 / (2 + 2 * 1890 / 17))
