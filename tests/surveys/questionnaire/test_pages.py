import gzip
import re

import pytest
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext

from surveys.domain.answers import count_answers
from surveys.domain.shipped_scales import SHIPPED_SCALES
from surveys.domain.snapshot import Judgment, Scale
from surveys.models import Rating
from surveys.questionnaire.questions import scale_options
from tests.site import fields_of, link_of, rating_key, save, snapshot_of, store, submit, url
from tests.studies import document, example


def all_pages(client, study, code="E1"):
    home, step = link_of(study, code), f"mode-{study.failure_modes.first().pk}/"
    paths = ["", step, f"{step}nearby/", "factors/", "factors/advice/", "review/"]
    return [client.get(home + path) for path in paths]


def comparison(study, more, less, strength):
    factors = dict(study.factors.values_list("code", "pk"))
    pair = "factors:{}:{}".format(*sorted([factors[more], factors[less]]))
    return {f"{pair}:which": str(factors[more]), f"{pair}:much": str(strength - 1)}


def test_opening_a_link_writes_nothing(client, open_study):
    link_of(open_study)
    with CaptureQueriesContext(connection) as queries:
        pages = all_pages(client, open_study)
    assert {page.status_code for page in pages} == {200}
    assert {query["sql"].split()[0] for query in queries} == {"SELECT"}
    assert not client.cookies


def test_an_expert_sees_nothing_of_the_others(client, open_study):
    mode = open_study.failure_modes.first()
    save(
        open_study, {rating_key(open_study, "FM1", "S"): "8", f"comment:{mode.pk}": "My own view"}, code="E2"
    )
    submit(open_study, "E2")
    for page in all_pages(client, open_study):
        assert not re.search(r"Production manager|\bE2\b|My own view| checked", page.text)


def test_a_token_is_not_in_a_database_dump(open_study, capsys):
    token = link_of(open_study).split("/")[2]
    call_command("dumpdata")
    dump = capsys.readouterr().out
    assert len(token) == 32 and "surveys.link" in dump and token not in dump


def test_links_outlive_a_change_of_secret_key(client, open_study, settings):
    before = link_of(open_study)
    settings.SECRET_KEY = "another one"
    after = link_of(open_study)
    assert after != before and after == link_of(open_study)
    assert [client.get(link).status_code for link in (before, after)] == [200, 200]


def test_the_first_page_is_under_120_kb_compressed(client, open_study):
    page = all_pages(client, open_study)[1]
    assets = re.findall(r'(?:src|href)="(/static/[^"]+)"', page.text)
    contents = [page.content, *(b"".join(client.get(asset).streaming_content) for asset in assets)]
    assert len(assets) == 7 and sum(len(gzip.compress(content)) for content in contents) < 120_000


def test_an_expert_resumes_at_the_first_gap_and_reviews_what_is_missing(client, open_study):
    save(open_study, {rating_key(open_study, "FM1", factor): "2" for factor in "SOD"})
    save(open_study, {rating_key(open_study, "FM2", "S"): "2"})
    home, *_, review = all_pages(client, open_study)
    assert f'mode-{open_study.failure_modes.get(code="FM2").pk}/">Continue' in home.text
    assert review.context["missing_count"] == len(review.context["missing"]) == 7


@pytest.mark.parametrize("name", ["Detection 1-10, process", "Detection in ten levels", "Nine words"])
def test_the_ends_of_a_scale_follow_its_numbers_and_not_its_order(name):
    scale = SHIPPED_SCALES[name]
    upside_down = Scale(name, scale.terms[::-1], scale.top)
    for shown in (scale, upside_down):
        ends = {option.end: option.label for option in scale_options(shown) if option.end}
        assert ends == {"best": scale.labels[0], "worst": scale.labels[-1]}


def test_detection_names_its_bad_end(client, open_study):
    page = all_pages(client, open_study)[1].text
    assert re.search(r">10</b><span><em class=\"worst\">Worst: will not be caught", page)


def test_contradictory_comparisons_are_explained_and_may_be_kept(client, open_study):
    step = f"{link_of(open_study)}factors/"
    circle = comparison(open_study, "S", "O", 3) | comparison(open_study, "O", "D", 3)
    circle |= comparison(open_study, "D", "S", 3)
    page = client.post(step, fields_of(client.get(step)) | circle, follow=True)
    assert "goes round in a circle" in page.text
    assert client.post(step, fields_of(page)).url.endswith("/review/")
    assert "<bdi>Detection</bdi> ahead of <bdi>Severity</bdi>" in all_pages(client, open_study)[-1].text
    assert Judgment("D", "S", "3") in snapshot_of(open_study).rounds[0].responses[0].factor_comparisons


