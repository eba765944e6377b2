"""What the commands that need the database do first."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from django.core.management import CommandError, call_command
from django.db import DatabaseError, connection
from django.db.migrations.loader import MigrationLoader

from surveys.errors import InputError

OWN_APPS = ("accounts", "riskapp", "scoring", "surveys")
SECONDS_TO_CONNECT = 10
Migrations = set[tuple[str, str]]  # (app, name)


@contextmanager
def plain_errors() -> Iterator[None]:
    """Ends a command with a message, and no traceback, when its input or its database is at fault."""
    try:
        _knock()
        yield
    except InputError as error:
        raise CommandError(str(error)) from None
    except DatabaseError as error:
        place = connection.settings_dict["NAME"]
        raise CommandError(f"The database {place} cannot be used: {str(error).strip()}") from None


def migrate(say: Callable[[str], None] | None = None) -> None:
    applied = applied_migrations()
    if say and applied and applied != known_migrations():
        say("Upgrading the database. With large studies this takes a few minutes.")
    call_command("migrate", verbosity=0)


def applied_migrations() -> Migrations:
    loader = MigrationLoader(connection)
    applied = {key for key in loader.applied_migrations if key[0] in OWN_APPS}
    if not applied <= known_migrations():
        raise InputError("The database was last used by a newer riskapp. Upgrade this one.")
    return applied


def migrations_of_the_site() -> Migrations:
    """An unused database means that a command was given other settings than the site."""
    if not (applied := applied_migrations()):
        raise InputError(
            f"The database {connection.settings_dict['NAME']} has never been used by riskapp. "
            "Set RISKAPP_DATA_DIR or DATABASE_URL as for the site."
        )
    return applied


def known_migrations() -> Migrations:
    return {key for key in MigrationLoader(None).disk_migrations if key[0] in OWN_APPS}


def _knock() -> None:
    """The pool would keep trying, and then report a time-out in place of the reason."""
    if connection.vendor == "postgresql":
        parameters = {"connect_timeout": SECONDS_TO_CONNECT} | connection.get_connection_params()
        with connection.wrap_database_errors:
            connection.Database.connect(**parameters).close()  # type: ignore[attr-defined]
