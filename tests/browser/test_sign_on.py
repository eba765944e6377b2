"""A real site with passwords off, and a provider that stands in for the company's."""

import sqlite3
from contextlib import closing

from oidc_provider_mock import User, run_server_in_thread
from playwright.sync_api import expect

from benchmarks.installation import Installation, welcome_path
from tests.browser.fixtures import check_page
from tests.browser.people import press
from tests.installations import skip_migrating

PEOPLE = [
    User(sub="lead", claims={"email": "quality@example.org", "email_verified": True, "name": "Quality lead"}),
    User(sub="unverified", claims={"email": "owner@example.org", "email_verified": False}),
    User(sub="stranger", claims={"email": "stranger@example.org", "email_verified": True}),
]


def sign_on(page, subject):
    page.get_by_role("link", name="Sign in with Plant login").click()
    page.get_by_role("button", name=subject, exact=True).click()


def test_the_invited_sign_on_and_others_are_told_why_not(new_page, tmp_path):
    with run_server_in_thread(user_claims=PEOPLE) as provider:
        variables = {
            "RISKAPP_SSO_URL": f"http://localhost:{provider.server_port}",
            "RISKAPP_SSO_CLIENT_ID": "riskapp",
            "RISKAPP_SSO_CLIENT_SECRET": "$ecret",
            "RISKAPP_SSO_NAME": "Plant login",
            "RISKAPP_PASSWORDS": "off",
        }
        with Installation(skip_migrating(tmp_path), **variables) as site:
            server, home = site.serve(), f"http://127.0.0.1:{site.port}"
            link = invitation_from_the_first_owner(new_page(), home, welcome_path(server.output))
            page = new_page(phone=True)
            # The provider's page asks a CDN for its styles.
            page.route(
                lambda url: not url.startswith(("http://127.0.0.1:", "http://localhost:")),
                lambda route: route.abort(),
            )

            page.goto(f"{home}/sign-in/?next={link.removeprefix(home)}")
            for subject, reason in (("unverified", "did not confirm"), ("stranger", "is in no team")):
                sign_on(page, subject)
                expect(page.get_by_text(reason)).to_be_visible()
            check_page(page, "sign-on-refused")
            page.goto(f"{home}/sign-on/callback/?code=1&state=2")
            expect(page.get_by_text("Signing in did not work")).to_be_visible()

            page.goto(link)
            check_page(page, "join-by-sign-on")
            sign_on(page, "lead")
            expect(page.get_by_text("North plant").first).to_be_visible()
            page.context.clear_cookies()
            page.goto(f"{home}/plants/1/?q=seal")
            sign_on(page, "lead")
            expect(page).to_have_url(f"{home}/plants/1/?q=seal")

            provider.shutdown()
            provider.server_close()
            page.goto(f"{home}/sign-on/")
            expect(page.get_by_text("Signing in did not work")).to_be_visible()
            assert "Traceback" not in server.output

    # A backup leaves out the library's tables, so they must stay empty.
    with closing(sqlite3.connect(tmp_path / "data/riskapp.sqlite3")) as database:
        assert database.execute("SELECT subject FROM accounts_signonlink").fetchall() == [("lead",)]
        for table in ("socialaccount_socialaccount", "socialaccount_socialtoken", "account_emailaddress"):
            assert not database.execute(f"SELECT * FROM {table}").fetchall()


def invitation_from_the_first_owner(page, home, welcome):
    page.goto(home + welcome)
    page.get_by_label("Your name").fill("Owner")
    page.get_by_label("E-mail address").fill("owner@example.org")
    page.get_by_label("Your plant").fill("North plant")
    press(page, "Create the account")
    page.goto(f"{home}/plants/1/team/")
    page.get_by_role("textbox", name="E-mail address").fill("quality@example.org")
    press(page, "Invite")
    return page.get_by_label("Link for quality@example.org").input_value()
