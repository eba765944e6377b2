"""Which rows an expert is asked: their own steps, "not my area", and the short survey."""

import io
import re
from collections import Counter
from datetime import timedelta

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.utils import timezone

from surveys.domain.effort import FIRST_PACE, pace_of
from surveys.models import HandedRow, Rating, Response
from surveys.questionnaire.ratings_so_far import ratings_so_far
from surveys.questionnaire.saving import now_in_milliseconds
from tests.site import fields_of, fresh, link_of, rating_key, save, snapshot_of, store, submit, url
from tests.studies import document
from tests.surveys.questionnaire.worksheet import worksheet


class Browser:
    """An expert without scripts."""

    def __init__(self, study, code="E1"):
        self.client, self.home = Client(), link_of(study, code)
        self.start()

    def start(self):
        self.page = self.client.post(self.home, follow=True)

    @property
    def row(self):
        return self.page.context["screens"][0].step.mode.code if "screens" in self.page.context else None

    def send(self, **fields):
        path = self.page.request["PATH_INFO"]
        self.page = self.client.post(path, fields_of(self.page) | fields, follow=True)

    def rate(self):
        row = self.row
        self.send(**dict(re.findall(r'name="(rating:[^"]+)" value="(t\w+)" data-key="5"', self.page.text)))
        return row

    def press(self, topic, value):
        self.send(**{re.search(rf'name="({topic}:\d+)"', self.page.text)[1]: value})

    def finish(self):
        return list(iter(lambda: self.row and self.rate(), None))


def route(study, code="E1"):
    steps = Client().get(link_of(study, code)).context["route"].steps
    return {step.mode.code: "".join(each.factor.code for each in step.factors) for step in steps}


def progress(facilitator, study):
    rows = facilitator.get(url("collect", study)).context["listing"].page
    return [(row["progress"].answered, row["progress"].asked) for row in rows]


def thin(page):
    return {mode.code: group.raters for group in page.context["coverage"].thin for mode in group.modes}


@pytest.fixture
def split_study(plant):
    """FM4 shares the Severity of FM3, which is in a step that E1 is not asked about."""
    source = worksheet()
    source["failure_modes"][3]["step"] = "Labelling"
    source["experts"][0]["steps"] = ["Labelling"]
    return store(plant, source)


def test_a_shared_rating_is_asked_with_the_first_of_their_own_rows(facilitator, split_study):
    assert route(split_study) == {"FM4": "SOD", "FM5": "SOD"}
    assert route(split_study, "E2") == {"FM1": "SOD", "FM2": "SOD", "FM3": "SOD", "FM4": "OD", "FM5": "SOD"}
    assert Browser(split_study).finish() == ["FM4", "FM5"]
    assert Rating.objects.get(failure_mode__code="FM3").factor.code == "S"
    assert progress(facilitator, split_study) == [(6, 6), (0, 14), (0, 14)]
    # Given offline, before the facilitator took the step away.
    assert save(split_study, {rating_key(split_study, "FM1", "S"): "1"}).json()["refused"] == []


def test_the_facilitator_gives_steps_and_sees_the_thin_rows(facilitator, split_study):
    assert thin(facilitator.get(url("experts", split_study))) == {"FM1": 2, "FM2": 2, "FM3": 2}
    expert = split_study.experts.get(code="E2")
    page = facilitator.get(address := url("expert", split_study, expert.pk))
    filling = page.context["form"].fields["own_steps"].choices[0][0]
    facilitator.post(address, fields_of(page) | {"own_steps": [filling]})
    assert list(route(split_study, "E2")) == ["FM1", "FM2"]
    Browser(split_study, "E2").press("not-my-row", "1")
    assert thin(facilitator.get(url("collect", split_study))) == {
        "FM1": 1,
        "FM2": 2,
        "FM3": 1,
        "FM4": 2,
        "FM5": 2,
    }
    facilitator.post(address, fields_of(facilitator.get(address)) | {"own_steps": []})
    assert snapshot_of(split_study).experts[1].steps is None


def test_an_experts_own_paper_sheet_comes_back(facilitator, split_study):
    def upload():
        book.save(content := io.BytesIO())
        file = SimpleUploadedFile("sheet.xlsx", content.getvalue())
        fields = {"round": fresh(split_study).current_round.pk, "expert": "E1", "file": file}
        return facilitator.post(url("paper", split_study), fields)

    blank = facilitator.get(url("rating-sheet", split_study), {"expert": "E1"})
    book = openpyxl.load_workbook(io.BytesIO(blank.content))
    heading, *rows = list(book.active.rows)[4:]
    severity = [cell.value for cell in heading].index("Severity [S]")
    assert [row[0].value for row in rows] == ["FM4", "FM5"]
    rows[0][severity].value = "7"
    book.active.append({1: "FM3", severity + 1: "8"})
    assert "two different ones" in upload().context["file_problem"]
    book.active.delete_rows(book.active.max_row)
    upload()
    assert list(Rating.objects.values_list("failure_mode__code", "term")) == [("FM3", "7")]


