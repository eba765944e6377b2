"""From an empty database to the report, through the pages alone."""

import csv
import io
from decimal import ROUND_HALF_UP, Decimal

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from riskapp.accounts.views import welcome_path
from tests.browser import people
from tests.browser.fixtures import PHONE, check_page
from tests.browser.people import go, press
from tests.site import PASSWORD, link_of, url
from tests.studies import FACTORS, example, expected

STUDY = example()
FIGURES = expected()["recomputed"]
SHOWN = {
    "rpn-mean": ("Classic RPN", 1),
    "rpn-weighted": ("Weighted RPN", 1),
    "fuzzy-rpn": ("Fuzzy RPN", 1),
    "fuzzy-topsis": ("Fuzzy TOPSIS", 3),
}
TRAITS = {"title": "Title", "experience": "Years of experience", "diploma": "Diploma"}
WORDS = dict(
    zip(
        "23456789",
        ["Barely", "A little", "Somewhat", "Clearly", "Much", "Very much", "Far", "Overwhelmingly"],
        strict=True,
    )
)


def test_the_chemical_plant_study_from_an_empty_database_to_its_report(new_page, worker):
    page = new_page()
    create_account_and_study(page)
    list_failure_modes(page)
    add_and_weigh_experts(page)
    links = open_the_study(page)

    dashboard = page
    go(dashboard, "Results")
    expect(dashboard.locator(".panel.empty")).to_be_visible()
    dashboard.context.set_offline(True)  # Or it would draw every chart again after each expert.
    for link, response in zip(links, STUDY["rounds"][0]["responses"], strict=True):
        on_a_phone = response["expert"] == "E4"
        answer(new_page(phone=on_a_phone), link, response["ratings"], loses_connection=on_a_phone)

    dashboard.context.set_offline(False)
    people.expect_counted(dashboard, 4)  # Without a reload.
    people.expect_likely_ranks(dashboard)
    check_dashboard(dashboard)
    check_csv(people.download(dashboard, "CSV"))
    check_pdf(people.download(dashboard, "PDF report"))


def create_account_and_study(page):
    page.goto(welcome_path())
    check_page(page, "welcome")
    page.get_by_label("Your name").fill("Quality engineer")
    page.get_by_label("E-mail address").fill("quality@example.org")
    page.get_by_label("Password").fill(PASSWORD)
    press(page, "Create the account")
    page.get_by_label("Plant name").fill(STUDY["plant"])
    press(page, "Add the plant")
    check_page(page, "plant-empty")
    page.get_by_label("Study title").fill(STUDY["title"])
    page.get_by_label("What it looks at").select_option("environmental")
    press(page, "Create the study")


def list_failure_modes(page):
    first, *others = STUDY["failure_modes"]
    check_page(page, "modes-empty")
    people.add_first_failure_mode(page, first["step"], first["name"], first["effect"])
    people.paste_failure_modes(page, [(mode["step"], mode["name"], mode["effect"]) for mode in others])
    expect(page.get_by_text("Rows 1–7 of 7")).to_be_visible()
    check_page(page, "modes")


def add_and_weigh_experts(page):
    page.get_by_role("link", name="Add experts").click()
    for expert in STUDY["experts"]:
        page.get_by_label("Name or role").fill(expert["name"])
        press(page, "Add")
        expect(page.get_by_role("rowheader", name=expert["name"])).to_be_visible()
    check_page(page, "experts")
    go(page, "Set up", "Weights")
    people.choose_and_reload(page, page.get_by_label("How experts are weighted"), "Compared in pairs")
    comparisons, names = (
        STUDY["expert_comparisons"],
        {each["code"]: each["name"] for each in STUDY["experts"]},
    )
    judge(page.get_by_role("group", name="Which trait matters more?"), comparisons["traits"], TRAITS)
    for trait, judgments in comparisons["by_trait"].items():
        judge(page.get_by_role("group", name=f"{TRAITS[trait]}: who"), judgments, names)
    people.press_and_succeed(page, "Save")
    check_page(page, "weights")


def judge(group, judgments, names):
    for more, less, label in judgments:
        pair = " / ".join(name for code, name in names.items() if code in (more, less))
        choice = "Equally" if label == "1" else f"{names[more]}: {WORDS[label]} more ({label})"
        group.get_by_label(pair).select_option(label=choice)


def open_the_study(page):
    page.get_by_role("link", name="Open the study").click()
    check_page(page, "opening")
    press(page, "Open the study")
    press(page, "Mail the links")
    expect(page.get_by_text("Nothing was sent")).to_be_visible()
    check_page(page, "collect")
    return [page.get_by_label(f"Link for {expert['name']}").input_value() for expert in STUDY["experts"]]


