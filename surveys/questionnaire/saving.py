"""Storing answers so that none is lost, doubled, misread, or overwritten by a late request.

An answer is stored once, in the round whose page it was given on, with the time at which it was given.
Sending it twice changes nothing, and one that was given before the stored answer is set aside.
This is the site's busiest path, so it speaks plain SQL.
"""

import threading
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, field, replace
from operator import itemgetter
from typing import TYPE_CHECKING, Any, NamedTuple

from django.db import connection, transaction
from django.db.models import F, Q
from django.utils import timezone

from surveys.domain.question_keys import UNSURE, key
from surveys.domain.rounds import still_unfinished
from surveys.models import Change, Rating, Response, Round
from surveys.questionnaire.plan import Plan, plan_for
from surveys.questionnaire.questions import AREA_OPTIONS, Question
from surveys.questionnaire.steps import RatingStep
from surveys.questionnaire.visit import StudyChangedError, Visit

if TYPE_CHECKING:
    from riskapp.accounts.models import User

# Creates the response or locks it, so that one expert's requests take turns. It waits for an edit of the
# study, and then finds no row: the answers were checked against questions that may have changed.
CLAIM_SQL = """
    INSERT INTO surveys_response (round_id, expert_id, entered_by_facilitator, shared_comments, version)
    SELECT %s, %s, FALSE, '[]', 1 FROM surveys_study WHERE id = %s AND version = %s {lock}
    ON CONFLICT (round_id, expert_id) DO UPDATE SET version = surveys_response.version + 1
    RETURNING id
"""
_SQLITE_WRITER = threading.Lock()


class Table(NamedTuple):
    insert: str
    select: str
    update: str
    delete: str


def _statements(table: str, keys: list[str], value: str) -> Table:
    columns = ["response_id", *keys]
    where = " AND ".join(f"{column} = %s" for column in columns)
    slots = ", ".join(["%s"] * (len(columns) + 2))
    target = f"{table} ({value}, given_at, {', '.join(columns)})"
    return Table(
        f"INSERT INTO {target} VALUES ({slots}) ON CONFLICT DO NOTHING",
        f"SELECT {value}, given_at FROM {table} WHERE {where}",
        f"UPDATE {table} SET {value} = %s, given_at = %s WHERE {where}",
        f"DELETE FROM {table} WHERE {where}",
    )


RATINGS = _statements("surveys_rating", ["failure_mode_id", "factor_id"], "term")
ANSWERS = _statements("surveys_answer", ["question"], "value")


class Given(NamedTuple):
    question: str
    value: str  # As a page sends it.
    at: int  # Milliseconds since 1970, by the server's clock.


@dataclass
class Outcome:
    newer: dict[str, str] = field(default_factory=dict)  # Stored answers that differ, and were given later.
    refused: list[str] = field(default_factory=list)  # Not asked, or not one of the options.


def now_in_milliseconds() -> int:
    return time.time_ns() // 1_000_000


def save_answers(visit: Visit, answers: Iterable[Given], entered_by: "User | None" = None) -> Outcome:
    outcome, valid = Outcome(), []
    for given in answers:
        question = visit.plan.questions.get(given.question)
        if question and (value := value_to_store(visit.plan, question, given.value)) is not None:
            valid.append((question, value, given.at))
        else:
            outcome.refused.append(given.question)
    if not valid:
        return outcome

    with _claimed(visit) as (cursor, response_id):
        writer = _Writer(visit, cursor, response_id, entered_by, outcome, {at for *_, at in valid})
        for question, value, at in sorted(valid, key=itemgetter(2)):
            (writer.mark_area if question.options is AREA_OPTIONS else writer.answer)(question, value, at)
        Change.objects.bulk_create(writer.changes)
    return outcome


@dataclass
class _Writer:
    visit: Visit
    cursor: Any
    response_id: int
    entered_by: "User | None"
    outcome: Outcome
    own_times: set[int]  # Of this request's answers. Sent again, they are not news from another page.
    changes: list[Change] = field(default_factory=list)

    def answer(self, question: Question, value: str, at: int) -> None:
        stored, stored_at = _put(self.cursor, self.response_id, question.key, value, at) or (value, at)
        if stored == value or (stored_at > at and stored_at in self.own_times):
            return
        if stored_at > at:
            self.outcome.newer[question.key] = question.as_sent(stored)
            if question.is_text and not stored.startswith(value):  # Keep the words.
                self.changes.append(_change(self.visit, question, value, stored, self.entered_by))
        elif not (question.is_text and value.startswith(stored)):  # Still typing.
            self.changes.append(_change(self.visit, question, stored, value, self.entered_by))

    def mark_area(self, question: Question, value: str, at: int) -> None:
        """Stores "cannot judge" for the row on show, and for what is unanswered in its step."""
        stored = _put(self.cursor, self.response_id, question.key, value, at)
        if stored and stored[1] >= at:
            return
        plan = self.visit.plan
        row = plan.rows_by_id[int(question.key.partition(":")[2])]
        whole_step = question.key == row.not_my_step.key
        rows = [each for each in plan.rows if each.mode.step == row.mode.step] if whole_step else [row]
        (self._decline if value == "1" else self._undo_area)(row, rows, at)

    def _decline(self, on_show: RatingStep, rows: list[RatingStep], at: int) -> None:
        for name in on_show.own:
            self.answer(self.visit.plan.questions[name], UNSURE, at)
        cells = [[UNSURE, at, self.response_id, *ids] for ids in _cell_ids(rows)]
        self.cursor.executemany(RATINGS.insert, cells)

    def _undo_area(self, on_show: RatingStep, rows: list[RatingStep], at: int) -> None:
        unsure = Rating.objects.filter(response=self.response_id, term=UNSURE, given_at__lte=at)
        values = {key("rating", *ids): UNSURE for ids in unsure.values_list("failure_mode", "factor")}
        cells = _cell_ids(row for row in rows if row is on_show or row.is_declined(values))
        undone = [[self.response_id, *ids] for ids in cells if key("rating", *ids) in values]
        self.cursor.executemany(RATINGS.delete, undone)


