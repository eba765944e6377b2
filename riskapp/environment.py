"""Turns environment variables into settings, with defaults that need no set-up."""

import os
import re
import secrets
import ssl
from email.utils import parseaddr
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlsplit

import environ
from django.core.exceptions import ImproperlyConfigured
from platformdirs import user_data_path

PACKAGE = Path(__file__).resolve().parent
CHECKOUT = PACKAGE.parent
# The wheel carries templates/ and static/ inside this package.
PAGE_FILES = PACKAGE if (PACKAGE / "templates").is_dir() else CHECKOUT
SHORTEST_SHARED_KEY = 50
SIGN_ON_PROVIDER = "company"


def text(variable: str) -> str:
    """As it is given: django-environ would read a value that starts with $ as another variable's name."""
    return os.environ.get(variable, "").strip()


def whole_number(variable: str, default: int, least: int) -> int:
    given = text(variable) or str(default)
    if not given.isdecimal() or int(given) < least:
        raise ImproperlyConfigured(f"{variable} must be a whole number, {least} or more.")
    return int(given)


def secure_url(variable: str) -> str:
    """For an address to which riskapp sends a secret."""
    url = text(variable)
    if url and not re.match(r"https://\w|http://(localhost|127\.0\.0\.1)(:\d+)?(/|$)", url):
        raise ImproperlyConfigured(f"{variable} must start with https://.")
    return url


def data_directory() -> Path:
    if chosen := os.environ.get("RISKAPP_DATA_DIR"):
        directory = Path(chosen).expanduser().resolve()
    elif (CHECKOUT / "pyproject.toml").exists() and (CHECKOUT / "manage.py").exists():
        directory = CHECKOUT / "data"
    else:
        directory = user_data_path("riskapp", appauthor=False)
    try:
        directory.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise ImproperlyConfigured(
            f"The data folder {directory} cannot be created: {error.strerror}. Set RISKAPP_DATA_DIR."
        ) from None
    return directory


def secret_key() -> str:
    given = os.environ.get("RISKAPP_SECRET_KEY", "")
    if _stateless() and len(given) < SHORTEST_SHARED_KEY:
        raise ImproperlyConfigured(
            f"RISKAPP_SECRET_KEY must be set, to {SHORTEST_SHARED_KEY} random characters or more: "
            "with RISKAPP_STATELESS, no key is made or kept on this machine."
        )
    if given:
        return given
    path = data_directory() / "secret-key"
    try:
        if not path.exists() or not path.read_text().strip():
            path.touch(mode=0o600)
            path.write_text(secrets.token_urlsafe(50))
        return path.read_text().strip()
    except OSError as error:
        raise ImproperlyConfigured(f"The secret key cannot be kept in {path}: {error.strerror}.") from None


def database() -> dict[str, Any]:
    if url := os.environ.get("DATABASE_URL"):
        config = _database_at(url)
    elif _stateless():
        raise ImproperlyConfigured("DATABASE_URL must be set: with RISKAPP_STATELESS, no data is kept here.")
    else:
        config = {"ENGINE": "django.db.backends.sqlite3", "NAME": data_directory() / "riskapp.sqlite3"}
    if config["ENGINE"].endswith("sqlite3"):
        # Writers queue for the lock when they begin, and so never fail on it half-way.
        options = {"init_command": "PRAGMA journal_mode=WAL", "transaction_mode": "IMMEDIATE", "timeout": 20}
        return config | {"OPTIONS": options, "CONN_MAX_AGE": None}
    try:
        import_module("psycopg")
    except ImportError:
        raise ImproperlyConfigured(
            "PostgreSQL's client library is missing. Install libpq, or run: pip install psycopg[binary]"
        ) from None
    pool = {"min_size": 1, "max_size": 12, "timeout": 10}
    return config | {"ENGINE": "riskapp.postgresql", "OPTIONS": {"pool": pool, **config.get("OPTIONS", {})}}


def site_url() -> str:
    given = text("RISKAPP_URL").rstrip("/")
    if not given:
        return ""
    if not re.fullmatch(r"https?://([\w.-]+|\[[\da-f:.]+\])(:\d{1,5})?", given, re.IGNORECASE):
        raise ImproperlyConfigured(
            "RISKAPP_URL must look like https://fmea.example.org, with a port or not, and with no path: "
            "riskapp needs a host name or a port of its own."
        )
    return given.lower()


def ca_file() -> str:
    if path := text("RISKAPP_CA_FILE"):
        try:
            ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).load_verify_locations(path)
        except OSError as error:
            cause = "it holds none" if isinstance(error, ssl.SSLError) else error.strerror
            raise ImproperlyConfigured(
                f"RISKAPP_CA_FILE must be a file of certificates in PEM form. {path}: {cause}."
            ) from None
    return path


