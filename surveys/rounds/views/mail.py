"""The buttons that mail experts their links, and the part of Progress that says how that went."""

from collections import defaultdict
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST

from surveys.common.access import MemberRequest, go_back, study_view
from surveys.common.mail import can_send_mail, site_address
from surveys.errors import InputError
from surveys.models import Expert, Job, Round, Study
from surveys.rounds.mail import delivery_of, not_yet_submitted, queue_mail, with_questions


def delivery_context(round_: Round) -> dict[str, Any]:
    """For `rounds/delivery.html`."""
    delivery, states = delivery_of(round_), Job.MailState
    return {
        "not_invited": delivery.not_invited,
        "troubles": [
            {"state": state, "count": len(mails), "reasons": delivery.reasons(state)}
            for state in (states.NOT_DELIVERED, states.UNKNOWN, states.DELAYED)
            if (mails := delivery.by_state.get(state))
        ],
    }


@study_view()
@require_POST
def send_mail(request: MemberRequest, study: Study, reminder: bool) -> HttpResponse:
    """To one `expert`, to those in the state `only`, or else to all who have not submitted."""
    if study.stage != "open" or (round_ := study.current_round) is None:
        raise InputError(_("Nothing was sent: the study is not open."))
    if reminder and round_.kind.in_the_room:
        raise InputError(_("Nothing was sent: a meeting has no answers to wait for."))
    if code := request.POST.get("expert"):
        send(request, round_, [each for each in study.experts.all() if each.code == code], reminder=reminder)
    elif state := request.POST.get("only"):
        _send_to_those_in(request, round_, state)
    else:
        send(request, round_, not_yet_submitted(round_), reminder=reminder)
    return go_back(request, study)


def _send_to_those_in(request: MemberRequest, round_: Round, state: str) -> None:
    """Each gets the kind of mail that they missed."""
    delivery = delivery_of(round_)
    by_kind = defaultdict(list, {False: delivery.not_invited} if state == "not-invited" else {})
    for expert, job in delivery.by_state.get(state, []):
        by_kind[job.arguments["reminder"]].append(expert)
    if not any(by_kind.values()):
        raise InputError(_("Nothing was sent: none of them is still waiting for a mail."))
    for reminder, experts in by_kind.items():
        send(request, round_, experts, reminder=reminder)


def send(request: MemberRequest, round_: Round, experts: list[Expert], *, reminder: bool) -> None:
    """Queues the mails, and says who gets none."""
    if not can_send_mail():
        message = _(
            "Nothing was sent, because no mail server is set up. Copy the links, or print the QR codes."
        )
        messages.warning(request, message)
        return
    reached = queue_mail(round_, experts, site_address(request), reminder=reminder, user=request.user)
    if count := len(reached):
        message = ngettext("%(count)d mail is on its way.", "%(count)d mails are on their way.", count)
        messages.success(request, message % {"count": count})
    missed, asked = defaultdict(list), with_questions(round_, experts)
    for expert in experts:
        if expert not in reached:
            missed[_why_no_mail(expert, is_asked=expert in asked)].append(expert.name)
    for reason, names in missed.items():
        message = _("Nothing was sent to %(names)s: %(reason)s.")
        messages.warning(request, message % {"names": ", ".join(names), "reason": reason})
    if not experts:
        messages.info(request, _("Nothing was sent: everyone has submitted."))


def _why_no_mail(expert: Expert, *, is_asked: bool) -> str:
    if not is_asked:
        return _("this round asks nothing about their steps")
    if expert.link_revoked:
        return _("the link is revoked")
    return _("the same mail went a moment ago") if expert.email else _("there is no e-mail address")
