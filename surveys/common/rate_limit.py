"""Counting requests in memory, because a query would slow the saving of every answer.

Each process counts for itself, and forgets everything once a minute.
"""

import threading
from collections import Counter
from ipaddress import ip_address
from time import monotonic

from django.conf import settings
from django.http import HttpRequest

WINDOW_SECONDS = 60


class RateLimit:
    def __init__(self, most_a_minute: int) -> None:
        self.most_a_minute = most_a_minute
        self._counts: Counter[str | None] = Counter()
        self._since = monotonic()
        self._lock = threading.Lock()

    def allows(self, key: str | None) -> bool:
        """Counts one request."""
        with self._lock:
            if not 0 <= monotonic() - self._since < WINDOW_SECONDS:
                self._counts, self._since = Counter(), monotonic()
            self._counts[key] += 1
            return self._counts[key] <= self.most_a_minute


def client_address(request: HttpRequest) -> str | None:
    """Each of our proxies appends the address that it saw. Anything before those, the client made up."""
    hops = [*request.META.get("HTTP_X_FORWARDED_FOR", "").split(","), request.META.get("REMOTE_ADDR", "")]
    for hop in hops[-1 - settings.RISKAPP_PROXIES :]:
        try:
            return str(ip_address(_without_port_or_zone(hop.strip())))
        except ValueError:
            continue
    return None


def _without_port_or_zone(hop: str) -> str:
    if hop.count(":") == 1:
        return hop.partition(":")[0]
    return hop.removeprefix("[").partition("]")[0].partition("%")[0]