def sign_on_provider() -> dict[str, Any] | None:
    """As django-allauth describes one."""
    url = secure_url("RISKAPP_SSO_URL").rstrip("/")
    given = [url, client_id := text("RISKAPP_SSO_CLIENT_ID"), secret := text("RISKAPP_SSO_CLIENT_SECRET")]
    if not any(given):
        return None
    if not all(given):
        raise ImproperlyConfigured(
            "RISKAPP_SSO_URL, RISKAPP_SSO_CLIENT_ID and RISKAPP_SSO_CLIENT_SECRET must be set together."
        )
    if not all(map(find_spec, ("allauth", "jwt", "requests"))):
        raise ImproperlyConfigured('Single sign-on needs the extra "sso". Run: pip install ".[sso]"')
    return {
        "provider_id": SIGN_ON_PROVIDER,
        "name": text("RISKAPP_SSO_NAME") or "your company login",
        "client_id": client_id,
        "secret": secret,
        "settings": {"server_url": url, "oauth_pkce_enabled": True},
    }


def passwords_are_on(has_sign_on: bool) -> bool:
    choice = text("RISKAPP_PASSWORDS").lower() or "on"
    if choice not in ("on", "off") or (choice == "off" and not has_sign_on):
        raise ImproperlyConfigured("RISKAPP_PASSWORDS must be on, or off with RISKAPP_SSO_URL set.")
    return choice == "on"


def mail() -> dict[str, Any]:
    """Django's EMAIL_* settings and ours. An empty EMAIL_HOST means that riskapp sends no mail."""
    server = _mail_server(url) if (url := text("EMAIL_URL")) else {"EMAIL_HOST": ""}
    sender = _sender(server.get("EMAIL_HOST_USER", "")) if url else "riskapp@localhost"
    token_url, client_id = secure_url("RISKAPP_MAIL_TOKEN_URL"), text("RISKAPP_MAIL_CLIENT_ID")
    if url and (token_url or client_id) and not (token_url and client_id and "EMAIL_HOST_PASSWORD" in server):
        raise ImproperlyConfigured(
            "RISKAPP_MAIL_TOKEN_URL and RISKAPP_MAIL_CLIENT_ID need each other, "
            "and the client secret as the password in EMAIL_URL."
        )
    return server | {
        "EMAIL_BACKEND": "surveys.common.smtp.Backend",
        "DEFAULT_FROM_EMAIL": sender,
        "EMAIL_HOSTNAME": _name_to_greet_with(sender),
        "EMAIL_TOKEN_ENDPOINT": token_url,
        "EMAIL_CLIENT_ID": client_id,
        "MAILS_A_MINUTE": whole_number("RISKAPP_MAILS_A_MINUTE", default=0, least=0),
    }


def _mail_server(url: str) -> dict[str, Any]:
    if not url.startswith(("smtp://", "smtp+tls://", "smtp+ssl://")):
        raise ImproperlyConfigured("EMAIL_URL must start with smtp://, smtp+tls:// or smtp+ssl://.")
    try:
        config = environ.Env.email_url_config(_with_login_encoded(url))
    except ValueError:
        config = {}
    if not config.get("EMAIL_HOST"):
        raise _unreadable("EMAIL_URL", "smtp+tls://USER:PASSWORD@HOST:PORT")
    usual_port = 465 if config.get("EMAIL_USE_SSL") else 587 if config.get("EMAIL_USE_TLS") else 25
    return {"EMAIL_PORT": usual_port} | {name: value for name, value in config.items() if value}


def _sender(login: str) -> str:
    sender = text("RISKAPP_MAIL_FROM") or login
    if not re.fullmatch(r"[^@\s]+@[^@\s]+", parseaddr(sender)[1]):
        raise ImproperlyConfigured(
            "With EMAIL_URL, RISKAPP_MAIL_FROM must be set to an address that the mail server lets riskapp "
            "send from, such as fmea@example.org."
        )
    return sender


def _name_to_greet_with(sender: str) -> str:
    """For EHLO. Strict servers want a name with a domain, which a container's own name lacks."""
    known = [urlsplit(site_url()).hostname or "", parseaddr(sender)[1].rpartition("@")[2]]
    with_domain = (name for name in known if re.search(r"\.[^\W\d][\w-]*$", name))
    try:
        return (text("RISKAPP_MAIL_HOSTNAME") or next(with_domain, "")).encode("idna").decode()
    except UnicodeError:
        raise ImproperlyConfigured("RISKAPP_MAIL_HOSTNAME must be set to a host name.") from None


def _with_login_encoded(url: str) -> str:
    """Python would take [ or ] in a password for a broken IPv6 address."""
    return re.sub(r"(?<=://)[^/?#]*(?=@)", lambda login: quote(login[0], safe="%:+"), url, count=1)


def _stateless() -> bool:
    return environ.Env().bool("RISKAPP_STATELESS", default=False)


def _database_at(url: str) -> dict[str, Any]:
    if not url.startswith(("postgres://", "postgresql://", "sqlite://")):
        raise ImproperlyConfigured("DATABASE_URL must start with postgres:// or sqlite://.")
    try:
        config = environ.Env.db_url_config(_with_login_encoded(url))
    except ValueError:
        config = {}
    if not config.get("NAME"):
        raise _unreadable("DATABASE_URL", "postgres://USER:PASSWORD@HOST:PORT/DATABASE")
    return config


def _unreadable(variable: str, shape: str) -> ImproperlyConfigured:
    """The value stays out of the message, because it holds a password."""
    return ImproperlyConfigured(
        f"{variable} must look like {shape}, with any of : / ? # @ % in the password percent-encoded."
    )
