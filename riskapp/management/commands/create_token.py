from typing import Any

from django.core.management import BaseCommand, CommandParser

from riskapp.accounts.tokens import create_token
from riskapp.database import plain_errors
from riskapp.management.accounts import find_account


class Command(BaseCommand):
    help = "Print a new token for the HTTP API. It has that account's roles."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("email", metavar="EMAIL", help="the address that they sign in with")
        parser.add_argument("--name", default="Command line", help="what it is for")
        parser.add_argument("--read-only", action="store_true", help="it can change nothing")

    def handle(self, *args: Any, email: str, name: str, read_only: bool, **options: Any) -> None:
        with plain_errors():
            self.stdout.write(create_token(find_account(email), name[:200], read_only=read_only))
