"""Listing, editing and verifying actions, and recording that a row needs none."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from surveys.actions.candidates import candidates
from surveys.actions.forms import ActionForm, NoActionForm
from surveys.actions.listing import actions_of, list_actions, with_rows
from surveys.actions.owners import key_of, owners_by_key
from surveys.common.access import MemberRequest, go_back, study_view
from surveys.common.forms import posted
from surveys.common.mail import site_address
from surveys.errors import InputError
from surveys.models import Action, Role, Study

FILTERS: dict[str, tuple[Any, Callable[[Action], bool]]] = {
    "all": (_("All"), lambda action: True),
    "open": (_("Not done yet"), lambda action: action.status in Action.UNFINISHED),
    "overdue": (_("Overdue"), lambda action: action.overdue),
    "decide": (
        _("To verify or answer"),
        lambda action: action.awaits_an_answer,
    ),
    "done": (_("Done"), lambda action: action.status == Action.Status.DONE),
}


@study_view(Role.VIEWER)
def actions(request: MemberRequest, study: Study) -> HttpResponse:
    context: dict[str, Any] = {"study": study}
    if request.membership.facilitates:
        form = ActionForm(study, posted(request), initial={"code": request.GET.get("code")})
        if form.is_valid():
            _save(request, study, form)
            messages.success(request, _("The action on %(code)s is added.") % form.cleaned_data)
            # Without a fragment of its own, the address would keep the form's.
            return redirect(reverse("actions", args=[study.pk], fragment="content"))
        context |= {"form": form, "to_reassess": _waiting_for_reassessment(study)}
    rows, asked = with_rows(actions_of(study)), request.GET.get("show", "")
    shown = asked if asked in FILTERS else "all"
    context |= {
        "any_actions": bool(rows),
        "without_need": study.failure_modes.filter(retired=False).exclude(no_action_needed=""),
        "shown": shown,
        "filters": [(name, label, sum(map(keep, rows))) for name, (label, keep) in FILTERS.items()],
        "listing": list_actions(request, filter(FILTERS[shown][1], rows)),
    }
    return render(request, "actions/actions.html", context)


@study_view()
def edit(request: MemberRequest, study: Study, action_id: int) -> HttpResponse:
    form = ActionForm(study, posted(request), instance=get_object_or_404(actions_of(study), pk=action_id))
    if form.is_valid():
        _save(request, study, form)
        messages.success(request, _("The action is saved."))
        return redirect(reverse("actions", args=[study.pk], query=request.GET))
    return render(request, "actions/action.html", {"study": study, "form": form})


def _save(request: MemberRequest, study: Study, form: ActionForm) -> None:
    action = form.save()
    if action.owner_email:  # The worker has no request from which to learn the site's address.
        owners_by_key(study.plant, [key_of(action.owner, action.owner_email)], site_address(request))
    elif form.cleaned_data["owner_email"]:
        messages.info(request, _("The owner has changed, so the last owner's address was taken off."))


@study_view()
@require_POST
def verify(request: MemberRequest, study: Study, action_id: int) -> HttpResponse:
    action = get_object_or_404(actions_of(study), pk=action_id)
    if action.status != Action.Status.DONE:
        raise InputError(_("This action is no longer marked as done, so it was not verified."))
    if not action.verified_on:
        action.verified_by, action.verified_on = request.user.name, timezone.localdate()
        action.save()
    messages.success(request, _("The action is verified."))
    return redirect("actions", study.pk)


@study_view()
@require_POST
def answer_proposal(request: MemberRequest, study: Study, action_id: int) -> HttpResponse:
    action = get_object_or_404(actions_of(study), pk=action_id)
    answered = request.POST.get("accept") or request.POST.get("decline")
    if not action.proposed_due or answered != action.proposed_due.isoformat():
        raise InputError(_("This date is no longer the proposed one, so nothing was changed."))
    if "accept" in request.POST:
        action.due = action.proposed_due
    action.proposed_due = None
    action.save()
    return go_back(request, study)


@study_view()
def no_action(request: MemberRequest, study: Study) -> HttpResponse:
    code = request.GET.get("code", "")
    row = study.failure_modes.filter(code=code).first() if "\0" not in code else None
    if row is None:
        raise InputError(_("Choose a failure mode on the Actions page."))
    form = NoActionForm(posted(request), initial={"reason": row.no_action_needed})
    if "withdraw" in request.POST or form.is_valid():
        row.no_action_needed = "" if "withdraw" in request.POST else form.cleaned_data["reason"]
        row.save(update_fields=["no_action_needed"])
        return redirect("actions", study.pk)
    return render(request, "actions/no_action.html", {"study": study, "row": row, "form": form})


@study_view()
@require_POST
def remove(request: MemberRequest, study: Study, action_id: int) -> HttpResponse:
    actions_of(study).filter(pk=action_id).delete()
    messages.success(request, _("The action is removed."))
    return redirect("actions", study.pk)


def _waiting_for_reassessment(study: Study) -> int:
    round_ = study.current_round
    is_reassessing = round_ and round_.kind.after_action and not study.closed
    being_asked = {code for code, _factor in round_.cells} if round_ and is_reassessing else set()
    return sum(each.suggested and each.code not in being_asked for each in candidates(study))
