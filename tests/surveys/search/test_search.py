import random

import numpy as np

from surveys.common.editing import editing
from surveys.domain.snapshot import FailureMode
from surveys.editor import changes
from surveys.models import Action, SearchIndex, SearchWord
from surveys.search import views
from surveys.search.index import ID, catch_up_everywhere
from tests.site import notices, snapshot_of, store, url
from tests.studies import document
from tests.surveys.history.scanning import columns_holding

ROWS = [
    {"code": "A", "step": "20 Welding", "name": "Porous seam", "cause": "Gas flow low (PSV-101)"},
    {"code": "B", "step": "20 Welding", "name": "Sızıntı", "prevention": "Ask Nightfitter"},
    {"code": "C", "step": "Paint the frame", "name": "نشتی پمپ\u200cها", "effect": "密封泄漏"},
]


def worksheet(plant, rows=ROWS, **more):
    return store(
        plant, document({"E1": {row["code"]: (5, 6, 4) for row in rows}}, failure_modes=rows, **more)
    )


def found(client, query):
    context = client.get("/search/", {"q": query}).context
    codes = [row.code for row in context.get("rows", ())]
    assert len(codes) == (context["listing"].total if "listing" in context else 0)
    return "".join(codes)


def test_words_are_found_as_people_type_them(viewer, plant):
    worksheet(plant, actions=[{"failure_mode": "C", "description": "Fit a flow switch", "owner": "Stores"}])
    expected = {
        "WELD": "AB",
        "weld flow": "A",
        "flow": "AC",
        "psv-101": "A",
        "۱۰۱": "A",
        "sizinti": "B",
        "nightfit": "B",
        "نشتي": "C",
        "پمپها": "C",
        "پمپ ها": "C",
        "泄漏": "C",
        "20": "AB",
        "we": "",
        "stores": "",
        "weld paint": "",
        "%": "",
        "wel_": "AB",
        "@weld": "AB",
        "\0": "",
        "": "",
        "weld " * 99: "",
    }
    assert {query: found(viewer, query) for query in expected} == expected


def test_nothing_comes_from_another_plant_or_a_deleted_study(facilitator, outsider, plant):
    study = worksheet(plant)
    theirs = worksheet(outsider.user.memberships.get().plant, [ROWS[0] | {"code": "X", "name": "Secret"}])
    assert (found(facilitator, "weld"), found(outsider, "weld")) == ("AB", "X")
    address = url("similar-steps", study) + "?code=A"
    assert facilitator.get(address).context["suggestions"] == []
    refused = facilitator.post(address, {"source": theirs.failure_modes.get().pk}, follow=True)
    assert (notices(refused), study.failure_modes.count()) == (["error"], 3)
    for route, codes in (("delete-study", ""), ("restore-study", "AB")):
        facilitator.post(url(route, plant, study.pk))
        assert found(facilitator, "weld") == codes
    facilitator.user.memberships.all().delete()
    assert found(facilitator, "weld") == ""


def test_after_any_edits_the_index_is_what_a_new_one_would_be(plant):
    def index():
        catch_up_everywhere()
        return sorted(
            (word, sorted(np.frombuffer(rows, ID)))
            for word, rows in SearchWord.objects.values_list("word", "rows")
        )

    study, dice = worksheet(plant), random.Random(1)
    edits = [
        lambda code, text: changes.set_cells(study, None, [changes.Edit(code, "cause", text)]),
        lambda code, text: changes.set_cells(study, None, [changes.Edit(code, "step", text)]),
        lambda code, text: changes.set_cells(study, None, [changes.Edit(code, "action:description", text)]),
        lambda code, text: changes.add_rows(study, [FailureMode("", f"{text} new")]),
        lambda code, text: changes.remove_rows(study, [code]),
        lambda code, text: changes.restore_rows(study, [code]),
        lambda code, text: Action.objects.update(failure_mode=study.failure_modes.get(code=code)),
    ]
    for edit in dice.sample(edits * 4, 28):
        code = dice.choice(snapshot_of(study).failure_modes).code
        with editing(study, None):
            edit(code, " ".join(dice.sample(["gas", "seam", "flow", "rust"], dice.randrange(3))))
        patched = index()
        SearchIndex.objects.all().delete()
        assert patched == index()


def test_an_erased_name_leaves_the_index(facilitator, plant):
    study = worksheet(plant, experts=[{"code": "E1", "name": "Nightfitter"}])
    assert found(facilitator, "nightfitter") == "B"
    facilitator.post(url("erase-expert", study, study.experts.get().pk), {"wording": "erase"})
    assert (columns_holding("Nightfitter"), found(facilitator, "nightfitter")) == (set(), "")


def test_a_search_that_could_not_catch_up_says_so(viewer, plant, monkeypatch):
    worksheet(plant)
    monkeypatch.setattr(views, "SECONDS_TO_CATCH_UP", 0)
    assert viewer.get("/search/", {"q": "weld"}).context["behind"] == 1


def test_a_step_borrows_from_similar_steps_with_the_actions_that_helped(facilitator, plant):
    def suggested():
        found = facilitator.get(address).context["suggestions"]
        return [(row.code, lesson and (lesson.actions, lesson.before, lesson.after)) for row, lesson in found]

    done = [
        {"failure_mode": code, "description": f"Mend {code}", "status": "done", "owner": "X"} for code in "AB"
    ]
    done.append({"failure_mode": "B", "description": "Not tried"})
    other = worksheet(plant, actions=done)
    worksheet(plant)  # The same rows again, with nothing learnt.
    with editing(other, None):
        changes.set_cells(other, None, [changes.Edit("A", "after:O", "7"), changes.Edit("B", "after:O", "2")])
    rows = [
        {"code": "M", "step": "Weld the frame", "name": "Warped"},
        {"code": "N", "step": "Pack", "name": "Dent"},
    ]
    study = worksheet(plant, rows)
    address = url("similar-steps", study) + "?code=M"
    assert suggested() == [("B", (["Mend B"], 120, 40)), ("A", None), ("C", None)]
    facilitator.post(address, {"source": other.failure_modes.get(code="B").pk})
    now = snapshot_of(study)
    added = now.failure_modes[1]
    assert (added.step, added.name, added.prevention) == ("Weld the frame", "Sızıntı", "Ask Nightfitter")
    assert [(each.failure_mode, each.description, each.status, each.owner) for each in now.actions] == [
        (added.code, "Mend B", "open", "")
    ]
    assert [code for code, _ in suggested()] == ["A", "C"]
