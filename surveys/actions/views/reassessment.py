"""Asking the experts whether the actions helped."""

from collections.abc import Collection
from datetime import date
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _

from surveys.actions.candidates import Candidate, candidates
from surveys.common.access import MemberRequest, study_view
from surveys.common.editing import editing
from surveys.common.forms import posted
from surveys.common.mail import can_send_mail, site_address
from surveys.domain.text import matcher
from surveys.errors import InputError
from surveys.models import Round, Study
from surveys.questionnaire.plan import plan_for
from surveys.rounds import mail
from surveys.rounds.forms import DeadlineForm, no_round_since_shown
from surveys.rounds.workflow import cells_of, open_round

MOST_OTHERS_SHOWN = 30


@study_view(edits=False)
def reassessment(request: MemberRequest, study: Study) -> HttpResponse:
    """Searching and working out the time also post the form, so that what is ticked stays ticked."""
    if not study.rounds.exists():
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
