import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.simulated_panels import World, simulate
from scoring import methods
from scoring.analysis import analyse
from scoring.analysis.registry import METHODS, Method
from scoring.confidence import assess, assess_disagreement, assess_sensitivity
from scoring.confidence.draws import drawn_scores
from scoring.confidence.evidence import gather_evidence
from scoring.confidence.model import true_ratings
from scoring.confidence.verdict import OVERTAKEN
from tests.studies import analysis_of, document, example

CLOSE = {
    "E1": {"A": (8, 7, 6), "B": (7, 7, 7), "C": (2, 2, 3)},
    "E2": {"A": (6, 7, 7), "B": (7, 8, 6), "C": (3, 2, 2)},
    "E3": {"A": (7, 8, 7), "B": (7, 7, 6), "C": (2, 3, 2)},
}
NO_WIDTH = [{"name": "Ten", "terms": [{"label": str(n), "fuzzy": [n, n, n]} for n in range(1, 11)]}]


def under(headline, study):
    study = {**study, "settings": {**study.get("settings", {}), "headline": headline}}
    if headline == "network":
        first, *_, last = (mode["code"] for mode in study["failure_modes"])
        study.setdefault("network", {"transitions": [[first, last, 0.3]]})
    analysis = analysis_of(study)
    assert analysis.headline.method.name == headline
    return analysis


def assert_sound(analysis, confidence):
    json.dumps(confidence.document(), allow_nan=False)
    assert sum(each.first for each in confidence.modes) == pytest.approx(1)
    assert sum(each.shortlisted for each in confidence.modes) == pytest.approx(analysis.shortlist)
    for each in confidence.modes:
        assert 1 <= each.low <= each.rank <= each.high <= len(confidence.modes)
        assert 0 <= each.first <= each.shortlisted <= 1


@pytest.mark.parametrize("headline", METHODS)
@pytest.mark.parametrize("name", ["chemical-plant-words", "earth-dams", "engine-shaft"])
def test_every_headline_gets_sound_figures(name, headline):
    analysis = under(headline, example(name))
    assert_sound(analysis, assess(analysis, draws=40))


@pytest.mark.parametrize("headline", METHODS)
def test_a_draw_of_a_unanimous_panels_own_ratings_gives_the_reported_ranks(headline):
    rows = {"A": (8, 7, 2), "B": (3, 10, 7), "C": (1, 2, 3), "D": (5, 5, 6)}
    analysis = under(headline, document({"E1": rows, "E2": rows}))
    evidence = gather_evidence(analysis)
    for scores in drawn_scores(analysis, np.array([evidence.in_study_order(evidence.ratings)] * 2)):
        assert methods.rank(scores).tolist() == analysis.headline.ranks.tolist()


@pytest.mark.parametrize("headline", METHODS)
def test_every_headline_feels_the_doubt_in_a_close_call(headline):
    chances = assess(under(headline, document(CLOSE)), draws=100).by_code
    assert chances["B"].first > 0.05 and chances["A"].first > 0.05
    assert chances["C"].first < 0.01


def test_a_method_added_later_needs_nothing_here():
    worst = Method(
        name="worst",
        title="Worst factor",
        explanation="",
        formula="",
        decimals=1,
        score=lambda group: methods.Scored(group.mean_ranks.max(axis=1), {}),
    )
    analysis = analysis_of(document(CLOSE))
    ranks = methods.rank(worst.score(analysis.group).scores)
    analysis = replace(
        analysis, rankings={"fuzzy-rpn": replace(analysis.headline, method=worst, ranks=ranks)}
    )
    confidence = assess(analysis, draws=100)
    assert_sound(analysis, confidence)
    assert 0.1 < confidence.by_code["A"].first < 0.9


