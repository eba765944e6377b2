"""A quality engineer with a spreadsheet, from the first link to invitations that are on their way."""

from pathlib import Path

from django.core import mail
from playwright.sync_api import expect

from riskapp.accounts.views import welcome_path
from tests.browser.fixtures import check_page
from tests.site import PASSWORD

WORKSHEET = Path(__file__).parents[1] / "surveys/worksheets/samples/company-form.xlsx"


def test_invitations_go_out_in_seven_clicks_without_a_word_of_jargon(new_page, worker, settings):
    settings.EMAIL_HOST = "127.0.0.1"  # Mail goes to Django's outbox, not to a server.
    page, seen = new_page(), []

    def click(role, name):
        seen.append(page.locator("main").inner_text())
        with page.expect_navigation():
            page.get_by_role(role, name=name).click()

    page.goto(welcome_path())
    page.get_by_label("Your name").fill("Quality engineer")
    page.get_by_label("E-mail address").fill("quality@example.org")
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_label("Your plant").fill("Line 2")
    click("button", "Create the account")
    page.get_by_label("Worksheet or study file").set_input_files(WORKSHEET)  # One more click.
    click("button", "Read the file")
    click("button", "Ask my experts to rate these")
    page.get_by_label("Paste a list").fill("Shift lead, lead@example.org\nFitter, fitter@example.org")
    click("button", "Check the list")
    click("button", "Add them all")
    click("link", "Open the study")
    click("button", "Open and send the invitations")

    expect(page.get_by_text("Invitation: sent")).to_have_count(2)
    check_page(page, "invitations-sent")
    assert sorted(message.to for message in mail.outbox) == [["fitter@example.org"], ["lead@example.org"]]
    assert not [text for text in seen if "fuzzy" in text.lower()]
