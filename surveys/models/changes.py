from django.conf import settings
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from surveys.domain.limits import CODE_LENGTH
from surveys.models.studies import Study


class Change(models.Model):
    """One line of a study's history: who changed what, when, and from what."""

    class Kind(models.TextChoices):
        STUDY = "study", _("Study")
        SETTING = "setting", _("Setting")
        FAILURE_MODE = "failure-mode", _("Failure mode")
        FACTOR = "factor", _("Factor")
        SCALE = "scale", _("Scale")
        EXPERT = "expert", _("Expert")
        ROUND = "round", _("Round")
        RESPONSE = "response", _("Response")
        ANSWER = "answer", _("Answer")
        AGREEMENT = "agreement", _("Agreed rating")
        ACTION = "action", _("Action")
        NETWORK = "network", _("Network")
        REPORT = "report", _("Report")

    study = models.ForeignKey(Study, models.CASCADE, related_name="changes")
    at = models.DateTimeField(default=timezone.now)
    # Who: someone signed in, an expert by code, an action's owner, or none of them for riskapp itself.
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", db_index=False
    )
    expert = models.CharField(max_length=CODE_LENGTH, blank=True)
    by_owner = models.BooleanField(default=False)
    kind = models.CharField(max_length=20, choices=Kind)
    subject = models.TextField(blank=True)  # Experts appear here by code only.
    about = models.TextField(blank=True)  # What the subject was called then: a failure mode's name, say.
    field = models.TextField(blank=True)  # Or what happened to the whole subject: "added", "removed"…
    # Plain values, which `surveys.history.wording` puts into words. A whole row is a dict of its fields.
    before = models.JSONField(null=True, encoder=DjangoJSONEncoder)
    after = models.JSONField(null=True, encoder=DjangoJSONEncoder)

    class Meta:
        ordering = ["-pk"]