@pytest.mark.parametrize("headline", ["fuzzy-rpn", "rpn-weighted", "if-topsis", "borda", "network"])
def test_the_order_of_rows_experts_factors_and_terms_changes_nothing(headline):
    study = example() | {"network": {"transitions": [["FM1", "FM2", 0.3]]}}
    turned = study | {key: study[key][::-1] for key in ("failure_modes", "experts", "factors")}
    turned["scales"] = [scale | {"terms": scale["terms"][::-1]} for scale in study["scales"]]
    assert assess(under(headline, turned), draws=100) == assess(under(headline, study), draws=100)


answers = st.one_of(st.integers(1, 10), st.sampled_from([1, 10, None, ...]))


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.data(), st.integers(1, 5), st.integers(1, 5), st.sampled_from(list(METHODS)), st.booleans())
def test_any_small_study_gets_sound_figures(data, experts, modes, headline, crisp):
    rows = st.fixed_dictionaries({f"M{n}": st.tuples(answers, answers, answers) for n in range(modes)})
    study = document(
        {f"E{n}": data.draw(rows) for n in range(experts)},
        settings={
            "headline": headline,
            "expert_weights": "given",
            "beta": data.draw(st.sampled_from([0, 1])),
        },
        network={"transitions": []},
        **({"scales": NO_WIDTH} if crisp else {}),
    )
    for expert in study["experts"]:
        expert["weight"] = data.draw(st.sampled_from([1e-6, 1, 1e9]))
    analysis = analysis_of(study)
    confidence = assess(analysis, draws=20)
    assert len({question.cell for question in confidence.ask_next}) == 3 * modes
    if analysis.rankings:
        assert_sound(analysis, confidence)


@pytest.mark.parametrize("more", [{}, {"scales": NO_WIDTH}])
def test_exact_ties_share_their_chances_equally(more):
    rows = {"A": (7, 7, 7), "B": (7, 7, 7), "C": (1, 1, 1)}
    a, b, c = assess(analysis_of(document({"E1": rows, "E2": rows, "E3": rows}, **more))).modes
    assert (a.first, a.low, a.high) == (b.first, b.low, b.high) == (0.5, 1, 2)
    assert (c.first, c.interval) == (0, "3")


def agreed(**rows):
    return {
        code: {f: {"label": str(n)} for f, n in zip("SOD", row, strict=False)} for code, row in rows.items()
    }


def test_an_agreed_cell_keeps_the_spread_behind_it_or_takes_the_usual_one():
    ratings = {
        f"E{n}": {
            "close": (6, 5, 5),
            "split": (n, 5, 5),
            "unasked": (..., 5, 5),
            "lone": (6 if n == 2 else None, 5, 5),
        }
        for n in (2, 3, 9, 10)
    }
    study = document(ratings, version=2)
    before = gather_evidence(
        analysis_of(study | {"rounds": [*study["rounds"], {"agreed": agreed(unasked=[6])}]})
    )
    study["rounds"].append({"purpose": "meeting", "agreed": agreed(close=[6], split=[8], unasked=[6])})
    after = gather_evidence(analysis_of(study))
    close, split, unasked, lone = after.in_study_order(after.errors)[:, 0]
    assert after.errors == pytest.approx(before.errors, rel=0.02)
    assert 0 < close < unasked and close < split < lone
    assert after.in_study_order(after.ratings)[1, 0] == analysis_of(study).group.scales[0].places[7]


def test_rows_that_share_a_cell_share_its_draws_and_its_question():
    study = document(CLOSE, version=2)
    study["failure_modes"][1]["shares"] = {"S": "A"}
    analysis = analysis_of(study)
    [drawn] = true_ratings(gather_evidence(analysis), 20)
    assert (drawn[:, 0, 0] == drawn[:, 1, 0]).all() and drawn[:, 0, 0].std() > 0
    assert (drawn[:, 0, 1] != drawn[:, 1, 1]).all()
    cells = [question.cell for question in assess(analysis, draws=20).ask_next]
    assert ("A", "S") in cells and ("B", "S") not in cells


