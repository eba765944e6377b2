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
        assert (
            f"{each.name} {each.interval} {chance_in_words(each.first)} {chance_in_words(each.shortlisted)}"
            in words(page)
        )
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


def test_one_expert_is_told_what_cannot_be_known(viewer, plant):
    study = store(plant, document({"E1": {"A": (5, 5, 5), "B": (5, 5, 6)}}))
    text = words(settled(viewer, url("confidence", study)))
    assert "nobody can know whether another would agree" in text
    assert "nobody to leave out" in text


def test_progress_rises_to_the_end(study):
    for work in (assess, assess_sensitivity):
        seen = []
        work(analyse(snapshot_of(study)), progress=seen.append)
        assert seen == sorted(seen) and seen[-1] == 1
