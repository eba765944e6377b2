from scoring.reports.contents.panel import panel_table
from scoring.reports.options import ReportOptions
from tests.scoring.analysis.test_agreed_and_shared import agreed
from tests.scoring.reading import records
from tests.site import store, url
from tests.studies import analysis_of, document

RATINGS = {"A": {"F1": (8, 6, 5), "F2": (..., 5, None)}, "B": {"F1": (8, 6, 5), "F2": (..., 5, 5)}}


def test_each_rating_is_given_once_though_it_is_shared_or_the_team_agreed_another():
    study = document(RATINGS)
    study["failure_modes"][1]["shares"] = {"S": "F1"}
    study["rounds"][0]["agreed"] = agreed(F1=(0, 2, 0))
    table = panel_table(analysis_of(study), ReportOptions(names=False))
    assert [row["Ratings given"] for row in records(table)] == [4, 5]


def test_the_pages_do_not_count_an_expert_who_weighs_nothing(viewer, plant):
    source = document(RATINGS, settings={"expert_weights": "given"})
    for expert, weight in zip(source["experts"], (0, 2), strict=True):
        expert["weight"] = weight
    study = store(plant, source)
    assert "Counts 1 submitted response, of 2" in viewer.get(url("results", study)).text
    assert "answers of 1 expert." in viewer.get(url("reports", study)).text
