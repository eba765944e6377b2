"""A form takes effect once, whether the repeat comes after the first post or while that is running."""

import re
import threading
from concurrent.futures import ThreadPoolExecutor
from copy import deepcopy

import pytest
from django.conf import settings
from django.db import connection
from django.test import Client
from django.utils import timezone

from riskapp.accounts.models import User
from riskapp.accounts.views import welcome_path
from surveys.common import once
from surveys.models import Expert, FailureMode, FormClaim, Plant, Role, Study
from surveys.teams.invitations import invite, join_path
from tests.site import PASSWORD, fields_of, fresh, url
from tests.surveys.history.scanning import columns_holding

FITTER = {"name": "Fitter", "language": "en"}


def at_once(client, path, data, times=3):
    """Each post has its own database connection, and the cookies from before any of them."""
    start, cookies = threading.Barrier(times), [deepcopy(client.cookies) for _ in range(times)]

    def post(own_cookies):
        browser = Client()
        browser.cookies = own_cookies
        start.wait()
        try:
            return browser.post(path, data)
        finally:
            connection.close()

    with ThreadPoolExecutor(times) as pool:
        return list(pool.map(post, cookies))


def test_every_form_that_posts_carries_a_key():
    folder = settings.TEMPLATES[0]["DIRS"][0]
    for path in folder.rglob("*.html"):
        source = re.sub(
            r'{% include "(.+?)"', lambda found: (folder / found[1]).read_text(), path.read_text()
        )
        assert "csrf_token" not in source, path
        # Pages for people without an account post only what is safe to repeat, as their own tests show.
        if path.parent.name not in ("questionnaire", "owner", "phone"):
            posting = re.findall(r'<form[^>]*method="post"', source)
            assert len(posting) <= source.count("{% form_tokens %}"), path


def test_clicks_at_the_same_moment_take_effect_once(transactional_db, owner, plant, draft):
    User.objects.update(may_create_plants=True)
    rows = {"rows": "Seal leaks\nBelt slips"}
    for page, action, typed, model, added in [
        (url("paste-rows", draft), None, rows, FailureMode, 2),
        (url("experts", draft), None, FITTER, Expert, 1),
        (url("details", draft), url("copy-study", draft), {}, Study, 1),
        (url("plant", plant), None, {"title": "Line 3"}, Study, 1),
        ("/", None, {"name": "Second plant"}, Plant, 1),
        (url("details", draft), None, {"title": "Renamed"}, draft.changes.model, 1),
    ]:
        data, before = fields_of(owner.get(page)) | typed, model.objects.count()
        responses = [*at_once(owner, action or page, data), owner.post(action or page, data)]
        assert [each.status_code for each in responses] == [302] * 4, page
        assert len({each.url for each in responses}) == 1
        assert model.objects.count() == before + added, page
    assert fresh(draft).title == "Renamed"
    assert len(owner.get("/").context["messages"]) == 1


@pytest.mark.parametrize("way_in", ["welcome", "join"])
def test_whichever_response_the_browser_keeps_signs_the_newcomer_in(transactional_db, request, way_in):
    if way_in == "join":
        owner, plant = request.getfixturevalue("owner"), request.getfixturevalue("plant")
        path = join_path(invite(plant, "new@example.org", Role.VIEWER, owner.user))
    else:
        path = welcome_path()
    typed = {"name": "Newcomer", "email": "new@example.org", "password": PASSWORD, "plant": "Works"}
    visitor = Client()
    data = fields_of(visitor.get(path)) | typed
    for response in at_once(visitor, path, data):
        assert response.client.get(response.url).context["user"].email == "new@example.org"
    response.client.post("/sign-out/")
    assert visitor.post(path, data, follow=True).context["user"].is_anonymous


def test_the_same_values_count_again_from_a_new_page_or_a_script(facilitator, draft):
    path, before = url("experts", draft), draft.experts.count()
    first, second = (fields_of(facilitator.get(path)) | FITTER for _ in range(2))
    for data in (first, second, first | {"name": "Welder"}, FITTER, FITTER):
        facilitator.post(path, data)
    assert draft.experts.count() == before + 5


def test_a_post_that_was_refused_can_be_sent_again(facilitator, study):
    key, expert = {"form_key": "1"}, study.experts.first()
    assert facilitator.post(url("experts", study), key).context["form"].errors
    assert facilitator.post(url("remove-expert", study, expert.pk), key).status_code == 302  # Has answers.
    assert Client().post(url("copy-study", study), key).url.startswith("/sign-in/")
    assert not FormClaim.objects.exists()
    facilitator.post(url("copy-study", study), key)
    assert Study.objects.count() == 2


def test_a_claim_left_by_a_killed_server_blocks_only_for_a_while(facilitator, study, monkeypatch):
    def copy():
        return facilitator.post(url("copy-study", study), {"form_key": "1"}).status_code

    monkeypatch.setattr(once, "SECONDS_TO_WAIT", 0)
    copy()
    FormClaim.objects.update(outcome=None)
    assert (copy(), Study.objects.count()) == (409, 2)
    FormClaim.objects.update(made_at=timezone.now() - once.ABANDONED_AFTER)
    assert (copy(), copy(), Study.objects.count()) == (302, 302, 3)
    once.forget_old_claims()
    assert FormClaim.objects.update(made_at=timezone.now() - once.KEPT_FOR) == 1
    once.forget_old_claims()
    assert not FormClaim.objects.exists()


def test_a_claim_does_not_reveal_the_address_that_it_leads_to(owner):
    data = {"username": owner.user.email, "password": PASSWORD, "next": "/join/secret/", "form_key": "1"}
    assert [Client().post("/sign-in/", data).url for _ in range(2)] == ["/join/secret/"] * 2
    assert (FormClaim.objects.count(), columns_holding("/join/secret/")) == (1, set())
