"""The first account, signing in, joining by invitation, and passwords."""

import logging
from datetime import datetime, timedelta
from importlib import import_module
from types import ModuleType
from typing import Any

from axes.utils import reset as lift_lock_out
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.tokens import default_token_generator
from django.contrib.auth.views import LoginView
from django.db import IntegrityError, transaction
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone
from django.utils.crypto import constant_time_compare
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST
from django_tasks import task

from riskapp.accounts.forms import (
    AddressForm,
    ChangePasswordForm,
    FirstAccountForm,
    NewAccountForm,
    NewPasswordForm,
    SignInForm,
    TokenForm,
)
from riskapp.accounts.models import User
from riskapp.accounts.tokens import create_token
from surveys.common.access import MemberRequest, sign_in_as, signed_in
from surveys.common.forms import posted
from surveys.common.mail import Mail, can_send_mail, deliver, next_try, site_address
from surveys.common.rate_limit import RateLimit, client_address
from surveys.common.smtp import MailError
from surveys.common.tokens import keyed_hash
from surveys.errors import InputError
from surveys.models import Invitation, Membership, Plant, Role, Study
from surveys.teams.invitations import accept, find_invitation
from surveys.teams.members import ROLE_MEANINGS

logger = logging.getLogger(__name__)
PAUSE_BETWEEN_MAILS = timedelta(minutes=5)
requests_for_links = RateLimit(most_a_minute=20)
sign_ons = RateLimit(most_a_minute=120)


def attempted_address(request: HttpRequest, credentials: dict[str, Any] | None) -> str:
    """In lower case, as accounts are looked up, so that another spelling earns no more tries."""
    return ((credentials or request.POST).get("username") or "").lower()


def ways_to_sign_in(request: HttpRequest) -> dict[str, Any]:
    """For every template."""
    return {
        "sign_on_name": settings.SIGN_ON and settings.SIGN_ON["name"],
        "passwords_are_on": settings.PASSWORDS_ARE_ON,
    }


def sign_in(request: HttpRequest) -> HttpResponseBase:
    if not settings.PASSWORDS_ARE_ON:
        return render(request, "accounts/sign_in.html", {"next": request.GET.get("next")})
    return LoginView.as_view(template_name="accounts/sign_in.html", form_class=SignInForm)(request)


@never_cache
def sign_on(request: HttpRequest) -> HttpResponse:
    openid = _openid()
    if not sign_ons.allows(client_address(request)):  # Each makes a session, and a request to the provider.
        messages.error(request, _("Too many people are signing in from here. Try again in a minute."))
        return render(request, "accounts/sign_in.html", {"form": SignInForm()}, status=429)
    return openid.leave_for_provider(request)


@never_cache
def signed_on(request: HttpRequest, provider_id: str) -> HttpResponse:
    return _openid().return_from_provider(request)


def _openid() -> ModuleType:
    if not settings.SIGN_ON:
        raise Http404
    return import_module("riskapp.accounts.openid")


@never_cache
def join(request: HttpRequest, token: str) -> HttpResponse:
    if request.method != "POST":
        return _respond(request, find_invitation(token))
    with transaction.atomic():
        return _respond(request, find_invitation(token, lock=True))


def _respond(request: HttpRequest, invitation: Invitation | None) -> HttpResponse:
    if invitation is None:
        return render(request, "accounts/invitation_expired.html", status=404)
    account = User.objects.filter(email=invitation.email).first()
    context = {"invitation": invitation, "meaning": ROLE_MEANINGS[Role(invitation.role)], "account": account}
    if account is None and not request.user.is_authenticated and settings.PASSWORDS_ARE_ON:
        form = NewAccountForm(posted(request), initial={"email": invitation.email})
        form.fields["email"].disabled = True
        if not form.is_valid():
            return render(request, "accounts/join.html", context | {"form": form})
        account = form.save()
        sign_in_as(request, account)
    elif request.method != "POST" or account is None or account != request.user:
        return render(request, "accounts/join.html", context)
    accept(invitation, account)
    messages.success(request, _("You have joined %(plant)s.") % {"plant": invitation.plant})
    return redirect(invitation.plant)


@signed_in
def account(request: MemberRequest) -> HttpResponse:
    form = TokenForm(posted(request))
    try:
        if form.is_valid():
            request.session["new_token"] = create_token(request.user, **form.cleaned_data)
            return redirect("account")
    except InputError as error:
        form.add_error(None, str(error))
    return render(
        request, "accounts/account.html", {"form": form, "secret": request.session.pop("new_token", "")}
    )


@signed_in
@require_POST
def revoke_token(request: MemberRequest) -> HttpResponse:
    for token in request.user.api_tokens.all():
        if str(token.pk) == request.POST.get("token"):
            token.delete()
            messages.success(request, _("The token no longer works."))
    return redirect("account")


@signed_in
def change(request: MemberRequest) -> HttpResponse:
    if not settings.PASSWORDS_ARE_ON:
        return redirect("home")
    form = ChangePasswordForm(request.user, posted(request))
    if not form.is_valid():
        return render(request, "accounts/change_password.html", {"form": form})
    update_session_auth_hash(request, form.save())
    messages.success(request, _("Your password is changed, and you are signed out everywhere else."))
    return redirect("home")


