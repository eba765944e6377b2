from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from scoring.confidence.selection import Cell
from surveys.common.forms import ConflictChecked, DateInput
from surveys.domain import question_keys
from surveys.domain.answers import count_answers
from surveys.domain.text import mentions_of
from surveys.models import Answer, FailureMode, Response, Study
from surveys.rounds.progress import not_finished
from surveys.storage.loading import load_snapshot


class Comment(NamedTuple):
    mode: FailureMode
    response: Response  # The one that holds it, and the consent to share it.
    text: str


def latest_comments(study: Study, modes: Sequence[FailureMode]) -> list[Comment]:
    counted = count_answers(load_snapshot(study)).responses
    by_question = {question_keys.key("comment", mode.pk): mode for mode in modes}
    answers = Answer.objects.filter(response__round__study=study, question__in=by_question)
    found = {}
    for answer in (
        answers.exclude(response__submitted_at=None)
        .select_related("response__expert")
        .order_by("response__round__number", "response__expert")
    ):
        mode, expert = by_question[answer.question], answer.response.expert.code
        if (
            answer.value.strip()
            and expert in counted
            and counted[expert].comments.get(mode.code) == answer.value
        ):
            found[mode.code, expert] = Comment(mode, answer.response, answer.value)
    return list(found.values())


class OpeningForm(ConflictChecked, forms.Form):
    deadline = forms.DateField(label=gettext_lazy("Deadline (optional)"), required=False, widget=DateInput())

    def __init__(self, data: QueryDict | None, study: Study, cells: Sequence[Cell]) -> None:
        super().__init__(data)
        assert study.current_round
        self.cells, self.ends, self.not_finished = cells, study.current_round, not_finished(study)
        self.modes = list(dict.fromkeys(cell.mode for cell in cells))
        self.experts = {expert.pk: expert for expert in study.experts.all()}
        comments = latest_comments(study, self.modes)
        self.comments = {f"{each.response.pk}-{each.mode.pk}": each for each in comments}
        self.ticked = set(data.getlist("shared") if data else ()) & self.comments.keys()
        if data and data.get("seen") != self._digest():
            self.ticked = set()  # A ticked comment may no longer read as it did.

    def compared_values(self) -> Any:
        part_way = [each.expert.pk for each in self.not_finished if each.response]
        return [part_way, {key: comment.text for key, comment in self.comments.items()}]

    def _conflict_message(self) -> str:
        return _(
            "The round is not open yet, because comments or unfinished responses changed while you were "
            "reading. Check this page, tick the comments again, and open it."
        )

    @property
    def shared(self) -> list[Comment]:
        return [comment for key, comment in self.comments.items() if key in self.ticked]

    def offered(self) -> list[tuple[Any, list[dict[str, Any]]]]:
        """The comments by failure mode."""
        names = mentions_of(each.name for each in self.experts.values())
        boxes = defaultdict(list)
        for key, comment in self.comments.items():
            text = comment.text
            boxes[comment.mode].append(
                {
                    "key": key,
                    "text": text,
                    "author": self.experts[comment.response.expert_id],
                    "ticked": key in self.ticked,
                    "holds_a_name": names.search(text),
                }
            )
        return [(mode, boxes[mode]) for mode in self.modes if mode in boxes]
