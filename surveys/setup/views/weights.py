"""The page on which the facilitator says how much each expert and each factor counts."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _

from surveys.common.access import MemberRequest, study_view
from surveys.common.forms import posted
from surveys.domain.shipped_scales import COMPARISON_SCALES
from surveys.models import Study
from surveys.rounds.links import link_paths
from surveys.rounds.workflow import how_to_ask_more
from surveys.setup.forms.traits import TraitsForm, study_traits
from surveys.setup.forms.weights import EXPERT_FORMS, FACTOR_FORMS, SourcesForm, WeightsForm
from surveys.setup.weight_sources import warn_if_experts_must_be_asked


@study_view()
def weights(request: MemberRequest, study: Study) -> HttpResponse:
    data, settings = posted(request), study.options
    sources = SourcesForm(study, data)
    experts = EXPERT_FORMS.get(settings.expert_weights, WeightsForm)(study, data, "experts")
    factors = FACTOR_FORMS.get(settings.factor_weights, WeightsForm)(study, data, "factors")
    if sources.is_valid() and experts.is_valid() and factors.is_valid():
        for form in (experts, factors):
            if form.has_changed():
                form.save()
        study.settings |= sources.cleaned_data
        study.save(update_fields=["settings"])
        messages.success(request, _("The weights are saved."))
        warn_if_experts_must_be_asked(request, study, settings.factor_weights)
        return redirect("weights", study.pk)
    context = {
        "study": study,
        "settings": settings,
        "sources": sources,
        "experts": experts,
        "factors": factors,
    }
    if settings.factor_weights == "pairwise":
        context |= _ways_to_enter_comparisons(study)
    return render(request, "setup/weights.html", context)


def _ways_to_enter_comparisons(study: Study) -> dict[str, Any]:
    """Each expert's link, opened at the comparisons. Paper has numbers where that page has words."""
    round_ = study.current_round if study.stage == "open" else None
    if not (round_ and round_.kind.asks_everything):
        return {"how_to_ask": how_to_ask_more(study) if study.current_round else _("Open it under Collect.")}
    experts = list(study.experts.all())
    paths = link_paths(experts)
    scale = next((each for each in COMPARISON_SCALES if each.name == study.options.comparison_scale), None)
    return {
        "comparison_links": [(each, f"{paths[each.pk]}factors/") for each in experts if each.pk in paths],
        "comparison_terms": [term for term in scale.terms if term.description] if scale else [],
    }


@study_view()
def traits(request: MemberRequest, study: Study) -> HttpResponse:
    form = TraitsForm(study_traits(study), posted(request))
    if form.is_valid():
        form.save(study)
        return redirect("weights", study.pk)
    return render(request, "setup/traits.html", {"study": study, "form": form})
