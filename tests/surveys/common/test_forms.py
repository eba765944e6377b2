"""Saving a form leaves the fields that nobody touched exactly as they were."""

from surveys.models import Action
from surveys.studyfile import study_document
from tests.site import fields_of, snapshot_of, store, url
from tests.studies import example

AWKWARD = " Ali Kaya\nVeli Can\r\n "


def save(client, path, **changes):
    shown = fields_of(client.get(path))
    sent = {
        name: value.replace("\r\n", "\n").replace("\n", "\r\n") if isinstance(value, str) else value
        for name, value in shown.items()
    }
    assert client.post(path, sent | changes).status_code == 302, path


def test_no_page_changes_what_was_not_touched(facilitator, plant):
    document = example() | {"rounds": [], "title": AWKWARD, "introduction": AWKWARD}
    document["settings"] = {"expert_weights": "given", "merge": ["fuzzy-vikor", "fuzzy-rpn"]}
    for expert in document["experts"]:
        expert |= {"name": AWKWARD, "weight": 1 / 3}
    document["factors"][0] |= {"name": AWKWARD, "question": AWKWARD}
    document["failure_modes"][0] |= {"name": AWKWARD, "cause": AWKWARD}
    document["failure_modes"][0]["extra"] = document["header"] = {AWKWARD: AWKWARD}
    document["actions"] = [{"failure_mode": "FM1", "description": AWKWARD, "owner": AWKWARD}]
    study = store(plant, document)
    study.experts.filter(code="E2").update(weight=None)
    before, action = study_document(snapshot_of(study)), url("action", study, Action.objects.get().pk)
    for page in ("details", "weights", "traits", "settings"):
        save(facilitator, url(page, study))
    save(facilitator, url("factors", study), do="save")
    save(facilitator, url("expert", study, study.experts.first().pk))
    save(facilitator, url("worksheet-headings", study))
    assert study_document(snapshot_of(study)) == before
    assert "\n" not in fields_of(facilitator.get(action))["owner"]
    save(facilitator, action, status="done", evidence=" Order 7\r\nTested ")
    assert Action.objects.values_list("owner", "evidence").get() == (AWKWARD, "Order 7\nTested")
    assert set(study.changes.values_list("field", flat=True)) == {"created", "status", "evidence"}
