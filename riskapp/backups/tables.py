"""The tables of a backup, and their rows as JSON values.

Tables come from the migrations and not from the models, so a database or a backup can be older than the code.
"""

import base64
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import timedelta
from itertools import islice
from typing import Any

from django.db import connection, models
from django.db.migrations.loader import MigrationLoader
from django.utils.duration import duration_iso_string

from riskapp.database import OWN_APPS, Migrations
from surveys.storage.bulk import insert_rows

NOT_SAVED = {"scoring.draftfile", "scoring.storedresult", "surveys.formclaim"}  # All are short-lived.
NOT_SAVED |= {"surveys.searchindex", "surveys.searchword"}  # Made again from the studies.
NUMBERS = (models.IntegerField, models.FloatField, models.BooleanField)
TEXTS = (models.CharField, models.TextField)
Row = list[Any]


@dataclass(frozen=True)
class Table:
    model: type[models.Model]

    @property
    def fields(self) -> list[models.Field]:
        return [field for field in self.model._meta.local_concrete_fields if not field.generated]

    @property
    def columns(self) -> list[str]:
        return [field.attname for field in self.fields]

    def has_rows(self) -> bool:
        return self.model._base_manager.exists()

    def batches(self) -> Iterator[list[Row]]:
        size = self._batch_size()
        rows = self.model._base_manager.order_by("pk").values_list(*self.columns).iterator(size)
        while batch := list(islice(rows, size)):
            yield batch

    def insert(self, rows: Iterable[Row]) -> None:
        readers = {
            at: _reader(field) for at, field in enumerate(self.fields) if not _is(field, NUMBERS + TEXTS)
        }

        def read(row: Row) -> Row:
            for at, reader in readers.items():
                row[at] = reader(row[at])
            return row

        columns = [str(field.column) for field in self.fields]
        insert_rows(self.model, columns, map(read, rows), at_once=self._batch_size())

    def _batch_size(self) -> int:
        """A batch is held in memory, and one row can hold a whole file."""
        if any(_is(field, (models.BinaryField,)) for field in self.fields):
            return 1
        return 5000 if all(_is(field, NUMBERS) for field in self.fields) else 100


def tables_after(migrations: Migrations) -> dict[str, Table]:
    loader = MigrationLoader(None, replace_migrations=False)
    apps = loader.project_state(sorted(migrations)).apps
    return {
        model._meta.label_lower: Table(model)
        for model in apps.get_models(include_auto_created=True)
        if model._meta.app_label in OWN_APPS
        and model._meta.label_lower not in NOT_SAVED
        and not model._meta.proxy
    }


def as_text(value: Any) -> str:
    """What JSON lacks, in the form that the field's `to_python` reads."""
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    return duration_iso_string(value) if isinstance(value, timedelta) else str(value)


def _is(field: models.Field, kinds: tuple[type, ...]) -> bool:
    return isinstance(field.target_field if isinstance(field, models.ForeignKey) else field, kinds)


def _reader(field: models.Field) -> Callable[[Any], Any]:
    def read(value: Any) -> Any:
        if value is None and field.null:
            return None
        return field.get_db_prep_value(field.to_python(value), connection)

    return read
