"""Talking to the mail server, and saying what its answers mean. Features use `surveys.common.mail`.

Django's own backend tries a wrong password once for each way of logging in, and cannot tell whether a
connection broke before or after the server had the mail.
"""

import json
import smtplib
import ssl
from base64 import b64encode
from collections.abc import Sequence
from contextlib import suppress
from http.client import HTTPException
from typing import Any
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import urlopen

from django.conf import settings
from django.core.mail import EmailMessage
from django.core.mail.backends.base import BaseEmailBackend
from django.core.mail.message import sanitize_address
from django.utils.translation import gettext as _

from surveys.errors import InputError

PATIENCE_AFTER_DATA = 6  # Times EMAIL_TIMEOUT: servers scan a mail before they answer.
MICROSOFT_365_SCOPE = "https://outlook.office365.com/.default"
SERVER_IS_CLOSING, GO_ON, SEND_THE_MAIL = 421, 334, 354
Answer = tuple[int, bytes]


class MailError(InputError):
    """`temporary`: a later try may work. `general`: any other mail would now fail in the same way."""

    def __init__(self, reason: str, *, temporary: bool = False, general: bool = False) -> None:
        super().__init__(reason)
        self.temporary, self.general = temporary, general


class UnconfirmedError(MailError):
    """The server has the whole mail and did not answer. Another try could deliver it twice."""


def trusted_authorities() -> ssl.SSLContext:
    """The system's, and the company's own."""
    context = ssl.create_default_context()
    if settings.CA_FILE:
        context.load_verify_locations(settings.CA_FILE)
    return context


class Backend(BaseEmailBackend):
    """Connects for the first mail, and stays connected until `close`. Raises MailError."""

    server: smtplib.SMTP | None = None
    last_answer = ""

    def send_messages(self, email_messages: Sequence[EmailMessage]) -> int:
        for message in email_messages:
            was_connected = self.server is not None
            try:
                self._send(message)
            except MailError as error:
                # Servers end a connection that is idle, or that has carried many mails.
                if not (was_connected and error.temporary and error.general):
                    raise
                self._send(message)
        return len(email_messages)

    def close(self) -> None:
        server, self.server = self.server, None
        if server:
            with suppress(OSError):
                server.quit()
            server.close()

    def _send(self, message: EmailMessage) -> None:
        try:
            sender, *recipients = map(_ascii_address, [message.from_email, *message.recipients()])
            content = message.message().as_bytes(linesep="\r\n")  # type: ignore[call-arg]
        except ValueError:
            raise MailError(_("The address cannot be used in a mail.")) from None
        try:
            self._hand_over(self.server or self._connect(), sender, recipients, content)
        except MailError as error:
            if error.general:
                self.close()
            raise
        except OSError as error:
            self.close()
            raise _connection_error(error) from None

    def _connect(self) -> smtplib.SMTP:
        place = (settings.EMAIL_HOST, settings.EMAIL_PORT, settings.EMAIL_HOSTNAME or None)
        if settings.EMAIL_USE_SSL:
            server: smtplib.SMTP = smtplib.SMTP_SSL(
                *place, timeout=settings.EMAIL_TIMEOUT, context=trusted_authorities()
            )
        else:
            server = smtplib.SMTP(*place, timeout=settings.EMAIL_TIMEOUT)
        self.server = server
        if settings.EMAIL_USE_TLS:
            server.starttls(context=trusted_authorities())
        server.ehlo_or_helo_if_needed()
        if settings.EMAIL_HOST_USER and settings.EMAIL_HOST_PASSWORD:
            _log_in(server, settings.EMAIL_HOST_USER, settings.EMAIL_HOST_PASSWORD)
        return server

    def _hand_over(self, server: smtplib.SMTP, sender: str, recipients: list[str], content: bytes) -> None:
        _expect(server.mail(sender), _("The mail server takes no mail from riskapp's sender."), general=True)
        try:
            for recipient in recipients:
                _expect(server.rcpt(recipient), _("The mail server refused the address."))
            if (answer := server.docmd("DATA"))[0] == SEND_THE_MAIL:
                answer = _send_content(server, content)
            _expect(answer, _("The mail server refused the mail."))
        except UnconfirmedError:
            server.close()
            self.server = None
            raise
        except MailError:
            with suppress(OSError):
                server.rset()
            raise
        self.last_answer = _quoted(answer)


def _ascii_address(address: str) -> str:
    return sanitize_address(address, "utf-8")


def _send_content(server: smtplib.SMTP, content: bytes) -> Answer:
    lines = content.replace(b"\r\n.", b"\r\n..").removesuffix(b"\r\n")  # A line of one dot ends the mail.
    server.send(lines + b"\r\n.\r\n")
    assert server.sock
    server.sock.settimeout(settings.EMAIL_TIMEOUT * PATIENCE_AFTER_DATA)
    try:
        answer = server.getreply()
    except OSError:
        raise UnconfirmedError(_("The mail server did not confirm the mail. It may have arrived.")) from None
    server.sock.settimeout(settings.EMAIL_TIMEOUT)
    return answer


