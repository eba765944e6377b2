import pytest

from scoring.analysis import analyse
from scoring.confidence import assess, assess_sensitivity, chance_in_words
from surveys.common.jobs.worker import run_waiting_jobs
from tests.scoring.confidence.panels import settled, words
from tests.site import snapshot_of, store, url
from tests.studies import document

pytestmark = pytest.mark.django_db(transaction=True)


def test_the_page_answers_at_once_and_fills_in_with_the_command_lines_figures(viewer, study):
    waiting = viewer.get(url("confidence", study))
    assert waiting.text.count("<progress") == 2
    run_waiting_jobs()
    page, analysis = viewer.get(url("confidence", study)), analyse(snapshot_of(study))
    confidence = assess(analysis)
    assert "<progress" not in page.text
    for sentence in [*confidence.sentences, *assess_sensitivity(analysis).sentences]:
        assert sentence in words(page)
    for each in confidence.modes:
        chances = f"{chance_in_words(each.first)} {chance_in_words(each.shortlisted)}"
        assert f"{each.name} {each.interval} {each.rests_on} {chances}" in words(page)
    assert all(trial in words(page) for trial in ("Without E1", "Equal expert weights", "β = 0.25"))
    bars, dots = page.context["chart"]["figure"]["data"]
    assert dots["x"] == [each.rank for each in confidence.modes]
    spans = [
        (round(base), round(base + length)) for base, length in zip(bars["base"], bars["x"], strict=True)
    ]
    assert spans == [(each.low, each.high) for each in confidence.modes]


def test_the_ranking_and_this_page_share_one_set_of_draws(viewer, study):
    settled(viewer, url("results", study))
    page = viewer.get(url("confidence", study))
    assert page.context["confidence"] and page.context["sensitivity_job"]


@pytest.mark.parametrize("agreed", [False, True])
def test_one_response_or_only_agreed_ratings_show_no_chances(facilitator, plant, agreed):
    study = document({"E1": {"A": (5, 5, 5), "B": (5, 5, 6)}})
    if agreed:
        cells = {code: {factor: {"label": "5"} for factor in "SOD"} for code in "AB"}
        study |= {"version": 2, "experts": [], "rounds": [{"purpose": "meeting", "agreed": cells}]}
    study = store(plant, study)
    if agreed:
        assert facilitator.get(url("results", study)).context["confidence"].job is None
    page = settled(facilitator, url("confidence", study))
    assert not page.context["confidence"].measured and "Chance of first" not in page.text
    for route, *more in [("disagreement",), ("mode-disagreement",), ("round-results", 1), ("second-look",)]:
        assert settled(facilitator, url(route, study, *more), code="A").status_code == 200
    assert not study.jobs.filter(status="failed").exists()


def test_progress_rises_to_the_end(study):
    for work in (assess, assess_sensitivity):
        seen = []
        work(analyse(snapshot_of(study)), progress=seen.append)
        assert seen == sorted(seen) and seen[-1] == 1
