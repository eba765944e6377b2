"""Decorators that fetch a plant or a study and check the visitor's role in one step.

Someone outside the plant gets 404, so its existence stays private. A member whose role is too low gets 403.
"""

from collections.abc import Callable
from functools import wraps
from typing import TYPE_CHECKING, Any, cast

from csp.constants import UNSAFE_INLINE
from csp.decorators import csp_update
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.utils.cache import add_never_cache_headers
from django.utils.http import url_has_allowed_host_and_scheme
from django_htmx.http import HttpResponseClientRefresh

from surveys.common.editing import editing
from surveys.common.once import allow_retry
from surveys.errors import InputError
from surveys.models import Membership, Plant, Role, Study

if TYPE_CHECKING:
    from riskapp.accounts.models import User

View = Callable[..., HttpResponseBase]


class MemberRequest(HttpRequest):
    user: "User"
    membership: Membership


def sign_in_as(request: HttpRequest, user: "User") -> None:
    """For someone who has proved who they are by a link."""
    login(request, user, backend="django.contrib.auth.backends.ModelBackend")


def signed_in(view: View) -> View:
    @csp_update({"style-src": [UNSAFE_INLINE]})  # Plotly styles its charts inline.
    @wraps(view)
    def guarded(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if not request.user.is_authenticated:
            return _to_sign_in(request)
        response = view(request, *args, **kwargs)
        add_never_cache_headers(response)
        return response

    return guarded


def _to_sign_in(request: HttpRequest) -> HttpResponse:
    allow_retry(request)
    if "HX-Request" in request.headers:  # A fragment must not be replaced by the sign-in page.
        return HttpResponseClientRefresh()
    # A button's address cannot be opened afterwards, so come back to the page that it was on.
    wanted = go_back(request, "home")["Location"] if request.method == "POST" else request.get_full_path()
    return redirect_to_login(wanted)


def plant_view(role: Role = Role.FACILITATOR) -> Callable[[View], View]:
    """For `view(request, plant, …)` on a route with `plant_id`."""

    def decorate(view: View) -> View:
        @signed_in
        @wraps(view)
        def guarded(request: MemberRequest, plant_id: int, **kwargs: Any) -> HttpResponseBase:
            plant = admit_to_plant(request, plant_id, role)
            try:
                return view(request, plant, **kwargs)
            except InputError as error:
                return _refuse(request, error, plant)

        return guarded

    return decorate


def study_view(role: Role = Role.FACILITATOR, *, edits: bool = True) -> Callable[[View], View]:
    """For `view(request, study, …)` on a route with `study_id`.

    A POST runs inside `editing` and needs a facilitator, unless `edits` is off. An InputError undoes it
    and is shown as a message.
    """

    def decorate(view: View) -> View:
        @signed_in
        @wraps(view)
        def guarded(request: MemberRequest, study_id: int, **kwargs: Any) -> HttpResponseBase:
            is_edit = edits and request.method not in ("GET", "HEAD")
            study = admit_to_study(request, study_id, max(role, Role.FACILITATOR) if is_edit else role)
            try:
                if not is_edit:
                    return view(request, study, **kwargs)
                with editing(study, request.user):
                    return view(request, study, **kwargs)
            except InputError as error:
                return _refuse(request, error, study)

        return guarded

    return decorate


def admit_to_plant(request: MemberRequest, plant_id: int, role: Role) -> Plant:
    plant = get_object_or_404(Plant, pk=plant_id)
    _admit(request, plant, role)
    return plant


def admit_to_study(request: MemberRequest, study_id: int, role: Role) -> Study:
    study = get_object_or_404(Study.objects.select_related("plant"), pk=study_id, deleted_at=None)
    _admit(request, study.plant, role)
    return study


def _admit(request: MemberRequest, plant: Plant, role: Role) -> None:
    request.membership = get_object_or_404(Membership, plant=plant, user=request.user)
    if request.membership.role < role:
        raise PermissionDenied


def _refuse(request: HttpRequest, error: InputError, fallback: Plant | Study) -> HttpResponse:
    allow_retry(request)
    messages.error(request, str(error))
    return go_back(request, fallback) if request.method == "POST" else redirect(fallback)


def go_back(request: HttpRequest, fallback: Plant | Study | str) -> HttpResponse:
    """To the page that a button was pressed on, with its search and page number."""
    previous = request.headers.get("Referer", "")
    is_ours = url_has_allowed_host_and_scheme(previous, {request.get_host()})
    return redirect(cast(str, previous if is_ours else fallback))
