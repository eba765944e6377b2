"""Causes and failure modes that experts miss in the worksheet.

An expert writes them as they write a comment, one on each line, so they are saved like any other answer.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from django.utils.translation import gettext as _

from surveys.common.editing import record
from surveys.common.tokens import digest
from surveys.domain import snapshot
from surveys.editor import changes
from surveys.editor.changes.texts import rows_in_cell
from surveys.editor.changes.values import read_text
from surveys.errors import InputError
from surveys.models import Answer, Change, Decision, Expert, FailureMode, Study
from surveys.storage.rows import read_rows

if TYPE_CHECKING:
    from riskapp.accounts.models import User

# What a new row takes from the row that it was suggested beside.
KEPT_BY_A_FAILURE_MODE = ("structure", "step", "function", "requirement")
KEPT_BY_A_CAUSE = (*KEPT_BY_A_FAILURE_MODE, "name", "effect")


@dataclass(frozen=True)
class Suggestion:
    answer_id: int
    expert: Expert
    beside: FailureMode
    is_cause: bool
    text: str

    @property
    def key(self) -> str:
        """It changes with the text, so that nobody decides on words that they have not read."""
        return f"{self.answer_id}-{digest(self.text)[:12]}"


def waiting_suggestions(study: Study) -> list[Suggestion]:
    """Of every round, the oldest first."""
    written = Answer.objects.filter(response__round__study=study, question__startswith="new-").exclude(
        value=""
    )
    row_ids = {
        answer: int(answer.question.partition(":")[2])
        for answer in written.select_related("response__expert").order_by("pk")
    }
    if not row_ids:
        return []
    rows = study.failure_modes.in_bulk(set(row_ids.values()))
    decided = set(Decision.objects.filter(answer__in=written).values_list("answer", "text"))
    return [
        Suggestion(
            answer.pk, answer.response.expert, rows[row], answer.question.startswith("new-cause"), line
        )
        for answer, row in row_ids.items()
        for line in dict.fromkeys(map(str.strip, answer.value.splitlines()))
        if line and (answer.pk, line) not in decided and row in rows
    ]


def find_suggestion(study: Study, key: str) -> Suggestion:
    for suggestion in waiting_suggestions(study):
        if suggestion.key == key:
            return suggestion
    raise InputError(
        _("Nothing was changed: this suggestion has been decided, or the expert has reworded it.")
    )


def accept(study: Study, user: "User", suggestion: Suggestion, wording: str) -> FailureMode:
    """Adds a row below the failure mode, in the facilitator's wording. Call it inside `editing`."""
    if not (text := read_text(wording)):
        raise InputError(_("Nothing was added: the suggestion's text is empty."))
    row = suggestion.beside
    beside = read_rows(study, study.failure_modes.filter(pk=row.pk))[row.pk]
    kept = KEPT_BY_A_CAUSE if suggestion.is_cause else KEPT_BY_A_FAILURE_MODE
    texts: dict[str, Any] = {name: getattr(beside, name) for name in kept}
    texts["cause" if suggestion.is_cause else "name"] = text
    last = rows_in_cell(row, "effect" if suggestion.is_cause else "name").last() or row
    [added] = changes.add_rows(study, [snapshot.FailureMode(code="", **texts)], below=last.code)
    _decide(study, user, suggestion, accepted=True)
    return added


def decline(study: Study, user: "User", suggestion: Suggestion) -> None:
    _decide(study, user, suggestion, accepted=False)


def _decide(study: Study, user: "User", suggestion: Suggestion, *, accepted: bool) -> None:
    Decision.objects.create(answer_id=suggestion.answer_id, text=suggestion.text, accepted=accepted)
    what = "suggestion accepted" if accepted else "suggestion declined"
    record(study, user, Change.Kind.RESPONSE, suggestion.expert.code, what, suggestion.text)