@pytest.mark.parametrize(
    "study",
    [
        document({"E1": CLOSE["E1"]}),
        document({"E1": {"A": (5, 5, 5)}, "E2": {"B": (6, 6, 6)}}),
        document(CLOSE, version=2, experts=[], rounds=[{"agreed": agreed(**CLOSE["E1"])}]),
    ],
)
def test_without_two_opinions_nothing_looks_measured_but_the_json_keeps_its_keys(study):
    analysis = analysis_of(study)
    confidence = assess(analysis, draws=40)
    assert_sound(analysis, confidence)
    assert not confidence.measured and "%" not in "".join(confidence.sentences)
    assert len(confidence.table().columns) == 3
    assert set(confidence.document()["confidence"]["A"]) == {"low", "high", "first", "shortlisted"}
    assert assess_disagreement(analysis).agreement is None
    assert assess_sensitivity(analysis).factors


@pytest.mark.parametrize("world", [World(), World(experts=3, noise=2.5, bias=1, truths=(4, 7))])
def test_intervals_cover_the_true_rank_about_eight_times_in_ten(world):
    covered = []
    for panel in (simulate(world, seed) for seed in range(5000, 5012)):
        chances = assess(analyse(panel.study), draws=200).by_code
        for mode, rank in zip(panel.study.failure_modes, panel.true_ranks(), strict=True):
            covered.append(chances[mode.code].low <= rank <= chances[mode.code].high)
    assert 0.77 <= np.mean(covered) <= 0.88


def test_a_panel_that_answers_at_random_is_told_so_first_and_gets_no_high_chance():
    confidence = assess(analyse(simulate(World(truths=(5, 5), noise=2), 1).study), draws=200)
    assert confidence.sentences[0].startswith("The panel cannot tell")
    assert max(each.shortlisted for each in confidence.modes) < 0.4


def test_one_answer_of_ten_does_not_make_intuitionistic_topsis_sure():
    ratings = {f"E{n}": {"A": (7, 7, n), "B": (7, 7, 9), "C": (2, 2, 2)} for n in (4, 5, 6, 10)}
    leader = assess(under("if-topsis", document(ratings)), draws=200).modes[0]
    assert leader.code == "A" and leader.first < 0.8


def test_the_document_has_the_promised_shape():
    results = assess(analysis_of(document(CLOSE))).document()
    assert set(results) == {"confidence", "ask_next", "notes"}
    assert results["confidence"]["C"] == {"low": 3, "high": 3, "first": 0, "shortlisted": 0}
    assert results["ask_next"][-1][0] == "C"


def sentences(ratings, **more):
    return " ".join(assess(analysis_of(document(ratings, **more))).sentences)


def test_the_chemical_plant_is_too_close_to_call():
    confidence = assess(analysis_of(example()))
    *_, first, _, panel = confidence.sentences
    assert first.startswith(confidence.by_code["FM3"].name) and "too close to call" in first
    assert confidence.by_code["FM6"].first > confidence.by_code["FM3"].first and first.endswith(OVERTAKEN)
    assert "64% of the expert weight" in panel


def test_a_clear_leader_is_named_but_never_certain():
    rows = {"A": (9, 9, 9), "B": (2, 2, 2)}
    assert sentences(dict.fromkeys(CLOSE, rows)) == "Failure A ranks first (over 99% chance of being first)."
    assert "whether they agree by luck" in sentences({"E1": rows, "E2": rows})


def test_one_failure_mode_has_no_order_to_doubt():
    assert "no order to doubt" in sentences({expert: {"A": (5, 5, 5)} for expert in CLOSE})


def test_a_near_copy_is_flagged_and_adds_no_certainty():
    panel = simulate(World(modes=20, experts=3), 1)
    copy = panel.first_look[0].copy()
    copy[:4, 0] = 9 - copy[:4, 0]
    honest, copied = (
        analyse(panel.study),
        analyse(replace(panel, first_look=np.array([*panel.first_look, copy])).study),
    )
    assert not assess_disagreement(honest).flags
    assert [(flag.expert, flag.kind) for flag in assess_disagreement(copied).flags] == [
        ("E4", "nearly-identical")
    ]
    assert gather_evidence(copied).errors == pytest.approx(gather_evidence(honest).errors, rel=0.02)
