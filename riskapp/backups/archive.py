"""The backup file: a ZIP of `manifest.json` and, for each table, `tables/APP.MODEL.jsonl`.

Each line of a table is a JSON list of rows, whose columns the manifest names. Every later riskapp must read
every earlier version of this.
"""

import json
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

from django.core.exceptions import ValidationError
from django.utils import timezone

from riskapp import __version__
from riskapp.backups.tables import Row, Table, as_text, tables_after
from riskapp.database import Migrations, known_migrations
from surveys.domain.limits import MEGABYTE
from surveys.errors import InputError

FORMAT = "riskapp-backup"
VERSION = 1
MANIFEST = "manifest.json"
SIGNS_OF_DAMAGE = (
    *(BadZipFile, zlib.error, EOFError, OSError, RuntimeError),
    *(ValueError, TypeError, LookupError, AttributeError, ValidationError),
)


def write_archive(file: IO[bytes], migrations: Migrations) -> None:
    with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=3) as archive:
        tables = {
            name: _write_table(archive, name, table) for name, table in tables_after(migrations).items()
        }
        manifest = {
            "format": FORMAT,
            "version": VERSION,
            "riskapp": __version__,
            "made_at": timezone.now().isoformat(timespec="seconds"),
            "migrations": sorted(migrations),
            "tables": tables,
        }
        archive.writestr(MANIFEST, json.dumps(manifest, indent=1))


def _write_table(archive: ZipFile, name: str, table: Table) -> dict[str, Any]:
    rows = 0
    with archive.open(_member(name), "w", force_zip64=True) as lines:
        for batch in table.batches():
            lines.write(json.dumps(batch, separators=(",", ":"), default=as_text).encode() + b"\n")
            rows += len(batch)
    return {"columns": table.columns, "rows": rows}


def _member(table: str) -> str:
    return f"tables/{table}.jsonl"


def is_backup(path: Path) -> bool:
    try:
        with ZipFile(path) as archive:
            return json.loads(archive.read(MANIFEST))["format"] == FORMAT
    except SIGNS_OF_DAMAGE:
        return False


class Backup:
    """A file that is whole, and that this riskapp can restore."""

    def __init__(self, path: Path) -> None:
        self.path = path
        if not is_backup(path):
            raise InputError("The file is not a riskapp backup, or it is damaged or cut short.")
        with _reading(MANIFEST), ZipFile(path) as archive:
            self._manifest = json.loads(archive.read(MANIFEST))
            self._refuse_if(self._manifest["version"] > VERSION)
            self.migrations: Migrations = {(app, name) for app, name in self._manifest["migrations"]}
            self._refuse_if(not self.migrations <= known_migrations())
            self.made_at = str(self._manifest["made_at"])
            for member in archive.namelist():
                with _reading(member), archive.open(member) as content:
                    while content.read(MEGABYTE):  # Reading to the end checks the checksum.
                        pass

    def load(self) -> None:
        """Into empty tables, which must be as the backup's migrations leave them."""
        with _reading(MANIFEST), ZipFile(self.path) as archive:
            tables = tables_after(self.migrations)
            if tables.keys() - self._manifest["tables"].keys():
                raise _damaged(MANIFEST)
            for name, table in tables.items():
                with _reading(_member(name)):
                    table.insert(self._rows(archive, name, table.columns))

    def _rows(self, archive: ZipFile, name: str, columns: list[str]) -> Iterator[Row]:
        described, count = self._manifest["tables"][name], 0
        order = [described["columns"].index(column) for column in columns]
        with archive.open(_member(name)) as lines:
            for line in lines:
                for row in json.loads(line):
                    count += 1
                    yield [row[at] for at in order]
        if count != described["rows"]:
            raise _damaged(_member(name))

    def _refuse_if(self, newer: bool) -> None:
        if newer:
            raise InputError(
                f"The backup was made by a newer riskapp ({self._manifest.get('riskapp')}). "
                f"This one is {__version__}: upgrade it first."
            )


@contextmanager
def _reading(member: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except SIGNS_OF_DAMAGE:
        raise _damaged(member) from None


def _damaged(member: str) -> InputError:
    return InputError(f"The backup is damaged, in {member}.")
