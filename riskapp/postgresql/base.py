from typing import Any

from django.db.backends.postgresql import base
from psycopg import OperationalError


class DatabaseWrapper(base.DatabaseWrapper):
    def get_new_connection(self, conn_params: dict[str, Any]) -> Any:
        """Skips dead connections at once. The pool's own check pauses longer after each, and times out."""
        for _ in range(self.pool.max_size if self.pool else 0):
            connection = super().get_new_connection(conn_params)
            try:
                self.pool.check_connection(connection)
            except OperationalError:
                self.pool.putconn(connection)  # The pool replaces it.
            else:
                return connection
        return super().get_new_connection(conn_params)

    def chunked_cursor(self) -> Any:
        """For `iterator()`. Outside a transaction, pgbouncer may send each fetch to another connection."""
        return super().chunked_cursor() if self.in_atomic_block else self.cursor()
