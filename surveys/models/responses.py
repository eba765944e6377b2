from django.db import models
from django.utils.translation import gettext_lazy as _

from surveys.models.experts import Expert
from surveys.models.studies import Factor, FailureMode, Study


class Round(models.Model):
    """Experts answer a study's last round; the earlier ones are history."""

    class Purpose(models.TextChoices):
        RATING = "rating", _("Ratings")
        SECOND_LOOK = "second-look", _("Second look")
        REASSESSMENT = "reassessment", _("Reassessment")
        INFLUENCES = "influences", _("Influences")
        LINK_COMPARISONS = "link-comparisons", _("Strength of links")

    study = models.ForeignKey(Study, models.CASCADE, related_name="rounds")
    number = models.PositiveSmallIntegerField()
    purpose = models.CharField(max_length=20, choices=Purpose, default=Purpose.RATING)
    deadline = models.DateField(_("deadline"), null=True, blank=True)
    # As in `surveys.domain.snapshot.RoundPlan`.
    cells = models.JSONField(default=list)
    pairs = models.JSONField(default=list)
    opened_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["study", "number"], name="one_round_number")]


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
    term = models.SmallIntegerField()  # A position in the factor's scale, or CANNOT_JUDGE.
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
