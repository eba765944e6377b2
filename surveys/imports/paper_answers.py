"""A filled-in rating sheet as an expert's answers, beside those that they have already given."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from django.utils.translation import gettext as _

from surveys.common.editing import record
from surveys.common.tokens import digest
from surveys.domain.question_keys import UNSURE, Values
from surveys.domain.snapshot import CANNOT_JUDGE, NO_ANSWER, positions
from surveys.errors import InputError
from surveys.models import Change, Expert, Response
from surveys.questionnaire.picking import rows_for_paper
from surveys.questionnaire.plan import Plan
from surveys.questionnaire.saved_answers import stored_answers
from surveys.questionnaire.saving import Given, mark_submitted, save_answers
from surveys.questionnaire.steps import RatingStep, ask_shared_once
from surveys.questionnaire.visit import Visit
from surveys.storage.loading import load_setup
from surveys.worksheets.paper import read_rating_sheet
from surveys.worksheets.rating_sheet import Cell

if TYPE_CHECKING:
    from riskapp.accounts.models import User


class FilledSheet(NamedTuple):
    plan: Plan
    values: Values
    warnings: list[str]


class Clash(NamedTuple):
    question: str
    subject: str
    stored: str
    on_paper: str


@dataclass(frozen=True)
class Differences:
    response: Response | None
    stored: Values
    new: Values
    clashes: list[Clash]
    now: int  # Later than every stored answer.

    @property
    def changes_nothing(self) -> bool:
        return bool(self.response and self.response.submitted_at and not self.new and not self.clashes)

    @property
    def digest(self) -> str:
        """Of what would be replaced, to tell whether that is still what the facilitator was shown."""
        return digest(ascii(self.clashes))[:16]


def cells_of(rows: Iterable[RatingStep]) -> dict[Cell, str]:
    """Their ratings, with the questions' keys."""
    return {(row.mode.code, each.factor.code): each.question.key for row in rows for each in row.factors}


def asked_cells(plan: Plan, expert: Expert | None = None) -> dict[Cell, str]:
    """The white boxes of one expert's sheet, or of the sheet for anyone."""
    return cells_of(ask_shared_once(rows_for_paper(_visit(plan, expert)) if expert else plan.rows))


def _visit(plan: Plan, expert: Expert) -> Visit:
    return Visit(plan, "", expert.language, expert.pk, expert.code, expert.name)


def read_sheet(plan: Plan, content: bytes) -> FilledSheet:
    """A shared rating may stand with any row that has it, because sheets differ in which comes first."""
    setup, cells, steps = (
        load_setup(plan.study),
        cells_of(plan.rows),
        {row.mode.code: row for row in plan.rows},
    )
    warnings: list[str] = []
    answers = read_rating_sheet(content, setup, cells, round_number=plan.round.number, warn=warnings.append)
    modes, factors = positions(setup.failure_modes), positions(setup.factors)
    values: Values = {}
    for (mode, factor), key in cells.items():
        if (term := answers.ratings[modes[mode], factors[factor]]) != NO_ANSWER:
            question = plan.questions[key]
            value = UNSURE if term == CANNOT_JUDGE else question.options[term].value
            if values.setdefault(key, value) != value:
                message = _(
                    "%(code)s shares the rating %(shared)s, and the sheet gives two different ones. Keep one."
                )
                raise InputError(message % {"code": mode, "shared": question.subject})
    for code, comment in answers.comments.items():
        if code in steps:
            values[steps[code].comment.key] = comment
        else:
            warnings.append(_("%(code)s was not asked, so its comment is left out.") % {"code": code})
    if not values:
        raise InputError(_("The sheet answers nothing that this round asks."))
    return FilledSheet(plan, values, warnings)


def compare(sheet: FilledSheet, response: Response | None) -> Differences:
    stored = stored_answers(response)
    new, clashes = {}, []
    for key, value in sheet.values.items():
        question, old = sheet.plan.questions[key], stored.values.get(key)
        if old is None or (question.is_text and not old):
            new[key] = value
        elif old != value:
            clashes.append(Clash(key, question.subject, question.describe(old), question.describe(value)))
    return Differences(response, stored.values, new, clashes, stored.now)


def hold_response(plan: Plan, expert: Expert) -> Response:
    """Locked until the transaction ends, so no answer can arrive between comparing and saving."""
    return Response.objects.select_for_update().get_or_create(round=plan.round, expert=expert)[0]


def enter(plan: Plan, response: Response, values: Values, at: int, user: "User") -> None:
    """Saves the answers and submits the response. Call it inside `editing`."""
    expert = response.expert
    answers = (Given(key, plan.questions[key].as_sent(value), at) for key, value in values.items())
    outcome = save_answers(_visit(plan, expert), answers, entered_by=user)
    if outcome.refused or outcome.newer:
        raise InputError(_("Some of the answers could not be saved, so none was. Upload the sheet again."))
    if values:
        Response.objects.filter(pk=response.pk).update(entered_by_facilitator=True)
    mark_submitted(response)
    detail = f"answers: {len(values)}"
    record(plan.study, user, Change.Kind.RESPONSE, expert.code, "entered from paper", detail)
