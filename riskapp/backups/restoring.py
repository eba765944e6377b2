"""Restoring a backup in one transaction. Until it commits, the site goes on showing what was there."""

import time

from django.apps import apps
from django.db import DataError, IntegrityError, OperationalError, connection, models, transaction

from riskapp.backups.archive import Backup
from riskapp.backups.tables import tables_after
from riskapp.backups.upgrading import up_to_date
from riskapp.database import applied_migrations, migrate
from surveys.common.editing import renew_version
from surveys.common.jobs.queue import enqueue
from surveys.errors import InputError
from surveys.models import Job, Study

# Django fills these itself. Every other table is emptied, so that no session outlives its account.
KEPT_APPS = ("auth", "contenttypes")
SECONDS_TO_GET_LOCKS = 60


def restore_backup(backup: Backup, *, replace: bool) -> None:
    if not replace:
        _refuse_to_overwrite()
    with up_to_date(backup) as current:
        migrate()
        try:
            _replace_everything(current, replace)
        except (IntegrityError, DataError) as error:
            raise InputError(f"The backup does not fit this database, which is unchanged: {error}") from None


@transaction.atomic
def _replace_everything(backup: Backup, replace: bool) -> None:
    emptied = [
        model
        for model in apps.get_models(include_auto_created=True)
        if model._meta.app_label not in KEPT_APPS and model._meta.managed and not model._meta.proxy
    ]
    tables = [connection.ops.quote_name(model._meta.db_table) for model in emptied]
    if connection.vendor == "postgresql":
        _lock_out_writers(tables)
    if not replace:
        _refuse_to_overwrite()  # Again: someone may have made the first account meanwhile.
    _execute(*(f"DELETE FROM {table}" for table in tables))
    backup.load()
    if connection.vendor == "postgresql":
        _execute(*filter(None, map(_advancing_sequence, emptied)), f"ANALYZE {', '.join(tables)}")
    for study in Study._base_manager.all():
        renew_version(study)  # Running processes keep plans and results under the old one.
    for job in Job.objects.filter(status__in=Job.UNFINISHED):
        enqueue(job, not_before=job.last_sign_of_life)


def _refuse_to_overwrite() -> None:
    if any(table.has_rows() for table in tables_after(applied_migrations()).values()):
        raise InputError("The database already holds data. To replace all of it, add --replace.")


def _lock_out_writers(tables: list[str]) -> None:
    """Backs off before PostgreSQL would see a deadlock, and end someone's request for it."""
    deadline = time.monotonic() + SECONDS_TO_GET_LOCKS
    while True:
        try:
            with transaction.atomic():
                _execute(
                    "SET LOCAL lock_timeout = '100ms'",
                    f"LOCK TABLE {', '.join(tables)} IN EXCLUSIVE MODE",
                    "SET LOCAL lock_timeout TO DEFAULT",
                )
            return
        except OperationalError:
            if time.monotonic() > deadline:
                raise
            time.sleep(0.05)


def _advancing_sequence(model: type[models.Model]) -> str | None:
    """Never backwards: a rollback would not undo that. SQLite advances its own."""
    key, table = model._meta.pk, model._meta.db_table
    if not isinstance(key, models.AutoField):
        return None
    sequence = f"pg_get_serial_sequence('{table}', '{key.column}')"
    return f"SELECT setval({sequence}, GREATEST(MAX({key.column}), nextval({sequence}))) FROM {table}"


def _execute(*statements: str) -> None:
    with connection.cursor() as cursor:
        for statement in statements:
            cursor.execute(statement)
