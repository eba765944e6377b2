from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from surveys.domain.limits import NAME_LENGTH, TEXT_LENGTH
from surveys.domain.rounds import KINDS, RoundKind
from surveys.models.experts import Expert
from surveys.models.studies import Factor, Study
from surveys.models.worksheet import FailureMode


class Round(models.Model):
    """Experts answer a study's last survey round. A round that is no survey holds only agreed ratings."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="rounds")
    number = models.PositiveSmallIntegerField()
    purpose = models.CharField(max_length=20, default="rating")
    survey = models.BooleanField(default=True)
    deadline = models.DateField(_("deadline"), null=True, blank=True)
    # As in `surveys.domain.snapshot.RoundPlan`.
    cells = models.JSONField(default=list)
    pairs = models.JSONField(default=list)
    share = models.FloatField(null=True)
    opened_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["study", "number"], name="one_round_number")]

    @property
    def kind(self) -> RoundKind:
        return KINDS[self.purpose]


class Response(models.Model):
    """Created by an expert's first answer, never by opening the link."""

    round = models.ForeignKey(Round, models.CASCADE, related_name="responses")
    expert = models.ForeignKey(Expert, models.RESTRICT, related_name="responses")
    submitted_at = models.DateTimeField(null=True)
    entered_by_facilitator = models.BooleanField(default=False)
    shared_comments = models.JSONField(default=list)  # Codes of failure modes.
    version = models.PositiveIntegerField(default=0)  # Rises with every change to it or its answers.

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["round", "expert"], name="one_response_in_a_round")]


class Rating(models.Model):
    response = models.ForeignKey(Response, models.CASCADE, related_name="ratings", db_index=False)
    factor = models.ForeignKey(Factor, models.RESTRICT, related_name="ratings")
    failure_mode = models.ForeignKey(FailureMode, models.RESTRICT, related_name="ratings")
    term = models.CharField(max_length=NAME_LENGTH, blank=True)  # Its label. Empty for "cannot judge".
    given_at = models.BigIntegerField()  # Milliseconds. An earlier answer never replaces a later one.

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["response", "factor", "failure_mode"], name="one_rating_in_a_cell"
            )
        ]


class Answer(models.Model):
    """Any answer but a rating. `surveys.domain.question_keys` names the questions."""

    response = models.ForeignKey(Response, models.CASCADE, related_name="answers", db_index=False)
    question = models.CharField(max_length=100)
    value = models.TextField()
    given_at = models.BigIntegerField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["response", "question"], name="one_answer_to_a_question")
        ]


class HandedRow(models.Model):
    """A row that a short survey has picked for an expert. They are asked in the order of their keys."""

    round = models.ForeignKey(Round, models.CASCADE, related_name="+", db_index=False)
    expert = models.ForeignKey(Expert, models.CASCADE, related_name="+")
    failure_mode = models.ForeignKey(FailureMode, models.CASCADE, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["round", "expert", "failure_mode"], name="row_handed_once")
        ]


class Decision(models.Model):
    """The facilitator has accepted or declined a suggestion, which is one line of an expert's answer."""

    answer = models.ForeignKey(Answer, models.CASCADE, related_name="decisions")
    text = models.TextField()
    accepted = models.BooleanField()


class Agreement(models.Model):
    """A rating that the team agreed on."""

    round = models.ForeignKey(Round, models.CASCADE, related_name="agreements", db_index=False)
    failure_mode = models.ForeignKey(FailureMode, models.RESTRICT, related_name="agreements")
    factor = models.ForeignKey(Factor, models.RESTRICT, related_name="agreements")
    term = models.CharField(max_length=NAME_LENGTH)  # Its label.
    reason = models.TextField(_("reason"), max_length=TEXT_LENGTH, blank=True)
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", db_index=False
    )
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["round", "failure_mode", "factor"], name="one_agreement_in_a_cell"
            )
        ]
