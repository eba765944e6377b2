"""From what was typed into a cell to what is stored. Each raises an InputError with the cause."""

from contextlib import suppress
from datetime import date
from time import strptime

from django.utils.translation import gettext as _

from surveys.domain.limits import TEXT_LENGTH
from surveys.domain.snapshot import Scale
from surveys.domain.text import fold
from surveys.errors import InputError
from surveys.models import Action
from surveys.worksheets.values import is_bare_number, number_in

DATE_FORMATS = ("%Y-%m-%d", "%Y/%m/%d", "%d.%m.%Y", "%d/%m/%Y", "%m/%d/%Y", "%d %b %Y", "%d %B %Y")


def read_text(typed: str, longest: int = TEXT_LENGTH) -> str:
    text = typed.replace("\r\n", "\n").replace("\r", "\n").replace("\x00", "").strip()
    if len(text) > longest:
        message = _("the limit is %(most)d characters, and this has %(count)d.")
        raise InputError(message % {"most": longest, "count": len(text)})
    return text


def read_label(typed: str, scale: Scale) -> str:
    """A term's label, or the rank that only one term has."""
    if typed in scale.labels or not (text := typed.strip()):
        return typed if typed in scale.labels else ""
    found = [label for label in scale.labels if fold(label) == fold(text)]
    if not found and is_bare_number(text):
        number = number_in(text)
        found = [label for label in scale.labels if number_in(label) == number]
        found = found or [term.label for term in scale.terms if term.rank == number]
    if len(found) != 1:
        message = _("“%(typed)s” is not on the scale. The choices are: %(choices)s.")
        raise InputError(message % {"typed": text[:100], "choices": ", ".join(scale.labels)})
    return found[0]


def read_date(typed: str) -> date | None:
    """3/4/2040 is refused, because it is another day in another country."""
    found = set()
    for form in DATE_FORMATS:
        with suppress(ValueError):
            found.add(date(*strptime(fold(typed), form)[:3]))
    if typed.strip() and len(found) != 1:
        message = _("“%(typed)s” is not a clear date. Write it as year-month-day, such as 2040-03-25.")
        raise InputError(message % {"typed": typed[:100]})
    return found.pop() if found else None


def read_status(typed: str) -> str:
    """The first letters are enough."""
    text = fold(typed).replace("-", " ") or "open"
    found = [value for value, label in Action.Status.choices if fold(str(label)).startswith(text)]
    if len(found) != 1:
        message = _("“%(typed)s” is not a status. The choices are: %(choices)s.")
        raise InputError(
            message % {"typed": typed[:100], "choices": ", ".join(map(str, Action.Status.labels))}
        )
    return found[0]
