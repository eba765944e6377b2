"""Django's PostgreSQL backend, made safe for restarts and for pgbouncer."""
