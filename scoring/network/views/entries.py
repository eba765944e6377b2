"""Moving the threshold, and entering chances, spontaneous probabilities and impacts."""

from dataclasses import replace
from operator import attrgetter, itemgetter
from typing import Any

from django.contrib import messages
from django.http import HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from scoring.analysis.links import SOURCE_NAMES
from scoring.analysis.network import RiskNetwork
from scoring.common.store import StudyResults
from scoring.network.diagram import network_drawing
from scoring.network.forms import FormulaForm, LinkForm, PlanForm, RiskForm, ThresholdForm
from scoring.network.stage import current_network, network_under, save_plan
from surveys.common.access import MemberRequest, study_view
from surveys.common.forms import posted
from surveys.common.listing import Listing, list_rows
from surveys.models import Study


@study_view()
def links(request: MemberRequest, study: Study) -> HttpResponse:
    """With `?threshold=`, the links as they would be. Only a POST stores it."""
    analysis = StudyResults(study).analysis
    network = current_network(analysis)
    form = ThresholdForm(_entered(request), network.plan)
    if form.is_valid():
        return _saved(request, study, form, "network-links")
    if (tried := _tried_threshold(request, network)) is not None:
        form.initial["threshold"] = tried
        network = network_under(analysis, replace(network.plan, threshold=tried))
    context = {
        "study": study,
        "network": network,
        "form": form,
        "trying": tried is not None,
        "slider": _slider(network),
        "drawing": network_drawing(network),
        "listing": _link_listing(request, network),
    }
    return render(request, "network/links.html", context)


def _tried_threshold(request: MemberRequest, network: RiskNetwork) -> float | None:
    form = ThresholdForm(request.GET, network.plan)
    threshold = form.cleaned_data["threshold"] if request.method != "POST" and form.is_valid() else None
    return None if threshold is None else float(f"{threshold:.4g}")


def _slider(network: RiskNetwork) -> dict[str, Any] | None:
    """None where the threshold decides nothing."""
    influence = network.influence
    if influence is None or influence.dematel is None or network.plan.transitions is not None:
        return None
    total = influence.dematel.total
    return {"low": float(total.min()), "high": float(total.max()), "mean": influence.dematel.mean}


def _link_listing(request: MemberRequest, network: RiskNetwork) -> Listing[dict[str, Any]]:
    names, overridden = network.names, {each[:2] for each in network.plan.overrides}
    rows = [
        vars(each)
        | {
            "cause_name": names[each.cause],
            "effect_name": names[each.effect],
            "source": SOURCE_NAMES[each.source],
            "overridden": (each.cause, each.effect) in overridden,
        }
        for each in sorted(network.links, key=lambda each: -each.chance)
    ]
    return list_rows(
        request,
        rows,
        search=lambda row: " ".join(value for value in row.values() if isinstance(value, str)),
        sorts={name: itemgetter(name) for name in ("cause", "effect", "chance", "source")},
        size=20,
        name="links",
    )


@study_view()
def link(request: MemberRequest, study: Study) -> HttpResponse:
    analysis = StudyResults(study).analysis
    network = current_network(analysis)
    cause, effect = request.GET.get("cause", ""), request.GET.get("effect", "")
    if cause == effect or not {cause, effect} <= network.names.keys():
        messages.error(request, _("Choose two different failure modes of the network."))
        return redirect("network-links", study.pk)
    form = LinkForm(_entered(request), network.plan, cause, effect)
    if form.is_valid():
        return _saved(request, study, form, "network-links")
    unchanged = network_under(analysis, replace(network.plan, overrides=()))
    own = next((each for each in unchanged.links if (each.cause, each.effect) == (cause, effect)), None)
    context = {
        "study": study,
        "form": form,
        "ends": [(code, network.names[code]) for code in (cause, effect)],
        "own": own,
        "source": own and SOURCE_NAMES[own.source],
    }
    return render(request, "network/link.html", context)


@study_view()
def risks(request: MemberRequest, study: Study) -> HttpResponse:
    network = current_network(StudyResults(study).analysis)
    form = FormulaForm(posted(request), network.plan)
    if form.is_valid():
        return _saved(request, study, form, "network-risks")
    listing = list_rows(
        request,
        network.risks,
        search=lambda each: f"{each.code} {each.name}",
        sorts={name: attrgetter(name) for name in ("code", "occurrence", "spontaneous", "impact")},
    )
    return render(request, "network/risks.html", {"study": study, "form": form, "listing": listing})


@study_view()
def risk(request: MemberRequest, study: Study) -> HttpResponse:
    network = current_network(StudyResults(study).analysis)
    code = request.GET.get("code", "")
    if code not in network.names:
        messages.error(request, _("That failure mode is not in the network."))
        return redirect("network-risks", study.pk)
    form = RiskForm(_entered(request), network.plan, code)
    if form.is_valid():
        return _saved(request, study, form, "network-risks")
    context = {"study": study, "form": form, "code": code, "name": network.names[code]}
    return render(request, "network/risk.html", context)


def _entered(request: MemberRequest) -> QueryDict | dict[str, Any] | None:
    """The button named "clear" saves the form with its fields empty."""
    if "clear" in request.POST:
        return {name: value for name, value in request.POST.items() if name == "seen"}
    return posted(request)


def _saved(request: MemberRequest, study: Study, form: PlanForm, route: str) -> HttpResponse:
    save_plan(study, form.changed_plan())
    messages.success(request, _("Saved. The results follow by themselves."))
    return redirect(route, study.pk)