def _cell_ids(rows: Iterable[RatingStep]) -> list[list[int]]:
    """The failure mode and the factor under which each of the rows' ratings is stored."""
    return [list(map(int, each.question.key.split(":")[1:])) for row in rows for each in row.factors]


def save_late_answers(visit: Visit, round_id: int, answers: Sequence[Given]) -> Outcome:
    """For a round that has ended. A submitted response takes only what was given before that end."""
    study = visit.plan.study
    ended = next((each for each in study.rounds.filter(survey=True) if each.pk == round_id), None)
    following = ended and study.rounds.filter(survey=True, number__gt=ended.number).first()
    if not ended or not following:  # It was taken back.
        return Outcome(refused=[given.question for given in answers])
    submitted = ended.responses.filter(expert=visit.expert_id).exclude(submitted_at=None).exists()
    too_late = [given for given in answers if submitted and given.at > following.opened_at.timestamp() * 1000]
    in_time = [given for given in answers if given not in too_late]
    outcome = save_answers(replace(visit, plan=plan_for(study, ended)), in_time)
    outcome.refused += [given.question for given in too_late]
    return outcome


def submit(visit: Visit) -> None:
    """Submitting twice is submitting once."""
    with _claimed(visit) as (_cursor, response_id):
        if mark_submitted(Response.objects.get(pk=response_id)):
            code, kind = visit.expert_code, Change.Kind.RESPONSE
            Change.objects.create(
                study=visit.plan.study, expert=code, kind=kind, subject=code, field="submitted"
            )


def mark_submitted(response: Response) -> bool:
    """Whether it was not submitted before."""
    if response.submitted_at:
        return False
    finished = [response, *resumed_responses(response.round, response.expert_id)]
    Response.objects.filter(pk__in=[each.pk for each in finished]).update(
        submitted_at=timezone.now(), version=F("version") + 1
    )
    return True


def resumed_responses(round_: Round, expert_id: int) -> list[Response]:
    """A full round shows an expert their unfinished ratings. Submitting it submits those too."""
    if not round_.kind.asks_everything or round_.number == 1:
        return []
    theirs = Response.objects.filter(expert=expert_id, round__number__lte=round_.number)
    responses = list(
        theirs.select_related("round").defer("round__cells", "round__pairs").order_by("round__number")
    )
    unfinished = still_unfinished([(each.round.kind, bool(each.submitted_at)) for each in responses])
    return [
        each for at in unfinished if (each := responses[at]).round != round_ and each.round.kind.asks_ratings
    ]


def value_to_store(plan: Plan, question: Question, sent: str) -> str | None:
    """None if it is not one of the question's options."""
    if question.is_text:
        # Half an emoji or a NUL would be refused by the database, and take the whole comment with it.
        text = sent.replace("\x00", "").replace("\r\n", "\n").encode(errors="replace").decode()
        return text if len(text) <= question.longest else None
    value = question.chosen(sent)
    return _term_by_position(plan, question, sent) if value is None else value


def _term_by_position(plan: Plan, question: Question, sent: str) -> str | None:
    """Pages of release 1.0 sent a term's position. It holds only if the scale has not changed since."""
    if question.scale is None:
        return None
    name, label = (
        question.scale.name,
        {str(at): each for at, each in enumerate(question.scale.labels)}.get(sent),
    )
    changed = Q(kind=Change.Kind.SCALE, subject=name) | Q(field__endswith="scale", after=name)
    if (
        label not in question.labels
        or plan.study.changes.filter(changed, at__gte=plan.round.opened_at).exists()
    ):
        return None
    return label


@contextmanager
def turn_to_write() -> Iterator[None]:
    """A transaction."""
    # SQLite polls its own lock with ever longer sleeps, so an unlucky writer could wait for seconds.
    # Inside a transaction we hold that lock already, and must not queue behind those who wait for it.
    queues = connection.vendor == "sqlite" and not connection.in_atomic_block
    with _SQLITE_WRITER if queues else nullcontext(), transaction.atomic():
        yield


@contextmanager
def _claimed(visit: Visit) -> Iterator[tuple[Any, int]]:
    """A transaction that holds the expert's response. Gives a cursor, and the response's key."""
    study = visit.plan.study
    with turn_to_write(), connection.cursor() as cursor:
        claim = CLAIM_SQL.format(lock="" if connection.vendor == "sqlite" else "FOR SHARE")
        cursor.execute(claim, [visit.plan.round.pk, visit.expert_id, study.pk, study.version])
        if not (rows := cursor.fetchall()):
            raise StudyChangedError
        yield cursor, rows[0][0]


def _put(cursor: Any, response_id: int, question: str, value: str, at: int) -> tuple[str, int] | None:
    """Store the answer unless a later one is there. Returns what was there, and when it was given."""
    topic, *ids = question.split(":")
    table, place = (RATINGS, list(map(int, ids))) if topic == "rating" else (ANSWERS, [question])
    row = [value, at, response_id, *place]
    cursor.execute(table.insert, row)
    if cursor.rowcount:
        return None
    cursor.execute(table.select, row[2:])
    stored = cursor.fetchone()
    if stored[1] <= at:
        cursor.execute(table.update, row)
    return stored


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
