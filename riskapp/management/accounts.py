"""The account that a command is about."""

from riskapp.accounts.models import User
from riskapp.database import known_migrations, migrations_of_the_site
from surveys.errors import InputError


def find_account(email: str) -> User:
    if migrations_of_the_site() != known_migrations():
        raise InputError("The database is from an earlier riskapp. Stop the site and run: riskapp prepare")
    user = User.objects.filter(email=email.strip().lower(), is_active=True).first()
    if user is None:
        raise InputError(f"No account has the address {email}.")
    return user
