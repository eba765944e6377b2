"""The History page, erasing an expert, and deleting or restoring a study."""

from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from surveys.common.access import MemberRequest, plant_view, study_view
from surveys.common.editing import editing
from surveys.common.forms import posted
from surveys.common.listing import PAGE_SIZE, Listing, in_batches
from surveys.domain.text import matcher, sort_key
from surveys.history.erasure import erase_all
from surveys.history.forms import ErasureForm, FilterForm
from surveys.history.identity import Identity, identity_of, identity_of_removed
from surveys.history.wording import in_words
from surveys.models import Change, Plant, Study


@study_view()
def history(request: MemberRequest, study: Study) -> HttpResponse:
    form = FilterForm(study, request.GET)
    sort = "when" if request.GET.get("sort") == "when" else "-when"
    changes, query = form.narrow(study.changes.all()), form.cleaned_data.get("q", "")
    order = sort.replace("when", "pk")
    ids: Any = changes.order_by(order).values_list("pk", flat=True)
    if query:
        ids = sorted(_found(changes, query), reverse=sort != "when")
    page = Paginator(ids, PAGE_SIZE).get_page(request.GET.get("page"))
    shown = changes.filter(pk__in=list(page)).select_related("user").order_by(order)
    context = {
        "study": study,
        "form": form,
        "listing": Listing(page, query, sort, page.paginator.count),
        "lines": [in_words(change) for change in shown],
    }
    return render(request, "history/history.html", context)


def _found(changes: QuerySet[Change], query: str) -> list[int]:
    """A search looks at the words on the page, which the database does not hold."""
    matches = matcher(query)
    return [each.pk for each in in_batches(changes.prefetch_related("user")) if matches(in_words(each).text)]


@study_view(edits=False)
def erase_expert(request: MemberRequest, study: Study, expert_id: int) -> HttpResponse:
    return _ask_then_erase(request, identity_of(get_object_or_404(study.experts, pk=expert_id)))


@study_view(edits=False)
def erase_removed_expert(request: MemberRequest, study: Study, change_id: int) -> HttpResponse:
    removal = get_object_or_404(study.changes, pk=change_id, kind=Change.Kind.EXPERT, field="removed")
    return _ask_then_erase(request, identity_of_removed(removal))


def _ask_then_erase(request: MemberRequest, identity: Identity) -> HttpResponse:
    if identity.known_as:
        form = ErasureForm(identity, posted(request))
        if not form.is_valid():
            context = {"study": identity.study, "identity": identity, "form": form}
            return render(
                request,
                "history/erasure.html",
                context | {"known_as": sorted(identity.known_as, key=sort_key)},
            )
        erase_all(form.chosen(), request.user, in_wording=form.cleaned_data["wording"] == "erase")
        list(messages.get_messages(request))  # Drops those still waiting, which may hold the name.
        message = _("The name and address of %(code)s are erased.")
    else:
        message = _("No name or address of %(code)s is kept, so nothing was changed.")
    messages.success(request, message % {"code": identity.code})
    return redirect("experts" if identity.expert else "history", identity.study.pk)


@plant_view()  # A deleted study has no routes of its own.
@require_POST
def set_deleted(request: MemberRequest, plant: Plant, study_id: int, deleted: bool) -> HttpResponse:
    study = get_object_or_404(plant.studies, pk=study_id)
    with editing(study, request.user):
        study.deleted_at = (study.deleted_at or timezone.now()) if deleted else None
        study.save(update_fields=["deleted_at"])
    if deleted:
        message = _("“%(title)s” is deleted. You can restore it under “Deleted studies”, below.")
    else:
        message = _("“%(title)s” is restored, with its answers and its experts' links.")
    messages.success(request, message % {"title": study.title})
    return redirect(plant)
