"""The forms of release 1.0's list of failure modes. Programs, and pages left open, still post them."""

import json

from django.utils.translation import gettext as _

from surveys.common.access import MemberRequest
from surveys.common.tokens import digest
from surveys.domain.snapshot import FailureMode
from surveys.editor import changes
from surveys.errors import InputError
from surveys.models import Study

FIELDS = ("step", "name", "effect", "cause", "controls")


def save_old_form(request: MemberRequest, study: Study) -> str:
    """Adds or edits one row, and gives its code."""
    is_new = request.POST.get("do") == "add"
    texts = {name: request.POST.get(f"new-{name}" if is_new else name, "").strip() for name in FIELDS}
    if not texts["name"]:
        raise _refusal(_("Nothing was saved, because the failure mode has no name."), texts)
    if is_new:
        [row] = changes.add_rows(study, [FailureMode(code="", name=texts["name"])], share_severity=False)
    else:
        [row] = changes.find_rows(study, [request.GET.get("edit", "")]).values()
        stored = json.dumps({name: getattr(row, name) for name in FIELDS}, sort_keys=True)
        if request.POST.get("seen") not in (None, digest(stored)[:16]):
            raise _refusal(_("Someone else changed this row, so nothing was saved."), texts)
    edits = [changes.Edit(row.code, name, text, alone=True) for name, text in texts.items()]
    changes.set_cells(study, request.user, edits)
    return row.code


def _refusal(reason: str, texts: dict[str, str]) -> InputError:
    return InputError("\n".join([reason, _("You typed:"), *filter(None, texts.values())]))
