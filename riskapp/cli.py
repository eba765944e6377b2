"""The `riskapp` command."""

import io
import os
import secrets
import sys

from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line

from riskapp import __version__
from surveys.errors import InputError

USAGE = """\
usage: riskapp COMMAND [options]

  serve           run the site, with its background worker
  score FILE      print the ranking of a study file or an FMEA worksheet
  report FILE     write its report as PDF, CSV or XLSX
  backup FILE     save everything, while the site runs
  restore FILE    load a backup
  create-token    print a new token for the HTTP API
  reset-password  print a link that gets a person back in
  prepare         migrate the database, for a web server of your own
  worker          run background jobs, beside a web server of your own

`riskapp COMMAND --help` explains one. Django's own commands work too."""
FILE_COMMANDS = ("score", "report")


def main() -> None:
    command = sys.argv[1] if len(sys.argv) > 1 else "--help"
    if command in ("-h", "--help", "--version"):
        print(__version__ if command == "--version" else USAGE)
        return
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "riskapp.settings")
    if command == "sendtestemail" and not os.environ.get("EMAIL_URL"):
        sys.exit("riskapp: set EMAIL_URL first. Without it, riskapp sends no mail.")
    if command in FILE_COMMANDS:
        _forget_the_installation()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # A Windows pipe would choke on other scripts.
            stream.reconfigure(encoding="utf-8", errors="backslashreplace", line_buffering=True)
    try:
        execute_from_command_line(["riskapp", command.replace("-", "_"), *sys.argv[2:]])
    except (ImproperlyConfigured, InputError) as error:
        sys.exit(f"riskapp: {error}")
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # As under `| head`.


def _forget_the_installation() -> None:
    """Commands that work on files need none of the site's settings, and create no database or data folder."""
    for name in list(os.environ):
        if name.startswith(("RISKAPP_URL", "RISKAPP_CA_", "RISKAPP_SSO_", "RISKAPP_PASSWORDS", "EMAIL_URL")):
            del os.environ[name]
    os.environ["RISKAPP_SECRET_KEY"] = secrets.token_urlsafe(50)
    os.environ["DATABASE_URL"] = "sqlite://:memory:"
