"""What all results pages share: who may see them, and keeping up with new answers."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render

from scoring.common.store import StudyResults
from surveys.common.access import MemberRequest, View, study_view
from surveys.common.live import unchanged
from surveys.models import Role, Study


def wants_unfinished(request: HttpRequest) -> bool:
    """Whether the switch that counts unfinished responses is on."""
    return bool(request.GET.get("unfinished"))


def results_view(role: Role = Role.VIEWER, *, edits: bool = True) -> Callable[[View], View]:
    """For `view(request, results, …)`. An open page polls, and gets 204 while its results stand."""

    def decorate(view: View) -> View:
        @study_view(role, edits=edits)
        @wraps(view)
        def with_results(request: MemberRequest, study: Study, **kwargs: Any) -> HttpResponseBase:
            results = StudyResults(study, include_unfinished=wants_unfinished(request))
            return unchanged(request, _state(results)) or view(request, results, **kwargs)

        return with_results

    return decorate


def results_page(
    request: MemberRequest, results: StudyResults, template: str, **context: Any
) -> HttpResponse:
    """The template extends `common/results_base.html`."""
    names = dict(results.study.experts.values_list("code", "name"))
    common = {
        "study": results.study,
        "results": results,
        "state": _state(results),
        "invited": len(names),
        "names": names if request.membership.facilitates else {},
    }
    return render(request, template, common | context)


def _state(results: StudyResults) -> str:
    return f"{results.fingerprint}-{results.unfinished}"
