"""Where the facilitator follows a round: links, progress and responses."""

from typing import Any
from urllib.parse import urlsplit

import segno
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.utils.translation import gettext as _

from surveys.common.access import MemberRequest, study_view
from surveys.common.listing import list_rows
from surveys.common.live import unchanged
from surveys.common.mail import can_send_mail, site_address
from surveys.common.tokens import digest
from surveys.domain.question_keys import Values
from surveys.models import Response, Study
from surveys.questionnaire.plan import Plan, current_plan, plan_for
from surveys.questionnaire.saved_answers import earlier_answers, stored_answers
from surveys.questionnaire.steps import Step, ask_shared_once
from surveys.rounds.coverage import coverage_of
from surveys.rounds.forms import DeadlineForm, HowMuchForm
from surveys.rounds.links import link_paths
from surveys.rounds.mail import latest_mail, reminder_time
from surveys.rounds.progress import round_progress
from surveys.rounds.suggestions import waiting_suggestions
from surveys.rounds.views.mail import delivery_context

LOCAL_HOSTS = ("localhost", "127.0.0.1", "::1")


@study_view()
def collect(request: MemberRequest, study: Study) -> HttpResponse:
    plan = current_plan(study.pk, study.version)
    context: dict[str, Any] = {"study": study, "can_send_mail": can_send_mail()}
    context["only_local"] = urlsplit(site_address(request)).hostname in LOCAL_HOSTS
    context["how_much"] = HowMuchForm()
    context["has_agreed"] = study.rounds.filter(agreements__isnull=False).exists()
    if study.current_round is None:
        context["coverage"] = coverage_of(plan)
        context |= {"plan": plan, "modes": study.failure_modes.filter(retired=False).count()}
        context |= {"experts": study.experts.count(), "form": DeadlineForm()}
        return render(request, "rounds/opening.html", context)
    rounds = list(study.rounds.filter(survey=True))
    shown = next((each for each in rounds if str(each.number) == request.GET.get("round")), rounds[-1])
    is_current = shown is rounds[-1]
    rows = _expert_rows(request, study, plan if is_current else plan_for(study, shown))
    states = [row["progress"].state for row in rows]
    suggestions = waiting_suggestions(study)
    coverage = coverage_of(plan) if is_current and not study.closed else None
    seen = [
        study.version,
        *map(_row_state, rows),
        *(each.key for each in suggestions),
        coverage and coverage.thin_rows,
    ]
    context |= {
        "suggestions": suggestions,
        "coverage": coverage,
        "rounds": rounds,
        "round": shown,
        "is_current": is_current,
        "is_open": is_current and not study.closed,
        "counts": {
            state.replace("-", "_"): states.count(state) for state in ("not-started", "part-way", "submitted")
        },
        "listing": list_rows(
            request,
            rows,
            search=lambda row: f"{row['progress'].expert} {row['progress'].expert.email}",
            sorts={
                "name": lambda row: row["progress"].expert.name,
                "state": lambda row: row["progress"].state,
            },
        ),
        "form": DeadlineForm(instance=shown),
        "reminder_time": reminder_time(shown),
        "overdue": shown.deadline and shown.deadline < timezone.localdate(),
        "delivery": delivery_context(shown) if is_current and can_send_mail() else None,
        "any_mailed": any(row["mail"] for row in rows),
        "state": digest(repr(seen)),
    }
    return unchanged(request, context["state"]) or render(request, "rounds/collect.html", context)


def _row_state(row: dict[str, Any]) -> tuple:
    mail = row["mail"]
    return row["progress"].state, row["progress"].answered, mail and (mail.mail_state, mail.error)


def _expert_rows(request: MemberRequest, study: Study, plan: Plan) -> list[dict[str, Any]]:
    progress, mail, site = round_progress(plan), latest_mail(study), site_address(request)
    links = {pk: site + path for pk, path in link_paths(row.expert for row in progress).items()}
    return [
        {"progress": row, "link": links.get(row.expert.pk), "mail": mail.get(row.expert.pk)}
        for row in progress
    ]


@study_view()
def qr_codes(request: MemberRequest, study: Study) -> HttpResponse:
    experts = list(study.experts.all())
    experts = [each for each in experts if each.code == request.GET.get("expert", each.code)]
    links = {pk: site_address(request) + path for pk, path in link_paths(experts).items()}
    cards = [
        {
            "expert": each,
            "link": links[each.pk],
            "image": segno.make(links[each.pk], error="m").svg_data_uri(scale=5),
        }
        for each in experts
        if each.pk in links
    ]
    return render(request, "rounds/qr_codes.html", {"study": study, "cards": cards})


@study_view()
def response(request: MemberRequest, study: Study, response_id: int) -> HttpResponse:
    shown = get_object_or_404(
        Response.objects.select_related("round", "expert"), pk=response_id, round__study=study
    )
    values, plan = stored_answers(shown).values, plan_for(study, shown.round)
    earlier = earlier_answers(plan, shown.expert_id, shown.expert.code)
    own = plan.of_expert(shown.expert_id)
    theirs = {row.slug for row in own.rows} if shown.round.share is None else set()
    rows = (
        row
        for row in plan.rows
        if row.slug in theirs or any(name in values for name in (*row.own, row.comment.key))
    )
    steps = [*ask_shared_once(rows), *plan.other_steps]
    listing = list_rows(request, steps, search=lambda step: _searchable(step, values), sorts={})
    context = {"study": study, "response": shown, "listing": listing, "values": values}
    context |= {"gap": _("unanswered"), "gaps": dict.fromkeys(earlier, _("as before"))}
    return render(request, "rounds/response.html", context)


def _searchable(step: Step, values: Values) -> str:
    answers = (each.describe(values[each.key]) for each in step.questions if each.key in values)
    return " ".join([str(step.mode or ""), *answers])
