"""A form takes effect once, however often the browser sends it.

`{% form_tokens %}` gives each form a random key. The first post with that key and content claims it in the
database, where every process sees it. A repeat waits for the first, and is sent where that one was sent.
Only a redirect counts as having taken effect: after any other response, the same form can be sent again.
"""

import hashlib
import json
import logging
import time
from collections.abc import Callable
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.contrib.sessions.backends.db import SessionStore
from django.db import DatabaseError
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.middleware.csrf import rotate_token
from django.shortcuts import render
from django.utils import timezone

from surveys.common.tokens import digest, keyed_hash
from surveys.models import FormClaim

logger = logging.getLogger(__name__)
KEY_FIELD = "form_key"
SECONDS_TO_WAIT = 30
SECONDS_BETWEEN_LOOKS = 0.05
ABANDONED_AFTER = timedelta(minutes=5)  # No view takes this long, so its server was killed.
KEPT_FOR = timedelta(days=1)


class OnceMiddleware:
    """Stands after the CSRF check, and outside the sessions, so that a repeat finds the session saved."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        response = self.get_response(request)
        if post := vars(request).get("claimed_post"):
            try:
                post.finish(response)
            except DatabaseError as error:  # The view's work is committed, so its response must go out.
                logger.warning("The outcome of a form was not stored: %s", error)
        return response

    def process_view(self, request: HttpRequest, view: Any, *_arguments: Any) -> HttpResponse | None:
        # The questionnaire is exempt: its answers carry their own time, and are safe to repeat.
        if request.method != "POST" or getattr(view, "csrf_exempt", False) or not request.POST.get(KEY_FIELD):
            return None
        return _Post(request).claim_or_repeat()


def allow_retry(request: HttpRequest) -> None:
    """For a post that is answered with a redirect although it was refused."""
    vars(request)["was_refused"] = True


def forget_old_claims() -> None:
    FormClaim.objects.filter(made_at__lt=timezone.now() - KEPT_FOR).delete()


class _Post:
    def __init__(self, request: HttpRequest) -> None:
        self.request = request
        self.secret = keyed_hash("riskapp.form", _content(request))

    def claim_or_repeat(self) -> HttpResponse | None:
        """None lets the view run."""
        deadline = time.monotonic() + SECONDS_TO_WAIT
        while True:
            self.claim, is_first = FormClaim.objects.get_or_create(digest=digest(self.secret.hex()))
            if is_first:
                vars(self.request)["claimed_post"] = self
                return None
            if self.claim.outcome is not None:
                return self._repeat(*json.loads(self._masked(bytes(self.claim.outcome))))
            if self.claim.made_at < timezone.now() - ABANDONED_AFTER:
                FormClaim.objects.filter(pk=self.claim.pk, outcome=None).delete()
            elif time.monotonic() > deadline:
                return render(self.request, "409.html", status=409)
            time.sleep(SECONDS_BETWEEN_LOOKS)

    def finish(self, response: HttpResponse) -> None:
        claim = FormClaim.objects.filter(pk=self.claim.pk)
        if isinstance(response, HttpResponseRedirect) and "was_refused" not in vars(self.request):
            session = self.request.session.session_key
            is_new = session != self.request.COOKIES.get(settings.SESSION_COOKIE_NAME)
            outcome = json.dumps([response.url, session if is_new else None])
            claim.update(outcome=self._masked(outcome.encode()))
        else:
            claim.delete()

    def _repeat(self, address: str, new_session: str | None) -> HttpResponse:
        if new_session:  # The browser dropped the first response, and with it the cookies of a sign-in.
            self.request.session = SessionStore(new_session)
            self.request.session.modified = True
            rotate_token(self.request)
        return HttpResponseRedirect(address)

    def _masked(self, content: bytes) -> bytes:
        """Masks, and unmasks. An address can hold a secret link or a name, which a dump must not show."""
        mask = hashlib.shake_256(self.secret).digest(len(content))
        return bytes(a ^ b for a, b in zip(content, mask, strict=True))


def _content(request: HttpRequest) -> str:
    """Not the raw body: a browser draws a new boundary each time that it sends a file."""
    files = []
    for field in request.FILES:
        for file in request.FILES.getlist(field):
            files.append((field, file.name, [hashlib.sha256(part).hexdigest() for part in file.chunks()]))
            file.seek(0)
    return json.dumps([request.get_full_path(), list(request.POST.lists()), files])
