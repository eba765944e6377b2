import psycopg
import pytest
from django.db import connection, transaction

from surveys.models import Plant
from tests.installations import ON_POSTGRESQL

__test__ = ON_POSTGRESQL
pytestmark = pytest.mark.django_db(transaction=True)


def test_the_first_request_works_after_a_full_pool_has_lost_its_connections():
    connection.close()
    pool = connection.pool
    taken = [pool.getconn() for _ in range(pool.max_size - 2)]  # A live server's thread may hold one.
    with psycopg.connect(**connection.get_connection_params()) as admin:
        for each in taken:
            admin.execute("SELECT pg_terminate_backend(%s)", [each.info.backend_pid])
            pool.putconn(each)
    assert not Plant.objects.exists()


def test_no_cursor_outlives_a_transaction_as_pgbouncer_requires():
    def open_cursors():
        next(rows := Plant.objects.iterator(chunk_size=1))
        with connection.cursor() as cursor:
            return cursor.execute("SELECT count(*) FROM pg_cursors").fetchone()[0], len(list(rows))

    Plant.objects.bulk_create([Plant(name="North"), Plant(name="South")])
    assert open_cursors() == (0, 1)
    with transaction.atomic():
        assert open_cursors() == (1, 1)  # A backup must not hold a whole table in memory.
