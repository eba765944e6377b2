import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.scoring.confidence.panels import large_study, settled, words
from tests.site import url

pytestmark = pytest.mark.django_db(transaction=True)
FOR_VIEWERS = [("confidence",), ("disagreement",), ("mode-disagreement",), ("round-results", 1)]
FOR_FACILITATORS = [("second-look",), ("open-second-look",)]


def addresses(study, pages):
    return [url(route, study, *more) for route, *more in pages]


def test_each_role_gets_what_it_may_see(viewer, outsider, study):
    names = list(study.experts.values_list("name", flat=True))
    for address in addresses(study, FOR_VIEWERS):
        page = settled(viewer, address, code="FM1")
        assert page.status_code == 200 and not any(name in words(page) for name in names)
    for address in addresses(study, FOR_FACILITATORS):
        assert viewer.get(address).status_code == viewer.post(address).status_code == 403
    for address in addresses(study, FOR_VIEWERS + FOR_FACILITATORS):
        assert outsider.get(address).status_code == 404


@pytest.mark.parametrize("unanswered", ["draft", "open_study"])
def test_empty_pages_say_how_to_fill_them(facilitator, unanswered, request):
    study = request.getfixturevalue(unanswered)
    for address in addresses(study, [("confidence",), ("disagreement",), *FOR_FACILITATORS]):
        assert "Collect answers" in words(facilitator.get(address))
    assert not study.jobs.exists()


def test_hand_edited_addresses_break_nothing(facilitator, study):
    for address in addresses(study, FOR_VIEWERS + FOR_FACILITATORS):
        settled(facilitator, address)
        for name, bad in (("chances", "\x00"), ("cells", "9" * 5000), ("chosen", "-1"), ("others", "²")):
            query = dict.fromkeys(("cells", "with", "without", "page", "sort", "q"), bad)
            assert facilitator.get(address, query | {"list": name, "code": "FM1"}).status_code == 200


def test_a_larger_study_costs_no_more_queries_and_hardly_more_html(facilitator, plant):
    def costs(modes):
        study = large_study(plant, modes, rounds=2)
        query = {"code": study.failure_modes.first().code, "cells": 10}
        for address in addresses(study, [("results",), *FOR_VIEWERS, *FOR_FACILITATORS]):
            settled(facilitator, address, **query)
            with CaptureQueriesContext(connection) as queries:
                page = facilitator.get(address, query)
            yield address, len(queries), len(page.text)

    for (_, queries, size), (address, more_queries, larger) in zip(list(costs(40)), costs(400), strict=True):
        assert more_queries == queries and larger < 2 * size, address
