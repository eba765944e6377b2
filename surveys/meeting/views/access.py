from collections.abc import Callable
from functools import wraps
from typing import Any

from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect

from surveys.common.access import MemberRequest, View, study_view
from surveys.errors import InputError
from surveys.models import Role, Study


def meeting_view(
    role: Role = Role.FACILITATOR, *, edits: bool = False, when_ended: bool = False
) -> Callable[[View], View]:
    """For `view(request, meeting, …)`. Once it has ended, its pages lead to the minutes.

    The presenter's script gets an InputError as plain text, so that it can keep what was typed.
    """

    def decorate(view: View) -> View:
        @study_view(role, edits=edits)
        @wraps(view)
        def guarded(request: MemberRequest, study: Study, meeting_id: int, **kwargs: Any) -> HttpResponseBase:
            meeting = get_object_or_404(study.meetings, pk=meeting_id)
            try:
                if not (meeting.is_running or when_ended or request.method == "POST"):
                    return redirect("minutes", study.pk, meeting.pk)
                return view(request, meeting, **kwargs)
            except InputError as error:
                if edits or request.headers.get("X-Requested-With") != "presenter":
                    raise
                return HttpResponse(str(error), content_type="text/plain; charset=utf-8", status=400)

        return guarded

    return decorate
