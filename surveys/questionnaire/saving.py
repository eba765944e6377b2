"""Storing answers so that none is lost, doubled, or overwritten by a late request.

Every answer carries the time at which it was given. Sending one twice changes nothing, and one that was
given before the stored answer is set aside. This is the site's busiest path, so it speaks plain SQL.
"""

import threading
import time
from collections.abc import Iterable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from django.db import connection, transaction
from django.db.models import F
from django.utils import timezone

from surveys.domain.limits import TEXT_LENGTH
from surveys.models import Change, Response
from surveys.questionnaire.questions import Question
from surveys.questionnaire.visit import Visit

if TYPE_CHECKING:
    from riskapp.accounts.models import User

# Creates the response or locks it, so that one expert's requests take turns. No row: it is submitted.
CLAIM_SQL = """
    INSERT INTO surveys_response (round_id, expert_id, entered_by_facilitator, shared_comments, version)
    VALUES (%s, %s, FALSE, '[]', 1)
    ON CONFLICT (round_id, expert_id) DO UPDATE SET version = surveys_response.version + 1
    WHERE surveys_response.submitted_at IS NULL
    RETURNING id
"""


class Table(NamedTuple):
    insert: str
    select: str
    update: str


def _statements(table: str, keys: list[str], value: str) -> Table:
    columns = ["response_id", *keys]
    where = " AND ".join(f"{column} = %s" for column in columns)
    slots = ", ".join(["%s"] * (len(columns) + 2))
    target = f"{table} ({value}, given_at, {', '.join(columns)})"
    return Table(
        f"INSERT INTO {target} VALUES ({slots}) ON CONFLICT DO NOTHING",
        f"SELECT {value}, given_at FROM {table} WHERE {where}",
        f"UPDATE {table} SET {value} = %s, given_at = %s WHERE {where}",
    )


RATINGS = _statements("surveys_rating", ["failure_mode_id", "factor_id"], "term")
ANSWERS = _statements("surveys_answer", ["question"], "value")
_SQLITE_WRITER = threading.Lock()


class Given(NamedTuple):
    question: str
    value: str
    at: int  # Milliseconds since 1970, by the server's clock.


@dataclass
class Outcome:
    newer: dict[str, str] = field(default_factory=dict)  # Stored answers that differ, and were given later.
    refused: list[str] = field(default_factory=list)  # Not asked, or not one of the options.


class AlreadySubmittedError(Exception):
    pass


def now_in_milliseconds() -> int:
    return time.time_ns() // 1_000_000


def save_answers(visit: Visit, answers: Iterable[Given], entered_by: "User | None" = None) -> Outcome:
    outcome, valid = Outcome(), []
    for given in answers:
        question = visit.plan.questions.get(given.question)
        if question is None or not _is_possible(question, given.value):
            outcome.refused.append(given.question)
        else:
            valid.append((question, given._replace(value=_storable(given.value))))
    if not valid:
        return outcome
    with _turn_to_write(), transaction.atomic(), connection.cursor() as cursor:
        response_id, changes = _claim(cursor, visit), []
        for question, given in valid:
            stored = _put(cursor, response_id, given)
            if stored is None or stored.value == given.value:
                continue
            if stored.at > given.at:
                outcome.newer[question.key] = stored.value
                if question.labels is None and not stored.value.startswith(given.value):  # Keep the words.
                    changes.append(_change(visit, question, given.value, stored.value, entered_by))
            elif not (question.labels is None and given.value.startswith(stored.value)):  # Still typing.
                changes.append(_change(visit, question, stored.value, given.value, entered_by))
        Change.objects.bulk_create(changes)
    return outcome


def submit(visit: Visit) -> None:
    """Submitting twice is submitting once."""
    try:
        with _turn_to_write(), transaction.atomic(), connection.cursor() as cursor:
            response = Response.objects.filter(pk=_claim(cursor, visit))
            response.update(submitted_at=timezone.now(), version=F("version") + 1)
            Change.objects.create(
                study=visit.plan.study,
                expert=visit.expert_code,
                kind=Change.Kind.RESPONSE,
                subject=visit.expert_code,
                field="submitted",
            )
    except AlreadySubmittedError:
        return


def _turn_to_write() -> AbstractContextManager[object]:
    """SQLite's own lock is polled with ever longer sleeps, so an unlucky writer can wait for seconds.

    Inside a transaction we hold that lock already, and must not queue behind those who wait for it.
    """
    return (
        _SQLITE_WRITER if connection.vendor == "sqlite" and not connection.in_atomic_block else nullcontext()
    )


def _is_possible(question: Question, value: str) -> bool:
    return len(value) <= TEXT_LENGTH if question.labels is None else value in question.labels


def _storable(text: str) -> str:
    """Half an emoji or a NUL would be refused by the database, and take the whole comment with it."""
    return text.replace("\x00", "").replace("\r\n", "\n").encode(errors="replace").decode()


def _claim(cursor: Any, visit: Visit) -> int:
    cursor.execute(CLAIM_SQL, [visit.plan.round.pk, visit.expert_id])
    rows = cursor.fetchall()
    if not rows:
        raise AlreadySubmittedError
    return rows[0][0]


def _put(cursor: Any, response_id: int, given: Given) -> Given | None:
    """Store the answer unless a later one is there. Returns what was there."""
    topic, *ids = given.question.split(":")
    table, place = (RATINGS, list(map(int, ids))) if topic == "rating" else (ANSWERS, [given.question])
    row = [int(given.value) if topic == "rating" else given.value, given.at, response_id, *place]
    cursor.execute(table.insert, row)
    if cursor.rowcount:
        return None
    cursor.execute(table.select, row[2:])
    value, at = cursor.fetchone()
    if at <= given.at:
        cursor.execute(table.update, row)
    return Given(given.question, str(value), at)


def _change(visit: Visit, question: Question, before: str, after: str, user: "User | None") -> Change:
    return Change(
        study_id=visit.plan.study.pk,
        user=user,
        expert="" if user else visit.expert_code,
        kind=Change.Kind.ANSWER,
        subject=visit.expert_code,
        field=question.subject,
        before=question.describe(before),
        after=question.describe(after),
    )
