"""Turns environment variables into settings, with defaults that need no set-up."""

import os
import secrets
from pathlib import Path
from typing import Any

import environ
from django.core.exceptions import ImproperlyConfigured
from platformdirs import user_data_path

PACKAGE = Path(__file__).resolve().parent
CHECKOUT = PACKAGE.parent
# The wheel carries templates/ and static/ inside this package.
PAGE_FILES = PACKAGE if (PACKAGE / "templates").is_dir() else CHECKOUT
SHORTEST_SHARED_KEY = 50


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
    pool = {"min_size": 1, "max_size": 12, "timeout": 10}
    return config | {"OPTIONS": {"pool": pool, **config.get("OPTIONS", {})}, "CONN_HEALTH_CHECKS": True}


def mail() -> dict[str, Any]:
    """Django's EMAIL_* settings. An empty EMAIL_HOST means that riskapp sends no mail."""
    url = os.environ.get("EMAIL_URL")
    if not url:
        return {"EMAIL_HOST": ""}
    if not url.startswith(("smtp://", "smtp+tls://", "smtp+ssl://")):
        raise ImproperlyConfigured("EMAIL_URL must start with smtp://, smtp+tls:// or smtp+ssl://.")
    try:
        config = {name: value for name, value in environ.Env.email_url_config(url).items() if value}
    except ValueError:
        config = {}
    if "EMAIL_HOST" not in config:
        raise _unreadable("EMAIL_URL", "smtp+tls://USER:PASSWORD@HOST:PORT")
    usual_port = 465 if config.get("EMAIL_USE_SSL") else 587 if config.get("EMAIL_USE_TLS") else 25
    return {"EMAIL_PORT": usual_port, **config}


def _stateless() -> bool:
    return environ.Env().bool("RISKAPP_STATELESS", default=False)


def _database_at(url: str) -> dict[str, Any]:
    if not url.startswith(("postgres://", "postgresql://", "sqlite://")):
        raise ImproperlyConfigured("DATABASE_URL must start with postgres:// or sqlite://.")
    try:
        config = environ.Env.db_url_config(url)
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