def _log_in(server: smtplib.SMTP, user: str, password: str) -> None:
    """One try, in one way: a few wrong passwords lock a company account."""
    offered = server.esmtp_features.get("auth", "").upper().split()
    is_encrypted = settings.EMAIL_USE_TLS or settings.EMAIL_USE_SSL
    if settings.EMAIL_TOKEN_ENDPOINT:
        answer = _exchange(server, "XOAUTH2", f"user={user}\1auth=Bearer {_access_token(password)}\1\1")
    elif "CRAM-MD5" in offered and not (is_encrypted and {"PLAIN", "LOGIN"} & set(offered)):
        server.esmtp_features["auth"] = "CRAM-MD5"
        try:
            answer = server.login(user, password)
        except smtplib.SMTPAuthenticationError as error:
            answer = _answer_in(error)
    elif "PLAIN" in offered:
        answer = _exchange(server, "PLAIN", f"\0{user}\0{password}")
    elif "LOGIN" in offered:
        answer = _exchange(server, "LOGIN", user, password)
    else:
        reason = _("The mail server offers no login by password. EMAIL_URL may need smtp+tls://, or no user.")
        raise MailError(reason, general=True)
    _expect(answer, _("The mail server refused riskapp's user name or password."), general=True)


def _exchange(server: smtplib.SMTP, mechanism: str, *replies: str) -> Answer:
    answer = server.docmd("AUTH", mechanism)
    for reply in (*replies, ""):  # XOAUTH2 gives its refusal only after an empty line.
        if answer[0] == GO_ON:
            answer = server.docmd(b64encode(reply.encode()).decode())
    return answer


def _access_token(secret: str) -> str:
    """By OAuth's client credentials, as Microsoft 365 asks of programs."""
    fields = {"grant_type": "client_credentials", "scope": MICROSOFT_365_SCOPE}
    body = urlencode(fields | {"client_id": settings.EMAIL_CLIENT_ID, "client_secret": secret}).encode()
    options: dict[str, Any] = {"timeout": settings.EMAIL_TIMEOUT, "context": trusted_authorities()}
    try:
        with urlopen(settings.EMAIL_TOKEN_ENDPOINT, body, **options) as reply:
            return json.load(reply)["access_token"]
    except HTTPError as error:
        said = _quoted((error.code, error.read()))
        reason = _("RISKAPP_MAIL_TOKEN_URL gave no token. It said: %(answer)s") % {"answer": said}
        raise MailError(reason, temporary=error.code == 429 or error.code >= 500, general=True) from None
    except (OSError, HTTPException, ValueError, LookupError, TypeError) as error:
        reason = _("RISKAPP_MAIL_TOKEN_URL gave no token (%(cause)s).") % {"cause": error}
        raise MailError(reason, temporary=True, general=True) from None


def _expect(answer: Answer, refusal: str, *, general: bool = False) -> None:
    if answer[0] // 100 != 2:
        raise _refused(answer, refusal, general=general)


def _refused(answer: Answer, refusal: str, *, general: bool) -> MailError:
    temporary = answer[0] // 100 == 4
    meaning = _("The mail server cannot take the mail just now.") if temporary else refusal
    reason = _("%(meaning)s It said: %(answer)s") % {"meaning": meaning, "answer": _quoted(answer)}
    return MailError(reason, temporary=temporary, general=general or answer[0] == SERVER_IS_CLOSING)


def _connection_error(error: OSError) -> MailError:
    if isinstance(error, smtplib.SMTPResponseException):
        return _refused(_answer_in(error), _("The mail server refused the connection."), general=True)
    if isinstance(error, ssl.SSLCertVerificationError):
        reason = _(
            "The mail server's certificate is not trusted (%(cause)s). "
            "If your company issued it, set RISKAPP_CA_FILE."
        )
        return MailError(reason % {"cause": error.verify_message}, general=True)
    if isinstance(error, smtplib.SMTPNotSupportedError) or "WRONG_VERSION_NUMBER" in str(error):
        reason = _("The mail server does not offer this kind of encryption. Check the start of EMAIL_URL.")
        return MailError(reason, general=True)
    reason = _("The mail server did not answer (%(cause)s).") % {"cause": error.strerror or error}
    return MailError(reason, temporary=True, general=True)


def _answer_in(error: smtplib.SMTPResponseException) -> Answer:
    text = error.smtp_error
    return error.smtp_code, text if isinstance(text, bytes) else text.encode()


def _quoted(answer: Answer) -> str:
    words = answer[1].decode(errors="replace").replace("\0", "").split()
    return " ".join([str(answer[0]), *words])[:300]
