"""The two buttons on the demo's pages."""

from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from scoring.common.store import StudyResults
from scoring.meeting.priorities import by_row, prioritise
from scoring.meeting.sitting import start_meeting
from surveys.common.access import MemberRequest, study_view
from surveys.common.codes import next_codes
from surveys.errors import InputError
from surveys.meeting import moves
from surveys.models import Expert, Study
from surveys.rounds.links import link_paths
from surveys.rounds.workflow import open_round, set_closed

VISITOR = "Visitor"
CELLS_TO_DISCUSS = 5


@study_view()
@require_POST
def try_phone(request: MemberRequest, study: Study) -> HttpResponse:
    """Leads to the questionnaire, or to the vote while a meeting is open, as any expert's link does."""
    _check_is_demo(study)
    visitor = _visitor(study)
    if not study.running_meeting:
        if study.current_round and study.current_round.kind.asks_everything:
            set_closed(study, False)
        else:
            open_round(study)
    return redirect(link_paths([visitor])[visitor.pk])


@study_view()
@require_POST
def try_meeting(request: MemberRequest, study: Study) -> HttpResponse:
    _check_is_demo(study)
    if (meeting := study.running_meeting) is None:
        topics = by_row(prioritise(StudyResults(study).analysis).topics[:CELLS_TO_DISCUSS])
        meeting = start_meeting(study, [topic[:2] for topic in topics])
        if topics:
            moves.ask(meeting, meeting.moves)
    return redirect("present", study.pk, meeting.pk)


def _check_is_demo(study: Study) -> None:
    if not study.is_demo:
        raise InputError(_("Only the demo has simulated experts. Nothing was changed."))


def _visitor(study: Study) -> Expert:
    """Asked about the first step alone, so that trying takes a few minutes."""
    visitor = study.experts.filter(name=VISITOR).first()
    if visitor is None:
        visitor = Expert(study=study, code=next(next_codes(study, "experts", "E")), name=VISITOR)
    first = study.failure_modes.filter(retired=False).first()
    visitor.steps, visitor.link_revoked = [first.step] if first else None, False
    visitor.save()
    return visitor
