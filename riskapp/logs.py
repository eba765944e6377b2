"""Log lines that a person can read, and that never hold a link's secret."""

import logging
import re
from http import HTTPStatus

# Every route with a secret in its path starts with one of these. It hides a link that was cut short, too.
# The nginx site in docs/deploying.md needs the same list.
SECRET_PATH = re.compile(r"(/(?:r|a|m|room|welcome|join|reset/[^/\s]+)/)[\w-]{8,}", re.IGNORECASE)
# Every token and session key has this shape, wherever it turns up: in a query string, in an exception.
SECRET_SHAPE = re.compile(r"[A-Za-z0-9]{32,}")


class TokenFreeFormatter(logging.Formatter):
    def __init__(self) -> None:
        super().__init__("%(asctime)s %(levelname)s %(name)s: %(message)s", "%Y-%m-%d %H:%M:%S")

    def format(self, record: logging.LogRecord) -> str:
        if getattr(record, "status_code", None) == HTTPStatus.FORBIDDEN:  # Routine: no traceback.
            record.exc_info = record.exc_text = None
        return SECRET_SHAPE.sub("[secret]", SECRET_PATH.sub(r"\1[secret]", super().format(record)))
