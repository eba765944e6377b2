"""Making a backup: the database as of one moment, without holding up anyone who writes to it."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from django.db import connection, transaction

from riskapp.backups.archive import is_backup, write_archive
from riskapp.database import migrations_of_the_site
from surveys.errors import InputError


def save_backup(path: Path) -> None:
    """The file appears whole or not at all, and only its owner can read it."""
    try:
        if path.exists() and not (path.is_file() and (is_backup(path) or path.stat().st_size == 0)):
            raise InputError(f"{path} exists and is not a riskapp backup. Choose another name.")
        with tempfile.TemporaryDirectory(dir=path.parent, prefix=".riskapp-") as folder:
            unfinished = Path(folder, "backup")
            unfinished.touch(mode=0o600)
            with unfinished.open("wb") as file:
                write_backup(file)
                file.flush()
                os.fsync(file.fileno())
            unfinished.replace(path)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}.") from None


def write_backup(file: IO[bytes]) -> None:
    with _one_moment():
        write_archive(file, migrations_of_the_site())


@contextmanager
def _one_moment() -> Iterator[None]:
    if connection.vendor == "postgresql":
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            yield
        return
    sqlite: Any = connection
    sqlite.ensure_connection()
    usual, sqlite.transaction_mode = sqlite.transaction_mode, "DEFERRED"  # The usual one locks writers out.
    try:
        with transaction.atomic():
            yield
    finally:
        sqlite.transaction_mode = usual
