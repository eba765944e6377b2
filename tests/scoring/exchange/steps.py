"""Importing a workbook and importing it again, without the time that the pages take."""

from secrets import token_hex

from django.http import QueryDict

from scoring.exchange import exchanges, forms, jobs
from scoring.exchange.exchanges import Returned
from surveys.common.editing import editing
from surveys.editor import changes
from surveys.editor.changes import Edit
from surveys.imports.new_study import start_import
from surveys.imports.uploads import File
from surveys.models import Study, Upload
from tests.scoring.exchange.forms import COMPANY
from tests.site import fresh, url


def _waiting(client, plant, content, name="Stem.xlsx"):
    return Upload.objects.create(
        key=token_hex(16), plant=plant, user=client.user, filename=name, content=content
    )


def start(client, plant, content=COMPANY, choice="keep", name="Stem.xlsx"):
    start_import(_waiting(client, plant, content, name), choice, in_background=False)
    return Study.objects.get()


def edit(study, *edits):
    with editing(study, None):
        changes.set_cells(study, None, [Edit(*one) for one in edits])


def download(client, study, query=""):
    return client.post(url("download-form", study) + query).content


def compared(study, content, name="Stem.xlsx"):
    return Returned(fresh(study), File(name, content), None).comparison()


def take(client, study, content, *, everything=False):
    """What the page would tick, or all of the file's changes. Returns the message."""
    choice = forms.Choice(compared(study, content), QueryDict())
    keys = choice.all_keys if everything else choice.keys
    upload = _waiting(client, study.plant, content).key
    return jobs.import_changes(
        fresh(study), client.user, upload=upload, sheet=None, keys=keys, as_form=choice.as_form
    )


def found(comparison):
    return [(one.side, one.field, one.ours[:14], one.theirs[:14]) for one in comparison.differences]


def line(study, code):
    return next(one for one in exchanges.todays(fresh(study)).lines if one.code == code)
