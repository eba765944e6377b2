from typing import Any

from django.conf import settings
from django.core.management import BaseCommand

from riskapp.accounts.views import welcome_path
from riskapp.database import migrate, plain_errors

USUAL_ADDRESS = "http://127.0.0.1:8000"


class Command(BaseCommand):
    help = "Migrate the database and, while there is no account, print the link that creates the first."

    def handle(self, *args: Any, **options: Any) -> None:
        with plain_errors():
            migrate(self.stdout.write)
            self.stdout.write("The database is ready.")
            self.stdout.write(first_account_notice(settings.SITE_URL or USUAL_ADDRESS), ending="")


def first_account_notice(address: str) -> str:
    path = welcome_path()
    return f"Create the first account with this link. It works once:\n\n  {address}{path}\n\n" if path else ""
