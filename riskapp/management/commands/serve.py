import signal
import socket
import sys
from typing import Any

import waitress
from django.conf import settings
from django.core.management import BaseCommand, CommandError, CommandParser
from django.db import connections

from riskapp.database import migrate, plain_errors
from riskapp.demo.loading import load_demo
from riskapp.management.commands.prepare import first_account_notice
from riskapp.supervisor import supervised_worker
from surveys.models import Plant

THREADS = 8
CONNECTIONS = 500  # A workshop of 200 phones, each holding a connection or two.
EVERY_ADDRESS = {"0.0.0.0": "127.0.0.1", "::": "::1"}  # Each with the loopback address among them.
SECONDS_TO_ANSWER = 0.5
PORTS = range(65536)


class Command(BaseCommand):
    help = "Migrate the database, then serve the site and run its background jobs."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--host", default="127.0.0.1", help="default: 127.0.0.1, this machine only")
        parser.add_argument("--port", type=int, default=8000, help="default: 8000")
        parser.add_argument("--demo", action="store_true", help="load the demo into an empty site")

    def handle(self, *args: Any, host: str, port: int, demo: bool, **options: Any) -> None:
        # First, so that a second start cannot migrate the database under the one that is running.
        server = _listen(host, port)
        address = _address(host, server)
        with plain_errors():
            migrate(self.stdout.write)
            if demo and not Plant.objects.exists():
                load_demo()
            self.stdout.write(f"riskapp is at {address}/ (Ctrl+C stops it)")
            self.stdout.write(first_account_notice(address), ending="")
        connections.close_all()
        signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
        with supervised_worker():
            server.run()


def _listen(host: str, port: int) -> Any:
    from riskapp.wsgi import application

    if port not in PORTS:
        raise CommandError(f"--port must be between {PORTS[0]} and {PORTS[-1]}.")
    # Serving on every address, we cannot know by which name or number people will come.
    settings.ALLOWED_HOSTS.append("*" if host in EVERY_ADDRESS and not settings.SITE_URL else _in_url(host))
    try:
        _refuse_a_taken_port(host, port)
        return waitress.create_server(
            application,
            host=host,
            port=port,
            threads=THREADS,
            connection_limit=CONNECTIONS,
            asyncore_use_poll=True,
            clear_untrusted_proxy_headers=False,  # The settings say which of them to believe.
        )
    except (OSError, ValueError) as error:
        raise CommandError(
            f"Cannot listen on {host}, port {port}: {error}. Try another --port or --host."
        ) from None


def _refuse_a_taken_port(host: str, port: int) -> None:
    """Windows lets a second server bind a port that is in use, so ask whether one answers there."""
    try:
        socket.create_connection((EVERY_ADDRESS.get(host, host), port), timeout=SECONDS_TO_ANSWER).close()
    except OSError:
        return
    raise OSError("another program is listening there")


def _address(host: str, server: Any) -> str:
    # A name such as localhost can stand for two addresses, and waitress then has a list of them.
    port = getattr(server, "effective_port", None) or server.effective_listen[0][1]
    return settings.SITE_URL or f"http://{_in_url('127.0.0.1' if host in EVERY_ADDRESS else host)}:{port}"


def _in_url(host: str) -> str:
    return f"[{host}]" if ":" in host else host
