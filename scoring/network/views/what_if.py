"""Trying changes without touching the study."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse, QueryDict
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from scoring.analysis.network import RiskNetwork
from scoring.analysis.risk_model import RiskModel
from scoring.common.results_pages import results_page, results_view, wants_unfinished
from scoring.common.store import StudyResults
from scoring.common.wording import shortened
from scoring.network import best_cuts, best_preventions
from scoring.network.context import standing
from scoring.network.cuts import Cut
from scoring.network.forms import StartForm
from scoring.network.scenario import Scenario
from scoring.network.tables import cut_result
from scoring.network.what_if import WhatIf
from surveys.actions.listing import standing_actions
from surveys.common.access import MemberRequest, go_back
from surveys.common.listing import list_rows
from surveys.errors import InputError
from surveys.models import Action, Role, Study

CUTS_ON_A_PAGE, MOST_PREVENTIONS = 10, 5


@results_view()
def what_if(request: MemberRequest, results: StudyResults) -> HttpResponse:
    network = results.analysis.network
    context: dict[str, Any] = {"board": standing(network)}
    if network and network.model:
        try:
            scenario = Scenario.read(request.GET.get("changes", ""))
            form = StartForm(request.GET if "risk" in request.GET else None, network.model, network.names)
            if form.is_valid():
                changed = scenario.starting(form.cleaned_data["risk"], form.cleaned_data["probability"])
                return redirect(_address(request, changed))
            tried = scenario.tried_on(network.model)
        except InputError as error:
            context["refusal"] = str(error)
        else:
            context |= {"form": form, "scenario": scenario, "tried": tried}
            context |= _changes(request, network, network.model, scenario)
            context |= _suggestions(request, results.study, network, scenario, tried)
    return results_page(request, results, "network/what_if.html", **context)


def _address(request: MemberRequest, scenario: Scenario) -> str:
    query = QueryDict(mutable=True)
    query.update({"changes": str(scenario)} | ({"unfinished": "1"} if wants_unfinished(request) else {}))
    return f"{request.path}?{query.urlencode()}"


def _changes(
    request: MemberRequest, network: RiskNetwork, model: RiskModel, scenario: Scenario
) -> dict[str, Any]:
    return {
        "cuts_tried": [
            _ends(network, cause, effect) | {"undo": _address(request, scenario.without_cut(cause, effect))}
            for cause, effect in scenario.cuts
        ],
        "starts_tried": [
            {
                "code": code,
                "name": network.names[code],
                "before": float(model.spontaneous[model.position[code]]),
                "after": probability,
                "undo": _address(request, scenario.without_start(code)),
            }
            for code, probability in scenario.spontaneous.items()
        ],
    }


def _suggestions(
    request: MemberRequest, study: Study, network: RiskNetwork, scenario: Scenario, tried: WhatIf
) -> dict[str, Any]:
    """What would help most on top of the changes so far."""
    names = network.names
    # With figures, one formula gives every link's saving. Without, each takes a calculation of its own.
    cuts = best_cuts(tried.model, len(network.links) if tried.outcome.figures else CUTS_ON_A_PAGE)
    listing = list_rows(
        request,
        cuts,
        search=lambda cut: f"{cut} {names[cut.cause]} {names[cut.effect]}",
        sorts={},
        size=CUTS_ON_A_PAGE,
        name="cuts",
    )
    planned = set(standing_actions(study).values_list("description", flat=True))
    return {
        "listing": listing,
        "cuts": [
            _cut_row(network, cut, planned)
            | {"try": _address(request, scenario.cutting(cut.cause, cut.effect))}
            for cut in listing.page
        ],
        "preventions": [
            vars(each)
            | {
                "name": names[each.code],
                "try": _address(request, scenario.starting(each.code, each.spontaneous / 2)),
            }
            for each in best_preventions(tried.model, MOST_PREVENTIONS)
        ],
    }


def _cut_row(network: RiskNetwork, cut: Cut, planned: set[str]) -> dict[str, Any]:
    return vars(cut) | {
        **_ends(network, cut.cause, cut.effect),
        "result": cut_result(cut),
        "planned": action_text(network, cut.cause, cut.effect) in planned,
    }


def _ends(network: RiskNetwork, cause: str, effect: str) -> dict[str, Any]:
    names = network.names
    return {"cause": cause, "cause_name": names[cause], "effect": effect, "effect_name": names[effect]}


@results_view(Role.FACILITATOR)
@require_POST
def add_action(request: MemberRequest, results: StudyResults) -> HttpResponse:
    study, network = results.study, results.analysis.network
    cause, effect = request.POST.get("cause", ""), request.POST.get("effect", "")
    if network is None or not any((link.cause, link.effect) == (cause, effect) for link in network.links):
        raise InputError(_("That link is no longer in the network."))
    text = action_text(network, cause, effect)
    if not standing_actions(study).filter(description=text).exists():
        Action.objects.create(failure_mode=study.failure_modes.get(code=cause), description=text)
    message = _("Added to the actions of %(code)s. Give it an owner and a date under Act.")
    messages.success(request, message % {"code": cause})
    return go_back(request, study)


def action_text(network: RiskNetwork, cause: str, effect: str) -> str:
    first, second = (f"{code} “{shortened(network.names[code], 200)}”" for code in (cause, effect))
    return f"Stop {first} from triggering {second}."
