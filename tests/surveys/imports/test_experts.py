import pytest

from tests.site import fields_of, fresh, snapshot_of, store, url
from tests.studies import example
from tests.surveys.imports.uploading import as_file, path_of, words_on
from tests.surveys.worksheets.sheets import as_xlsx

PASTED = "Shift lead, lead@example.org\r\nFitter\r\nChemist <chemist@example.org>"


@pytest.fixture
def empty(plant):
    return store(plant, example() | {"experts": [], "rounds": [], "settings": {}, "expert_comparisons": {}})


@pytest.fixture
def add(facilitator, empty):
    return lambda people="", **more: facilitator.post(
        url("add-experts", empty), {"people": people, **more}, follow=True
    )


def confirm(preview):
    fields = {"people": preview.context["checked"], "matched": preview.context["matches"]}
    return preview.client.post(path_of(preview), fields, follow=True)


def listed(study, *fields):
    return list(study.experts.values_list(*fields))


def test_a_pasted_list_is_added_and_goes_into_the_history(add, empty):
    [told] = add(PASTED).context["messages"]
    assert (told.level_tag, told.message.split()[0]) == ("success", "3")
    assert listed(empty, "code", "name", "email") == [
        ("E1", "Shift lead", "lead@example.org"),
        ("E2", "Fitter", ""),
        ("E3", "Chemist", "chemist@example.org"),
    ]
    assert empty.changes.filter(kind="expert", field="added").count() == 3
    assert fresh(empty).options.expert_weights == "equal"


def test_nobody_is_doubled(add, empty):
    add(PASTED)
    preview = add(
        "Lead, LEAD@example.org\nfitter, fitter@example.org\nChemist, other@example.org", do="check"
    )
    assert [line.known and line.known.code for line in preview.context["lines"]] == ["E1", "E2", None]
    assert preview.context["lines"][2].has_namesake and empty.experts.count() == 3
    confirm(preview)
    assert listed(empty, "name", "email")[1:] == [
        ("Fitter", "fitter@example.org"),
        ("Chemist", "chemist@example.org"),
        ("Chemist", "other@example.org"),
    ]


def test_a_preview_adds_nobody_and_is_shown_again_if_the_panel_changed_meanwhile(add, empty):
    preview = add(PASTED, do="check")
    assert (preview.context["newcomers"], empty.experts.count()) == (3, 0)
    add("Fitter")
    again = confirm(preview)
    assert (again.context["newcomers"], empty.experts.count()) == (2, 1)
    confirm(again)
    assert listed(empty, "name") == [("Fitter",), ("Shift lead",), ("Chemist",)]


def test_weights_in_a_file_take_effect(add, empty):
    add(PASTED)
    page = confirm(
        add(file=as_file(as_xlsx("Name|Weight|Language\nFitter|3|\nOperator|2|tr"), "panel.xlsx"), do="check")
    )
    stored = snapshot_of(empty)
    assert stored.settings.expert_weights == "given"
    assert [expert.weight for expert in stored.experts] == [1, 3, 1, 2]
    assert stored.experts[-1].language == "tr"
    assert "theirs is 1: Shift lead, Chemist" in words_on(page)


@pytest.mark.parametrize(
    ("people", "cause"),
    [
        ("Fitter, fitter@example.org\nChemist, chemist@", "Row 2"),
        ("Fitter, şef@example.org", "şef@example.org"),
        ("Fitter, 0\nChemist, 0", "Every weight is 0"),
        ("Name, Weight\nFitter, 2000000000", "weight"),
        ("\n".join(f"Operator {number}" for number in range(201)), "200 experts"),
        ("", "paste a list"),
    ],
    ids=range(6),
)
def test_a_faulty_list_adds_nobody_and_stays_in_its_box(add, empty, people, cause):
    page = add(people)
    assert cause in page.context["list_problem"]
    assert fields_of(page)["people"] == people
    assert not empty.experts.exists()


def test_a_file_of_another_kind_is_refused_beside_its_field(add):
    assert "PDF" in add(file=as_file(b"%PDF-1.7")).context["file_problem"]


def test_a_nul_character_is_not_stored(add, empty):
    assert add("Fit\x00ter, fitter@example.org").status_code == 200
    assert "\x00" not in empty.experts.get().name


def test_only_facilitators_add_experts(viewer, outsider, empty):
    for client, status in ((viewer, 403), (outsider, 404)):
        assert client.post(url("add-experts", empty), {"people": PASTED}).status_code == status


def test_a_list_sent_without_asking_for_a_preview_is_added_as_in_release_1(add, empty):
    add(PASTED)
    add("Fitter\nWelder")
    assert [name for (name,) in listed(empty, "name")] == ["Shift lead", "Fitter", "Chemist", "Welder"]
