import pytest

from tests.scoring.confidence.panels import COMMENTS, NAMES, settled, vying_document, vying_study, words
from tests.site import store, url
from tests.studies import document

RISING = {f"M{rank}": (rank, rank, rank) for rank in (1, 2, 3, 8, 9, 10)}


def backwards_study(plant):
    mirrored = {mode: (s, o, 11 - d) for mode, (s, o, d) in RISING.items()}
    return store(plant, document({"E1": RISING, "E2": RISING, "E3": mirrored}))


def test_the_widest_cells_come_first_with_a_figure_and_a_word(viewer, plant):
    page = viewer.get(url("disagreement", vying_study(plant)))
    assert [row["code"] for row in page.context["listing"].page] == ["B", "D", "A", "C"]
    # B's Occurrence is 3, 9, 4, 9: the six gaps sum to 23. The scale's centroids run from 1 to 9⅔.
    _, occurrence, _ = page.context["listing"].page[0]["cells"]
    assert (occurrence["gap"], occurrence["camps"]) == (pytest.approx(23 / 6 / (8 + 2 / 3)), ["3–4", "9"])
    assert "Occurrence 44%" in words(page) and "<small><bdi>3–4</bdi>" in page.text
    assert "Detection 21% medium" in words(page)


def test_a_factors_heading_sorts_by_its_cells(viewer, plant):
    page = viewer.get(url("disagreement", vying_study(plant)), {"list": "cells", "sort": "-2"})
    assert [row["code"] for row in page.context["listing"].page][:2] == ["D", "A"]


def test_a_split_cell_leads_to_its_two_camps_and_its_comments(facilitator, plant):
    study = vying_study(plant)
    address = f"{url('mode-disagreement', study)}?code=B"
    assert f'href="{address}#factor-2"' in facilitator.get(url("disagreement", study)).text
    page = facilitator.get(address)
    camps = [[(bar.label, bar.experts) for bar in bars] for bars in page.context["factors"][1].groups]
    assert camps == [[("3", ["E1"]), ("4", ["E3"])], [("9", ["E2", "E4"])]]
    assert page.text.count('class="camp"') == 2 and "9 2 E2, E4" in words(page)
    assert f"E2 {NAMES[1]} {COMMENTS['E2']}" in words(page)
    assert "<b>winter" not in page.text


def test_a_viewer_reads_no_name_even_inside_a_comment(viewer, plant):
    page = viewer.get(url("mode-disagreement", vying_study(plant)), {"code": "B"})
    assert "E4 Ask the (name withheld)" in words(page)
    assert not any(name.lower() in page.text.lower() for name in NAMES)


@pytest.mark.django_db(transaction=True)
def test_a_split_panel_shows_each_camps_own_first_place(viewer, plant):
    falling = {mode: (11 - s, 11 - o, d) for mode, (s, o, d) in RISING.items()} | {"M1": (10, 10, 9)}
    study = store(plant, document({"E1": RISING, "E2": falling, "E3": RISING, "E4": falling}))
    page = viewer.get(url("disagreement", study))
    assert [
        (camp["first"], list(camp["experts"]), camp["weight"]) for camp in page.context["found"]["camps"]
    ] == [
        ("M10", ["E1", "E3"], pytest.approx(0.5)),
        ("M1", ["E2", "E4"], pytest.approx(0.5)),
    ]
    assert "E1 E3 50%" in words(page) and "E2 E4 50%" in words(page)
    assert "this ranking is a blend of both" in words(settled(viewer, url("results", study)))


@pytest.mark.parametrize("route", ["results", "confidence", "disagreement"])
def test_a_flag_shows_at_once_and_with_a_name_for_facilitators_only(facilitator, viewer, plant, route):
    address = url(route, backwards_study(plant))
    named, by_code = facilitator.get(address), viewer.get(address)
    [flag] = named.context["flags"]
    assert (flag["expert"], flag["kind"]) == ("E3", "detection-backwards")
    assert f"Expert E3 : {flag['sentence']}" in words(named)
    assert flag["sentence"] in words(by_code) and "Expert E3" not in words(by_code)


def test_one_expert_and_one_failure_mode_have_nothing_to_disagree_on(viewer, plant):
    study = store(plant, document({"E1": {"A": (5, 5, 5)}}))
    page = viewer.get(url("disagreement", study))
    found = page.context["found"]
    assert found["agreement"] is None and found["rows"][0]["cells"] == [None] * 3
    assert found["overall"] in words(page) and 'id="cells"' not in page.text


@pytest.mark.parametrize("code", ["", "Z", "D", "\x00"])
def test_an_unknown_or_retired_failure_mode_is_not_found(viewer, plant, code):
    study = vying_document()
    study["failure_modes"][3]["retired"] = True
    assert viewer.get(url("mode-disagreement", store(plant, study)), {"code": code}).status_code == 404


def test_a_failure_mode_that_nobody_rated_shows_no_disagreement(viewer, open_study):
    page = viewer.get(url("mode-disagreement", open_study), {"code": "FM1"})
    assert [(each.total, each.cell.disagreement) for each in page.context["factors"]] == [(0, None)] * 3
    assert "%" not in words(page)
