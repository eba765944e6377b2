"""Takes the demo through a survey, a meeting, actions and a reassessment."""

from django.db import transaction
from django.utils import timezone

from riskapp.accounts.models import User
from riskapp.demo import story
from riskapp.demo.panel import answer_round
from riskapp.demo.worksheet import true_ranks, unrated_study
from scoring.meeting.sitting import end_meeting, start_meeting
from surveys.common.editing import editing
from surveys.meeting import moves
from surveys.meeting.cells import agenda, question_about
from surveys.models import Action, Meeting, Membership, Plant, Role, Study
from surveys.rounds.workflow import open_round, set_closed
from surveys.storage.storing import store_snapshot


@transaction.atomic
def load_demo() -> Study:
    plant = Plant.objects.create(name=story.PLANT)
    if first := User.objects.order_by("pk").first():
        Membership.objects.create(plant=plant, user=first, role=Role.OWNER)
    study = store_snapshot(unrated_study(), plant)
    study.is_demo = True
    study.save(update_fields=["is_demo"])
    _survey(study)
    _hold_meeting(study)
    _reassess(study)
    return study


def _survey(study: Study) -> None:
    with editing(study, None):
        open_round(study)
    answer_round(study, true_ranks(), story.COMMENTS)


def _hold_meeting(study: Study) -> None:
    with editing(study, None):
        meeting = start_meeting(study, [each[:2] for each in story.MEETING])
    for item, (_row, _factor, label, reason) in zip(agenda(meeting), story.MEETING, strict=True):
        moves.ask(meeting, meeting.moves, item.key)
        moves.reveal(meeting, meeting.moves)
        if label:
            sent = question_about(item.mode, item.factor).question.as_sent(label)
            moves.agree(meeting, meeting.moves, None, sent, reason)
        else:
            moves.park(meeting, meeting.moves, None, reason)
    _add_actions(meeting)
    end_meeting(meeting, meeting.moves, None)
    study.meetings.update(started_at=timezone.now() - story.MEETING_LASTS)


def _add_actions(meeting: Meeting) -> None:
    rows = {row.code: row for row in meeting.study.failure_modes.all()}
    with editing(meeting.study, None):
        for action in story.actions(timezone.localdate()):
            stored = Action(
                **vars(action) | {"failure_mode": rows[action.failure_mode], "proposed_due": None}
            )
            stored.save()
            if action.proposed_due:  # Saving a new due date clears any proposal.
                stored.proposed_due = action.proposed_due
                stored.save()
            meeting.actions.add(stored)


def _reassess(study: Study) -> None:
    with editing(study, None):
        open_round(study, "reassessment", cells=list(story.AFTER_ACTION))
    answer_round(study, story.AFTER_ACTION, {})
    with editing(study, None):
        set_closed(study, True)
