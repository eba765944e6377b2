"""Whose phone a token is, and whether the meeting has news for it."""

from typing import NamedTuple

from django.db import connection

from surveys.common.tokens import digest

# One statement, because every phone asks once a second. A token is an expert's own link, or a guest's.
SEAT_SQL = """
    SELECT meeting.id, meeting.moves, meeting.ballot_id, study.version, expert.id, expert.language, 0
    FROM surveys_link link
    JOIN surveys_expert expert ON expert.id = link.expert_id
    JOIN surveys_study study ON study.id = expert.study_id
    LEFT JOIN surveys_meeting meeting
        ON meeting.id = (SELECT MAX(id) FROM surveys_meeting WHERE study_id = study.id)
    WHERE link.digest = %s AND study.deleted_at IS NULL
    UNION ALL
    SELECT meeting.id, meeting.moves, meeting.ballot_id, study.version, guest.expert_id, guest.language, 1
    FROM surveys_guest guest
    JOIN surveys_meeting meeting ON meeting.id = guest.meeting_id
    JOIN surveys_study study ON study.id = meeting.study_id
    WHERE guest.digest = %s AND study.deleted_at IS NULL
"""


class Seat(NamedTuple):
    meeting_id: int | None  # None where the study has had no meeting.
    moves: int | None
    ballot_id: int | None
    version: str  # Of the study: a reworded row is news too.
    expert_id: int | None  # None until a guest is let in.
    language: str
    is_guest: bool

    @property
    def state(self) -> str:
        """It owes nothing to the votes."""
        return f"{self.meeting_id}-{self.moves}-{self.version}-{self.expert_id}"


def find_seat(token: str) -> Seat | None:
    with connection.cursor() as cursor:
        cursor.execute(SEAT_SQL, [digest(token)] * 2)
        row = cursor.fetchone()
    return Seat(*row) if row else None
