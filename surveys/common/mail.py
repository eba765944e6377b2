"""Sending mail, and the address that links in it start with."""

from socket import gaierror

from django.conf import settings
from django.core.mail import send_mail
from django.http import HttpRequest

from surveys.errors import InputError


def site_address(request: HttpRequest) -> str:
    return settings.SITE_URL or request.build_absolute_uri("/").rstrip("/")


def can_send_mail() -> bool:
    return bool(settings.EMAIL_HOST)


def deliver(address: str, subject: str, body: str) -> None:
    """Raises InputError with the mail server's reason."""
    if not can_send_mail():
        raise InputError("No mail server is set up.")
    try:
        send_mail(" ".join(subject.split())[:200], body, None, [address])
    except (ConnectionError, TimeoutError, gaierror) as error:
        raise InputError(f"The mail server did not answer ({error.strerror or error}).") from None
    except (OSError, ValueError) as error:
        raise InputError(f"The mail was refused: {error}") from None
