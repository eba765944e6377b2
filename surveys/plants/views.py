"""The home page and a plant's page."""

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import Count, Prefetch, Q, QuerySet
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from surveys.common.access import MemberRequest, plant_view, signed_in
from surveys.common.forms import posted
from surveys.common.listing import list_rows
from surveys.domain.text import sort_key
from surveys.examples import EXAMPLES, read_example
from surveys.models import Membership, Plant, Role, Study
from surveys.plants.attention import attention
from surveys.plants.forms import NewStudyForm, PlantForm
from surveys.storage.storing import store_snapshot


def listed_studies() -> QuerySet[Study]:
    counts = {"round_count": Count("rounds"), "survey_count": Count("rounds", filter=Q(rounds__survey=True))}
    return Study.objects.filter(deleted_at=None).annotate(**counts).order_by("-pk")


@signed_in
def home(request: MemberRequest) -> HttpResponse:
    form = PlantForm(posted(request))
    if form.is_bound and not request.user.may_create_plants:
        raise PermissionDenied
    if form.is_valid():
        with transaction.atomic():
            plant = form.save()
            Membership.objects.create(plant=plant, user=request.user, role=Role.OWNER)
        return redirect(plant)
    plants = Plant.objects.filter(memberships__user=request.user)
    plants = plants.prefetch_related(Prefetch("studies", listed_studies(), to_attr="listed"))
    by_name = sorted(plants, key=lambda plant: sort_key(plant.name))
    studies = [study for plant in by_name for study in vars(plant)["listed"]]
    context = {"plants": by_name, "form": form, "show_plants": len(by_name) > 1}
    return render(request, "plants/home.html", context | attention(request, studies, only_overdue=True))


@plant_view(Role.VIEWER)
def plant_page(request: MemberRequest, plant: Plant) -> HttpResponse:
    form = NewStudyForm(posted(request))
    if form.is_bound and not request.membership.facilitates:
        raise PermissionDenied
    if form.is_valid():
        return redirect("modes", store_snapshot(form.snapshot(plant), plant, request.user).pk)
    studies = list(listed_studies().filter(plant=plant).select_related("plant"))
    listing = list_rows(
        request,
        studies,
        search=lambda study: study.title,
        sorts={"title": lambda study: study.title, "created": lambda study: study.pk},
    )
    examples = {name: read_example(name) for name in EXAMPLES}
    context = {"plant": plant, "listing": listing, "form": form, "examples": examples}
    return render(request, "plants/plant.html", context | attention(request, studies, only_overdue=False))


@plant_view(Role.OWNER)
def rename(request: MemberRequest, plant: Plant) -> HttpResponse:
    form = PlantForm(posted(request), instance=Plant.objects.get(pk=plant.pk))
    if form.is_valid():
        return redirect(form.save())
    return render(request, "plants/rename.html", {"plant": plant, "form": form})


@plant_view()
@require_POST
def load_example(request: MemberRequest, plant: Plant, name: str) -> HttpResponse:
    if name not in EXAMPLES:
        raise Http404
    study = store_snapshot(read_example(name), plant, request.user)
    messages.success(request, _("The example is loaded, with its published answers."))
    return redirect("results", study.pk)
