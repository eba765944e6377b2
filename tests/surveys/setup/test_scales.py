import pytest

from surveys.domain.scale_rules import scale_problems
from surveys.domain.shipped_scales import COMPARISON_SCALES, RATING_SCALES, find_scale
from surveys.studyfile import parse_study, write_study
from tests.site import fields_of, fresh, notices, snapshot_of, store, url
from tests.studies import document
from tests.surveys.imports.uploading import press, upload


def editor(study, code="S"):
    return url("factor-scale", study, study.factors.get(code=code).pk)


def edit(client, address, **changes):
    changed = {name.replace("_", "-"): value for name, value in changes.items()}
    return client.post(address, fields_of(client.get(address)) | changed, follow=True)


def pick(client, study, code, choice):
    page = fields_of(client.get(url("factors", study)))
    return client.post(
        url("factors", study),
        page | {"do": "save", f"factor-{study.factors.get(code=code).pk}-choice": choice},
        follow=True,
    )


def scale_of(study, column=0):
    snapshot = snapshot_of(study)
    return find_scale(snapshot.scales, snapshot.factors[column].scale)


def test_the_shipped_scales_obey_the_rules():
    assert not [problem for scale in RATING_SCALES for problem in scale_problems(scale)]
    assert not [problem for scale in COMPARISON_SCALES for problem in scale_problems(scale, "comparison")]


@pytest.mark.parametrize("scale", RATING_SCALES, ids=lambda scale: scale.name)
def test_a_shipped_scale_can_be_picked_and_saved_untouched(facilitator, draft, scale):
    pick(facilitator, draft, "S", scale.name)
    edit(facilitator, editor(draft))
    assert scale_of(draft) == scale


def test_editing_a_shared_scale_changes_one_factor_only(facilitator, draft):
    edit(facilitator, editor(draft), description_0="Nobody notices", fuzzy_0="0 0,5 1,5")
    term = scale_of(draft).terms[0]
    assert (scale_of(draft).name, term.description, term.fuzzy) == (
        "Ranks 1-10, edited",
        "Nobody notices",
        (0, 0.5, 1.5),
    )
    assert scale_of(draft, 1).terms[0].description == ""
    assert parse_study(write_study(snapshot_of(draft))) == snapshot_of(draft)


def test_terms_can_be_added_moved_and_removed(facilitator, draft):
    edit(facilitator, editor(draft), label_10="Half", rank_10="1.5", place_10="1.5", label_9="", rank_9="")
    assert scale_of(draft).labels == ["1", "Half", *"23456789"]


@pytest.mark.parametrize(
    ("field", "typed", "message"),
    [
        ("fuzzy-2", "3 2 1", "from the lowest to the highest"),
        ("fuzzy-2", "1 2", "3 or 4 corners"),
        ("fuzzy-2", "9 10 11", "above the top"),
        ("fuzzy-2", "-1 0 1", "between 0 and"),
        ("intuitionistic-2", "0.7, 0.6", "μ + ν is 1.3"),
        ("rank-2", "11", "above the top"),
        ("rank-2", "nan", "is not a number"),
        ("rank-2", "", "Give a rank"),
        ("label-2", "1", "Two terms are called"),
        ("top", "0", "above 0"),
    ],
)
def test_an_impossible_number_gets_a_message_beside_its_field(facilitator, draft, field, typed, message):
    before, fields = scale_of(draft), fields_of(facilitator.get(editor(draft))) | {field: typed}
    for address in (editor(draft), url("draw-scale", draft.plant)):
        errors = facilitator.post(address, fields).context["form"].errors
        assert list(errors) == [field] and message in errors[field][0]
    assert scale_of(draft) == before


def test_an_open_rounds_scales_are_fixed(facilitator, open_study):
    before = scale_of(open_study)
    pick(facilitator, open_study, "S", "Five words")
    page = facilitator.post(
        editor(open_study), {"name": "Mine", "top": 5, "label-0": "A", "rank-0": 1}, follow=True
    )
    assert notices(page) == ["error"] and scale_of(open_study) == before


def test_a_closed_studys_answered_scales_stay_fixed(facilitator, study):
    facilitator.post(url("close-study", study))
    pick(facilitator, study, "S", "Five words")
    facilitator.post(url("remove-factor", study, study.factors.first().pk))
    assert (scale_of(study).name, study.factors.count()) == ("Ranks 1-10", 3)


