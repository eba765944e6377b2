import json

from surveys.history.erasure import erase
from surveys.history.identity import identity_of
from surveys.models import Answer, Decision
from tests.site import save, snapshot_of, store, url
from tests.surveys.questionnaire.worksheet import worksheet


def waiting(facilitator, study):
    return {each.text: each.key for each in facilitator.get(url("collect", study)).context["suggestions"]}


def test_suggestions_are_accepted_into_the_worksheet_or_declined(facilitator, plant):
    study = store(plant, worksheet())
    row = study.failure_modes.get(code="FM3").pk
    written = {
        f"new-cause:{row}": "Wrong cap\n\n <b>Gremlins</b> \nWrong cap",
        f"new-mode:{row}": "Cap mising",
    }
    save(study, written)
    assert save(study, {f"new-mode:{row}": "x" * 2001}).json()["refused"] == [f"new-mode:{row}"]
    keys = waiting(facilitator, study)
    assert list(keys) == ["Wrong cap", "<b>Gremlins</b>", "Cap mising"]
    for text, fields in (
        ("Wrong cap", {"do": "accept", "text": " "}),
        ("Wrong cap", {"do": "accept"}),
        ("Wrong cap", {"do": "accept"}),
        ("<b>Gremlins</b>", {"do": "decline"}),
        ("Cap mising", {"do": "accept", "text": "Cap missing"}),
    ):
        facilitator.post(url("decide-suggestion", study), {"suggestion": keys[text], **fields})
    rows = [(each.step, each.name, each.cause, each.shares) for each in snapshot_of(study).failure_modes]
    assert rows[4:-1] == [("Sealing", "Leaks", "Wrong cap", {"S": "FM3"}), ("Sealing", "Cap missing", "", {})]
    assert study.changes.get(field="suggestion declined").after == "<b>Gremlins</b>"
    save(study, {f"new-cause:{row}": "Wrong cap\nWorn thread"})
    assert list(waiting(facilitator, study)) == ["Worn thread"]


def test_erasure_reaches_suggestions(facilitator, owner, plant):
    study = store(plant, worksheet())
    study.experts.filter(code="E2").update(name="Night foreman")
    save(study, {f"new-cause:{study.failure_modes.first().pk}": "Night foreman is away"})
    [key] = waiting(facilitator, study).values()
    facilitator.post(url("decide-suggestion", study), {"suggestion": key, "do": "decline"})
    erase(identity_of(study.experts.get(code="E2")), owner.user, in_wording=False)
    texts = [
        *Answer.objects.values_list("value"),
        *Decision.objects.values_list("text"),
        *study.changes.values_list("after"),
    ]
    assert "foreman" not in json.dumps(texts) and not waiting(facilitator, study)