def test_not_my_area_keeps_what_was_rated_and_a_repeat_does_not_outlast_the_undoing(plant):
    study = store(plant, worksheet())
    step, now = f"not-my-step:{study.failure_modes.get(code='FM2').pk}", now_in_milliseconds()
    save(study, {rating_key(study, "FM1", "S"): "1", rating_key(study, "FM2", "S"): "1"}, at=now - 3)
    for value, at, expected in (
        ("1", now - 2, [[1, -2, -2], [-2, -2, -2], [-1, -1, -1]]),
        ("0", now - 1, [[1, -2, -2], [-1, -1, -1], [-1, -1, -1]]),
        ("1", now - 2, [[1, -2, -2], [-1, -1, -1], [-1, -1, -1]]),
    ):
        save(study, {step: value}, at=at)
        assert snapshot_of(study).rounds[0].responses[0].ratings[:3].tolist() == expected


def test_an_empty_response_is_submitted_only_on_purpose(client, open_study):
    review, fields = f"{link_of(open_study)}review/", {"round": fresh(open_study).current_round.pk}
    save(open_study, {f"comment:{open_study.failure_modes.first().pk}": "Hello"})
    page = client.post(review, fields, follow=True)
    assert Response.objects.get().submitted_at is None
    client.post(review, fields_of(page))
    assert Response.objects.get().submitted_at


def test_the_time_left_follows_their_pace_and_ignores_breaks(client, open_study):
    assert pace_of([0, 10**6]) == FIRST_PACE
    assert pace_of([*range(0, 90_000, 3000), *range(10**6, 10**6 + 90_000, 3000)]) == pytest.approx(
        3, abs=0.01
    )
    step = f"{link_of(open_study)}mode-{open_study.failure_modes.get(code='FM4').pk}/"
    assert client.get(step).context["screens"][0].minutes_left == 4  # 15 questions of 15 s.
    for number, (row, factor) in enumerate((row, factor) for row in "123" for factor in "SOD"):
        save(open_study, {rating_key(open_study, f"FM{row}", factor): "1"}, at=1000 + 60_000 * number)
    assert client.get(step).context["screens"][0].minutes_left == 12  # Of 44.5 s.


def rows_study(plant, rows, experts, **more):
    source = document({f"E{n}": {"M0": (1, 1, 1)} for n in range(1, experts + 1)}, version=2, **more)
    modes = [{"code": f"M{n}", "name": f"Failure {n}", "step": f"Step {n // 4}"} for n in range(rows)]
    return store(plant, source | {"failure_modes": modes})


@pytest.mark.parametrize(
    ("fields", "share"),
    [
        ({"percent": "40"}, 0.4),
        ({"minutes": "6"}, 0.4),
        ({"minutes": "15"}, None),
        ({"percent": "100"}, None),
    ],
)
def test_minutes_or_a_share_open_a_short_survey(facilitator, plant, fields, share):
    study = rows_study(plant, 20, 2, rounds=[])  # A row takes 45 s.
    for wrong in ({"minutes": "5", "percent": "5"}, {"percent": "0"}, {"percent": "nan"}, {"minutes": "x"}):
        facilitator.post(url("open-study", study), wrong)
    facilitator.post(url("open-study", study), fields)
    assert [each.share for each in snapshot_of(study).rounds] == [share]


def test_experts_who_answer_at_once_cover_every_row_even_if_one_never_does(facilitator, plant):
    study = rows_study(plant, 28, 3, rounds=[{"share": 0.5}])
    assert Client().get(link_of(study)).context["minutes"] == 11 and not HandedRow.objects.exists()
    _idle, *busy = (Browser(study, code) for code in ("E3", "E1", "E2"))
    HandedRow.objects.filter(expert__code="E3").update(at=timezone.now() - timedelta(hours=1))
    rated = Counter(each.rate() for _ in range(14) for each in busy)
    assert [each.row for each in busy] == [None, None] and len(rated) == 28
    assert progress(facilitator, study) == [(14, 14), (14, 14), (0, 14)]
    kept, stored = (
        {each.expert: each.ratings.tolist() for each in found.rounds[0].responses}
        for found in (ratings_so_far(fresh(study)), snapshot_of(study))
    )
    assert kept == stored


def test_handed_rows_stay_and_what_is_not_their_area_uses_up_none_of_the_share(facilitator, plant):
    study = rows_study(plant, 40, 2, rounds=[{"share": 0.35}])
    expert = Browser(study)
    handed = list(route(study))
    assert (
        handed == [f"M{n}" for n in range(8)] and Browser(study).row == "M0" and list(route(study)) == handed
    )
    expert.press("not-my-step", "1")
    expert.press("not-my-row", "1")
    assert expert.row == "M5"
    expert.send(go="previous")
    expert.press("not-my-row", "0")
    assert expert.row == "M4"
    # A row that was not picked, by the address that it has always had.
    other = Browser(study)
    other.page = other.client.get(f"{other.home}mode-{study.failure_modes.last().pk}/")
    assert other.rate() == "M39"
    assert expert.finish() == [f"M{n}" for n in range(4, 17)]
    assert progress(facilitator, study)[0] == (14, 14)


def test_a_second_short_survey_asks_other_rows_and_spreads_the_experts(facilitator, plant):
    study = rows_study(plant, 6, 2, rounds=[{"share": 0.5}])
    asked = []
    for number in (1, 2, 3):
        asked.append([Browser(study, code).finish() for code in ("E1", "E2")])
        for code in ("E1", "E2"):
            submit(study, code)
        facilitator.post(url("open-study", study), {"after": number, "percent": 50})
    assert all(len({*first, *second}) == 6 for first, second in asked)
    assert set(asked[0][0]) == set(asked[1][1])