def test_among_four_factors_the_worst_fitting_comparison_is_named(client, plant):
    document = example() | {"rounds": [{"responses": []}], "settings": {"factor_weights": "pairwise"}}
    document["factors"].append({"code": "C", "name": "Cost", "scale": "Ranks 1-10"})
    study = store(plant, document)
    for judgment in ("SO2", "SD4", "OD2", "OC4", "DC2", "CS5"):
        save(study, comparison(study, judgment[0], judgment[1], int(judgment[2])))
    advice = re.sub(r"<[^>]+>", "", client.get(f"{link_of(study)}factors/advice/").text)
    assert "You said: Cost ahead of Severity (“Clearly more”)" in advice
    assert "your answers suggest: Severity and Cost equally" in advice  # Their weights are 1.27 to 1.


def test_half_a_comparison_is_kept_but_not_counted(open_study):
    which = next(iter(comparison(open_study, "S", "O", 3).items()))
    save(open_study, dict([which]))
    assert snapshot_of(open_study).rounds[0].responses[0].factor_comparisons == ()


def test_importance_can_be_asked_in_words(client, plant):
    study = store(
        plant, example() | {"rounds": [{"responses": []}], "settings": {"factor_weights": "importance"}}
    )
    step = f"{link_of(study)}importance/"
    client.post(step, fields_of(client.get(step)) | {f"importance:{study.factors.first().pk}": "4"})
    assert snapshot_of(study).rounds[0].responses[0].factor_importance == {"S": "Very important"}


def test_a_link_says_when_its_study_is_not_open(client, facilitator, draft, open_study):
    facilitator.post(url("close-study", open_study))
    pages = [client.get(link_of(study)) for study in (draft, open_study)]
    assert [page.status_code for page in pages] == [409, 410]
    assert all(page.context["message"] in page.text for page in pages)
    assert save(open_study, {rating_key(open_study, "FM1", "S"): "1"}).status_code == 410
    assert client.get(f"/r/{'a' * 32}/").status_code == 404


def test_the_preview_shows_every_step_and_saves_nothing(facilitator, draft):
    step = url("preview-step", draft, "en", f"mode-{draft.failure_modes.first().pk}")
    severity = rating_key(draft, "FM1", "S")
    assert 'class="preview"' in facilitator.get(url("preview", draft)).text
    assert f'name="{severity}"' in facilitator.post(step, {severity: "1"}).text
    assert not Rating.objects.exists()


def test_a_large_influence_round_is_fetched_a_little_at_a_time_and_timed_by_its_rows(client, plant):
    modes = {f"M{number}": (1, 1, 1) for number in range(250)}
    study = store(plant, document({"E1": modes}, rounds=[{"purpose": "influences"}]))
    nearby = client.get(f"{link_of(study)}cause-{study.failure_modes.first().pk}/nearby/").text
    assert (nearby.count("<form"), nearby.count("<fieldset")) == (2, 2 * 199)
    assert "about 2074 minutes" in client.get(link_of(study)).text
    assert "counts as no influence" in client.get(f"{link_of(study)}review/").text


def test_in_a_later_round_an_expert_goes_on_after_the_last_step_they_touched(client, facilitator, study):
    facilitator.post(url("open-study", study), {"after": 1})
    save(study, {rating_key(study, "FM2", "S"): "2"})
    home = client.get(link_of(study)).text
    assert f'mode-{study.failure_modes.get(code="FM3").pk}/">Continue' in home and "done 2 of 7" in home
    nearby = client.get(f"{link_of(study)}mode-{study.failure_modes.first().pk}/nearby/")
    assert [screen.answered for screen in nearby.context["screens"][:3]] == [0, 1, 0]


def test_a_comment_erased_in_a_later_round_no_longer_stands(facilitator, open_study):
    comment, severity = f"comment:{open_study.failure_modes.first().pk}", rating_key(open_study, "FM1", "S")
    for number, text in enumerate(["Seen twice", ""], start=1):
        save(open_study, {comment: text, severity: "1"})
        submit(open_study)
        facilitator.post(url("open-study", open_study), {"after": number})
    assert count_answers(snapshot_of(open_study)).responses["E1"].comments == {}


def test_a_circle_is_explained_even_in_the_mildest_words(client, plant):
    settings = {"factor_weights": "pairwise", "comparison_scale": "Comparison in five words"}
    study = store(plant, example() | {"rounds": [{}], "settings": settings, "expert_comparisons": {}})
    for more, less in ("SO", "OD", "DS"):
        save(study, comparison(study, more, less, 2))
    assert client.get(f"{link_of(study)}factors/advice/").context["circular"]


@pytest.mark.parametrize(
    ("scale", "question", "summed_up"),
    [
        ("Five words", "How high is the chance that it goes unnoticed?", "Chance it goes unnoticed"),
        ("Detection in ten levels", "Would it be caught in time?", "Detection"),
    ],
)
def test_detection_is_asked_so_that_high_means_what_it_says(client, plant, scale, question, summed_up):
    source = example() | {"rounds": [{"responses": []}]}
    source["factors"][2]["scale"] = scale
    study = store(plant, source)
    assert question in client.get(f"{link_of(study)}mode-{study.failure_modes.first().pk}/").text
    assert f"<bdi>{summed_up}</bdi>: <i>" in client.get(f"{link_of(study)}review/").text
