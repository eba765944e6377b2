"""Requests that are answered before they reach a view."""

import re
from collections.abc import Callable

from django.db import DatabaseError, connection
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string

from surveys.domain import limits
from surveys.errors import InputError

Handler = Callable[[HttpRequest], HttpResponse]
ROOM_FOR_OTHER_FIELDS = limits.MEGABYTE
STUDY_FILE_PATH = re.compile(r"/api/v1/plants/\d+/studies")  # Its whole body is a file.


def health_check(get_response: Handler) -> Handler:
    """Probes come over plain HTTP and under any host name, so this runs before those are checked."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if request.path not in ("/healthz", "/healthz/"):
            return get_response(request)
        try:
            with connection.cursor() as cursor:
                cursor.execute("SELECT 1 FROM surveys_study LIMIT 1")
        except DatabaseError:
            return HttpResponse("The database is not ready.\n", content_type="text/plain", status=503)
        return HttpResponse("ok\n", content_type="text/plain")

    return middleware


def refuse_large_requests(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        declared = request.META.get("CONTENT_LENGTH") or ""
        size = int(declared) if str(declared).isdecimal() else 0
        try:
            limits.FILE.check(size - ROOM_FOR_OTHER_FIELDS)
            if request.content_type != "multipart/form-data" and not STUDY_FILE_PATH.fullmatch(request.path):
                limits.PASTED_TEXT.check(size)
        except InputError as error:
            if request.path.startswith("/api/"):
                return JsonResponse({"message": str(error)}, status=413)
            return HttpResponse(render_to_string("413.html", {"reason": error}), status=413)
        return get_response(request)

    return middleware
