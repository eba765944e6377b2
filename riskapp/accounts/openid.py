"""Single sign-on. Only this module needs the `sso` extra, and only a site that has set it up imports it.

django-allauth speaks the protocol. We take over before it stores anything, so that the link between an
account and its subject is in our own tables, and so in every backup.
"""

import logging
from typing import Any, NoReturn

from allauth.core.exceptions import ImmediateHttpResponse
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter, get_adapter
from allauth.socialaccount.providers.openid_connect.views import callback
from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _
from requests import RequestException, Session
from requests.adapters import HTTPAdapter

from riskapp.accounts.claims import account_for
from riskapp.environment import SIGN_ON_PROVIDER
from riskapp.logs import SECRET_PATH
from surveys.common.access import sign_in_as
from surveys.common.smtp import trusted_authorities
from surveys.errors import InputError

logger = logging.getLogger(__name__)
SIGNS_OF_A_BAD_ANSWER = (RequestException, LookupError, ValueError, TypeError, AttributeError)


def leave_for_provider(request: HttpRequest) -> HttpResponse:
    wanted = request.GET.get("next", "")
    # It is kept in the session, where an invitation's link must not be. Signing on accepts that anyway.
    if not url_has_allowed_host_and_scheme(wanted, {request.get_host()}) or SECRET_PATH.search(wanted):
        wanted = ""
    try:
        return get_adapter().get_provider(request, SIGN_ON_PROVIDER).redirect(request, "login", wanted)
    except SIGNS_OF_A_BAD_ANSWER as error:
        return _failed(request, error)


def return_from_provider(request: HttpRequest) -> HttpResponse:
    try:
        return callback(request, SIGN_ON_PROVIDER)
    except SIGNS_OF_A_BAD_ANSWER as error:
        return _failed(request, error)


def _failed(request: HttpRequest, cause: object) -> HttpResponse:
    logger.warning("Single sign-on failed: %.500r", cause)
    return _refused(
        request, _("Signing in did not work. Try again. If it fails again, the site's log says why.")
    )


def _refused(request: HttpRequest, reason: str) -> HttpResponse:
    messages.error(request, reason)
    return redirect("sign-in")


class Adapter(DefaultSocialAccountAdapter):
    def pre_social_login(self, request: HttpRequest, sociallogin: Any) -> NoReturn:
        answers = sociallogin.account.extra_data
        try:
            sign_in_as(request, account_for(answers["id_token"], answers.get("userinfo", {})))
        except InputError as error:
            raise ImmediateHttpResponse(_refused(request, str(error))) from None
        raise ImmediateHttpResponse(HttpResponseRedirect(sociallogin.state.get("next") or reverse("home")))

    def on_authentication_error(
        self, request: HttpRequest, provider: Any, exception: Exception | None = None, **details: Any
    ) -> NoReturn:
        said = request.GET.get("error_description") or request.GET.get("error")
        cause = exception and (exception.__cause__ or exception)
        raise ImmediateHttpResponse(_failed(request, cause or said or "it took too long, or was repeated"))

    def get_requests_session(self) -> Session:
        session = super().get_requests_session()
        session.mount("https://", _TrustingCompanyCA())
        return session


class _TrustingCompanyCA(HTTPAdapter):
    def build_connection_pool_key_attributes(self, *arguments: Any, **options: Any) -> Any:
        host, pool = super().build_connection_pool_key_attributes(*arguments, **options)
        return host, {**pool, "ssl_context": trusted_authorities()}
