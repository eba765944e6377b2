from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandParser

from riskapp.accounts.views import reset_path
from riskapp.database import plain_errors
from riskapp.management.accounts import find_account
from riskapp.management.commands.prepare import USUAL_ADDRESS


class Command(BaseCommand):
    help = "Print a link that sets a new password or, with passwords off, signs in. It works once, for a day."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("email", metavar="EMAIL", help="the address that they sign in with")
        parser.add_argument("--unlink", action="store_true", help="also forget their company login")

    def handle(self, *args: Any, email: str, unlink: bool, **options: Any) -> None:
        with plain_errors():
            user = find_account(email)
            if unlink:
                user.sign_on_links.all().delete()
        self.stdout.write(f"{settings.SITE_URL or USUAL_ADDRESS}{reset_path(user)}")
        if not settings.SITE_URL:
            self.stderr.write(f"If the site is not at {USUAL_ADDRESS}, put its address in place of that.")
