"""What the buttons on the Collect page do."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from surveys.common.access import MemberRequest, go_back, study_view
from surveys.common.editing import record
from surveys.common.mail import site_address
from surveys.errors import InputError
from surveys.models import Change, Response, Round, Study
from surveys.questionnaire.saving import mark_submitted
from surveys.rounds import mail, suggestions
from surveys.rounds import workflow as rounds
from surveys.rounds.forms import DeadlineForm, HowMuchForm, no_round_since_shown
from surveys.rounds.links import replace_link
from surveys.rounds.views.mail import send


@study_view()
@require_POST
def open_study(request: MemberRequest, study: Study) -> HttpResponse:
    """Opens a draft, or starts another full round."""
    if no_round_since_shown(request, study):
        deadline, share = (
            _deadline_form(request).cleaned_data["deadline"],
            HowMuchForm(request.POST).share(study),
        )
        round_ = rounds.open_round(study, deadline=deadline, share=share)
        mail.schedule_reminder(round_, site_address(request))
        if "invite" in request.POST:
            send(request, round_, list(study.experts.all()), reminder=False)
        else:
            messages.success(request, _("The study is open. Give each expert their link."))
    return redirect("collect", study.pk)


@study_view()
@require_POST
def set_stage(request: MemberRequest, study: Study, change: str) -> HttpResponse:
    rounds.last_survey(study)
    if change == "withdraw":
        rounds.withdraw_round(study)
    else:
        rounds.set_closed(study, change == "close")
    unfinished = rounds.last_survey(study).responses.filter(submitted_at=None) if change == "close" else None
    if unfinished:
        message = _(
            "%(names)s did not submit. Their answers are kept, and count if you choose “Count as submitted”."
        )
        messages.warning(
            request, message % {"names": ", ".join(unfinished.values_list("expert__name", flat=True))}
        )
        return redirect("collect", study.pk)
    return redirect("results" if change == "close" else "collect", study.pk)


@study_view()
@require_POST
def set_deadline(request: MemberRequest, study: Study) -> HttpResponse:
    round_ = _deadline_form(request, rounds.last_survey(study)).save()
    rounds.check_deadline(round_.deadline)
    mail.schedule_reminder(round_, site_address(request))
    messages.success(request, _("The deadline is saved."))
    return redirect("collect", study.pk)


@study_view()
@require_POST
def change_link(request: MemberRequest, study: Study, expert_id: int, revoked: bool) -> HttpResponse:
    expert = get_object_or_404(study.experts, pk=expert_id)
    replace_link(expert, revoked=revoked)
    record(
        study, request.user, Change.Kind.EXPERT, expert.code, "link revoked" if revoked else "link renewed"
    )
    message = (
        _("The link of %(name)s no longer works.") if revoked else _("%(name)s has a new link. Pass it on.")
    )
    messages.success(request, message % {"name": expert.name})
    return go_back(request, study)


@study_view()
@require_POST
def change_response(request: MemberRequest, study: Study, response_id: int, submitted: bool) -> HttpResponse:
    response = get_object_or_404(Response, pk=response_id, round__study=study)
    if submitted:
        if mark_submitted(response):
            record(study, request.user, Change.Kind.RESPONSE, response.expert.code, "counted as submitted")
        message = _("The answers of %(name)s now count as they stand.")
    elif study.closed or response.round != study.current_round:
        raise InputError(_("Only a response of the open round can be changed."))
    else:  # No page offers this any more, but its address stays.
        message = _("%(name)s can change their answers through their link. They go on counting.")
    messages.success(request, message % {"name": response.expert.name})
    return go_back(request, study)


@study_view()
@require_POST
def decide_suggestion(request: MemberRequest, study: Study) -> HttpResponse:
    suggestion = suggestions.find_suggestion(study, request.POST.get("suggestion", ""))
    if request.POST.get("do") == "accept":
        row = suggestions.accept(study, request.user, suggestion, request.POST.get("text", suggestion.text))
        added = _("It is in the worksheet as %(code)s.") % {"code": row.code}
        messages.success(request, f"{added} {rounds.how_to_ask_more(study, about_modes=True)}")
    else:
        suggestions.decline(study, request.user, suggestion)
        messages.success(request, _("The suggestion is declined. The History keeps its text."))
    return redirect("collect", study.pk)


def _deadline_form(request: MemberRequest, round_: Round | None = None) -> DeadlineForm:
    form = DeadlineForm(request.POST, instance=round_)
    if conflict := form.non_field_errors():
        raise InputError(str(conflict[0]))
    if not form.is_valid():
        raise InputError(_("The deadline is not a date. Write it as year-month-day."))
    return form
