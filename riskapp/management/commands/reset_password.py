from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError, CommandParser
from django.db import DatabaseError

from riskapp.accounts.models import User
from riskapp.accounts.views import reset_path

USUAL_ADDRESS = "http://127.0.0.1:8000"


class Command(BaseCommand):
    help = "Print a link that sets a new password or, with passwords off, signs in. It works once, for a day."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("email", metavar="EMAIL", help="the address that they sign in with")
        parser.add_argument("--unlink", action="store_true", help="also forget their company login")

    def handle(self, *args: Any, email: str, unlink: bool, **options: Any) -> None:
        try:
            user = User.objects.filter(email=email.strip().lower(), is_active=True).first()
        except DatabaseError as error:
            raise CommandError(
                f"The accounts cannot be read: {error}. Use the site's RISKAPP_DATA_DIR or DATABASE_URL."
            ) from None
        if user is None:
            raise CommandError(f"No account has the address {email}.")
        if unlink:
            user.sign_on_links.all().delete()
        self.stdout.write(f"{settings.SITE_URL or USUAL_ADDRESS}{reset_path(user)}")
        if not settings.SITE_URL:
            self.stderr.write(f"If the site is not at {USUAL_ADDRESS}, put its address in place of that.")
