"""Pages that keep up by themselves. They include `common/live.html`, and their view gives it a `state`."""

from django.http import HttpRequest, HttpResponse


def unchanged(request: HttpRequest, state: str) -> HttpResponse | None:
    """The empty reply for an open page that asks whether `state` still stands."""
    return HttpResponse(status=204) if request.headers.get("X-State-Seen") == state else None
