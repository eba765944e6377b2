import pytest
from django.test import Client

from surveys.common.editing import editing
from surveys.common.jobs.worker import run_waiting_jobs
from surveys.domain.snapshot import FailureMode
from surveys.editor import changes
from surveys.models import Action, Answer, Job, Rating, Study
from tests.site import fields_of, link_of, reword, snapshot_of, store, url
from tests.studies import example
from tests.surveys.history.scanning import columns_holding
from tests.surveys.imports.uploading import LINE, upload

NAME, ADDRESS = "Gece vardiyası şefi", "night.shift@example.org"
FORMER = {"name": "Relief foreman", "email": "relief@example.org"}


@pytest.fixture
def study(plant):
    document = example()
    document["experts"][0] |= FORMER
    document["rounds"][0]["responses"][1]["comments"] = {"FM1": f"Ask the GECE VARDIYASI sefi, at {ADDRESS}."}
    document["actions"] = [{"failure_mode": "FM1", "description": "Fit a guard", "owner": NAME}]
    return store(plant, document)


@pytest.fixture
def expert(study, facilitator):
    expert = study.experts.get(code="E1")
    facilitator.post(url("expert", study, expert.pk), {"name": NAME, "email": ADDRESS, "language": "en"})
    return study.experts.get(code="E1")


def erase(client, path, **choices):
    return client.post(path, fields_of(client.get(path)) | choices)


def erasing(expert):
    return url("erase-expert", expert.study, expert.pk)


def traces():
    return columns_holding(NAME, ADDRESS, *FORMER.values())


def test_nothing_of_a_name_or_address_remains_in_any_table(
    transactional_db, facilitator, owner, study, expert
):
    with editing(study, owner.user):
        Action.objects.update(description=f"{NAME} fits a guard")
    Job.objects.create(
        plant=study.plant, study=study, key="mail", status="failed", error=f"<{ADDRESS}> refused"
    )
    Client().post("/sign-in/", {"username": ADDRESS, "password": "an expert has none"})
    for route in ("results", "confidence", "disagreement", "actions", "reports", "compare"):
        owner.get(url(route, study))
    owner.post(url("issue-report", study), {"after": "0"})
    run_waiting_jobs()
    upload(owner, study.plant, LINE.replace("Stuck valve", NAME))
    owner.post(url("renew-link", study, expert.pk))  # Its message waits in the owner's session.
    assert {place.partition(".")[0] for place in traces()} >= {
        *("surveys_expert", "surveys_change", "surveys_answer", "surveys_action", "surveys_job"),
        *("django_session", "axes_accessattempt", "scoring_revision", "surveys_upload"),
    }
    erase(facilitator, erasing(expert))
    assert traces() == set()
    assert owner.get("/").status_code == 200


def test_the_wording_includes_the_title_block_and_own_columns(facilitator, study, expert):
    with editing(study, None):
        changes.set_header(study, [("Team", f"Quality, {NAME}"), (f"Signed by {NAME}", "yes")])
        changes.add_rows(study, [FailureMode("", "Leak", extra={NAME: "7", "Note": f"Ask {NAME}"})])
    reword(study, "FM1", extra={NAME: "3"})
    erase(facilitator, erasing(expert), wording="erase")
    assert traces() == set()
    assert snapshot_of(study).failure_modes[-1].extra == {"Expert E1": "7", "Note": "Ask (name erased)"}


def test_the_ratings_stay_and_the_link_is_revoked(facilitator, study, expert, client):
    link, ratings = link_of(study), list(Rating.objects.order_by("pk").values())
    for _click in range(2):
        facilitator.post(erasing(expert))
    assert list(Rating.objects.order_by("pk").values()) == ratings
    assert client.get(link).status_code == 404
    assert study.experts.filter(code="E1", name="Expert E1", email="", link_revoked=True).exists()
    assert (
        Answer.objects.get(question__startswith="comment").value == "Ask the (name erased), at (name erased)."
    )
    assert study.changes.get(field="name and address erased").user == facilitator.user


@pytest.mark.parametrize(
    ("choice", "left"), [("erase", "(name erased) is away"), ("keep", f"{NAME} is away")]
)
def test_the_studys_own_wording_changes_only_if_asked(facilitator, study, expert, choice, left):
    reword(study, "FM1", name=f"{NAME} is away")
    facilitator.get(url("results", study))
    assert f"{NAME} is away" in erase(facilitator, erasing(expert)).text  # No choice, so nothing is erased.
    erase(facilitator, erasing(expert), wording=choice)
    assert study.failure_modes.get(code="FM1").name == left
    assert bool(traces()) == (choice == "keep")


def test_copies_of_the_study_are_reached_even_if_deleted(facilitator, plant, study, expert):
    for _copy in range(2):
        facilitator.post(url("copy-study", study))
    deleted, without_them = Study.objects.exclude(pk=study.pk)
    facilitator.post(url("delete-study", plant, deleted.pk))
    facilitator.post(url("remove-expert", without_them, without_them.experts.get(code="E1").pk))
    erase(facilitator, erasing(expert))
    assert traces() == set()


def test_a_namesake_and_another_plant_are_left_alone(facilitator, outsider, study, expert):
    facilitator.post(url("experts", study), {"name": NAME, "language": "en"})
    elsewhere = store(outsider.user.memberships.get().plant, example())
    elsewhere.experts.filter(code="E1").update(name=NAME, email=ADDRESS)
    foreign = f"expert-{elsewhere.experts.get(code='E1').pk}"
    assert erase(facilitator, erasing(expert), namesakes=foreign).status_code == 200
    erase(facilitator, erasing(expert))
    assert study.experts.get(name=NAME).code == "E5"
    assert study.changes.get(subject="E5").after["name"] == NAME
    assert elsewhere.experts.get(code="E1").email == ADDRESS


def test_an_expert_who_was_removed_is_erased_from_the_history(facilitator, draft):
    for person in ({"name": "Storekeeper"}, FORMER):
        facilitator.post(url("experts", draft), person | {"language": "en"})
        facilitator.post(url("remove-expert", draft, draft.experts.last().pk))
    path = url("erase-removed-expert", draft, draft.changes.first().pk)
    assert path in facilitator.get(url("history", draft)).text
    erase(facilitator, path)
    assert traces() == set()
    assert draft.changes.filter(before__name="Storekeeper").exists()


def test_a_failing_hook_undoes_the_erasure(facilitator, expert, settings):
    settings.ERASURE_HOOKS = [*settings.ERASURE_HOOKS, "operator.add"]
    before = traces()
    with pytest.raises(TypeError):
        erase(facilitator, erasing(expert))
    assert traces() == before