def test_answered_words_take_other_numbers_only_in_a_closed_study(facilitator, study):
    address, before = editor(study), snapshot_of(study).rounds[0].responses
    facilitator.post(url("close-study", study))
    edit(facilitator, address, description_0="Harmless")
    assert scale_of(study).terms[0].description == "Harmless"
    for change in ({"label_0": "One"}, {"description_0": "Deadly"}, {"place_0": "3"}):
        assert "error" in notices(edit(facilitator, address, **change))
    edit(facilitator, address, fuzzy_0="0 0 3")
    assert (scale_of(study).terms[0].fuzzy, scale_of(study, 1).terms[0].fuzzy) == ((0, 0, 3), None)
    after = snapshot_of(study).rounds[0].responses
    assert [each.ratings.tolist() for each in after] == [each.ratings.tolist() for each in before]
    late = fields_of(facilitator.get(address)) | {"fuzzy-0": "0 1 2"}
    study.plant.studies.update(closed=False)
    assert "error" in notices(facilitator.post(address, late, follow=True))
    assert scale_of(study).terms[0].fuzzy == (0, 0, 3)


def test_agreed_terms_can_be_described_before_a_survey(facilitator, plant):
    press(upload(facilitator, plant), "keep")
    study = plant.studies.get()
    agreed = snapshot_of(study).rounds[0].agreed
    for text in ("Harmles", "Harmless"):
        edit(facilitator, editor(study), description_0=text)
    assert "error" in notices(edit(facilitator, editor(study), label_7="Eight"))
    assert (scale_of(study).terms[0].description, snapshot_of(study).rounds[0].agreed) == ("Harmless", agreed)


def test_a_change_in_the_library_never_reaches_a_study(facilitator, study, draft):
    edit(facilitator, editor(draft), name="Ours", description_0="Harmless", keep="")
    facilitator.post(url("copy-study", study))
    other, kept = study.plant.studies.first(), study.plant.scales.get()
    pick(facilitator, other, "S", f"library-{kept.pk}")
    facilitator.post(url("open-study", other))
    edit(facilitator, url("library-scale", study.plant, kept.pk), description_0="Deadly")
    assert study.plant.scales.get().terms[0]["description"] == "Deadly"
    assert (fresh(other).stage, scale_of(other).terms[0].description) == ("open", "Harmless")


def test_a_factor_of_ones_own_never_takes_a_usual_code(facilitator, draft):
    facilitator.post(url("remove-factor", draft, draft.factors.get(code="D").pk))
    for name in ("Cost", "Downtime", "detection"):
        facilitator.post(url("factors", draft), {"do": "add", "new-name": name, "new-choice": "Seven words"})
        facilitator.post(
            url("factors", draft), {"do": "add", "new-name": name, "new-choice": "no such scale"}
        )
        draft.scales.filter(name="Seven words").update(name=f"Seven words for {name}")
    assert [factor.code for factor in snapshot_of(draft).factors] == ["S", "O", "C", "Do", "D"]


@pytest.mark.parametrize(
    ("moved", "order"), [({"place_2": "1"}, "312"), ({"place_2": "0"}, "312"), ({"place_0": "3"}, "231")]
)
def test_a_term_goes_to_the_place_that_is_typed(facilitator, draft, moved, order):
    edit(facilitator, editor(draft), **moved)
    assert "".join(scale_of(draft).labels[:3]) == order


@pytest.fixture
def imported(plant):
    """From a worksheet on 1-5 with ratings after action."""
    source = document({"E1": {"A": (5, 3, 4)}}, rounds=[])
    source["scales"][0] |= {"top": 5, "terms": source["scales"][0]["terms"][:5]}
    source["failure_modes"][0]["after_action"] = {"S": "5", "O": "2"}
    return store(plant, source)


def test_an_after_action_rating_follows_a_renamed_term_and_a_corrected_top(facilitator, imported):
    edit(facilitator, editor(imported), label_4="5 (fatal)")
    edit(facilitator, editor(imported, "O"), top="6")
    assert imported.failure_modes.get().after_action == {"S": "5 (fatal)", "O": "2"}


def test_after_action_ratings_are_dropped_aloud_where_a_label_would_change_its_worth(facilitator, imported):
    assert "A scale with other ranks drops them" in facilitator.get(url("factors", imported)).text
    assert "warning" in notices(pick(facilitator, imported, "S", "Severity 1-10, process"))
    assert imported.failure_modes.get().after_action == {}
    assert imported.changes.get(field="after_action").before["O"] == "2"


def test_a_top_far_above_the_fuzzy_numbers_is_warned_of(facilitator, draft):
    pick(facilitator, draft, "S", "Five words")
    assert notices(edit(facilitator, editor(draft), top="100")) == ["success", "warning"]


def test_fuzzy_numbers_that_run_against_the_ranks_are_warned_of(facilitator, imported):
    for corners, told in (("12345", ["success"]), ("54321", ["success", "warning"])):
        typed = {f"fuzzy_{row}": f"{corner} {corner} {corner}" for row, corner in enumerate(corners)}
        assert notices(edit(facilitator, editor(imported), **typed)) == told
