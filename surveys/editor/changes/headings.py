"""The title block, and the team's own columns."""

from collections.abc import Iterable

from django.utils.translation import gettext as _

from surveys.domain import limits
from surveys.errors import InputError
from surveys.models import FailureMode, Study


def set_header(study: Study, entries: Iterable[tuple[str, str]]) -> None:
    """The whole title block, as (heading, text)."""
    header: dict[str, str] = {}
    for heading, text in entries:
        if len(text) > limits.TEXT_LENGTH or "\x00" in text:
            raise InputError(_("“%(heading)s”: the text is too long, or is not text.") % {"heading": heading})
        header[_checked(heading, header)] = text
    limits.HEADER.check(len(header))
    study.header = [list(entry) for entry in header.items()]
    study.save(update_fields=["header"])


def add_own_column(study: Study, heading: str) -> None:
    limits.OWN_COLUMNS.check(len(study.own_columns) + 1)
    study.own_columns.append(_checked(heading, study.own_columns))
    study.save(update_fields=["own_columns"])


def rename_own_column(study: Study, old: str, new: str) -> None:
    new = _checked(new, set(study.own_columns) - {old})
    rows = _rows_with(study, old)
    for row in rows:
        row.extra[new] = row.extra.pop(old)
    FailureMode.objects.bulk_update(rows, ["extra"], batch_size=500)
    study.own_columns[study.own_columns.index(old)] = new
    study.save(update_fields=["own_columns"])


def remove_own_column(study: Study, heading: str) -> None:
    """With its texts, which the History keeps."""
    rows = _rows_with(study, heading)
    for row in rows:
        del row.extra[heading]
    FailureMode.objects.bulk_update(rows, ["extra"], batch_size=500)
    study.own_columns.remove(heading)
    study.save(update_fields=["own_columns"])


def _rows_with(study: Study, heading: str) -> list[FailureMode]:
    if heading not in study.own_columns:
        raise InputError(_("There is no column “%(heading)s” any more.") % {"heading": heading})
    return [row for row in study.failure_modes.exclude(extra={}) if heading in row.extra]


def _checked(heading: str, taken: Iterable[str]) -> str:
    if not heading.strip() or "\x00" in heading or len(heading) > limits.NAME_LENGTH:
        raise InputError(_("A heading needs from 1 to %(most)d characters.") % {"most": limits.NAME_LENGTH})
    if heading in taken:
        raise InputError(_("The heading “%(heading)s” is there twice.") % {"heading": heading})
    return heading
