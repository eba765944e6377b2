"""Choosing the network's failure modes, and opening its rounds."""

from copy import copy
from dataclasses import replace
from operator import itemgetter
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from scoring.analysis import Analysis
from scoring.analysis.network import RiskNetwork
from scoring.common.store import StudyResults
from scoring.network import comparison_pairs
from scoring.network.forms import TopModesForm
from scoring.network.shifts import ranking_before
from scoring.network.stage import FEWEST_MODES, current_network, drop_stage, has_answers, save_plan
from surveys.common.access import MemberRequest, go_back, study_view
from surveys.common.forms import posted
from surveys.common.listing import list_rows
from surveys.domain import limits
from surveys.errors import InputError
from surveys.models import Round, Study
from surveys.questionnaire.plan import plan_for
from surveys.rounds.forms import no_round_since_shown
from surveys.rounds.workflow import open_round

MANY_MODES, MANY_MINUTES = 25, 30


@study_view()
def setup(request: MemberRequest, study: Study) -> HttpResponse:
    analysis = StudyResults(study).analysis
    network = current_network(analysis)
    pairs = comparison_pairs(network)
    comparing = _minutes(study, network, Round(purpose="link-comparisons", pairs=pairs))
    open_ = None if study.closed else study.current_round
    context = {
        "study": study,
        "network": network,
        "ranked": bool(analysis.rankings),
        "enough_modes": len(network.risks) >= FEWEST_MODES,
        "many_modes": len(network.risks) > MANY_MODES,
        "rating_minutes": _minutes(study, network, Round(purpose="influences")),
        "questions": len(pairs),
        "comparing_minutes": comparing,
        "many_questions": comparing > MANY_MINUTES,
        "estimates": sum(link.estimated for link in network.links),
        "open_purpose": open_ and open_.purpose,
        "links_moved": open_ and open_.pairs and not set(pairs) <= set(map(tuple, open_.pairs)),
        "droppable": analysis.network is not None and not has_answers(study),
    }
    return render(request, "network/setup.html", context)


def _minutes(study: Study, network: RiskNetwork, round_: Round) -> int:
    """As the experts will be told."""
    as_it_would_be = copy(study)
    as_it_would_be.network = {"modes": list(network.names)}
    return plan_for(as_it_would_be, round_).minutes


@study_view()
@require_POST
def open_influences(request: MemberRequest, study: Study) -> HttpResponse:
    if _is_first_click(request, study):
        network = current_network(StudyResults(study).analysis)
        if len(network.risks) < FEWEST_MODES:
            raise InputError(_("Choose at least two failure modes first."))
        # Named one by one, so that neither a new ranking nor a new failure mode changes the questions.
        save_plan(study, replace(network.plan, modes=tuple(network.names)))
        open_round(study, "influences")
        _announce(request)
    return redirect("collect", study.pk)


@study_view()
@require_POST
def open_comparisons(request: MemberRequest, study: Study) -> HttpResponse:
    if _is_first_click(request, study):
        pairs = comparison_pairs(current_network(StudyResults(study).analysis))
        if not pairs:
            raise InputError(_("There is nothing to compare: no risk has two causes or two effects."))
        if request.POST.get("questions") != str(len(pairs)):
            raise InputError(_("The links have changed, and so has the number of questions. Check it first."))
        open_round(study, "link-comparisons", pairs=pairs)
        _announce(request)
    return redirect("collect", study.pk)


def _is_first_click(request: MemberRequest, study: Study) -> bool:
    if not study.rounds.exists():
        raise InputError(_("Open the study and collect its ratings first."))
    return no_round_since_shown(request, study)


def _announce(request: MemberRequest) -> None:
    messages.success(request, _("The round is open. Tell the experts: their links now lead to it."))


@study_view()
@require_POST
def drop(request: MemberRequest, study: Study) -> HttpResponse:
    drop_stage(study)
    messages.success(request, _("The study no longer has a stage on interacting risks."))
    return redirect("collect", study.pk)


@study_view()
def failure_modes(request: MemberRequest, study: Study) -> HttpResponse:
    analysis = StudyResults(study).analysis
    network = current_network(analysis)
    form = TopModesForm(posted(request), network.plan, analysis)
    if form.is_valid():
        save_plan(study, form.changed_plan())
        return redirect("network-modes", study.pk)
    listing = list_rows(
        request,
        _candidates(analysis, network),
        search=lambda row: f"{row['mode'].code} {row['mode'].name} {row['mode'].step}",
        sorts={
            "rank": itemgetter("rank"),
            "name": lambda row: row["mode"].name,
            "in": itemgetter("left_out"),
        },
    )
    context = {"study": study, "network": network, "form": form, "listing": listing}
    return render(request, "network/choosing.html", context | {"most": limits.NETWORK.most})


def _candidates(analysis: Analysis, network: RiskNetwork) -> list[dict[str, Any]]:
    """Riskiest first."""
    group = analysis.group
    ranks = ranking_before(analysis).ranks.tolist() if group.modes else []
    ranked = sorted(zip(group.modes, ranks, strict=True), key=itemgetter(1))
    return [
        {"mode": mode, "rank": rank, "left_out": mode.code not in network.names}
        for mode, rank in [*ranked, *((mode, None) for mode in group.unranked)]
    ]


@study_view()
@require_POST
def add(request: MemberRequest, study: Study) -> HttpResponse:
    analysis, code = StudyResults(study).analysis, request.POST.get("code", "")
    if not any(mode.code == code and not mode.retired for mode in analysis.study.failure_modes):
        raise InputError(_("That failure mode is no longer in the study."))
    network = current_network(analysis)
    codes = tuple(dict.fromkeys([*network.names, code]))
    limits.NETWORK.check(len(codes))
    save_plan(study, replace(network.plan, modes=codes))
    return go_back(request, study)


@study_view()
@require_POST
def remove(request: MemberRequest, study: Study) -> HttpResponse:
    network = current_network(StudyResults(study).analysis)
    codes = tuple(code for code in network.names if code != request.POST.get("code"))
    if len(codes) < FEWEST_MODES:
        raise InputError(_("A network needs at least two failure modes. Add another first."))
    save_plan(study, replace(network.plan, modes=codes))
    return go_back(request, study)