def forgotten(request: HttpRequest) -> HttpResponse:
    """Answers alike, and as fast, whether or not the address has an account."""
    if not settings.PASSWORDS_ARE_ON:
        return redirect("sign-in")
    if not (can_send_mail() and _own_address_is_certain()):
        return render(request, "accounts/ask_for_reset.html", {"has_mail": can_send_mail()})
    form = AddressForm(posted(request))
    if not form.is_valid():
        return render(request, "accounts/forgotten.html", {"form": form})
    if not requests_for_links.allows(client_address(request)):
        form.add_error(None, _("Too many links were asked for from here. Try again in a minute."))
        return render(request, "accounts/forgotten.html", {"form": form}, status=429)
    accounts = User.objects.filter(email=form.cleaned_data["email"].lower(), is_active=True)
    mail_reset_link.enqueue(accounts.values_list("pk", flat=True).first(), site_address(request))
    messages.success(request, _("If that address has an account, a link is on its way to it."))
    return redirect("sign-in")


def _own_address_is_certain() -> bool:
    """Otherwise a stranger's Host header would choose where the mailed link leads."""
    return bool(settings.SITE_URL) or not any(host.startswith(("*", ".")) for host in settings.ALLOWED_HOSTS)


@task()
def mail_reset_link(user_id: int | None, site: str, asked_at: str = "") -> None:
    """No job, since it belongs to no plant. `asked_at` is given from the second try on."""
    if user_id is None or (user := User.objects.filter(pk=user_id, is_active=True).first()) is None:
        return
    queued_at = datetime.fromisoformat(asked_at) if asked_at else timezone.now()
    # A try that fails counts too, or a stranger could repeat a wrong login until the mail account is locked.
    not_lately = User.objects.filter(pk=user_id).exclude(reset_mailed_at__gt=queued_at - PAUSE_BETWEEN_MAILS)
    if not (user.reset_mailed_at == queued_at if asked_at else not_lately.update(reset_mailed_at=queued_at)):
        return
    body = render_to_string("accounts/reset_mail.txt", {"name": user.name, "link": site + reset_path(user)})
    try:
        deliver(Mail(user.email, str(_("Set a new password for riskapp")), body), queued_at=queued_at)
    except MailError as error:
        logger.warning("Account %s asked for a new password. %s", user.pk, error)
        if moment := next_try(error, queued_at=queued_at):
            mail_reset_link.using(run_after=moment).enqueue(user_id, site, queued_at.isoformat())


def reset_path(user: User) -> str:
    return reverse("reset-password", args=[user.pk, default_token_generator.make_token(user)])


@never_cache
def reset(request: HttpRequest, user_id: int, token: str) -> HttpResponse:
    """Django's own view would copy the token into the session, and so into the database."""
    user = User.objects.filter(pk=user_id, is_active=True).first()
    if user is None or not default_token_generator.check_token(user, token):
        return render(request, "accounts/reset_expired.html", status=404)
    if not settings.PASSWORDS_ARE_ON:
        return _sign_in_by_link(request, user)
    form = NewPasswordForm(user, posted(request))
    if not form.is_valid():
        return render(request, "accounts/reset.html", {"form": form})
    sign_in_as(request, form.save())
    lift_lock_out(username=user.email)
    messages.success(request, _("Your new password is set."))
    return redirect("home")


def _sign_in_by_link(request: HttpRequest, user: User) -> HttpResponse:
    """The way back in when passwords are off and the provider fails. Signing in uses the link up."""
    if request.method != "POST":
        return render(request, "accounts/sign_in_by_link.html", {"account": user})
    sign_in_as(request, user)
    return redirect("home")


def _token() -> str:
    return keyed_hash("riskapp.first-account", "").hex()[:32]


def welcome_path() -> str | None:
    return None if User.objects.exists() else reverse("welcome", args=[_token()])


def welcome(request: HttpRequest, token: str) -> HttpResponse:
    if not constant_time_compare(token, _token()) or User.objects.exists():
        raise Http404
    form = FirstAccountForm(request.POST or None)
    if not form.is_valid():
        return render(request, "accounts/welcome.html", {"form": form})
    try:
        user, plant = _create_first_account(form)
    except IntegrityError:
        raise Http404 from None
    sign_in_as(request, user)
    if demo := Study.objects.filter(is_demo=True).first():
        return redirect("modes", demo.pk)
    return redirect(plant or "home")


@transaction.atomic
def _create_first_account(form: FirstAccountForm) -> tuple[User, Plant | None]:
    user = form.save()
    if User.objects.count() > 1:
        raise IntegrityError("The link was used twice at once.")
    own = Plant.objects.create(name=name) if (name := form.cleaned_data["plant"]) else None
    for plant in Plant.objects.all():
        Membership.objects.create(plant=plant, user=user, role=Role.OWNER)
    return user, own