def answer(page, link, ratings, loses_connection):
    with people.fetching_steps(page):
        people.begin(page, link)
    for number, mode in enumerate(STUDY["failure_modes"], start=1):
        expect(page.get_by_role("heading", name=mode["name"])).to_be_visible()
        if loses_connection and number in (3, 6):
            page.context.set_offline(number == 3)
        for factor, label in ratings[mode["code"]].items():
            if page.viewport_size == PHONE or number == 1:
                people.rate(page, FACTORS[factor], label)
            else:
                page.keyboard.type(label)
        if loses_connection and number == 5:
            people.expect_unsaved(page)
            check_page(page, "rating-offline")
        if page.viewport_size != PHONE:
            people.go_on(page)
    for first, second in (("Severity", "Occurrence"), ("Severity", "Detection"), ("Occurrence", "Detection")):
        people.compare(page, first, second, "Both equally")
    people.go_on(page)
    expect(page.get_by_text("You have answered everything.")).to_be_visible()
    people.submit(page)


def figure(method, code):
    score = Decimal(str(FIGURES["methods"][method][code]["score"]))
    return str(score.quantize(Decimal(10) ** -SHOWN[method][1], ROUND_HALF_UP))


def check_dashboard(page):
    check_page(page, "ranking")
    rows = people.ranking(page)
    assert list(rows) == ["FM3", "FM1", "FM5", "FM6", "FM2", "FM4", "FM7"]
    for code, row in rows.items():
        assert [row["Fuzzy RPN"], row["Fuzzy TOPSIS"]] == [
            figure(each, code) for each in ("fuzzy-rpn", "fuzzy-topsis")
        ]
    assert [rows["FM3"][factor] for factor in FACTORS] == ["9", "6", "3"]
    drawn = page.locator(".chart").first.locator(".bartext").all_text_contents()
    assert drawn == [figure("fuzzy-rpn", code) for code in rows]
    go(page, "Results", "Calculation")
    weights = page.get_by_role("img", name="How much each expert counts").locator(".bartext")
    expect(weights).to_have_text([f"{weight:.3f}" for weight in FIGURES["expert_weights"].values()])
    go(page, "Results", "Ranking")


def check_csv(content):
    assert content.startswith(b"\xef\xbb\xbf")
    rows = {row["Code"]: row for row in csv.DictReader(io.StringIO(content.decode("utf-8-sig")))}
    for method, (title, _) in SHOWN.items():
        scores = {code: each["score"] for code, each in FIGURES["methods"][method].items()}
        assert {code: float(row[title]) for code, row in rows.items()} == pytest.approx(scores, abs=1e-6)


def check_pdf(content):
    words = " ".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages).split()
    for method in SHOWN:
        assert {figure(method, mode["code"]) for mode in STUDY["failure_modes"]} <= set(words)
    assert {f"{weight:.3f}" for weight in FIGURES["expert_weights"].values()} <= set(words)


def test_unequal_factor_comparisons_move_the_weights_and_the_topsis_closeness(new_page, owner, study):
    page = new_page(owner)
    page.goto(url("weights", study))
    people.choose_and_reload(
        page, page.get_by_label("How factors are weighted"), "Experts compare them in pairs"
    )

    expert = new_page(phone=True)
    expert.goto(f"{link_of(study, 'E2')}factors/")
    people.compare(expert, "Severity", "Occurrence", "Severity", "A little more")
    people.compare(expert, "Occurrence", "Detection", "Occurrence", "A little more")
    people.compare(expert, "Severity", "Detection", "Detection", "Clearly more")
    expect(expert.get_by_text("That goes round in a circle")).to_be_visible()
    check_page(expert, "comparisons")
    people.compare(expert, "Severity", "Detection", "Severity", "Overwhelmingly more")
    expect(expert.get_by_text("do not quite fit together")).to_be_hidden()
    people.expect_saved(expert)

    go(page, "Results")
    after = people.ranking(page)
    go(page, "Results", "Calculation")
    # Buckley's weights for 3, 3 and 9, worked out apart: the graded means of (0.50, 0.69, 0.95) and so on.
    weights = page.get_by_role("img", name="How much each factor counts").locator(".bartext")
    expect(weights).to_have_text(["0.689", "0.234", "0.078"])
    assert all(row["Fuzzy RPN"] == figure("fuzzy-rpn", code) for code, row in after.items())
    closeness = {code: float(row["Fuzzy TOPSIS"]) for code, row in after.items()}
    assert max(closeness, key=closeness.get) == "FM3"  # The most severe; with equal weights FM1 leads.
    assert closeness["FM1"] < float(figure("fuzzy-topsis", "FM1"))
