"""A meeting, and what happens in it. Its agenda is its round's `cells`; `surveys.meeting.moves` runs it."""

from django.conf import settings
from django.db import models

from surveys.domain.limits import NAME_LENGTH, TEXT_LENGTH
from surveys.models.actions import Action
from surveys.models.experts import Expert
from surveys.models.responses import Round
from surveys.models.studies import Factor, Study
from surveys.models.worksheet import FailureMode


class Meeting(models.Model):
    class State(models.TextChoices):
        WAITING = "waiting"
        VOTING = "voting"
        REVEALED = "revealed"
        DECIDED = "decided"
        ENDED = "ended"

    study = models.ForeignKey(Study, models.CASCADE, related_name="meetings")
    round = models.OneToOneField(Round, models.CASCADE, related_name="meeting")
    state = models.CharField(max_length=10, choices=State, default=State.WAITING)
    ballot = models.ForeignKey("Ballot", models.SET_NULL, null=True, related_name="+")  # The one in view.
    moves = models.PositiveIntegerField(default=0)  # Counts the presenter's moves. Phones watch it.
    news = models.PositiveIntegerField(default=0)  # Counts votes and arrivals. The presenter watches both.
    salt = models.CharField(max_length=32)  # Of the room's code.
    attendees = models.ManyToManyField(Expert, related_name="meetings")
    actions = models.ManyToManyField(Action, related_name="meetings")
    # [[code, rank]]. Kept, because later edits of the study must not rewrite the minutes.
    shortlist_before = models.JSONField(default=list)
    shortlist_after = models.JSONField(default=list)
    started_at = models.DateTimeField(null=True)  # When the first cell was asked.
    ended_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["pk"]

    @property
    def is_running(self) -> bool:
        return self.state != self.State.ENDED


class Ballot(models.Model):
    """One vote on one cell. Its votes are secret until it is revealed."""

    meeting = models.ForeignKey(Meeting, models.CASCADE, related_name="ballots", db_index=False)
    failure_mode = models.ForeignKey(FailureMode, models.CASCADE, related_name="ballots")
    factor = models.ForeignKey(Factor, models.CASCADE, related_name="ballots")
    number = models.PositiveIntegerField()  # From 1 in each cell.
    revealed = models.BooleanField(default=False)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["meeting", "failure_mode", "factor", "number"], name="one_ballot_number"
            )
        ]

    @property
    def codes(self) -> tuple[str, str]:
        return self.failure_mode.code, self.factor.code


class Vote(models.Model):
    ballot = models.ForeignKey(Ballot, models.CASCADE, related_name="votes", db_index=False)
    expert = models.ForeignKey(Expert, models.RESTRICT, related_name="votes")
    term = models.CharField(max_length=NAME_LENGTH, blank=True)  # Its label. Empty for "cannot judge".
    given_at = models.BigIntegerField()  # Milliseconds. An earlier vote never replaces a later one.
    entered_by_facilitator = models.BooleanField(default=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["ballot", "expert"], name="one_vote_on_a_ballot")]


class CellDecision(models.Model):
    """As the minutes tell it. The worksheet may agree on another rating later."""

    class Outcome(models.TextChoices):
        AGREED = "agreed"
        ACCEPTED = "accepted"  # The survey's rating, with no discussion.
        PARKED = "parked"

    meeting = models.ForeignKey(Meeting, models.CASCADE, related_name="decisions", db_index=False)
    failure_mode = models.ForeignKey(FailureMode, models.CASCADE, related_name="decisions")
    factor = models.ForeignKey(Factor, models.CASCADE, related_name="decisions")
    outcome = models.CharField(max_length=10, choices=Outcome)
    term = models.CharField(max_length=NAME_LENGTH, blank=True)
    reason = models.TextField(max_length=TEXT_LENGTH, blank=True)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["meeting", "failure_mode", "factor"], name="one_decision_in_a_cell"
            )
        ]


class Guest(models.Model):
    """A phone that came by the room's code. It votes once the facilitator has said which expert it is."""

    meeting = models.ForeignKey(Meeting, models.CASCADE, related_name="guests")
    digest = models.CharField(max_length=64, unique=True)  # Of its token.
    name = models.CharField(max_length=NAME_LENGTH)  # As typed. Emptied when they are let in.
    language = models.CharField(max_length=8, choices=settings.LANGUAGES)
    expert = models.ForeignKey(Expert, models.CASCADE, null=True, related_name="guests")

    class Meta:
        ordering = ["pk"]
