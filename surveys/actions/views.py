"""Listing and editing actions, and asking the experts whether they helped."""

from collections.abc import Callable, Collection
from datetime import date
from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from surveys.actions.candidates import Candidate, candidates
from surveys.actions.forms import ActionForm
from surveys.actions.listing import list_actions, with_rows
from surveys.common.access import MemberRequest, study_view
from surveys.common.editing import editing
from surveys.common.forms import posted
from surveys.common.mail import can_send_mail, site_address
from surveys.domain.text import matcher
from surveys.errors import InputError
from surveys.models import Action, Role, Round, Study
from surveys.questionnaire.plan import plan_for
from surveys.rounds import mail
from surveys.rounds.forms import DeadlineForm, no_round_since_shown
from surveys.rounds.workflow import cells_of, open_round

FILTERS: dict[str, tuple[Any, Callable[[Action], bool]]] = {
    "all": (_("All"), lambda action: True),
    "open": (_("Not done yet"), lambda action: action.status in Action.UNFINISHED),
    "overdue": (_("Overdue"), lambda action: action.overdue),
    "done": (_("Done"), lambda action: action.status == Action.Status.DONE),
}

MOST_OTHERS_SHOWN = 30


@study_view(Role.VIEWER)
def actions(request: MemberRequest, study: Study) -> HttpResponse:
    context: dict[str, Any] = {"study": study}
    if request.membership.facilitates:
        form = ActionForm(study, posted(request), initial={"code": request.GET.get("code")})
        if form.is_valid():
            form.save()
            messages.success(request, _("The action on %(code)s is added.") % form.cleaned_data)
            # Without a fragment of its own, the address would keep the form's.
            return redirect(reverse("actions", args=[study.pk], fragment="content"))
        context |= {"form": form, "to_reassess": _waiting_for_reassessment(study)}
    rows, asked = with_rows(_actions_of(study)), request.GET.get("show", "")
    shown = asked if asked in FILTERS else "all"
    context |= {
        "any_actions": bool(rows),
        "shown": shown,
        "filters": [(name, label, sum(map(keep, rows))) for name, (label, keep) in FILTERS.items()],
        "listing": list_actions(request, filter(FILTERS[shown][1], rows)),
    }
    return render(request, "actions/actions.html", context)


@study_view()
def edit(request: MemberRequest, study: Study, action_id: int) -> HttpResponse:
    form = ActionForm(study, posted(request), instance=get_object_or_404(_actions_of(study), pk=action_id))
    if form.is_valid():
        form.save()
        messages.success(request, _("The action is saved."))
        return redirect(reverse("actions", args=[study.pk], query=request.GET))
    return render(request, "actions/action.html", {"study": study, "form": form})


@study_view()
@require_POST
def remove(request: MemberRequest, study: Study, action_id: int) -> HttpResponse:
    _actions_of(study).filter(pk=action_id).delete()
    messages.success(request, _("The action is removed."))
    return redirect("actions", study.pk)


def _waiting_for_reassessment(study: Study) -> int:
    round_ = study.current_round
    is_reassessing = round_ and round_.kind.after_action and not study.closed
    being_asked = {code for code, _factor in round_.cells} if round_ and is_reassessing else set()
    return sum(each.suggested and each.code not in being_asked for each in candidates(study))


def _actions_of(study: Study) -> QuerySet[Action]:
    return Action.objects.filter(failure_mode__study=study)


@study_view(edits=False)
def reassessment(request: MemberRequest, study: Study) -> HttpResponse:
    """Searching and working out the time also post the form, so that what is ticked stays ticked."""
    if study.current_round is None:
        return render(request, "actions/reassessment.html", {"study": study})
    modes, form = candidates(study), DeadlineForm(posted(request))
    ticked = set(request.POST.getlist("modes"))
    chosen = [each.code for each in modes if (each.code in ticked if form.is_bound else each.suggested)]
    if request.POST.get("do") in ("open", "invite") and form.is_valid():
        try:
            _open(request, study, chosen, form.cleaned_data["deadline"])
        except InputError as error:
            form.add_error(None, str(error))
        else:
            return redirect("collect", study.pk)
    round_ = Round(study=study, purpose="reassessment", cells=cells_of(study, chosen))
    context = {
        "study": study,
        "form": form,
        "chosen": set(chosen),
        "minutes": plan_for(study, round_).minutes,
        "offered": [each for each in modes if each.done],
        "can_send_mail": can_send_mail(),
        **_others(modes, set(chosen), request.POST.get("find", "")),
    }
    return render(request, "actions/reassessment.html", context)


def _open(request: MemberRequest, study: Study, codes: list[str], deadline: date | None) -> None:
    with editing(study, request.user):
        if not no_round_since_shown(request, study):
            messages.info(request, _("A round has been opened since you loaded the page, so no other was."))
            return
        if not codes:
            raise InputError(_("Tick at least one failure mode."))
        round_ = open_round(study, "reassessment", cells=cells_of(study, codes), deadline=deadline)
        site = site_address(request)
        mail.schedule_reminder(round_, site)
        if request.POST["do"] == "invite" and can_send_mail():
            mail.queue_mail(round_, study.experts.all(), site, reminder=False, user=request.user)
    messages.success(request, _("The reassessment is open. The experts' links now lead to it."))


def _others(modes: list[Candidate], chosen: Collection[str], query: str) -> dict[str, Any]:
    """Those with no action done: the ticked ones, then the first that match the search."""
    others, words = [each for each in modes if not each.done], query.strip()
    ticked = [each for each in others if each.code in chosen]
    matches = matcher(query)
    found = [each for each in others if each.code not in chosen and matches(f"{each.code} {each.name}")]
    return {
        "others": ticked + found[:MOST_OTHERS_SHOWN],
        "others_open": bool(ticked or words or len(others) == len(modes)),
        "searchable": len(others) > MOST_OTHERS_SHOWN,
        "query": query,
        "nothing_found": bool(words) and not found,
        "not_shown": len(found[MOST_OTHERS_SHOWN:]),
    }
