"""The shortlist beside the presenter's page, the meeting's end, and its minutes."""

from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from scoring.common.store import StudyResults
from scoring.meeting.jobs import priorities_of
from scoring.meeting.minutes import minutes_of
from scoring.meeting.pdf import minutes_pdf
from scoring.meeting.shortlist import is_settled, standing
from scoring.meeting.sitting import end_meeting
from surveys.common.access import MemberRequest
from surveys.common.downloads import download
from surveys.common.editing import editing
from surveys.meeting.cells import agenda
from surveys.meeting.forms import MoveForm, valid_data
from surveys.meeting.views.access import meeting_view
from surveys.models import Job, Meeting, Role
from surveys.rounds.workflow import withdraw_round


@meeting_view()
def shortlist(request: MemberRequest, meeting: Meeting) -> HttpResponse:
    results, last = StudyResults(meeting.study), meeting.ballots.filter(revealed=True).last()
    cell = last.codes if last else None
    context = results.stored("meeting-shortlist", lambda now: standing(now, meeting.round.number, cell))
    if context["places"] and (left := [item.codes for item in agenda(meeting) if not item.decision]):
        pending = priorities_of(results, request.user)
        context["pending"] = pending.job and pending.job.status != Job.Status.FAILED
        context["settled"] = pending.value and is_settled(pending.value, left)
    return render(request, "meeting/shortlist.html", context)


@meeting_view(when_ended=True)
@require_POST
def end(request: MemberRequest, meeting: Meeting) -> HttpResponse:
    """With `withdraw`, the meeting is taken back as well, which needs it to have no votes."""
    study = meeting.study
    with transaction.atomic():
        end_meeting(meeting, valid_data(MoveForm(request.POST))["seen"], request.user)
        if "withdraw" in request.POST:
            with editing(study, request.user):
                withdraw_round(study)
            return redirect("collect", study.pk)
    return redirect("minutes", study.pk, meeting.pk)


@meeting_view(Role.VIEWER, when_ended=True)
def minutes(request: MemberRequest, meeting: Meeting, as_pdf: bool = False) -> HttpResponse:
    named = request.membership.facilitates and request.GET.get("experts") != "codes"
    found, study = minutes_of(meeting, named=named), meeting.study
    if as_pdf:
        ending = f"-minutes-{meeting.round.number}{'' if named else '-by-code'}.pdf"
        return download(minutes_pdf(found, study.plant.name, study.title), study.title, ending)
    return render(request, "meeting/minutes.html", {"study": study, "meeting": meeting, "minutes": found})
