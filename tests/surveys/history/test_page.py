from datetime import UTC, datetime

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from surveys.models import Change
from tests.site import url


@pytest.fixture
def shown(study, owner, facilitator):
    study.changes.all().delete()
    for day, more in enumerate(
        [
            {"user": owner.user, "kind": "failure-mode", "field": "controls", "after": "Çekiç testi 100%"},
            {"user": facilitator.user, "kind": "action", "field": "status", "after": "in-progress"},
            {"expert": "E2", "kind": "answer", "field": "FM1 comment", "after": "<b>Loud</b>"},
            {"user": owner.user, "kind": "study", "field": "closed", "after": False},
        ],
        start=1,
    ):
        Change.objects.create(study=study, at=datetime(2026, 3, day, 12, tzinfo=UTC), **more)

    def days(**query):
        return [line.change.at.day for line in owner.get(url("history", study), query).context["lines"]]

    return days


def test_filters_combine(shown, owner):
    assert shown() == [4, 3, 2, 1]
    assert shown(sort="when") == [1, 2, 3, 4]
    assert shown(kind="action") == [2]
    assert shown(who="experts") == [3]
    assert shown(who=owner.user.pk) == [4, 1]
    assert shown(since="2026-03-02", until="2026-03-03") == [3, 2]
    assert shown(who=owner.user.pk, until="2026-03-03") == [1]


def test_the_search_finds_the_words_that_the_page_shows(shown):
    expected = {
        "current controls": [1],
        "çekiç": [1],
        "CEKİC": [1],
        "%": [1],
        "In progress": [2],
        "reopened": [4],
        "owner testi": [1],
    }
    assert {words: shown(q=words) for words in expected} == expected


def test_a_hand_edited_address_finds_nothing_and_breaks_nothing(shown):
    for query in ({"q": "\0"}, {"who": "9" * 40}, {"kind": "x"}, {"since": "0000-00-00"}, {"q": "ž " * 99}):
        assert len(shown(**query)) <= 1
    assert len(shown(page="9" * 40, sort="\0", since="0001-01-01", until="9999-12-31")) == 4


def test_peoples_text_stays_text(shown, owner, study):
    assert "&lt;b&gt;Loud" in owner.get(url("history", study)).text


def test_a_long_history_is_paged_by_the_database(owner, study):
    def visit():
        with CaptureQueriesContext(connection) as queries:
            page = owner.get(url("history", study), {"page": 2})
        return page, [query["sql"] for query in queries]

    few = visit()[1]
    Change.objects.bulk_create(Change(study=study, user=owner.user, kind="study") for _ in range(1999))
    page, many = visit()
    assert "51–100 of 2000" in page.text
    assert len(many) == len(few)
    assert any("LIMIT 50 OFFSET 50" in sql for sql in many)
