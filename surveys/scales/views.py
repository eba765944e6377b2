"""The scale editor, for a factor's scale and for one in the plant's library."""

from dataclasses import replace
from functools import partial
from statistics import fmean
from typing import Any

from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from surveys.common.access import MemberRequest, go_back, plant_view, study_view
from surveys.common.forms import posted
from surveys.domain import snapshot
from surveys.domain.shipped_scales import FIVE_WORDS, SHIPPED_SCALES
from surveys.domain.text import sort_key
from surveys.models import Plant, Study
from surveys.scales.factor_scales import fixed_descriptions, give_scale, scale_is_fixed
from surveys.scales.forms import ScaleForm
from surveys.storage.storing import scale_fields


@study_view()
def factor_scale(request: MemberRequest, study: Study, factor_id: int) -> HttpResponse:
    factor = get_object_or_404(study.factors.select_related("scale"), pk=factor_id)
    form = ScaleForm(
        factor.scale.frozen(),
        posted(request),
        labels_fixed=scale_is_fixed(factor),
        described=fixed_descriptions(factor),
    )
    if _is_saving(request, form):
        give_scale(
            factor, _marked_as_edited(form.scale), as_edit=True, warn=partial(messages.warning, request)
        )
        messages.success(request, _("The scale of %(name)s is saved.") % {"name": factor.name})
        _warn_of_odd_numbers(request, form.scale)
        if "keep" in request.POST:
            _keep(request, study, factor_id)
        return redirect("factors", study.pk)
    context = {"study": study, "factor": factor, "fixed": study.stage == "open"}
    return _editor(request, "scales/factor_scale.html", study.plant, form, context)


@study_view()
@require_POST
def keep_in_library(request: MemberRequest, study: Study, factor_id: int) -> HttpResponse:
    _keep(request, study, factor_id)
    return go_back(request, study)


def _keep(request: MemberRequest, study: Study, factor_id: int) -> None:
    scale = get_object_or_404(study.factors, pk=factor_id).scale.frozen()
    kept, _created = study.plant.scales.get_or_create(name=scale.name, defaults=scale_fields(scale))
    if kept.frozen() == scale:
        messages.success(request, _("“%(name)s” is in the plant's library.") % {"name": scale.name})
    else:
        messages.error(request, _("The library has another scale of this name. Rename one of them first."))


@plant_view()
def library(request: MemberRequest, plant: Plant) -> HttpResponse:
    scales = sorted(plant.scales.all(), key=lambda scale: sort_key(scale.name))
    return render(request, "scales/library.html", {"plant": plant, "scales": scales})


@plant_view()
def library_scale(request: MemberRequest, plant: Plant, scale_id: int) -> HttpResponse:
    with transaction.atomic():
        row = get_object_or_404(plant.scales.select_for_update(), pk=scale_id)
        if "delete" in request.POST:
            row.delete()
            return redirect("library", plant.pk)
        form = ScaleForm(row.frozen(), posted(request))
        if form.is_valid() and plant.scales.exclude(pk=row.pk).filter(name=form.scale.name).exists():
            form.add_error("name", _("The library has another scale of this name."))
        if _is_saving(request, form):
            plant.scales.filter(pk=row.pk).update(**scale_fields(form.scale))
            messages.success(request, _("The scale is saved. Studies that use it keep their own copy."))
            _warn_of_odd_numbers(request, form.scale)
            return redirect("library", plant.pk)
    return _editor(request, "scales/library_scale.html", plant, form, {})


@plant_view()
@require_POST
def draw(request: MemberRequest, plant: Plant) -> HttpResponse:
    """The drawing and the messages for what has been typed so far."""
    typed = request.POST.copy()
    typed.pop("seen", None)
    form = ScaleForm(FIVE_WORDS, typed)
    form.full_clean()
    return render(request, "scales/scale_as_typed.html", {"form": form})


def _is_saving(request: MemberRequest, form: ScaleForm) -> bool:
    return form.is_valid() and "more" not in request.POST


def _marked_as_edited(scale: snapshot.Scale) -> snapshot.Scale:
    return (
        scale
        if SHIPPED_SCALES.get(scale.name, scale) == scale
        else replace(scale, name=f"{scale.name}, edited")
    )


def _editor(
    request: MemberRequest, template: str, plant: Plant, form: ScaleForm, more: dict[str, Any]
) -> HttpResponse:
    drawn = form.scale if form.is_bound else form.original
    return render(request, template, {"plant": plant, "form": form, "drawn": drawn, **more})


def _warn_of_odd_numbers(request: MemberRequest, scale: snapshot.Scale) -> None:
    """A paper's numbers, typed into an imported scale of seven, may end at 1 or run the other way."""
    if not all(term.fuzzy for term in scale.terms):
        return
    ranked = sorted((term.rank, fmean(term.fuzzy or ())) for term in scale.terms if term.rank is not None)
    if ranked and ranked[0][1] > ranked[-1][1]:
        warning = _(
            "The fuzzy numbers fall where the ranks rise, so the classic and the fuzzy methods will "
            "contradict each other. Change the ranks too, or clear them."
        )
        messages.warning(request, warning)
    largest = max(corner for term in scale.terms for corner in term.fuzzy or ())
    if largest <= scale.top / 2:
        warning = _(
            "The fuzzy numbers end at %(largest)g, but the top of the scale is %(top)g. "
            "Scores are divided by the top, so check it."
        )
        messages.warning(request, warning % {"largest": largest, "top": scale.top})
