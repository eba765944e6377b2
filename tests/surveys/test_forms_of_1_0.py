"""A page of release 1.0 that is still open, or a program, posts without the fields that came later."""

import json
from datetime import date

import pytest

from surveys.common.tokens import digest
from surveys.models import Action, Study
from tests.site import fields_of, fresh, url
from tests.surveys.imports.uploading import upload


@pytest.fixture(params=["page", "program"])
def post(request, facilitator):
    def send(address, new_field, **typed):
        shown = {one.name: one.initial for one in facilitator.get(address).context["form"]}
        del shown[new_field]
        token = digest(json.dumps(shown, default=str, sort_keys=True))[:16]
        sent = {name: "" if value is None else value for name, value in shown.items()} | typed
        sent |= {"seen": token} if request.param == "page" else {}
        assert facilitator.post(address, sent).status_code == 302

    return send


def test_what_the_post_does_not_know_is_kept(post, study):
    Study.objects.update(review_due=date(2031, 1, 31))
    post(url("details", study), "review_due", title="Line 2")
    assert (fresh(study).title, fresh(study).review_due) == ("Line 2", date(2031, 1, 31))

    expert = study.experts.first()
    study.experts.update(steps=["Welding"])
    post(url("expert", study, expert.pk), "own_steps", name="Ada")
    expert.refresh_from_db()
    assert (expert.name, expert.steps) == ("Ada", ["Welding"])

    action = Action.objects.create(
        failure_mode=study.failure_modes.first(), description="Fit", owner="Ada", owner_email="a@example.com"
    )
    for owner, address in (("Ada", "a@example.com"), ("Bo", "")):
        post(url("action", study, action.pk), "owner_email", description="Weld", owner=owner)
        action.refresh_from_db()
        assert (action.description, action.owner, action.owner_email) == ("Weld", owner, address)


@pytest.mark.parametrize(("unknown", "experts"), [((), 0), (("skip_rows", "keep_rows"), 1)])
def test_kept_ratings_are_one_experts_as_the_old_page_said(facilitator, plant, unknown, experts):
    page = upload(facilitator, plant)
    sent = {name: value for name, value in fields_of(page).items() if name not in unknown}
    facilitator.post(page.request["PATH_INFO"], sent | {"do": "keep"})
    assert Study.objects.get().experts.count() == experts
