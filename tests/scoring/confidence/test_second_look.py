import html
import re
from datetime import date

import pytest
from django.test import Client

from scoring.analysis import analyse
from scoring.confidence import advise_round, assess
from surveys.models import Answer, Response
from tests.scoring.confidence.panels import (
    COMMENTS,
    open_second_look,
    opening_page,
    settled,
    vying_study,
    words,
)
from tests.site import (
    fields_of,
    fresh,
    link_of,
    notices,
    rating_key,
    refused_fields,
    save,
    snapshot_of,
    submit,
    url,
)

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture
def vying(plant):
    return vying_study(plant)


def listed(page):
    return [cell.codes for cell in page.context["selection"].cells]


def follow(client, page, label):
    address = re.search(rf'href="([^"#]*)#\w+" aria-label="{label}"', page.text)[1]
    return client.get(page.request["PATH_INFO"] + html.unescape(address))


def shared(study):
    return {each.expert.code: each.shared_comments for each in study.rounds.first().responses.all()}


def test_the_list_starts_as_advised_and_follows_the_number_chosen(facilitator, vying):
    confidence = assess(analyse(snapshot_of(vying)))
    order, advice = [question.cell for question in confidence.ask_next], advise_round(confidence)
    page = settled(facilitator, url("second-look", vying))
    assert listed(page) == order[: advice.cells] and advice.sentence in words(page)
    page = facilitator.get(url("second-look", vying), {"cells": 999})
    assert listed(page) == order
    assert (len(order), page.context["selection"].minutes) == (12, 3)


def test_any_cell_can_be_removed_added_and_put_back(facilitator, vying):
    page = settled(facilitator, url("second-look", vying), cells=1)
    page = follow(facilitator, page, "Add D Severity")
    assert listed(page) == [("B", "O"), ("D", "S")]
    page = follow(facilitator, page, "Remove B Occurrence")
    assert listed(page) == [("D", "S")]
    page = follow(facilitator, follow(facilitator, page, "Add B Occurrence"), "Remove D Severity")
    assert listed(page) == [("B", "O")]


def test_opening_asks_those_cells_for_the_minutes_promised(facilitator, vying):
    cells = [["B", "O"], ["C", "O"], ["A", "D"]]
    page = opening_page(facilitator, vying, *cells)
    opened = facilitator.post(url("open-second-look", vying), fields_of(page) | {"deadline": "2099-01-31"})
    round_ = fresh(vying).current_round
    assert opened.url == url("collect", vying)
    assert (round_.purpose, round_.cells, round_.deadline) == ("second-look", cells, date(2099, 1, 31))
    assert "about 2 minutes" in words(page) and "about 2 minutes" in Client().get(link_of(vying)).text


def test_no_comment_goes_through_unless_it_is_ticked(facilitator, vying):
    page = opening_page(facilitator, vying, ("B", "O"))
    assert "may give its author away" in words(page) and words(page).count("Names an expert") == 1
    facilitator.post(url("open-second-look", vying), fields_of(page))
    assert not any(shared(vying).values())


def test_a_ticked_comment_is_recorded_and_must_be_ticked_again_next_time(facilitator, vying):
    author = Response.objects.filter(expert__code="E2")
    version = author.get().version
    open_second_look(facilitator, vying, ("B", "O"), sharing=[COMMENTS["E2"]])
    assert shared(vying) == {"E1": [], "E2": ["B"], "E3": [], "E4": []}
    assert author.get().version == version + 1
    assert vying.changes.get(field="comments let through").subject == "E2"
    open_second_look(facilitator, vying, ("B", "S"))
    assert not any(shared(vying).values())


def test_a_comment_rewritten_since_it_was_read_is_not_let_through(facilitator, vying):
    page = opening_page(facilitator, vying, ("B", "O"))
    Answer.objects.filter(value=COMMENTS["E1"]).update(value="Signed, the shift lead")
    posted = fields_of(page) | {"shared": list(page.context["form"].comments)}
    refused = facilitator.post(url("open-second-look", vying), posted)
    assert refused_fields(refused) == ["__all__"] and vying.rounds.count() == 1
    assert fields_of(refused)["shared"] == []


def test_both_steps_warn_of_unfinished_responses(facilitator, vying):
    assert opening_page(facilitator, vying, ("B", "O")).context["named"] == []
    Response.objects.filter(expert__code="E3").update(submitted_at=None)
    for page in (
        settled(facilitator, url("second-look", vying)),
        opening_page(facilitator, vying, ("B", "O")),
    ):
        [unfinished] = page.context["named"]
        assert unfinished.expert.code == "E3" and unfinished.answered == unfinished.asked > 0


def test_a_double_click_opens_one_round_and_a_stale_page_none(facilitator, vying):
    first, other = (fields_of(opening_page(facilitator, vying, cell)) for cell in (("B", "O"), ("C", "O")))
    address = url("open-second-look", vying)
    assert [facilitator.post(address, first).url for _ in range(2)] == [url("collect", vying)] * 2
    assert notices(facilitator.post(address, other, follow=True))[-1] == "error"
    assert vying.rounds.count() == 2


def test_bad_values_open_nothing_and_keep_the_ticks(facilitator, vying):
    page, address = opening_page(facilitator, vying, ("B", "O")), url("open-second-look", vying)
    for bad in ({"asked": "\x00"}, {"asked": "0-0"}, {"after": "9" * 5000}, {"deadline": "\x00"}):
        assert facilitator.post(address, fields_of(page) | bad).status_code in (200, 302)
    ticked = list(page.context["form"].comments)[:1]
    refused = facilitator.post(address, fields_of(page) | {"deadline": "soon", "shared": [*ticked, "x"]})
    assert fields_of(refused)["shared"] == ticked and vying.rounds.count() == 1


def test_the_ranking_shows_what_moved_and_that_it_is_time_to_stop(facilitator, viewer, vying):
    assert "Plan a second look" in words(settled(facilitator, url("results", vying)))
    assert "Plan a second look" not in words(viewer.get(url("results", vying)))
    open_second_look(facilitator, vying, ("B", "O"))
    assert "The round is still open" in words(settled(viewer, url("results", vying)))
    for code in ("E2", "E4"):
        save(vying, {rating_key(vying, "B", "O"): "2"}, code)
    for code in ("E1", "E2", "E4"):
        submit(vying, code)
    text = words(settled(viewer, url("results", vying)))
    assert "3 of 4 experts answered, and changed 2 of 3 ratings" in text
    assert "C Failure C 3 ↑ 2 B Failure B 2 ↓ 3" in text
    page = facilitator.get(url("second-look", vying))
    assert "not worth the experts' time" in text and "not worth the experts' time" in words(page)
    assert listed(page) == []

    first, second = (settled(viewer, url("round-results", vying, number)) for number in (1, 2))
    assert [row[1] for row in first.context["pending"].value["ranking"]["rows"]] == list("ABCD")
    rows = second.context["pending"].value["ranking"]["rows"]
    assert [(row[1], row[-1]) for row in rows] == [("A", 1), ("C", 3), ("B", 2), ("D", 4)]
    assert viewer.get(url("round-results", vying, 3)).status_code == 404
