"""A colleague is invited, works on a study, and leaves a trail."""

from playwright.sync_api import expect

from riskapp.accounts.models import User
from riskapp.accounts.tokens import find_token
from riskapp.accounts.views import reset_path
from surveys.models import Role
from tests.browser.fixtures import check_page
from tests.browser.people import go, press, press_and_succeed, table_rows
from tests.site import PASSWORD, type_in, url


def test_a_colleague_joins_and_sets_a_forgotten_password(new_page, owner, viewer, plant):
    page = new_page(owner)
    page.goto(url("team", plant))
    page.get_by_role("textbox", name="E-mail address").fill("quality@example.org")
    page.locator("#id_role").select_option(label="Facilitator")
    press(page, "Invite")
    link = page.get_by_label("Link for quality@example.org").input_value()
    check_page(page, "team")

    colleague = new_page(phone=True)
    colleague.goto(link)
    check_page(colleague, "join")
    colleague.get_by_label("Your name").fill("Quality lead")
    colleague.get_by_label("Password").fill(PASSWORD)
    press(colleague, "Create my account and join")
    expect(colleague.get_by_role("button", name="Create the study")).to_be_visible()

    colleague.goto(reset_path(User.objects.get(name="Quality lead")))
    check_page(colleague, "reset")
    for field in colleague.get_by_label("New password").all():
        field.fill("another long phrase")
    press_and_succeed(colleague, "Set the password")
    assert User.objects.get(name="Quality lead").check_password("another long phrase")

    page.reload()
    page.get_by_label("Role of Quality lead").select_option(label="Viewer")
    press_and_succeed(page, "Change Quality lead")
    assert plant.memberships.get(user__name="Quality lead").role == Role.VIEWER


def test_erasing_deleting_and_restoring_leave_a_readable_trail(new_page, facilitator, study):
    expert = study.experts.get(code="E1")
    study.failure_modes.filter(code="FM1").update(controls=f"Checked by the {expert.name}")
    facilitator.post(url("copy-study", study))
    type_in(facilitator, study, "FM2", "name", "The seal leaks")
    page = new_page(facilitator)
    page.goto(url("expert", study, expert.pk))
    page.get_by_role("link", name="Erase the name and address").click()
    check_page(page, "erasure")
    page.get_by_label("Erase it").check()
    press(page, "Erase for good")
    expect(page.get_by_role("rowheader", name="Expert E1")).to_be_visible()

    go(page, "Set up", "Details")
    press(page, "Delete the study")
    page.locator("summary", has_text="Deleted studies").click()
    press(page, f"Restore {study.title}")
    page.get_by_role("link", name=study.title, exact=True).first.click()
    page.get_by_role("link", name="History", exact=True).click()
    check_page(page, "history")
    page.get_by_label("What").select_option(label="Study")
    with page.expect_navigation():
        press(page, "Show")
    trail = [(row["Who"], row["Change"]) for row in table_rows(page.get_by_role("table"))]
    assert trail == [("Facilitator", "Restored"), ("Facilitator", "Deleted"), ("riskapp", "Created")]


def test_a_token_is_made_and_the_api_is_described_with_no_outside_request(new_page, facilitator, live_server):
    page, asked = new_page(facilitator), []
    page.on("request", lambda request: asked.append(request.url))
    page.goto("/account/")
    page.get_by_label("What it is for").fill("Power BI")
    page.get_by_role("button", name="Make a token").click()
    assert find_token(page.locator("input[readonly]").input_value()).name == "Power BI"
    check_page(page, "account")
    page.get_by_role("link", name="About the API").click()
    expect(page.get_by_text("Agree Ratings")).to_be_visible()
    assert all(address.startswith((live_server.url, "data:")) for address in asked)
