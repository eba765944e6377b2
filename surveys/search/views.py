"""Searching every study that the user may see, and borrowing from them."""

from functools import partial, reduce

import numpy as np
from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from surveys.common.access import MemberRequest, signed_in, study_view
from surveys.common.listing import Listing
from surveys.errors import InputError
from surveys.models import FailureMode, Membership, Study
from surveys.search.index import catch_up, rows_with
from surveys.search.suggestions import add_to_step, suggest
from surveys.search.words import asked_words

PAGE_SIZE = 20
LONGEST_QUERY, MOST_WORDS = 200, 12
SECONDS_TO_CATCH_UP = 10


def _visible_studies(request: MemberRequest) -> QuerySet[Study]:
    plants = Membership.objects.filter(user=request.user).values("plant")
    return Study.objects.filter(plant__in=plants, deleted_at=None)


@signed_in
def search(request: MemberRequest) -> HttpResponse:
    query, studies = request.GET.get("q", "").strip(), _visible_studies(request)
    words = asked_words(query[:LONGEST_QUERY])
    context: dict[str, object] = {
        "asked": query,
        "too_long": len(query) > LONGEST_QUERY or len(words) > MOST_WORDS,
    }
    if words and not context["too_long"]:
        context["behind"] = catch_up(studies, SECONDS_TO_CATCH_UP)
        ids = reduce(
            partial(np.intersect1d, assume_unique=True), (rows_with(word, studies) for word in words)
        )
        page = Paginator(ids[::-1], PAGE_SIZE).get_page(request.GET.get("page"))
        rows = FailureMode.objects.filter(pk__in=[int(pk) for pk in page], study__in=studies)
        context["rows"] = (
            rows.select_related("study__plant").prefetch_related("actions").order_by("-study_id", "position")
        )
        context["listing"] = Listing(page, query, "", len(ids))
    return render(request, "search/search.html", context)


@study_view()
def similar_steps(request: MemberRequest, study: Study) -> HttpResponse:
    """A fragment of the worksheet's page. A post adds one of its suggestions."""
    others = _visible_studies(request).exclude(pk=study.pk)
    row = study.failure_modes.filter(code=request.GET.get("code", "").replace("\0", "")).first()
    if request.method != "POST":
        if row and row.step:
            catch_up(others, SECONDS_TO_CATCH_UP)
        context = {"study": study, "row": row, "suggestions": suggest(row, others) if row else []}
        return render(request, "search/similar_steps.html", context)
    wanted = request.POST.get("source", "")
    sources = FailureMode.objects.filter(study__in=others, retired=False)
    source = sources.filter(pk=wanted).first() if wanted.isdecimal() and len(wanted) < 19 else None
    if row is None or source is None:
        raise InputError(_("This step or this suggestion is no longer there, so nothing was added."))
    row.study = study  # The one that `editing` holds.
    added = add_to_step(row, source)
    messages.success(request, _("%(code)s is added. Check its texts, then rate it.") % {"code": added.code})
    return redirect(reverse("modes", args=[study.pk], query={"row": added.code}, fragment="similar"))
