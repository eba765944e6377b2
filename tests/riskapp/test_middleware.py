import pytest
from django.db import connection

from surveys.domain.limits import MEGABYTE


def test_a_database_without_riskapps_tables_is_not_healthy(db, client):
    assert client.get("/healthz").status_code == 200
    with connection.cursor() as cursor:
        cursor.execute("ALTER TABLE surveys_study RENAME TO elsewhere")
    assert client.get("/healthz").status_code == 503


@pytest.mark.parametrize(
    ("content_type", "megabytes", "limit"),
    [("multipart/form-data", 52, "50 MB for a file"), ("text/plain", 6, "5 MB for pasted text")],
)
def test_a_request_that_is_too_large_is_refused_unread(client, content_type, megabytes, limit):
    reply = client.generic("POST", "/", b"x", content_type, CONTENT_LENGTH=str(megabytes * MEGABYTE))
    assert (reply.status_code, limit in reply.text) == (413, True)
